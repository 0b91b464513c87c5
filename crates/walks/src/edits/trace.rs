//! The trace after single edits, from the walks between the edited nodes alone.
//!
//! By the matrix determinant lemma, an edit multiplies `det(I - z B)` by a determinant `D(z)` of one
//! or two rows of `G(z) = (I - z B)⁻¹`. The logarithm of the first is `-Σ zᵏ trace(Bᵏ) / k`. So the
//! coefficients of `-z D' / D` are the changes in the counts of closed walks (Newton's identities),
//! and no count is taken from another. The norms of the edited matrix bound the tail.
//!
//! That needs only the counts of walks at an edit's ends and between them. So one sweep from all the
//! ends serves any number of edits. Short walks alone already tighten the first-order bounds on losses.

use foldhash::{HashMap, HashSet};
use netsens_graph::Edit;
use rayon::prelude::*;

use super::effect::{check_nodes, with_additions};
use super::{Accuracy, Effect};
use crate::cost;
use crate::dominant::DominantRoot;
use crate::power_norms::{PowerNorms, STEADY_SPREAD};
use crate::sweep::{self, SeriesRows};
use crate::{Error, Estimate, Walks};

/// The terms that are left out may be this share of the tolerance, since a change is a small part
/// of the value.
const CUT: f64 = 1e-4;
/// An effect passes with this error relative to `after`. If a loss cancels more digits than that,
/// the index is computed anew.
const ACCEPTED_ERROR: f64 = 5e-8;
/// The first walks whose repeats are counted are this long, or this share of the root, near which most are.
const MIN_TERMS: usize = 4;
const FIRST_TERMS_PER_RATE: f64 = 0.75;
/// To count longer walks is no quicker than a trial.
const MAX_TERMS: usize = 64;
/// Terms below this share of the largest hold too few repeats to rule a removal out.
const LEAST_REPEATS: f64 = 1e-6;
/// So few removals are better tried.
const FEW_REMOVALS: usize = 32;

struct TraceEdits<'a> {
    walks: Walks<'a>,
    value: Estimate,
}

/// The first coefficients of a power series in `z / rate`.
type Coefficients = Vec<f64>;
/// Entries of `G`, by row and column.
type Counts = HashMap<(usize, usize), Coefficients>;

fn product(a: &[f64], b: &[f64]) -> Coefficients {
    (0..a.len()).map(|k| (0..=k).map(|j| a[j] * b[k - j]).sum()).collect()
}

/// `factor z series`, and `constant` in front.
fn shifted(constant: f64, factor: f64, series: &[f64]) -> Coefficients {
    std::iter::once(constant).chain(series.iter().map(|x| factor * x)).take(series.len()).collect()
}

/// The change in the terms of the trace that a `determinant` covers, and what scales its rounding error.
fn change_of_trace(determinant: &[f64], rate: f64) -> (f64, f64) {
    let (mut counts, mut weight) = (vec![0.0], 1.0);
    let (mut change, mut size) = (0.0, 0.0);
    for k in 1..determinant.len() {
        let parts =
            (1..k).map(|j| counts[j] * determinant[k - j]).chain([k as f64 * determinant[k]]);
        let (count, magnitude) = parts.fold((0.0, 0.0), |(sum, size), x| (sum - x, size + x.abs()));
        counts.push(count);
        weight *= rate / k as f64;
        (change, size) = (change + weight * count, size + weight * magnitude * (4 + k) as f64);
    }
    (change, size)
}

impl TraceEdits<'_> {
    /// `D`, from the entries of `G`.
    fn determinant<'c>(
        &self,
        edit: Edit,
        rate: f64,
        entry: impl Fn(usize, usize) -> &'c [f64],
    ) -> Coefficients {
        let network = self.walks.network;
        let (source, target, weight) = match edit {
            Edit::Node(node) => return entry(node, node).to_vec(),
            Edit::Pair(source, target, weight) => (source, target, weight),
        };
        let step = (weight - network.weight(source, target)) * self.walks.beta / rate;
        let across = shifted(1.0, -step, entry(target, source));
        if network.is_directed() || source == target {
            return across;
        }
        let [first, second] = [source, target].map(|node| shifted(0.0, step, entry(node, node)));
        let both = product(&across, &across).into_iter().zip(product(&first, &second));
        both.map(|(across, around)| across - around).collect()
    }

    /// `cut` bounds the terms past the last, and `drift` the error that each step adds to a count.
    fn effect(
        &self,
        determinant: &[f64],
        rate: f64,
        [cut, drift]: [f64; 2],
        tolerance: f64,
    ) -> Option<Effect> {
        let (change, size) = change_of_trace(determinant, rate);
        let value = self.value.to_f64();
        let (share, error) = (change / value, (drift * size + cut) / value);
        (error + self.value.scale_error() <= ACCEPTED_ERROR.max(tolerance) * (1.0 + share))
            .then(|| Effect::of_change(self.value, share, error))
    }
}

