//! The exponential after a change at one node, from the exponential before it.
//!
//! If `B' = B ± Σ p qᵀ`, then `exp(B') - exp(B) = ± Σ Σ B'ᵃ p qᵀ Bᵇ / (a + b + 1)!`. A change to one row and
//! one column has two such pairs `p, q`, so this takes at most a few hundred sparse products and one
//! thin dense one. The sum has no negative term.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use netsens_expm::nonnegative::MatrixEntries;
use netsens_graph::{Adjacency, LinOp, Network, TransposeOp};
use netsens_krylov::vector::{dot, peak};
use rayon::prelude::*;

use super::TraceEntries;
use crate::error::check_memory;
use crate::power_norms::{PowerNorms, STEADY_SPREAD, steady_growth};
use crate::results::summation_error;
use crate::{Derivatives, Diagnostics, EntrywiseMatrix, Error, Estimate, Walks, Wide};

/// The terms that are left out are about this share of the largest.
const CUT: f64 = 1e-17;
/// Each removal leaves the errors as they were, beside smaller numbers. Past this share they are too much.
const MAX_WEAR: f64 = 1e-8;
/// The rows of one product. It is fixed, so that the result does not depend on the threads.
pub(super) const ROWS: usize = 64;
/// The numbers that a factor may have for each pair `p, q`. It is 80 MB.
const MAX_FACTOR_ENTRIES: usize = 10_000_000;

/// Whether a change can be had in low rank, on a network with these `norms`.
pub(super) fn can_follow(walks: &Walks<'_>, norms: &PowerNorms) -> bool {
    let entries = || norms.terms(CUT) * walks.network.node_count();
    !walks.entrywise && norms.fits_f64() && entries() <= MAX_FACTOR_ENTRIES
}

/// Whether a result with this relative error is better kept than computed anew.
pub(super) fn has_digits(walks: &Walks<'_>, error: f64) -> bool {
    error <= MAX_WEAR.max(walks.tolerance)
}

/// The sizes of the changes to the row and the column of one node, which all have the same `sign`.
struct NodeChange {
    node: usize,
    sign: f64,
    row: Vec<f64>,
    column: Vec<f64>,
}

impl NodeChange {
    /// The difference of two networks, if it is of this kind.
    fn between(before: &Network, after: &Network) -> Option<Self> {
        let nodes = before.node_count();
        let (mut changes, mut differences) = (Vec::new(), vec![0.0; nodes]);
        for source in (0..nodes).filter(|&node| !before.neighbors(node).eq(after.neighbors(node))) {
            before.neighbors(source).for_each(|(target, weight)| differences[target] = -weight);
            after.neighbors(source).for_each(|(target, weight)| differences[target] += weight);
            for (target, _) in before.neighbors(source).chain(after.neighbors(source)) {
                let change = std::mem::take(&mut differences[target]);
                changes.extend((change != 0.0).then_some((source, target, change)));
            }
        }
        let &(first, second, change) = changes.first()?;
        let sign = change.signum();
        let covers = |&node: &usize| {
            changes.iter().all(|&(a, b, change)| (a == node || b == node) && change * sign > 0.0)
        };
        let node = [first, second].into_iter().find(covers)?;
        let (mut row, mut column) = (vec![0.0; nodes], vec![0.0; nodes]);
        for (source, target, change) in changes {
            *if source == node { &mut row[target] } else { &mut column[source] } = change.abs();
        }
        Some(Self { node, sign, row, column })
    }

