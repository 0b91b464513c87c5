//! Single edits of the total: from their surroundings if that can be, and else by counting.

use std::cell::{OnceCell, RefCell};
use std::fmt;

use netsens_graph::{Edit, EditedPowers};
use netsens_krylov::vector::{peak, sum};
use rayon::prelude::*;

use super::effect::{check_nodes, raised, with_additions};
use super::majorant::{Envelope, Majorant};
use super::nearby::{Cutoff, WalkCounts};
use super::{Accuracy, Effect, counting};
use crate::power_norms::PowerNorms;
use crate::{Damping, End, Error, Estimate, LowRank, NodeValues, Walks, Wide};

/// If the mean node has more than ten to this power of walks, their series is too long to count.
const MAX_LOG10_WALKS: f64 = 8.0;
/// The share of the tolerance that a change from the surroundings aims at. A reported change is
/// often a tiny part of the total, and is to have digits of its own.
const FULL_SHARE: f64 = 1e-6;
const ROUGH_SHARE: f64 = 1e-2;
/// A bound on a loss may be too high by this share of the mean node's walks.
const BOUND_ERROR: f64 = 1e-6;
/// The tolerance of the solves that bound losses, and the share of their weights below which the total
/// of two sides is too small for that.
const GEOMETRIC_TOLERANCE: f64 = 1e-8;
const FAR_SHARE: f64 = 1e-4;
/// Norms that overstate the root by this factor cost a few terms, and save most of their products.
const NORM_SLACK: f64 = 1.3;
/// Counts in `f64` could underflow between sides whose total is a smaller share of their weights.
const MIN_COUNTED_SHARE: f64 = 1e-200;
/// After a greater loss too many digits of the total cancel.
const MAX_NEARBY_LOSS: f64 = 0.99;

/// What single edits do to the total of one network. It keeps the counts of walks that they share.
pub struct TotalEdits<'a> {
    walks: Walks<'a>,
    total: Estimate,
    /// `‖u‖∞ ‖v‖₁`.
    mass: f64,
    norms: OnceCell<PowerNorms>,
    counts: RefCell<WalkCounts<'a>>,
    majorant: OnceCell<Option<Majorant>>,
    envelope: OnceCell<Option<Envelope>>,
    /// With geometric damping, upper bounds on `f(B) v` and `f(Bᵀ) u`.
    geometric: OnceCell<Option<[Vec<f64>; 2]>>,
}

impl<'a> Walks<'a> {
    /// Prepares to try edits. `total` is the network's own [`total`](Self::total).
    pub fn total_edits(&self, total: Estimate) -> TotalEdits<'a> {
        let (norms, majorant, envelope, geometric) = Default::default();
        let mass = peak(&self.start(End::Arriving)) * sum(&self.start(End::Leaving));
        TotalEdits {
            walks: *self,
            total,
            mass,
            geometric,
            norms,
            counts: WalkCounts::new(*self).into(),
            majorant,
            envelope,
        }
    }
}

