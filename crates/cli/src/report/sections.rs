//! The sections below the drawing: the evidence for the findings.

use netsens_sensitivity::{Measure, Plan};

use super::agreement::{MEASURES, Overlap};
use super::findings::{COMPLETE, ONLY_LOOPS, noun};
use super::html::{escape, failure, gap};
use super::numbers::{estimate, exact};
use super::study::{KEEP, Part, Study, Trial, Trials};
use super::table::{self, Column};
use super::{curve, warnings};
use crate::output::counted;

fn edge_table(study: &Study<'_>, label: &str, rows: &[Trial]) -> String {
    let network = study.request.network;
    let has_weights = network.is_weighted() && rows.iter().any(|row| row.0.weight > 0.0);
    let mut further = vec![Column::after(rows), Column::score(rows)];
    further.extend(has_weights.then(|| Column::weight(rows)));
    table::edges(label, network, rows, study.scores.value(), further)
}

fn trials(study: &Study<'_>, part: &Part<Trials>, verb: &str, if_none: &str) -> String {
    let trials = match part {
        Ok(trials) if trials.best.is_empty() => return gap(if_none),
        Ok(trials) => trials,
        Err(error) => return failure(error),
    };
    let candidates = counted(trials.candidates, "candidate");
    let search = if trials.recomputed as u64 == trials.candidates {
        "Every candidate was tried.".to_owned()
    } else {
        format!("Of {candidates}, the {} most promising were tried.", trials.recomputed)
    };
    format!(
        "<p>{search} In a trial, one edge is {verb} and {} is computed again.</p>\n{}",
        noun(study.request.measure),
        edge_table(study, &format!("Edges {verb} alone"), &trials.best)
    )
}

pub(super) fn new_edges(study: &Study<'_>) -> String {
    trials(study, &study.new, "added", COMPLETE)
}

pub(super) fn vulnerable_edges(study: &Study<'_>) -> String {
    trials(study, &study.vulnerable, "removed", ONLY_LOOPS)
}

pub(super) fn spare_edges(study: &Study<'_>) -> String {
    match &study.spare {
        Ok((_, least)) if least.is_empty() => gap("No edge was found that can go."),
        Ok((simplified, least)) => format!(
            "<p>The least useful of the {} that can go, each removed alone. <code>netsens \
             simplify</code> with <code>--keep {KEEP}</code> and <code>--keep-connected</code> \
             writes the network without them all.</p>\n{}",
            counted(simplified.removed as u64, "edge"),
            edge_table(study, "The least useful edges", least)
        ),
        Err(error) => failure(error),
    }
}

/// A plan whose edges are `added` or `removed`, as a curve and a table.
pub(super) fn plan(study: &Study<'_>, plan: &Part<Plan>, verb: &str) -> String {
    match plan {
        Ok(plan) if plan.edges.is_empty() => {
            gap(if verb == "added" { COMPLETE } else { ONLY_LOOPS })
        }
        Ok(plan) => {
            let rows: Vec<_> = plan.edges.iter().map(|step| (step.edge, step.outcome)).collect();
            let (label, network) = (format!("Edges {verb} in turn"), study.request.network);
            curve::chart(plan, verb) + &table::edges(&label, network, &rows, plan.value, Vec::new())
        }
        Err(error) => failure(error),
    }
}

fn title(measure: Measure) -> &'static str {
    match measure {
        Measure::Total => "Total",
        Measure::Perron => "Perron",
        Measure::Root => "Root",
        Measure::Etc => "eTC",
        Measure::Egtc => "egTC",
        other => other.name(),
    }
}

pub(super) fn agreement(study: &Study<'_>) -> String {
    let agreement = &study.agreement;
    let [new, vulnerable] =
        [("New edges", &agreement.new), ("Vulnerable edges", &agreement.vulnerable)].map(
            |(heading, overlap)| {
                format!(
                    "<div><h3>{heading}</h3>\n{}</div>\n",
                    matrix(overlap, study.request.measure)
                )
            },
        );
    let mut text = format!("<div class=\"two\">\n{new}{vulnerable}</div>\n");
    for (measure, error) in &agreement.failures {
        let reason = escape(&error.to_string());
        text += &gap(&format!("{} could not be computed: {reason}.", title(*measure)));
    }
    if study.summary.iter().any(|summary| summary.describes_delta) {
        text += &warnings::boxed(warnings::DELTA);
    }
    text
}

fn matrix(overlap: &Overlap, chosen: Measure) -> String {
    let length = overlap.length;
    if length == 0 {
        return gap("There are too few candidates to choose between.");
    }
    let mut body = String::new();
    let mut others = Vec::new();
    for (row, counts) in MEASURES.into_iter().zip(&overlap.shared) {
        body += &format!("<tr><th scope=\"row\">{}</th>", title(row));
        for (column, count) in MEASURES.into_iter().zip(*counts) {
            others.extend(count.filter(|_| row == chosen && column != chosen));
            body += &match count {
                _ if row == column => "<td></td>".to_owned(),
                Some(count) => {
                    format!("<td style=\"--share:{}%\">{count}</td>", 45 * count / length)
                }
                None => "<td>?</td>".to_owned(),
            };
        }
        body += "</tr>\n";
    }
    let list = format!("the top {length} by {}", title(chosen));
    let mut verdict = match (others.iter().min(), others.iter().max()) {
        (Some(&least), _) if least == length => format!("The others confirm all of {list}."),
        (Some(least), Some(most)) if least == most => {
            format!("The others confirm {least} of {list}.")
        }
        (Some(least), Some(most)) => format!("The others confirm {least} to {most} of {list}."),
        _ => String::new(),
    };
    if overlap.shared.as_flattened().contains(&None) {
        verdict += " A ? marks a measure that failed, or whose scores are too small to rank.";
    }
    let head =
        MEASURES.map(|measure| format!("<th scope=\"col\">{}</th>", title(measure))).concat();
    format!(
        "<p>{verdict}</p>\n<table class=\"matrix\"><thead><tr><td></td>{head}</tr></thead>\n\
         <tbody>\n{body}</tbody></table>\n"
    )
}

pub(super) fn settings(study: &Study<'_>) -> String {
    let request = study.request;
    let mut rows =
        vec![("Weight of a new edge", exact(request.step)), ("Beta", exact(request.options.beta))];
    let mut missing = String::new();
    match &study.summary {
        Ok(summary) => rows.extend([
            ("Total communicability", estimate(summary.total)),
            ("Perron communicability", estimate(summary.perron)),
            ("Perron root", estimate(summary.root)),
            ("Delta", exact(summary.delta)),
        ]),
        Err(error) => {
            let reason = escape(&error.to_string());
            missing = gap(&format!("The Perron figures could not be computed: {reason}."));
        }
    }
    let row =
        |(term, value): &(&str, String)| format!("<div><dt>{term}</dt><dd>{value}</dd></div>\n");
    format!("<dl class=\"facts\">\n{}</dl>\n{missing}", rows.iter().map(row).collect::<String>())
}