    /// The two factors of the change in the exponential, column after column, and the relative error
    /// from extrapolating their powers. `rate` is near the root of `B`.
    fn factors(
        &self,
        [before, after]: [&Adjacency; 2],
        beta: f64,
        rate: f64,
        terms: usize,
    ) -> ([Vec<f64>; 2], f64) {
        let (nodes, mut left, mut right, mut drift) = (self.row.len(), Vec::new(), Vec::new(), 0.0);
        let unit: Vec<f64> = (0..nodes).map(|node| f64::from(node == self.node)).collect();
        let pairs = [(&unit, &self.row), (&self.column, &unit)];
        for (p, q) in pairs.into_iter().filter(|(p, q)| peak(p) > 0.0 && peak(q) > 0.0) {
            let (of_p, of_q) = rayon::join(
                || Powers::new(p, beta / rate, terms, |x, y| after.apply(x, y)),
                || Powers::new(q, beta / rate, terms, |x, y| before.apply_transpose(x, y)),
            );
            let (mut core, mut coefficient) = (Mat::<f64>::zeros(of_q.kept, of_p.kept), beta);
            for length in 0..terms {
                for a in 0..=length {
                    let ((column, p_factor), (row, q_factor)) =
                        (of_p.term(a), of_q.term(length - a));
                    core[(row, column)] += coefficient * p_factor * q_factor;
                }
                coefficient *= rate / (length + 2) as f64;
            }
            let first = right.len();
            right.resize(first + of_p.vectors.len(), 0.0);
            let mixed = MatMut::from_column_major_slice_mut(&mut right[first..], nodes, of_p.kept);
            let powers = MatRef::from_column_major_slice(&of_q.vectors, nodes, of_q.kept);
            matmul(mixed, Accum::Replace, powers, &core, 1.0, Par::Seq);
            left.extend(of_p.vectors);
            drift = f64::max(drift, (terms - of_p.kept.min(of_q.kept)) as f64 * STEADY_SPREAD);
        }
        ([left, right], drift)
    }
}

/// A vector times the powers of a matrix. Past those that are kept, they grow by a constant factor.
struct Powers {
    /// One after another.
    vectors: Vec<f64>,
    kept: usize,
    growth: f64,
}

impl Powers {
    fn new(start: &[f64], factor: f64, terms: usize, product: impl Fn(&[f64], &mut [f64])) -> Self {
        let (mut vectors, mut next) = (start.to_vec(), vec![0.0; start.len()]);
        for kept in 1..terms {
            let last = &vectors[vectors.len() - start.len()..];
            product(last, &mut next);
            next.iter_mut().for_each(|entry| *entry *= factor);
            if let Some(growth) = steady_growth(last.iter().copied().zip(next.iter().copied())) {
                return Self { vectors, kept, growth };
            }
            vectors.extend(&next);
        }
        Self { vectors, kept: terms, growth: 0.0 }
    }

    /// A power as a kept vector and its factor.
    fn term(&self, power: usize) -> (usize, f64) {
        let vector = power.min(self.kept - 1);
        (vector, self.growth.powi((power - vector) as i32))
    }
}

/// `exp(B') - exp(B)`, as `sign` times a product of two factors without a negative entry.
pub(super) struct LowRankChange {
    pub(super) sign: f64,
    /// Column after column.
    factors: [Vec<f64>; 2],
    order: usize,
    pub(super) terms: usize,
    /// The error of an entry relative to itself, and its absolute error.
    pub(super) rounding: f64,
    cut: Wide,
    /// That of `exp(B')`.
    pub(super) trace: Estimate,
}

impl LowRankChange {
    /// From a network `before` and its `trace` to that of `walks`, if the change is of this kind, inside
    /// the range of `f64`, and leaves the trace enough digits.
    pub(super) fn new(
        walks: &Walks<'_>,
        before: &Network,
        trace: Estimate,
    ) -> Result<Option<Self>, Error> {
        walks.check()?;
        let (after, order) = (walks.network, walks.network.node_count());
        let is_comparable = before.node_count() == order;
        let change = is_comparable.then(|| NodeChange::between(before, after)).flatten();
        let Some(change) = change else { return Ok(None) };
        let norms = PowerNorms::of(if change.sign > 0.0 { after } else { before }, walks.beta);
        if !can_follow(walks, &norms) {
            return Ok(None);
        }
        let terms = norms.terms(CUT);
        let [old, new] = [before, after].map(Adjacency::new);
        let (factors, drift) =
            change.factors([&old, &new], walks.beta, norms.rate().max(1.0), terms);
        let size = Wide::from(norms.gain(0));
        let rounding =
            summation_error(old.longest_sum().max(new.longest_sum()) + terms, size) + drift;
        // The second part stands for the terms that underflow.
        let cut = Wide::from(norms.tail(terms + 1)) + size * f64::MIN_POSITIVE.sqrt().into();
        let columns = factors[0].chunks_exact(order).zip(factors[1].chunks_exact(order));
        let shift: f64 = columns.map(|(left, right)| dot(left, right)).sum();
        if !(shift + peak(&factors[0]) * peak(&factors[1])).is_finite() {
            return Ok(None);
        }
        let value = trace.value() + (change.sign * shift).into();
        let error = trace.error() + (rounding * shift).into() + cut * (order as f64).into();
        let trace = Estimate::relative(value, (error / value.abs()).to_f64() + f64::EPSILON)
            .with_certainty(trace.certainty());
        walks.check_cancelled()?;
        let this = Self { sign: change.sign, factors, order, terms, rounding, cut, trace };
        Ok(has_digits(walks, trace.relative_error()).then_some(this))
    }

