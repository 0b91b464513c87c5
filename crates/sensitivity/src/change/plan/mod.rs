//! A sequence of edges to add or to remove, or of nodes to remove.

mod baselines;
mod bound;
mod greedy;
mod improve;
mod options;
mod planner;

pub use baselines::Baselines;
use netsens_graph::Network;
pub use options::{PlanOptions, Target};

use super::Outcome;
use crate::scores::Regularization;
use crate::{Analysis, Error, Estimate, RankedEdge, Wide};
use greedy::{Sequence, Strategy};
use netsens_graph::Edit;
use planner::Planner;

/// One step of a plan of edges.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PlannedEdge {
    /// The pair, with its weight and score just before this step.
    pub edge: RankedEdge,
    /// The measure with this change and all earlier ones made.
    pub outcome: Outcome,
    /// What the pair costs, if pairs have costs.
    pub cost: Option<f64>,
}

/// One step of a plan of nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PlannedNode {
    /// The node that loses its edges.
    pub node: usize,
    /// The measure without this node and all earlier ones.
    pub outcome: Outcome,
}

/// Why a plan has no more steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanEnd {
    /// It has as many as were asked for.
    Count,
    /// It has reached its target.
    Target,
    /// No candidate that is left fits the budget.
    Budget,
    /// No allowed candidate is left.
    Candidates,
    /// The best addition would make [`Measure::Katz`](crate::Measure::Katz) diverge.
    Divergence,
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
    /// The same for a plan of nodes, whose `edges` is empty.
    pub nodes: Vec<PlannedNode>,
    /// The network with all of them made.
    pub network: Network,
    /// Why it ends.
    pub end: PlanEnd,
    /// Whether the target was reached, if there is one.
    pub reached: Option<bool>,
    /// What the steps cost together, if pairs have costs.
    pub spent: Option<f64>,
    /// The measure after the greedy plan, if a better one was searched for.
    pub greedy: Option<Estimate>,
    /// For a removal by a measure that sums walks: no allowed choice of as many steps, or within the
    /// budget, brings the measure below this.
    pub bound: Option<Estimate>,
    /// At how many steps of such a removal the search ran out of time before it had proven its
    /// choice the best.
    pub cut_short: usize,
    /// How many of the steps are proven to be the best single one: every other candidate was computed
    /// in full, or ruled out by a bound.
    pub proven_steps: usize,
    pub(crate) regularization: Regularization,
}

impl Plan {
    /// The measure after the last step.
    pub fn after(&self) -> Estimate {
        let last = self.edges.last().map(|step| step.outcome);
        last.or(self.nodes.last().map(|step| step.outcome)).map_or(self.value, |last| last.after)
    }

    /// The plan's loss over the most that [`bound`](Self::bound) allows any choice to lose.
    pub fn proven_share(&self) -> Option<f64> {
        let (value, bound) = (self.value.value(), self.bound?.value());
        let (loss, most) = (value - self.after().value(), value - bound);
        Some(if most > loss && most > Wide::ZERO { (loss / most).to_f64().max(0.0) } else { 1.0 })
    }
}

impl Analysis<'_> {
    /// Chooses changes one at a time, each the best for the network as it then is.
    ///
    /// A whole edge is no small step, so scores only say in which order to try the candidates. On up
    /// to 64 nodes a step is the true best. So is a removal by a measure that sums walks, on most
    /// networks. Other steps are the best of a short list, and [`Plan::proven_steps`] tells them apart.
    /// Each `after` is computed afresh, on the changed network.
    ///
    /// # Errors
    /// As for [`rank`](Self::rank), [`Scores::verify`](crate::Scores::verify) and
    /// [`PlanOptions::check`], and if a pair is given two costs.
    pub fn plan(&self, options: &PlanOptions) -> Result<Plan, Error> {
        options.check()?;
        let planner = Planner::new(&Analysis { stages: options.count, ..*self }, options)?;
        let mut sequence = planner.greedy()?;
        let (online_bound, greedy) = (sequence.online_bound.take(), sequence.state.value);
        let cut_short = sequence.cut_short;
        if options.improve
            && let Some(mut better) = planner.improve(&sequence)?
        {
            // Its steps were chosen among its own members, so only the greedy plan's opening is proven.
            let shared = better
                .steps
                .iter()
                .zip(&sequence.steps)
                .take_while(|(a, b)| a.edit == b.edit)
                .count();
            for (at, step) in better.steps.iter_mut().enumerate() {
                step.is_proven = at < shared && sequence.steps[at].is_proven;
            }
            sequence = better;
        }
        let Sequence { state, steps, end, .. } = sequence;
        let (mut edges, mut nodes) = (Vec::new(), Vec::new());
        for step in &steps {
            let outcome = Outcome::new(planner.original.value, step.after);
            let cost = options.is_priced.then(|| planner.cost(step.edit));
            match (step.edit, step.edge) {
                (Edit::Node(node), _) => nodes.push(PlannedNode { node, outcome }),
                (_, edge) => edges.extend(edge.map(|edge| PlannedEdge { edge, outcome, cost })),
            }
        }
        let count = if options.budget.is_some() { options.count } else { steps.len() };
        Ok(Plan {
            value: planner.original.value,
            delta: planner.first.delta(),
            describes_delta: planner.first.describes_delta(),
            end,
            reached: options.target.map(|_| planner.has_reached(state.value)),
            spent: options.is_priced.then(|| planner.spent(steps.iter().map(|step| step.edit))),
            greedy: options.improve.then_some(greedy),
            bound: online_bound.map(|online_bound| online_bound.bound(count, state.value)),
            cut_short,
            proven_steps: steps.iter().filter(|step| step.is_proven).count(),
            regularization: planner.first.regularization,
            edges,
            nodes,
            network: state.network,
        })
    }
}

impl Planner<'_> {
    /// The greedy plan. Gain for cost can spend a budget on trifles, so with a budget it is the better
    /// of that and a plan that opens with the best single pair that fits.
    fn greedy(&self) -> Result<Sequence, Error> {
        let strategy = Strategy { proves: true, reports: true, ..Strategy::greedy(self) };
        let mut sequence = self.run(&[], strategy)?;
        if self.options.budget.is_none() || sequence.end == PlanEnd::Target {
            return Ok(sequence);
        }
        let by_gain = self.run(&[], Strategy { opens_by_gain: true, ..strategy })?;
        if self.clearly_beats(by_gain.state.value, sequence.state.value) {
            sequence = by_gain;
        }
        Ok(sequence)
    }
}