impl TotalEdits<'_> {
    /// The effect of each edit by itself, or `None` where only a new computation can tell.
    ///
    /// # Errors
    /// If an option or an edit is invalid, memory is short, or the work is cancelled.
    pub fn effects(
        &self,
        edits: &[Edit],
        accuracy: Accuracy,
    ) -> Result<Vec<Option<Effect>>, Error> {
        let (walks, network) = (&self.walks, self.walks.network);
        walks.check()?;
        check_nodes(network, edits)?;
        if walks.has_sides() && self.total.value() < (self.mass * MIN_COUNTED_SHARE).into() {
            return Ok(vec![None; edits.len()]);
        }
        let mut effects = self.nearby_effects(edits, accuracy)?;
        let open = edits.iter().zip(&effects).filter(|(_, effect)| effect.is_none());
        let open: Vec<Edit> = open.map(|(&edit, _)| edit).collect();
        let needs_envelope = accuracy.with_proof
            && !walks.is_symmetric()
            && !open.is_empty()
            && open.iter().all(|&edit| raised(network, edit).is_none());
        let envelope = if needs_envelope { self.envelope()? } else { None };
        let totals = EditedPowers::in_groups(network, &open, |edits| {
            counting::totals(walks, edits, accuracy, envelope)
        });
        for (effect, total) in effects.iter_mut().filter(|effect| effect.is_none()).zip(totals) {
            *effect = total.map(|(after, bound)| Effect {
                lower_bound: Some(bound),
                ..Effect::new(self.total, after)
            });
        }
        walks.check_cancelled().map(|()| effects)
    }

    /// A matrix whose entry, times the weight there, bounds the share of the total that is lost with
    /// that entry of `A`. It is `None` if no tight bounds can be had in time.
    ///
    /// # Errors
    /// If memory is short, or the work is cancelled.
    pub fn entry_loss_bounds(&self) -> Result<Option<LowRank<f64>>, Error> {
        if let Some([leaving, arriving]) = self.geometric()? {
            let share = (Wide::from(self.walks.beta) / self.least_total()).to_f64();
            let (senders, receivers) =
                (self.walks.start(End::Arriving), self.walks.start(End::Leaving));
            let left = arriving.iter().zip(&*senders).map(|(sum, own)| share * (sum + own));
            let right = leaving.iter().zip(&*receivers).map(|(sum, own)| sum + own);
            return Ok(Some(LowRank::new(left.collect(), right.collect(), 1)));
        }
        Ok(self
            .majorant()?
            .map(|bounds| bounds.sums(1, Wide::from(self.walks.beta) / self.least_total())))
    }

    /// The same for the share that is lost with the edges of each node.
    ///
    /// # Errors
    /// As for [`entry_loss_bounds`](Self::entry_loss_bounds).
    pub fn node_loss_bounds(&self) -> Result<Option<Vec<f64>>, Error> {
        if let Some([leaving, arriving]) = self.geometric()? {
            let (senders, receivers) =
                (self.walks.start(End::Arriving), self.walks.start(End::Leaving));
            let visits =
                |k: usize| arriving[k] * (leaving[k] + receivers[k]) + senders[k] * leaving[k];
            return Ok(Some(
                (0..leaving.len())
                    .map(|k| (Wide::from(visits(k)) / self.least_total()).to_f64())
                    .collect(),
            ));
        }
        let visits = self.majorant()?.map(|bounds| bounds.sums(0, Wide::ONE / self.least_total()));
        let nodes = 0..self.walks.network.node_count();
        Ok(visits.map(|visits| nodes.map(|node| visits.product(node, node)).collect()))
    }

    /// Tighter bounds on the share that each of these removals loses, from the walks that return to
    /// it at once. It is `None` unless the root is small.
    ///
    /// # Errors
    /// As for [`effects`](Self::effects).
    ///
    /// # Panics
    /// If a node is outside the network.
    pub fn local_loss_bounds(&self, removals: &[Edit]) -> Result<Option<Vec<f64>>, Error> {
        let total = self.total.to_f64() * (1.0 - self.total.relative_error());
        let error = BOUND_ERROR * total / self.walks.network.node_count() as f64;
        let Some(cutoff) = self.cutoff(&[], error)? else { return Ok(None) };
        let counts = &*self.counts.borrow();
        Ok(Some(removals.par_iter().map(|&edit| counts.loss_bound(edit, cutoff) / total).collect()))
    }

    fn nearby_effects(
        &self,
        edits: &[Edit],
        accuracy: Accuracy,
    ) -> Result<Vec<Option<Effect>>, Error> {
        let (before, total) = (self.total, self.total.to_f64());
        let share = if accuracy.is_rough() { ROUGH_SHARE } else { FULL_SHARE };
        let would_serve = self.has_small_root()
            && edits.first().is_some_and(|&edit| self.counts.borrow().would_serve(edit));
        let cutoff = if would_serve {
            self.cutoff(edits, share * accuracy.tolerance * total)?
        } else {
            None
        };
        let Some(cutoff) = cutoff else { return Ok(vec![None; edits.len()]) };
        let counts = &*self.counts.borrow();
        let effect = |&edit: &Edit| {
            let (change, error) = counts.change(edit, cutoff)?;
            (change / total > -MAX_NEARBY_LOSS)
                .then(|| Effect::of_change(before, change / total, error / total))
        };
        Ok(edits.par_iter().map(effect).collect())
    }

    fn has_small_root(&self) -> bool {
        let (nodes, total) = (self.walks.network.node_count(), self.total.value());
        self.walks.damping == Damping::Factorial
            && nodes >= self.walks.thresholds.nearby_nodes
            && total > Wide::ZERO
            && total.fits_f64()
            && total.log10() - self.mass.log10() <= MAX_LOG10_WALKS
    }

    /// Counts the walks up to where, after any of these edits, all longer ones are within `error`.
    fn cutoff(&self, edits: &[Edit], error: f64) -> Result<Option<Cutoff>, Error> {
        let Walks { network, beta, .. } = self.walks;
        if !self.has_small_root() {
            return Ok(None);
        }
        let norms = |network: &_| PowerNorms::within(network, beta, NORM_SLACK);
        let raised = with_additions(network, edits)?.map(|raised| norms(&raised));
        let norms = raised.as_ref().unwrap_or_else(|| self.norms.get_or_init(|| norms(network)));
        let cutoff = Cutoff::within(norms, self.mass, error);
        cutoff.map(|cutoff| self.counts.borrow_mut().extend_to(cutoff).map(|()| cutoff)).transpose()
    }

    fn majorant(&self) -> Result<Option<&Majorant>, Error> {
        if self.majorant.get().is_none() && self.walks.damping == Damping::Factorial {
            self.walks.check()?;
            let majorant = Majorant::new(&self.walks, self.total.value())?;
            self.majorant.get_or_init(|| majorant);
        }
        Ok(self.majorant.get().and_then(Option::as_ref))
    }

    fn envelope(&self) -> Result<Option<&Envelope>, Error> {
        let (majorant, geometric) = (self.majorant()?, self.geometric()?);
        let of_sums = |[_, arriving]: &[Vec<f64>; 2]| {
            let senders = self.walks.start(End::Arriving);
            Envelope {
                weights: arriving.iter().zip(&*senders).map(|(sum, own)| sum + own).collect(),
                rate: 1.0,
            }
        };
        Ok(self
            .envelope
            .get_or_init(|| majorant.map(Majorant::envelope).or(geometric.map(of_sums)))
            .as_ref())
    }

    fn geometric(&self) -> Result<Option<&[Vec<f64>; 2]>, Error> {
        if self.geometric.get().is_none() && self.walks.damping == Damping::Geometric {
            let upper = |values: &NodeValues| -> Vec<f64> {
                let upper = |entry: Estimate| {
                    (entry.value() + entry.error()).to_f64().max(f64::MIN_POSITIVE.sqrt())
                };
                (0..values.entries.len()).map(|node| upper(values.get(node))).collect()
            };
            // Small entries matter as far as the sides are apart.
            let walks = self.walks.entrywise(self.total.value() < (self.mass * FAR_SHARE).into());
            let bounds = walks.tolerance(GEOMETRIC_TOLERANCE).both_totals()?.each_ref().map(upper);
            self.geometric
                .get_or_init(|| bounds.iter().all(|bounds| peak(bounds) < 1e150).then_some(bounds));
        }
        Ok(self.geometric.get().and_then(Option::as_ref))
    }

    fn least_total(&self) -> Wide {
        self.total.value() - self.total.error()
    }
}

impl fmt::Debug for TotalEdits<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("TotalEdits").field("total", &self.total).finish_non_exhaustive()
    }
}
