//! A greedy sequence of edges to add or to remove.

use netsens_graph::Network;
use netsens_perron::Delta;

use super::connectivity::{backbone, component_counts};
use super::{Baseline, Change, Outcome, in_parallel};
use crate::{Analysis, Candidates, Error, Estimate, Query, RankedEdge, Ranking};

/// The fewest candidates whose effect is recomputed at each step.
const MIN_SHORTLIST: u64 = 10;
/// The work for one step of a plan of ten, in rough nanoseconds.
const STEP_BUDGET: u64 = 100_000_000;
/// How far the budget stretches if that covers every candidate.
const EXHAUSTIVE_STRETCH: u64 = 4;

/// What a plan is to do.
#[derive(Debug, Clone)]
#[must_use]
pub struct PlanOptions {
    count: usize,
    change: Change,
    query: Query,
    keep_connected: bool,
}

impl PlanOptions {
    /// Adds the `count` absent edges, each of this weight, that raise the measure most.
    pub fn add(count: usize, weight: f64) -> Self {
        let query = Query::new().candidates(Candidates::Absent);
        Self { count, change: Change::Raise(weight), query, keep_connected: false }
    }

    /// Removes the `count` edges that lower the measure most.
    pub fn remove(count: usize) -> Self {
        let query = Query::new().by_removal(true);
        Self { count, change: Change::Remove, query, keep_connected: false }
    }

    /// Allows these pairs only.
    pub fn pairs(self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self { query: self.query.pairs(pairs), ..self }
    }

    /// Whether to forbid a removal that splits a component, or a strongly connected one.
    pub fn keep_connected(self, keep_connected: bool) -> Self {
        Self { keep_connected, ..self }
    }
}

/// One step of a plan.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PlannedEdge {
    /// The pair, with its weight and score just before this step.
    pub edge: RankedEdge,
    /// The measure with this change and all earlier ones made.
    pub outcome: Outcome,
}

/// A sequence of changes, and the network that they lead to.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Plan {
    /// The measure before any change.
    pub value: Estimate,
    /// For the Perron measures, the `δ` that all values are for.
    pub delta: Option<f64>,
    /// Whether the values say more about `δ` than about the network.
    pub describes_delta: bool,
    /// The changes in order. They are fewer than asked for if the candidates ran out.
    pub edges: Vec<PlannedEdge>,
    /// The network with all of them made.
    pub network: Network,
}

impl Analysis<'_> {
    /// Chooses changes one at a time, each the best for the network as it then is.
    ///
    /// A whole edge is no small step, so scores only draw up a short list, and the measure is
    /// recomputed for each pair on it. The list has at least ten pairs, and is longer on smaller
    /// networks; for ten steps on up to about 60 nodes it has them all.
    ///
    /// # Errors
    /// As for [`rank`](Self::rank) and [`Scores::verify`](crate::Scores::verify).
    pub fn plan(&self, options: &PlanOptions) -> Result<Plan, Error> {
        options.change.check()?;
        let first = self.scores()?;
        let baseline = Baseline::new(&first)?;
        let mut plan = Plan {
            value: baseline.value,
            delta: first.delta(),
            describes_delta: first.describes_delta(),
            edges: Vec::new(),
            network: self.network.clone(),
        };
        // A removal may leave the network reducible, and its scores then need a `δ` of their own.
        let delta = first.delta().filter(|&delta| delta > 0.0).map_or(Delta::Auto, Delta::Fixed);
        let scoring = self.delta(delta).on_progress(&|_, _| ());
        drop(first);
        while plan.edges.len() < options.count {
            let Some(step) = best_step(&scoring.on(&plan.network), &baseline, options)? else {
                break;
            };
            let pair = (step.edge.source, step.edge.target);
            plan.network =
                plan.network.with_weights([options.change.applied(&plan.network, pair)])?;
            plan.edges.push(step);
            (self.progress)(plan.edges.len(), options.count);
        }
        Ok(plan)
    }
}

fn best_step(
    analysis: &Analysis<'_>,
    baseline: &Baseline<'_>,
    options: &PlanOptions,
) -> Result<Option<PlannedEdge>, Error> {
    let network = analysis.network;
    let candidates = options.query.candidate_count(network)?;
    if candidates == 0 {
        return Ok(None);
    }
    let length = shortlist_length(network, candidates, options.count);
    let Ranking { scores, edges: mut shortlist } =
        analysis.rank(&options.query.clone().top(length))?;
    let guarded = options.keep_connected && options.change == Change::Remove;
    if guarded && (length as u64) < candidates {
        // The worst losses may all be bridges, so add the worst among edges that surely are not.
        let everything = Query::new().by_removal(true).top(usize::MAX);
        let mut order = scores.best_pairs(&everything)?;
        order.reverse();
        let allowed: Vec<_> = options.query.each_candidate(network)?.collect();
        order.sort_by_cached_key(|pair| allowed.binary_search(pair).is_ok());
        let spare =
            order.iter().zip(backbone(network, &order)).rev().filter(|&(_, needed)| !needed);
        let spare = spare.map(|(pair, _)| pair).filter(|pair| allowed.binary_search(pair).is_ok());
        shortlist.extend(spare.take(length).map(|&(source, target)| scores.edge(source, target)));
        let mut seen = std::collections::HashSet::new();
        shortlist.retain(|edge| seen.insert((edge.source, edge.target)));
    }
    drop(scores);
    let components = guarded.then(|| component_counts(network));
    let steps = in_parallel(analysis, &shortlist, |_, &edge| {
        let changed =
            network.with_weights([options.change.applied(network, (edge.source, edge.target))])?;
        if components.is_some_and(|before| before != component_counts(&changed)) {
            return Ok(None);
        }
        Ok(Some(PlannedEdge { edge, outcome: baseline.outcome(&changed)? }))
    })?;
    Ok(steps.into_iter().flatten().reduce(|best, next| {
        if clearly_beats(next.outcome.after, best.outcome.after, options.change) {
            next
        } else {
            best
        }
    }))
}

/// Values that differ by less than their error leave the choice to the scores, which came first.
fn clearly_beats(value: Estimate, other: Estimate, change: Change) -> bool {
    let gain = value.value() - other.value();
    let margin = other.value() * other.relative_error().min(0.5).into();
    if change == Change::Remove { -gain > margin } else { gain > margin }
}

fn shortlist_length(network: &Network, candidates: u64, steps: usize) -> usize {
    let evaluation =
        100_000 + 40 * network.entry_count() as u64 + 200 * network.node_count() as u64;
    let affordable = STEP_BUDGET / evaluation * 10 / steps.clamp(10, 100) as u64;
    let exhaustive = candidates <= EXHAUSTIVE_STRETCH * affordable;
    (if exhaustive { candidates } else { affordable.max(MIN_SHORTLIST) }) as usize
}
