//! The summaries after an edit, from those before it and the change of low rank.

use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use netsens_krylov::vector::{dot, peak, sum};
use rayon::prelude::*;

use super::LocalRows;
use super::summary::RowSummary;
use crate::entries::TraceEntries;
use crate::entries::rows::ComputedRow;
use crate::entries::update::{LowRankChange, ROWS, has_digits};
use crate::{Derivatives, Error, Estimate, Real, Walks, highest};

/// The rough rows that take over their pairs after an addition.
const PIVOTS: usize = 32;
/// With a larger error beside the largest entry, rough rows rule out too little.
const MAX_ROUGHNESS: f64 = 1e-2;

impl LocalRows {
    /// The gradient for the network of `walks`, from these rows and their `trace`.
    pub(super) fn follow(
        &self,
        walks: &Walks<'_>,
        trace: Estimate,
    ) -> Result<Option<Derivatives<TraceEntries>>, Error> {
        let Some(change) = LowRankChange::new(walks, &self.network, trace)? else {
            return Ok(None);
        };
        let (mut source, _) = LocalRows::new(walks, self.sweep, self.rows.clone());
        // The search for additions needs many rough rows in full, and mostly the same at each step.
        let is_searched = self.is_rough() && change.sign > 0.0;
        change_summaries(
            &change,
            &mut source.rows,
            self.error,
            if is_searched { PIVOTS } else { 0 },
        );
        source.rows.iter_mut().for_each(|row| row.drop_lost_edges(walks.network));
        // The entry of a new edge has not been kept, so its row is computed anew.
        let has_grown =
            |row: &&RowSummary| walks.network.neighbors(row.node).len() > row.edges.len();
        let mut grown: Vec<_> = source.rows.iter().filter(has_grown).cloned().collect();
        let report = source.summarize(walks, &mut grown)?;
        source.error = self.error.max(report.error).max(change.rounding) + f64::EPSILON;
        let ends = Vec::from_iter(grown.iter().map(|row| row.node));
        for row in grown {
            let position = source.positions[row.node];
            source.rows[position] = row;
        }
        if is_searched {
            let known = raised_rows(&change, self.cache.take(self.rows.len()));
            source.cache.keep(&known);
            // A new summary covers only its own pairs, and may have taken the place of a pivot's.
            for row in known.into_iter().chain(source.cached_rows(walks, &ends)?.rows) {
                source.rows[source.positions[row.node]].bound_by(&row);
            }
        }
        let (largest, error) = source.size_and_error();
        let worst = source.rows.iter().map(|row| row.diagonal.error).fold(0.0, f64::max);
        let is_useful = has_digits(walks, worst / largest) && error <= MAX_ROUGHNESS * largest;
        let gradient =
            || source.into_gradient(walks, change.trace, change.terms, change.products());
        is_useful.then(gradient).transpose()
    }
}

/// Changes what is kept of the rows of the transpose, whose entries have this relative `error`.
///
/// Most of an addition falls on a few columns, and would lift the bound of every row. If the matrix is
/// symmetric, that many `pivots` can cover all their pairs in their own rows instead.
fn change_summaries(change: &LowRankChange, rows: &mut [RowSummary], error: f64, pivots: usize) {
    let [left, right] = change.matrices().map(|factor| factor.transpose().to_owned());
    let columns = || change.left_columns();
    let (peaks, sums): (Vec<f64>, Vec<f64>) = columns().map(|of| (peak(of), sum(of))).unzip();
    let largest =
        |node, peaks: &[f64]| dot(right.col_as_slice(node), peaks) * (1.0 + change.rounding);
    let changes = Vec::from_iter((0..rows.len()).map(|node| largest(node, &peaks)));
    let mut is_pivot = vec![false; rows.len()];
    highest(&changes, pivots).into_iter().for_each(|node| is_pivot[node] = true);
    let off_pivots = |column: &[f64]| {
        let others = column.iter().zip(&is_pivot).filter(|&(_, &is_pivot)| !is_pivot);
        others.fold(0.0, |most: f64, (&entry, _)| most.larger(entry))
    };
    let other_peaks = if pivots == 0 { peaks.clone() } else { columns().map(off_pivots).collect() };
    let of_any_row = rows.iter().map(|row| row.highest + row.error).fold(0.0, f64::max);
    rows.par_iter_mut().for_each(|row| {
        let (own, most) = (right.col_as_slice(row.node), changes[row.node]);
        let changed = |entry: f64, other: &[f64]| (entry + change.sign * dot(own, other)).max(0.0);
        for (target, entry) in &mut row.edges {
            *entry = changed(*entry, left.col_as_slice(*target as usize));
        }
        row.diagonal.value = changed(row.diagonal.value, left.col_as_slice(row.node));
        row.sum = changed(row.sum, &sums);
        if change.sign < 0.0 {
            row.lowest = (row.lowest - most).max(0.0);
        } else if is_pivot[row.node] {
            row.highest = of_any_row + most;
        } else {
            row.highest += largest(row.node, &other_peaks);
        }
        let left_behind = change.left_behind(most, error).to_f64();
        (row.error, row.diagonal.error) =
            (row.error + left_behind, row.diagonal.error + left_behind);
    });
}

/// Whole rows of the transpose after an addition.
fn raised_rows(change: &LowRankChange, rows: Vec<Arc<ComputedRow>>) -> Vec<Arc<ComputedRow>> {
    let ([left, right], cut) = (change.matrices(), change.left_behind(0.0, 0.0).to_f64());
    let raise = |rows: Vec<Arc<ComputedRow>>| {
        let own = Mat::from_fn(left.ncols(), rows.len(), |k, at| right[(rows[at].node, k)]);
        let mut gains = Mat::zeros(left.nrows(), rows.len());
        matmul(&mut gains, Accum::Replace, left, own, 1.0, Par::Seq);
        let raised = |(at, row): (usize, Arc<ComputedRow>)| {
            let sums = gains.col_as_slice_mut(at);
            row.entries.iter().for_each(|&(column, entry)| sums[column as usize] += entry);
            let entries = (0..).zip(sums.iter().copied()).collect();
            Arc::new(ComputedRow { node: row.node, entries, error: row.error + cut })
        };
        Vec::from_iter(rows.into_iter().enumerate().map(raised))
    };
    rows.into_par_iter().chunks(ROWS).flat_map_iter(raise).collect()
}
