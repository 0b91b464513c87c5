//! A network with the options that every question about it shares.

use std::sync::atomic::AtomicBool;

use netsens_graph::Network;
use netsens_perron::Delta;
use netsens_walks::{Progress, Walks};

use crate::memory::check_solver_memory;
use crate::{Error, Measure, Thresholds};

/// A network, a measure and the options for computing it. Every question starts here.
#[derive(Clone, Copy)]
#[must_use]
pub struct Analysis<'a> {
    pub(crate) network: &'a Network,
    pub(crate) measure: Measure,
    pub(crate) beta: f64,
    pub(crate) senders: Option<&'a [f64]>,
    pub(crate) receivers: Option<&'a [f64]>,
    /// The nodes that a plan removes only if it is told to.
    pub(crate) spared: &'a [usize],
    pub(crate) delta: Delta,
    pub(crate) tolerance: f64,
    pub(crate) progress: Progress<'a>,
    pub(crate) cancel: &'a AtomicBool,
    /// Whether small entries must be right too, at a higher cost.
    pub(crate) thorough: bool,
    /// How many networks in a row a plan will score.
    pub(crate) stages: usize,
    pub(crate) thresholds: &'a Thresholds,
}

/// The part of an [`Analysis`] that borrows nothing.
#[derive(Debug, Clone)]
pub(crate) struct OwnedOptions(Measure, f64, Delta, f64, [Option<Vec<f64>>; 2]);

impl OwnedOptions {
    pub(crate) fn on<'a>(&'a self, network: &'a Network) -> Analysis<'a> {
        let Self(measure, beta, delta, tolerance, ref sides) = *self;
        let [senders, receivers] = sides.each_ref().map(Option::as_deref);
        Analysis { measure, beta, delta, tolerance, senders, receivers, ..Analysis::new(network) }
    }
}

impl<'a> Analysis<'a> {
    /// The default analysis: [`Measure::Total`] at a tolerance of `1e-10`.
    pub fn new(network: &'a Network) -> Self {
        let Walks { beta, tolerance, progress, cancel, .. } = Walks::new(network);
        let (measure, delta, thresholds) =
            (Measure::default(), Delta::default(), &Thresholds::DEFAULT);
        Self {
            network,
            measure,
            beta,
            delta,
            tolerance,
            progress,
            cancel,
            senders: None,
            receivers: None,
            spared: &[],
            stages: 1,
            thorough: false,
            thresholds,
        }
    }

    /// The measure to score and to recompute.
    pub fn measure(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// Uses `exp(beta A)` for `exp(A)`. Scores stay derivatives in the network's own weights, and
    /// [`Measure::Root`] ignores it.
    pub fn beta(self, beta: f64) -> Self {
        Self { beta, ..self }
    }

    /// Counts only the walks that start at a sender, each times that node's weight. There is one weight
    /// for each node: 0, or from `1e-100` to `1e100`. The measure must [take sides](Measure::takes_sides).
    pub fn senders(self, weights: &'a [f64]) -> Self {
        Self { senders: Some(weights), ..self }
    }

    /// The same for the walks that end at a receiver.
    pub fn receivers(self, weights: &'a [f64]) -> Self {
        Self { receivers: Some(weights), ..self }
    }

    /// Keeps plans from removing these nodes, unless [`PlanOptions::nodes`](crate::PlanOptions::nodes)
    /// lists them.
    pub fn sparing(self, nodes: &'a [usize]) -> Self {
        Self { spared: nodes, ..self }
    }

    /// The regularization of [`Measure::Perron`] and [`Measure::Root`].
    pub fn delta(self, delta: Delta) -> Self {
        Self { delta, ..self }
    }

    /// The error to aim at, relative to the largest score.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Reports on work that has many parts. It may be called from any thread.
    pub fn on_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Ends any work with [`Error::Cancelled`] soon after another thread sets `flag`.
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: flag, ..self }
    }

    #[doc(hidden)]
    pub fn thresholds(self, thresholds: &'a Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    /// The same options for another network.
    pub fn on<'b>(&self, network: &'b Network) -> Analysis<'b>
    where
        'a: 'b,
    {
        Analysis { network, ..*self }
    }

    pub(crate) fn settings(&self) -> OwnedOptions {
        let sides = [self.senders, self.receivers].map(|side| side.map(<[f64]>::to_vec));
        OwnedOptions(self.measure, self.beta, self.delta, self.tolerance, sides)
    }

    /// The same options, for the sums over walks.
    pub(crate) fn walks(&self) -> Walks<'a> {
        let mut walks = Walks::new(self.network).beta(self.beta).tolerance(self.tolerance);
        walks.thresholds = &self.thresholds.walks;
        walks
            .sides(self.senders, self.receivers)
            .entrywise(self.thorough)
            .stages(self.stages)
            .on_progress(self.progress)
            .cancel_on(self.cancel)
    }

    pub(crate) fn has_sides(&self) -> bool {
        self.senders.or(self.receivers).is_some()
    }

    /// The same for all walks between all nodes.
    pub(crate) fn without_sides(self) -> Self {
        Self { senders: None, receivers: None, ..self }
    }

    /// Whether the two entries of an undirected edge have different derivatives.
    pub(crate) fn is_lopsided(&self) -> bool {
        !self.network.is_directed() && self.senders != self.receivers
    }

    /// Whether every candidate can have an exact trial at every step of a plan.
    pub(crate) fn is_small(&self) -> bool {
        self.network.node_count() <= self.thresholds.exhaustive_nodes
    }

    pub(crate) fn check_cancelled(&self) -> Result<(), Error> {
        Ok(self.walks().check_cancelled()?)
    }

    /// Checks the options, that the network has a node, and that the smallest solver fits the memory.
    pub(crate) fn checked(&self) -> Result<&Self, Error> {
        self.walks().check()?;
        if self.has_sides() && !self.measure.takes_sides() {
            return Err(Error::TakesNoSides { measure: self.measure });
        }
        check_solver_memory(self.network).map(|()| self)
    }
}

impl std::fmt::Debug for Analysis<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Analysis")
            .field("measure", &self.measure)
            .field("beta", &self.beta)
            .field("delta", &self.delta)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
