//! Every figure of the page. Each part fails alone.

use std::cmp::Ordering;

use netsens_graph::Network;
use netsens_sensitivity::{
    Analysis, Candidates, Change, Delta, Error, Estimate, Measure, Outcome, Plan, PlanOptions,
    Query, RankedEdge, Ranking, Scores, Simplified, SimplifyOptions, Summary,
};

use super::agreement::Agreement;
use crate::console::Console;
use crate::options::AnalysisArgs;

/// The share of the measure that simplifying must keep.
pub(super) const KEEP: f64 = 0.95;
/// The relative error that each weight is supposed to have.
pub(super) const NOISE: f64 = 0.1;
/// How many random edges are scored to find the typical one.
const SAMPLE: usize = 20_001;
/// The matrix entries that recomputing one short list may cost.
const SHORTLIST_WORK: usize = 2_000_000;

pub(super) type Part<T> = Result<T, Error>;
/// An edge, and the measure with that one edge added or removed.
pub(super) type Trial = (RankedEdge, Outcome);

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) name: &'a str,
    pub(crate) network: &'a Network,
    pub(crate) options: &'a AnalysisArgs,
    pub(crate) measure: Measure,
    pub(crate) top: usize,
    pub(crate) step: f64,
}

/// Single changes of one kind: additions or removals.
pub(super) struct Trials {
    /// The strongest, by their recomputed effect.
    pub(super) best: Vec<Trial>,
    pub(super) recomputed: usize,
    pub(super) candidates: u64,
    /// The outcome for a middling candidate, if there are enough to have one.
    pub(super) typical: Option<Outcome>,
}

pub(crate) struct Study<'a> {
    pub(super) request: Request<'a>,
    pub(crate) scores: Scores<'a>,
    pub(super) growth: Part<Plan>,
    pub(super) attack: Part<Plan>,
    /// The measure with both plans carried out, if both have steps.
    pub(super) defended: Part<Option<Estimate>>,
    pub(super) new: Part<Trials>,
    pub(super) vulnerable: Part<Trials>,
    /// What is left without the spare edges, and the least useful of those.
    pub(super) spare: Part<(Simplified, Vec<Trial>)>,
    pub(super) noise: Part<Estimate>,
    pub(super) summary: Part<Summary>,
    pub(super) agreement: Agreement,
}

impl<'a> Study<'a> {
    /// Without the scores there is no page. Any other part may fail alone.
    pub(crate) fn new(
        request: Request<'a>,
        analysis: Analysis<'a>,
        console: &Console,
    ) -> Part<Self> {
        let Request { top, step, .. } = request;
        let analysis = analysis.measure(request.measure);
        console.begin("1/9 scoring");
        let scores = analysis.scores()?;
        console.begin("2/9 planning additions");
        let growth = analysis.plan(&PlanOptions::add(top, step));
        console.begin("3/9 planning removals");
        let attack = analysis.plan(&PlanOptions::remove(top));
        let defended = match (&growth, &attack) {
            (Ok(growth), Ok(attack)) => defend(&analysis, growth, attack),
            _ => Ok(None),
        };
        console.begin("4/9 trying new edges");
        let new = trials(request, &analysis, Change::Raise(step), &growth);
        console.begin("5/9 trying removals");
        let vulnerable = trials(request, &analysis, Change::Remove, &attack);
        console.begin("6/9 simplifying");
        let spare = spare(request, &analysis, &scores);
        console.begin("7/9 weighing errors");
        let noise = analysis.noise(NOISE);
        console.begin("8/9 finding the leading eigenvector");
        let summary = analysis.summary();
        console.begin("9/9 comparing the measures");
        let agreement = Agreement::new(request, &analysis, console);
        Ok(Self {
            request,
            scores,
            growth,
            attack,
            defended,
            new,
            vulnerable,
            spare,
            noise,
            summary,
            agreement,
        })
    }

    /// The parts that could not be computed, and why.
    pub(crate) fn failures(&self) -> Vec<(&'static str, &Error)> {
        let parts = [
            ("the plan of additions", self.growth.as_ref().err()),
            ("the plan of removals", self.attack.as_ref().err()),
            ("the effect of both plans", self.defended.as_ref().err()),
            ("the best new edges", self.new.as_ref().err()),
            ("the most vulnerable edges", self.vulnerable.as_ref().err()),
            ("the edges that can go", self.spare.as_ref().err()),
            ("the effect of errors", self.noise.as_ref().err()),
            ("the Perron figures", self.summary.as_ref().err()),
            ("part of the comparison", self.agreement.failures.first().map(|failure| &failure.1)),
        ];
        parts.into_iter().filter_map(|(part, error)| Some((part, error?))).collect()
    }
}