    fn rank(&self) -> usize {
        self.factors[0].len() / self.order
    }

    pub(super) fn products(&self) -> usize {
        2 * self.rank()
    }

    pub(super) fn left_columns(&self) -> impl Iterator<Item = &[f64]> {
        self.factors[0].chunks_exact(self.order)
    }

    pub(super) fn matrices(&self) -> [MatRef<'_, f64>; 2] {
        let matrix = |factor| MatRef::from_column_major_slice(factor, self.order, self.rank());
        [matrix(&self.factors[0]), matrix(&self.factors[1])]
    }

    /// The error that a change of this `size` leaves behind, in an entry that had this relative `error`.
    pub(super) fn left_behind(&self, size: f64, error: f64) -> Wide {
        let share = if self.sign > 0.0 { 0.0 } else { error + self.rounding + f64::EPSILON };
        self.cut + (share * size).into()
    }

    /// Changes all entries, and gives the largest change.
    fn apply_to_whole(&self, entries: &mut [f64]) -> f64 {
        let ([left, right], order) = (self.matrices(), self.order);
        let add_rows = |change: &mut Vec<f64>, (index, rows): (usize, &mut [f64])| {
            let count = rows.len() / order;
            change.resize(rows.len(), 0.0);
            let transposed = MatMut::from_column_major_slice_mut(change, order, count);
            let left = left.subrows(index * ROWS, count);
            matmul(transposed, Accum::Replace, right, left.transpose(), 1.0, Par::Seq);
            for (entry, change) in rows.iter_mut().zip(&*change) {
                *entry = (*entry + self.sign * change).max(0.0);
            }
            peak(change)
        };
        let blocks = entries.par_chunks_mut(ROWS * order).enumerate();
        blocks.map_init(Vec::new, add_rows).reduce(|| 0.0, f64::max)
    }
}

impl Walks<'_> {
    /// The [`trace_gradient`](Self::trace_gradient), from the `trace` and the whole `matrix` of a
    /// network `before` the edges of one node grew or shrank. Its errors are bounds, but a small entry
    /// is not accurate by itself.
    ///
    /// It is `None` for any other change, past the range of `f64`, or if too few digits would be left.
    ///
    /// # Errors
    /// If an option is invalid, memory is short, or the work is cancelled.
    pub fn updated_trace_gradient(
        &self,
        before: &Network,
        trace: Estimate,
        matrix: &EntrywiseMatrix,
    ) -> Result<Option<Derivatives<TraceEntries>>, Error> {
        let nodes = self.network.node_count();
        let change = LowRankChange::new(self, before, trace)?.filter(|_| matrix.order == nodes);
        let Some(change) = change else { return Ok(None) };
        check_memory(8 * (nodes as u64).pow(2))?;
        let mut matrix = matrix.clone();
        let MatrixEntries::Plain(entries) = &mut matrix.numbers else { return Ok(None) };
        let largest_change = change.apply_to_whole(entries);
        let largest = peak(entries);
        matrix.resolution = matrix.resolution + change.left_behind(largest_change, matrix.error);
        matrix.error = matrix.error.max(change.rounding) + f64::EPSILON;
        matrix.ratio_error = 2.0 * matrix.error;
        let entry_error = matrix.error + (matrix.resolution / (1.0 + largest).into()).to_f64();
        Ok(has_digits(self, entry_error).then(|| Derivatives {
            value: change.trace,
            scale: self.beta.into(),
            resolution: matrix.resolution,
            ratio_error: matrix.error + change.trace.relative_error(),
            diagnostics: Diagnostics::bounded(
                "series",
                change.terms,
                change.products(),
                entry_error,
            ),
            entries: TraceEntries::Whole(matrix),
        }))
    }
}