impl Walks<'_> {
    /// The effect of each edit by itself on the network's own [`trace`](Self::trace), or `None` where
    /// only a new computation can tell.
    ///
    /// # Errors
    /// If an option or an edit is invalid, or the work is cancelled.
    pub fn trace_after(
        &self,
        trace: Estimate,
        edits: &[Edit],
        accuracy: Accuracy,
    ) -> Result<Vec<Option<Effect>>, Error> {
        self.check()?;
        check_nodes(self.network, edits)?;
        let mut effects = vec![None; edits.len()];
        if let Some(dominant) = DominantRoot::of(self) {
            let traces = dominant.traces_after(edits, accuracy.tolerance)?.into_iter();
            effects = traces.map(|after| Some(Effect::new(trace, after?))).collect();
        }
        // A faint change is not known well as the difference of two traces.
        let is_faint = |effect: Effect| {
            !accuracy.is_rough() && effect.change.relative_error() > Estimate::FULL_PRECISION
        };
        let trials = TraceEdits { walks: self.on_progress(&|_, _| ()), value: trace };
        // A great loss leaves little, beside which the terms that a rough trial leaves out are too much.
        let finer = accuracy.is_rough().then_some(Accuracy::FULL.tolerance);
        for aim in [accuracy.tolerance].into_iter().chain(finer) {
            let open =
                Vec::from_iter((0..edits.len()).filter(|&at| effects[at].is_none_or(is_faint)));
            let found = trials.effects(
                &Vec::from_iter(open.iter().map(|&at| edits[at])),
                aim,
                accuracy.tolerance,
            )?;
            open.into_iter()
                .zip(found)
                .for_each(|(at, effect)| effects[at] = effect.or(effects[at]));
        }
        Ok(effects)
    }

    /// Lowers the first-order `bounds` on the share of the `trace` that each removal loses, until few
    /// are above `level`. Those count a closed walk as often as it passes the edge or the node, and must
    /// not have been lowered before. The repeats are taken out for ever longer walks.
    ///
    /// # Errors
    /// As for [`trace_after`](Self::trace_after). Additions are passed over.
    pub fn tighten_trace_losses(
        &self,
        trace: Estimate,
        removals: &[Edit],
        bounds: &mut [f64],
        level: f64,
    ) -> Result<(), Error> {
        self.check()?;
        check_nodes(self.network, removals)?;
        if bounds.iter().filter(|&&bound| bound > level).count() <= FEW_REMOVALS {
            return Ok(());
        }
        let (norms, first_order) = (PowerNorms::of(self.network, self.beta), bounds.to_vec());
        if !norms.fits_f64() || !trace.value().fits_f64() {
            return Ok(());
        }
        let (edits, rate) = (TraceEdits { walks: *self, value: trace }, norms.rate().max(1.0));
        let is_removal = |at: usize| matches!(removals[at], Edit::Node(_) | Edit::Pair(_, _, 0.0));
        let mut open =
            Vec::from_iter((0..bounds.len().min(removals.len())).filter(|&at| is_removal(at)));
        let mut terms = MIN_TERMS.max((FIRST_TERMS_PER_RATE * rate) as usize);
        while terms <= norms.terms(LEAST_REPEATS).min(MAX_TERMS) {
            open.retain(|&at| bounds[at] > level);
            let seeds = self.network.node_count().min(2 * open.len());
            let cost = || seeds as f64 * cost::sweep(self.network, terms / 2);
            if open.len() <= FEW_REMOVALS || cost() > self.thresholds.loss_sweep_time {
                break;
            }
            let repeats =
                edits.repeats(&Vec::from_iter(open.iter().map(|&at| removals[at])), rate, terms)?;
            for (&at, repeats) in open.iter().zip(repeats) {
                bounds[at] = first_order[at] - repeats;
            }
            terms += terms / 2;
        }
        Ok(())
    }
}