/// Recomputes the best-scored candidates, since a whole edge is no small step.
fn trials(
    request: Request<'_>,
    analysis: &Analysis<'_>,
    change: Change,
    plan: &Part<Plan>,
) -> Part<Trials> {
    let (network, removal) = (request.network, change == Change::Remove);
    let affordable = SHORTLIST_WORK / (network.entry_count() + 5 * network.node_count() + 2000);
    let query = Query::new().candidates(Candidates::Absent).by_removal(removal);
    let query = query.top(affordable.max(request.top));
    let Ranking { scores, mut edges, .. } = analysis.rank(&query)?;
    // The plan searches too, and the page must not name two different winners.
    if let Some(first) = plan.iter().find_map(|plan| plan.edges.first()) {
        let pair = (first.edge.source, first.edge.target);
        edges.retain(|edge| (edge.source, edge.target) != pair);
        edges.insert(0, scores.edge(pair.0, pair.1));
    }
    let candidates = query.candidate_count(network)?;
    let mut best = strongest_first(&scores, &edges, change)?;
    let typical = if candidates < 3 {
        None
    } else if best.len() as u64 == candidates {
        Some(best[best.len() / 2].1)
    } else {
        scores.verify(middling(network, &scores, removal).as_slice(), change)?.pop()
    };
    best.truncate(request.top);
    Ok(Trials { best, recomputed: edges.len(), candidates, typical })
}

fn strongest_first(scores: &Scores<'_>, edges: &[RankedEdge], change: Change) -> Part<Vec<Trial>> {
    let mut trials: Vec<_> = edges.iter().copied().zip(scores.verify(edges, change)?).collect();
    // `after` tells apart losses that all round to 100%. Unresolved changes keep the scores' order.
    let strength = |(_, outcome): &Trial| {
        let after = if outcome.change.is_resolved() { outcome.after } else { scores.value() };
        if change == Change::Remove { -after.value() } else { after.value() }
    };
    trials.sort_by(|a, b| strength(b).partial_cmp(&strength(a)).unwrap_or(Ordering::Equal));
    Ok(trials)
}

/// The edge or absent pair with the median first-order effect in a seeded sample. Effects span
/// many powers of ten, so the few that could be recomputed would give an erratic median.
fn middling(network: &Network, scores: &Scores<'_>, existing: bool) -> Option<RankedEdge> {
    let (mut random, nodes) = (fastrand::Rng::with_seed(1), network.node_count() as u64);
    let pairs: Vec<_> = if existing {
        let edges = network.edges().map(|edge| (edge.0, edge.1));
        random.choose_multiple(edges.filter(|(source, target)| source != target), SAMPLE)
    } else {
        let mut node = || random.u64(..nodes) as usize;
        let draws = (0..1_000_000).map(|_| (node(), node()));
        draws.filter(|&(a, b)| a != b && network.weight(a, b) == 0.0).take(SAMPLE).collect()
    };
    let mut edges: Vec<_> =
        pairs.into_iter().map(|(source, target)| scores.edge(source, target)).collect();
    let effect = |edge: &RankedEdge| if existing { edge.loss() } else { edge.relative }.value();
    edges.sort_by(|a, b| effect(a).partial_cmp(&effect(b)).unwrap_or(Ordering::Equal));
    edges.get(edges.len() / 2).copied()
}

fn defend(analysis: &Analysis<'_>, growth: &Plan, attack: &Plan) -> Part<Option<Estimate>> {
    if growth.edges.is_empty() || attack.edges.is_empty() {
        return Ok(None);
    }
    let removals = attack.edges.iter().map(|step| (step.edge.source, step.edge.target, 0.0));
    let network = growth.network.with_weights(removals)?;
    analysis.on(&network).delta(growth.delta.map_or(Delta::Auto, Delta::Fixed)).value().map(Some)
}

fn spare(
    request: Request<'_>,
    analysis: &Analysis<'_>,
    scores: &Scores<'_>,
) -> Part<(Simplified, Vec<Trial>)> {
    let simplified = analysis.simplify(&SimplifyOptions::keep(KEEP).keep_connected(true))?;
    let pairs = request.network.edges().map(|(source, target, _)| (source, target));
    let gone = pairs.filter(|&(source, target)| simplified.network.weight(source, target) == 0.0);
    let query = Query::new().pairs(gone).by_removal(true).lowest(true).top(request.top);
    let mut least = strongest_first(scores, &scores.select(&query)?, Change::Remove)?;
    least.reverse();
    Ok((simplified, least))
}
