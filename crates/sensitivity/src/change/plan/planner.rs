//! What all the runs of one plan share: the rules, and how a changed network is evaluated.

use std::cell::Cell;

use netsens_graph::Network;
use netsens_perron::Delta;

use super::options::EditKind;
use super::{PlanOptions, Target};
use crate::change::additions::Additions;
use crate::change::candidates::PairCosts;
use crate::change::evaluator::Original;
use crate::change::removals::Removals;
use crate::error::check_node;
use crate::measures::{EXACT, LossBound, Tracker};
use crate::scores::Measured;
use crate::{Analysis, Candidates, Error, Estimate, Scores, Wide};
use netsens_graph::Edit;

/// A value from the scores is used if it gives the change this well. Otherwise it is computed again.
const ACCEPTED_CHANGE_ERROR: f64 = 1e-8;
/// It is also used if its error is within this multiple of the first value's, since a second one would be no better.
const DRIFT: f64 = 4.0;
/// Costs that add up to the budget but for rounding fit it.
const BUDGET_SLACK: f64 = 1e-12;

pub(super) fn with_slack(budget: f64) -> f64 {
    budget * (1.0 + BUDGET_SLACK)
}

pub(super) struct Planner<'a> {
    pub(super) options: &'a PlanOptions,
    pub(super) original: Original<'a>,
    /// The scores of the unchanged network.
    pub(super) first: Scores<'a>,
    /// How changed networks are scored.
    scoring: Analysis<'a>,
    pub(super) prices: Option<PairCosts>,
    /// The evaluations so far, which measure the time spent in a way that is the same on every run.
    pub(super) evaluations: Cell<usize>,
}

/// What carries over from one network of a sequence to the next.
pub(super) struct WarmStart {
    tracker: Option<Box<dyn Tracker>>,
    /// Whether a chosen pair's score was too small for the digits that the tracker gave it.
    pub(super) has_small_scores: bool,
}

/// A changed network and what is known of it.
#[derive(Clone)]
pub(super) struct Stage {
    pub(super) network: Network,
    pub(super) value: Estimate,
    /// `None` if they were not asked for, or no edge is left.
    measured: Option<Measured>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(analysis: &Analysis<'a>, options: &'a PlanOptions) -> Result<Self, Error> {
        let prices = options.prices(analysis.network)?;
        options
            .nodes
            .iter()
            .flatten()
            .chain(analysis.spared)
            .try_for_each(|&node| check_node(analysis.network, node))?;
        let first = analysis.scores()?;
        // A removal may leave the network reducible, and its scores then need a `δ` of their own,
        // unless the user has asked for none.
        let delta = first.delta().filter(|&delta| delta > 0.0).map_or(analysis.delta, Delta::Fixed);
        let scoring = analysis.delta(delta).on_progress(&|_, _| ());
        let original = Original::new(&first)?;
        Ok(Self { options, original, first, scoring, prices, evaluations: Cell::new(2) })
    }