impl TraceEdits<'_> {
    /// Counts the walks as far as the error to `aim` at takes, and keeps the effects within the `tolerance`.
    fn effects(
        &self,
        edits: &[Edit],
        aim: f64,
        tolerance: f64,
    ) -> Result<Vec<Option<Effect>>, Error> {
        if edits.is_empty() || !self.value.value().fits_f64() {
            return Ok(vec![None; edits.len()]);
        }
        let raised = with_additions(self.walks.network, edits)?;
        let norms = PowerNorms::of(raised.as_ref().unwrap_or(self.walks.network), self.walks.beta);
        if !norms.fits_f64() {
            return Ok(vec![None; edits.len()]);
        }
        let (terms, rate) = (norms.terms(CUT * aim), norms.rate().max(1.0));
        // At most `k` nodes of a closed walk of length `k` are edited, and the terms of the tail halve at least.
        let cut = 2.0 * (terms + 1) as f64 * norms.tail(terms + 1);
        let (counts, drift) = self.counts(edits, rate, terms)?;
        let effect = |&edit: &Edit| {
            let determinant = self.determinant(edit, rate, |row, column| &counts[&(row, column)]);
            self.effect(&determinant, rate, [cut, drift], tolerance)
        };
        Ok(edits.par_iter().map(effect).collect())
    }

    /// For each removal, at least what its first-order loss counts twice or more in walks up to this length.
    fn repeats(&self, removals: &[Edit], rate: f64, terms: usize) -> Result<Vec<f64>, Error> {
        let (network, (counts, drift)) = (self.walks.network, self.counts(removals, rate, terms)?);
        let most = self.value.to_f64() * (1.0 + self.value.relative_error());
        let repeats = |&edit: &Edit| {
            let (source, target) = edit.ends();
            let across = &counts[&(target, source)];
            let entries = if network.is_directed() || source == target { 1.0 } else { 2.0 };
            let step = entries * network.weight(source, target) * self.walks.beta / rate;
            let passes =
                if let Edit::Node(_) = edit { across.clone() } else { shifted(0.0, step, across) };
            // A walk of length `k` can start at any of its `k` steps.
            let weights = (1..).scan(1.0, |weight, k| {
                *weight *= rate / f64::from(k);
                Some(*weight * f64::from(k))
            });
            let counted: f64 =
                passes[1..].iter().zip(weights).map(|(count, weight)| count * weight).sum();
            let determinant = self.determinant(edit, rate, |row, column| &counts[&(row, column)]);
            let (change, size) = change_of_trace(&determinant, rate);
            (counted + change - drift * (size + terms as f64 * counted)).max(0.0) / most
        };
        Ok(removals.par_iter().map(repeats).collect())
    }

    /// The entries of `G` that the determinants of these edits need, and the error that each step adds to one.
    fn counts(&self, edits: &[Edit], rate: f64, terms: usize) -> Result<(Counts, f64), Error> {
        let (walks, network) = (&self.walks, self.walks.network);
        let (mut seeds, mut columns) = (Vec::new(), HashMap::<usize, HashSet<usize>>::default());
        for (source, target) in edits.iter().map(|edit| edit.ends()) {
            let around = [(source, source), (target, target)].into_iter();
            for (row, column) in around.filter(|_| !network.is_directed()).chain([(target, source)])
            {
                seeds.extend((!columns.contains_key(&row)).then_some(row));
                columns.entry(row).or_default().insert(column);
            }
        }
        if 2 * seeds.len() > network.node_count() {
            seeds = sweep::in_neighborhoods(network, &seeds);
        }
        // The determinant of a pair has its counts times `z`, and so does without the last.
        let last = terms - usize::from(edits.iter().all(|edit| matches!(edit, Edit::Pair(..))));
        let block = |rows: &mut SeriesRows, seeds: &mut [usize]| {
            let of_row = |&row: &usize| columns[&row].iter().map(move |&column| (row, column));
            let mut places: Vec<_> = seeds.iter().flat_map(of_row).collect();
            places.sort_unstable();
            let (mut powers, is_extrapolated) =
                rows.powers(walks, seeds, &places, walks.beta / rate, last)?;
            powers.iter_mut().for_each(|powers| powers.resize(terms + 1, 0.0));
            Ok((Vec::from_iter(places.into_iter().zip(powers)), is_extrapolated))
        };
        let blocks = sweep::each_block(walks, &mut seeds, || SeriesRows::new(network), block)?;
        let is_extrapolated = blocks.iter().any(|block| block.1);
        let drift = 4.0 * f64::EPSILON + if is_extrapolated { STEADY_SPREAD / 2.0 } else { 0.0 };
        Ok((blocks.into_iter().flat_map(|block| block.0).collect(), drift))
    }
}
