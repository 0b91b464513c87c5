//! The answers to the five questions, in plain sentences.

use netsens_graph::Network;
use netsens_sensitivity::{Estimate, Measure, Plan, Wide};

use super::html::{failure, pair};
use super::numbers::{self, Effect, estimated_percent, percent, share};
use super::study::{KEEP, NOISE, Part, Study, Trials};
use crate::output::counted;

/// Above this relative deviation the first order is a poor guide.
pub(crate) const LINEAR_NOISE: f64 = 0.3;
/// The first order is itself an approximation, so its figures get two digits.
const FIRST_ORDER_ERROR: f64 = 0.005;
pub(super) const COMPLETE: &str = "No edge can be added: every pair of nodes already has one.";
pub(super) const ONLY_LOOPS: &str = "No edge joins two different nodes, so none can be removed.";

pub(super) fn noun(measure: Measure) -> &'static str {
    match measure {
        Measure::Total => "communicability",
        Measure::Perron => "Perron communicability",
        Measure::Root => "the Perron root",
        Measure::Etc => "summed eTC",
        Measure::Egtc => "summed egTC",
        other => other.name(),
    }
}

pub(super) fn size(network: &Network) -> String {
    let weighted = if network.is_weighted() { "weighted, " } else { "" };
    let kind = if network.is_directed() { "directed" } else { "undirected" };
    let edges = counted(network.edge_count() as u64, &format!("{weighted}{kind} edge"));
    let size = format!("{} and {edges}", counted(network.node_count() as u64, "node"));
    match network.components().count() {
        1 => size,
        parts => format!("{size}, in {}", counted(parts as u64, "separate part")),
    }
}

pub(super) fn introduction(study: &Study<'_>) -> String {
    let meaning = match study.request.measure {
        Measure::Total => "",
        Measure::Perron => {
            " This page uses the part of it that follows the network’s dominant pattern."
        }
        Measure::Root => " This page uses the rate at which routes multiply as they get longer.",
        _ => " This page uses a relative of it, which multiplies the reach of an edge’s two ends.",
    };
    let value = numbers::estimate(study.scores.value());
    format!(
        "<dfn>Communicability</dfn> says how easily things spread through a network. It counts all \
         routes between all nodes, and short routes over heavy edges count most.{meaning} Here {} \
         is <strong>{value}</strong>. What matters is how far a change moves that number.",
        noun(study.request.measure)
    )
}

pub(super) fn all(study: &Study<'_>) -> String {
    let answers = [
        ("How robust is it, and how can it be made more so?", "plans", robustness(study)),
        ("Which edges are vulnerable?", "vulnerable", vulnerable(study)),
        ("Which new edge helps most?", "new", new_edge(study)),
        ("Which edges can go?", "spare", spare(study)),
        ("How much do errors in the data matter?", "method", errors(study)),
    ];
    let item = |(question, target, answer)| {
        format!("<li><h3><a href=\"#{target}\">{question}</a></h3>\n<div>{answer}</div></li>\n")
    };
    answers.map(item).concat()
}

/// The paragraph that `words` makes of a part and of today's value, or why there is none.
fn paragraph<T>(
    study: &Study<'_>,
    part: &Part<T>,
    words: impl Fn(&T, Estimate) -> String,
) -> String {
    part.as_ref()
        .map_or_else(failure, |part| format!("<p>{}</p>\n", words(part, study.scores.value())))
}

fn robustness(study: &Study<'_>) -> String {
    let (noun, edges) = (noun(study.request.measure), study.request.network.edge_count() as u64);
    let attack = paragraph(study, &study.attack, |plan, _| {
        let Some(last) = plan.edges.last() else { return ONLY_LOOPS.to_owned() };
        let effect = Effect::new(&last.outcome, plan.value).on(noun);
        let (count, edges) = (plan.edges.len(), counted(edges, "edge"));
        let mut text = format!("An attack that removes {count} of the {edges} {effect}.");
        let halved = plan.edges.iter().position(|step| step.outcome.change.to_f64() <= -0.5);
        if let Some(steps) = halved.map(|index| index + 1).filter(|&steps| steps < count) {
            text += &format!(" At least half is gone after {}.", counted(steps as u64, "removal"));
        }
        text + &typical(&study.vulnerable, "Losing one typical edge by accident", plan.value)
    });
    let growth = paragraph(study, &study.growth, |plan, _| {
        let Some(last) = plan.edges.last() else { return COMPLETE.to_owned() };
        let edges = counted(plan.edges.len() as u64, "well-chosen edge");
        let effect = Effect::new(&last.outcome, plan.value).on("it");
        let weight = numbers::exact(study.request.step);
        format!("Adding {edges} of weight {weight} {effect}.{}", defence(study, plan))
    });
    attack + &growth
}

