//! A network with the options that all sums share.

use std::borrow::Cow;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use netsens_graph::Network;

use crate::{End, Error, RouteThresholds};

/// A result whose error is this many times the tolerance is computed again, entry by entry. At the
/// default tolerance that keeps results within `1e-7`.
const ACCEPTED_EXCESS: f64 = 1e3;

/// Products of two such weights, and their sums, stay inside `f64`.
const SIDE_WEIGHTS: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

static NEVER: AtomicBool = AtomicBool::new(false);

/// Told how many parts of a long computation are done, and how many there are.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// What a walk of `k` steps counts, besides the product of its weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Damping {
    /// `βᵏ / k!`, so that the sums are entries of `f(β A) = exp(β A) - I`.
    #[default]
    Factorial,
    /// `βᵏ`, as in Katz's measure, so that they are entries of `f(β A) = (I - β A)⁻¹ - I`.
    Geometric,
}

impl Damping {
    /// The coefficient of this length over that of the one before.
    pub(crate) fn ratio(self, length: usize) -> f64 {
        if self == Self::Factorial { (length as f64).recip() } else { 1.0 }
    }
}

/// The walks of a network, and how to sum them. Every computation starts here.
#[derive(Clone, Copy)]
#[must_use]
#[non_exhaustive]
pub struct Walks<'a> {
    /// The network, whose adjacency matrix is `A`.
    pub network: &'a Network,
    /// What multiplies the weights: the sums are over `B = β A`. It is 1 by default.
    pub beta: f64,
    /// What a walk counts. Closed walks, hubs and authorities always have the factorial.
    pub damping: Damping,
    /// The weight `u` of each node as the first of a walk in the total, if they are not all 1.
    pub senders: Option<&'a [f64]>,
    /// Its weight `v` as the last.
    pub receivers: Option<&'a [f64]>,
    /// The error to aim at, relative to the largest entry of a result.
    pub tolerance: f64,
    /// Whether small entries must be right too, at a higher cost.
    pub entrywise: bool,
    /// How many networks in a row, each one edit from the last, will need the trace. A route that can
    /// follow the edits may then take longer for the first. It is 1 by default.
    pub stages: usize,
    /// Hears of work that has many parts, from any thread.
    pub progress: Progress<'a>,
    /// Ends any work with [`Error::Cancelled`] soon after it is set.
    pub cancel: &'a AtomicBool,
    #[doc(hidden)]
    pub thresholds: &'a RouteThresholds,
}

impl<'a> Walks<'a> {
    /// The default of [`beta`](Self::beta).
    pub const BETA: f64 = 1.0;
    /// The default of [`tolerance`](Self::tolerance).
    pub const TOLERANCE: f64 = 1e-10;

    /// The default options.
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            beta: Self::BETA,
            damping: Damping::default(),
            senders: None,
            receivers: None,
            tolerance: Self::TOLERANCE,
            entrywise: false,
            stages: 1,
            progress: &|_, _| (),
            cancel: &NEVER,
            thresholds: &RouteThresholds::DEFAULT,
        }
    }

    /// Sets `β`.
    pub fn beta(self, beta: f64) -> Self {
        Self { beta, ..self }
    }

    /// Sets what a walk counts.
    pub fn damping(self, damping: Damping) -> Self {
        Self { damping, ..self }
    }

    /// Sets the weights of the senders and the receivers. Each side has one for each node, none
    /// negative and some positive.
    pub fn sides(self, senders: Option<&'a [f64]>, receivers: Option<&'a [f64]>) -> Self {
        Self { senders, receivers, ..self }
    }

    pub(crate) fn has_sides(&self) -> bool {
        self.senders.or(self.receivers).is_some()
    }

    /// What the walks at this end are multiplied with: `v` for those that leave, and `u` for those
    /// that arrive.
    pub(crate) fn start(&self, end: End) -> Cow<'a, [f64]> {
        let given = if end == End::Leaving { self.receivers } else { self.senders };
        given.map_or_else(|| vec![1.0; self.network.node_count()].into(), Cow::Borrowed)
    }

    /// Whether the walks that leave each node are those that reach it.
    pub(crate) fn is_symmetric(&self) -> bool {
        !self.network.is_directed() && self.senders == self.receivers
    }

    /// Sets the tolerance.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets whether small entries must be right too.
    pub fn entrywise(self, entrywise: bool) -> Self {
        Self { entrywise, ..self }
    }

    /// Sets the number of stages.
    pub fn stages(self, stages: usize) -> Self {
        Self { stages, ..self }
    }

    /// Sets who hears of the progress.
    pub fn on_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Sets the flag that ends any work.
    pub fn cancel_on(self, cancel: &'a AtomicBool) -> Self {
        Self { cancel, ..self }
    }

    /// The same options for another network.
    pub fn on<'b>(&self, network: &'b Network) -> Walks<'b>
    where
        'a: 'b,
    {
        Walks { network, ..*self }
    }

    /// The options for a second run, if a result with this relative `error` deserves one.
    pub fn refined(&self, error: f64) -> Option<Self> {
        let is_accepted = error <= (ACCEPTED_EXCESS * self.tolerance).clamp(1e-10, 0.1);
        (!self.entrywise && !is_accepted)
            .then(|| self.entrywise(true).tolerance(self.tolerance.min(1e-14)))
    }

    /// Checks the options, as each computation does first.
    ///
    /// # Errors
    /// If one makes no sense, the network has no nodes, or the work is cancelled.
    pub fn check(&self) -> Result<(), Error> {
        self.check_cancelled()?;
        let bad = |name, expected, value| Err(Error::BadOption { name, expected, value });
        if !(self.beta > 0.0 && self.beta.is_finite()) {
            bad("beta", "positive and finite", self.beta)
        } else if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            bad("the tolerance", "between 0 and 1", self.tolerance)
        } else if self.network.node_count() == 0 {
            Err(Error::Empty)
        } else {
            let sides = [("the senders", self.senders), ("the receivers", self.receivers)];
            sides.into_iter().try_for_each(|(name, side)| {
                side.map_or(Ok(()), |weights| self.check_side(name, weights))
            })
        }
    }

    fn check_side(&self, name: &'static str, weights: &[f64]) -> Result<(), Error> {
        let bad = |expected, value| Err(Error::BadOption { name, expected, value });
        if weights.len() != self.network.node_count() {
            bad("a list as long as the nodes", weights.len() as f64)
        } else if let Some(&weight) =
            weights.iter().find(|&&weight| weight != 0.0 && !SIDE_WEIGHTS.contains(&weight))
        {
            bad("weighted by 0, or by 1e-100 to 1e100", weight)
        } else if weights.iter().all(|&weight| weight == 0.0) {
            bad("of a positive total weight", 0.0)
        } else {
            Ok(())
        }
    }

    /// Tells whether to go on.
    ///
    /// # Errors
    /// [`Error::Cancelled`] once the flag is set.
    pub fn check_cancelled(&self) -> Result<(), Error> {
        if self.cancel.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}

impl fmt::Debug for Walks<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Walks")
            .field("beta", &self.beta)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