    pub(super) fn network(&self) -> &'a Network {
        self.first.analysis.network
    }

    pub(super) fn is_removal(&self) -> bool {
        !matches!(self.options.kind_of_edit, EditKind::Add(_))
    }

    pub(super) fn warm_start(&self) -> WarmStart {
        let tracker = self.first.measure().definition().tracker(self.is_removal());
        WarmStart { tracker, has_small_scores: false }
    }

    pub(super) fn unchanged(&self) -> Stage {
        let measured = Some(self.first.clone().into_measured());
        Stage { network: self.network().clone(), value: self.original.value, measured }
    }

    /// The value of a changed network, and its scores if they are wanted.
    pub(super) fn evaluate(
        &self,
        network: Network,
        earlier: Option<&Scores<'_>>,
        with_scores: bool,
        warm_start: &mut WarmStart,
    ) -> Result<Stage, Error> {
        self.evaluations.set(self.evaluations.get() + 1);
        let scoring = self.scoring.on(&network);
        let held = Analysis { stages: scoring.stages, ..self.original.analysis.on(&network) };
        held.checked()?;
        let mut measured = None;
        if network.entry_count() > 0 {
            measured = warm_start.tracker.as_mut().and_then(|tracker| {
                tracker.follow(earlier, &Analysis { thorough: warm_start.has_small_scores, ..held })
            });
            if measured.is_none() && with_scores {
                let scores = match scoring.scores() {
                    // Components may come to tie. Any `δ` then serves to choose, and values stay the limit.
                    Err(Error::Perron(_)) if scoring.delta == Delta::Fixed(0.0) => {
                        scoring.delta(Delta::Auto).scores()
                    }
                    scores => scores,
                };
                measured = Some(scores?.into_measured());
            }
        }
        let is_good = |measured: &&Measured| {
            let change = measured.value.change_from(self.original.value);
            measured.regularization.delta == self.first.regularization.delta
                && measured.value.relative_error() <= ACCEPTED_CHANGE_ERROR
                && (change.relative_error() <= ACCEPTED_CHANGE_ERROR
                    || measured.value.relative_error()
                        <= EXACT.max(DRIFT * self.original.value.relative_error()))
        };
        let value =
            measured.as_ref().filter(is_good).map_or_else(|| held.value(), |m| Ok(m.value))?;
        Ok(Stage { network, value, measured })
    }

    /// The scores of `state`, for choosing among the pairs of `network`.
    pub(super) fn scores<'s>(&'s self, state: &Stage, network: &'s Network) -> Option<Scores<'s>> {
        let (measured, mut scoring) = (state.measured.clone()?, self.scoring.on(network));
        if scoring.delta == Delta::Fixed(0.0) && measured.regularization.delta > 0.0 {
            scoring.delta = Delta::Auto;
        }
        Some(Scores::new(scoring, measured))
    }

    pub(super) fn additions(&self) -> Option<Additions<'_>> {
        let EditKind::Add(step) = self.options.kind_of_edit else { return None };
        let kind = self.options.candidates.unwrap_or(Candidates::Absent);
        Some(Additions::new(step, kind, self.prices.as_ref()))
    }

    /// The edges or nodes that may go from `network`, among those of `prices` if that is given.
    pub(super) fn removals(
        &self,
        network: &Network,
        prices: Option<&PairCosts>,
        bound: LossBound,
    ) -> Removals {
        if self.options.kind_of_edit != EditKind::RemoveNodes {
            return Removals::of_edges(network, prices, bound);
        }
        let mut is_allowed = vec![self.options.nodes.is_none(); network.node_count()];
        self.first.analysis.spared.iter().for_each(|&node| is_allowed[node] = false);
        self.options.nodes.iter().flatten().for_each(|&node| is_allowed[node] = true);
        let nodes = (0..network.node_count()).filter(|&node| {
            is_allowed[node] && prices.is_none_or(|prices| prices.contains_key(&(node, node)))
        });
        Removals::of_nodes(network, nodes, bound)
    }

    pub(super) fn cost(&self, edit: Edit) -> f64 {
        self.prices.as_ref().map_or(1.0, |prices| prices[&edit.ends()])
    }

    pub(super) fn spent(&self, edits: impl Iterator<Item = Edit>) -> f64 {
        edits.fold(0.0, |sum, edit| sum + self.cost(edit))
    }

    /// The most that one more edit may cost.
    pub(super) fn room(&self, spent: f64) -> f64 {
        self.options.budget.map_or(f64::INFINITY, |budget| (with_slack(budget) - spent).max(0.0))
    }

    /// A value that is at the target but for its error has reached it.
    pub(super) fn has_reached(&self, value: Estimate) -> bool {
        self.options.target.is_some_and(|target| {
            let level = match target {
                Target::Value(level) => level.into(),
                Target::Share(share) => self.original.value.value() * share.into(),
            };
            let slack = value.error().min(level * ACCEPTED_CHANGE_ERROR.into());
            self.lead(value.value(), level) >= -slack
        })
    }

    pub(super) fn clearly_beats(&self, value: Estimate, other: Estimate) -> bool {
        self.lead(value.value(), other.value()) > value.error() + other.error()
    }

    /// How much further than `other` a value has gone the way of the plan.
    fn lead(&self, value: Wide, other: Wide) -> Wide {
        if self.is_removal() { other - value } else { value - other }
    }
}