fn defence(study: &Study<'_>, growth: &Plan) -> String {
    let attacked = study.attack.iter().find_map(|plan| plan.edges.last());
    let (Ok(Some(defended)), Some(attacked)) = (&study.defended, attacked) else {
        return String::new();
    };
    let [with, without] =
        [*defended, attacked.outcome.after].map(|after| share(after, growth.value));
    if with == without {
        return format!(" The same attack would still leave {with} today’s value.");
    }
    let without = without.replace(" times", " times it").replace(" of", "");
    format!(" The same attack would then leave {with} today’s value, instead of {without}.")
}

fn typical(trials: &Part<Trials>, subject: &str, value: Estimate) -> String {
    trials.iter().find_map(|trials| trials.typical).map_or(String::new(), |outcome| {
        format!(" {subject} {}.", Effect::new(&outcome, value).on("it"))
    })
}

/// The runner-up, who may be just as good.
fn runner_up(study: &Study<'_>, trials: &Trials, value: Estimate) -> String {
    let [(_, first), (edge, second), ..] = &trials.best[..] else { return String::new() };
    let name = pair(study.request.network, edge);
    let effect = Effect::new(second, value).short();
    if Effect::new(first, value).short() == effect {
        format!(" The effect of {name} is about the same.")
    } else {
        format!(" Next comes {name} ({effect}).")
    }
}

fn vulnerable(study: &Study<'_>) -> String {
    paragraph(study, &study.vulnerable, |trials, value| {
        let Some((edge, outcome)) = trials.best.first() else { return ONLY_LOOPS.to_owned() };
        format!(
            "The worst loss found is {}. Removing this one edge {}.{}",
            pair(study.request.network, edge),
            Effect::new(outcome, value).on(noun(study.request.measure)),
            runner_up(study, trials, value)
        )
    })
}

fn new_edge(study: &Study<'_>) -> String {
    let network = study.request.network;
    paragraph(study, &study.new, |trials, value| {
        let Some((edge, outcome)) = trials.best.first() else { return COMPLETE.to_owned() };
        format!(
            "The best found among {} is {}. Adding it with weight {} {}.{}",
            counted(trials.candidates, "unlinked pair"),
            pair(network, edge),
            numbers::exact(study.request.step),
            Effect::new(outcome, value).on(noun(study.request.measure)),
            runner_up(study, trials, value)
        )
    })
}

fn spare(study: &Study<'_>) -> String {
    let (noun, edges) = (noun(study.request.measure), study.request.network.edge_count());
    paragraph(study, &study.spare, |(simplified, least), _| {
        let Some((edge, _)) = least.first() else {
            return format!(
                "None was found that can go without splitting the network or leaving less than {}% \
                 of {noun}.",
                numbers::exact(100.0 * KEEP)
            );
        };
        format!(
            "<strong>{}</strong> ({} of all) can go, and {} of {noun} stays. No node is cut off \
             from the rest. The first to go is {}.",
            counted(simplified.removed as u64, "edge"),
            percent((simplified.removed as f64 / edges as f64).into(), 0.0),
            estimated_percent(simplified.kept),
            pair(study.request.network, edge)
        )
    })
}

fn errors(study: &Study<'_>) -> String {
    let total = if study.request.measure == Measure::Total { "" } else { "total " };
    let noise = numbers::exact(100.0 * NOISE);
    let weights = study.noise.as_ref().map_or_else(failure, |&deviation| {
        let error = deviation.relative_error().max(FIRST_ORDER_ERROR);
        let size = if !deviation.is_resolved() {
            format!("<strong>{}</strong>", estimated_percent(deviation))
        } else if deviation.to_f64() <= LINEAR_NOISE {
            format!("about <strong>{}</strong>", percent(deviation.value(), error))
        } else {
            // The first order holds only for small effects, so ask which errors have a small one.
            return format!(
                "<p>A great deal. Independent errors of just <strong>{}</strong> in the weights \
                 already move {total}communicability by about {noise}%.</p>\n",
                percent(Wide::from(NOISE * NOISE) / deviation.value(), error)
            );
        };
        format!(
            "<p>If every weight is off by about {noise}%, each on its own, {total}communicability \
             is off by {size}.</p>\n"
        )
    });
    let (scores, Ok(trials)) = (&study.scores, &study.new) else { return weights };
    let Some((_, best)) = trials.best.first() else { return weights };
    format!(
        "{weights}<p>If the data lack one edge of weight {}, putting it in {} in the worst case \
         found.{}</p>\n",
        numbers::exact(study.request.step),
        Effect::new(best, scores.value()).on(noun(study.request.measure)),
        typical(&study.new, "A typical one", scores.value())
    )
}
