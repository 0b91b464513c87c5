//! The entries of a deflated exponential whose remainder matters: bounds on all, and any row exactly.

use faer::Mat;
use netsens_graph::Network;
use netsens_krylov::vector::{dot, peak};

use super::deflation::Deflation;
use super::rows::{ComputedRow, Entry, LazyRows, Place, RowBatch, RowSource};
use super::{ListedEntry, TraceEntries, WantedEntries};
use crate::{Derivatives, Error, Estimate, Walks, Wide};

/// The time for an entry of a row, besides its factors.
const ENTRY_COST: f64 = 10.0;

#[derive(Debug)]
struct DeflatedRows {
    deflation: Deflation,
    /// Bounds on the norms of the rows of `H`, and of its columns.
    norms: [Vec<f64>; 2],
    /// `H Q`, `Hᵀ Q` and `Hᵀ Q + 2 Q`, with a column for each node.
    factors: [Mat<f64>; 3],
    /// The number 1 in the unit of `H`, and what the error of the factors can do to an entry.
    half_one: f64,
    noise: f64,
}

/// The gradient of the trace: the factors alone if they are settled, unless small entries must be
/// right too, and otherwise rows on demand.
pub(super) fn gradient(
    deflation: Deflation,
    walks: &Walks<'_>,
) -> Result<Derivatives<TraceEntries>, Error> {
    let (value, ratio_error, diagnostics) =
        (deflation.trace(), deflation.ratio_error(), deflation.diagnostics());
    let (unit, resolution) =
        (Wide::shifted(1.0, deflation.exponent()), deflation.resolution().into());
    let entries = if deflation.is_settled(walks.tolerance) && !walks.entrywise {
        TraceEntries::Factors(deflation.factors())
    } else {
        let total = walks.entrywise(false).total()?.value();
        let sum = (total + Wide::from(walks.network.node_count() as f64)) / unit;
        TraceEntries::Rows(LazyRows::new(DeflatedRows::new(deflation), sum.to_f64()))
    };
    Ok(Derivatives {
        value,
        entries,
        scale: unit * walks.beta.into(),
        resolution,
        ratio_error,
        diagnostics,
    })
}

/// The `count` highest diagonal entries of `exp0(B)` among these different nodes, best first, and
/// whether another could belong among them.
pub(super) fn top_diagonal(
    deflation: Deflation,
    walks: &Walks<'_>,
    nodes: &[usize],
    count: usize,
) -> Result<(Vec<(usize, Estimate)>, bool), Error> {
    let (unit, scale_error) = (Wide::shifted(1.0, deflation.exponent()), deflation.scale_error());
    let rows = LazyRows::new(DeflatedRows::new(deflation), 0.0);
    let listed = nodes.iter().map(|&node| ListedEntry::diagonal(node));
    let found = rows.search(walks, listed, WantedEntries::new(count, false, false))?;
    let estimate = |((node, _), entry): (Place, Entry)| {
        (node, Estimate::new(entry.value.into(), entry.error.into(), scale_error).times(unit))
    };
    Ok((found.into_iter().map(estimate).collect(), rows.cut_short()))
}

impl DeflatedRows {
    fn new(deflation: Deflation) -> Self {
        let ([left, right], squares) =
            (deflation.finder.images(), deflation.finder.image_row_squares());
        let norms = [0, 1].map(|side| {
            let parts = squares[side].iter().zip(&deflation.remainders[side]);
            parts.map(|(leading, remainder)| (leading + remainder * remainder).sqrt()).collect()
        });
        let factors = [left, right, &deflation.right_factor()].map(|of| of.transpose().to_owned());
        Self {
            norms,
            factors,
            half_one: deflation.one(),
            noise: deflation.size_and_noise().1,
            deflation,
        }
    }

    /// What the remainder can add to an entry of a row, if its column has this norm outside `Q`.
    fn remainder_bound(&self, row: usize, column_remainder: f64) -> f64 {
        self.deflation.remainders[0][row] * (column_remainder + 2.0 * self.half_one) + self.noise
    }

    fn by_factors(&self, (row, column): Place) -> f64 {
        dot(self.factors[0].col_as_slice(row), self.factors[2].col_as_slice(column))
    }

    /// The largest of these norms among the columns that a row still has to be paired with.
    fn largest_open(&self, norms: &[f64], is_done: &[bool]) -> f64 {
        let open = norms
            .iter()
            .zip(is_done)
            .filter(|&(_, &is_done)| !is_done || self.network().is_directed());
        open.fold(0.0, |largest, (&norm, _)| if norm > largest { norm } else { largest })
    }
}

impl RowSource for DeflatedRows {
    fn network(&self) -> &Network {
        &self.deflation.network
    }

    fn one(&self) -> f64 {
        self.half_one * self.half_one
    }

    /// The better of two enclosures. Nothing is negative, so `exp0(Bᵀ) - Bᵀ` lies between `H²` and
    /// twice that, which says more than the factors where the root is small.
    fn prior(&self, (row, column): Place) -> (Entry, bool) {
        let (network, [rows, columns]) = (self.network(), &self.deflation.remainders);
        if network.neighbors(column).len() == 0 {
            return (Entry::default(), false);
        }
        let error = self.remainder_bound(row, columns[column]);
        let square =
            dot(self.factors[0].col_as_slice(row), self.factors[1].col_as_slice(column)).max(0.0);
        let square_error = square + 2.0 * (rows[row] * columns[column] + self.noise);
        if error <= square_error {
            return (Entry { value: self.by_factors((row, column)), error }, true);
        }
        let weight = self.deflation.beta * network.weight(column, row);
        (Entry { value: square + self.one() * weight, error: square_error }, true)
    }

    /// An unlinked entry is at most that of `H²`, plus the lesser of that and `2 H`.
    fn unlinked_ranges(&self, is_done: &[bool]) -> Box<dyn Fn(usize) -> [f64; 2] + '_> {
        let partner = self.largest_open(&self.norms[1], is_done);
        Box::new(move |row| {
            let (norm, square) = (self.norms[0][row], self.norms[0][row] * partner);
            [0.0, square + square.min(2.0 * self.half_one * norm.min(partner)) + self.noise]
        })
    }

    fn batch_size(&self) -> usize {
        self.deflation.row_action().width(0, 2)
    }

    fn rough_row(&self, node: usize, is_done: &[bool], accepted: f64) -> Option<RowBatch> {
        let error =
            self.remainder_bound(node, self.largest_open(&self.deflation.remainders[1], is_done));
        (error <= accepted).then(|| {
            let entries =
                (0..is_done.len()).map(|column| (column as u32, self.by_factors((node, column))));
            let cost = is_done.len() as f64 * (3.0 * ENTRY_COST + self.factors[0].nrows() as f64);
            RowBatch {
                rows: vec![ComputedRow { node, entries: entries.collect(), error }.into()],
                cost,
            }
        })
    }

    fn rows(&self, walks: &Walks<'_>, nodes: &[usize]) -> Result<Option<RowBatch>, Error> {
        let order = self.network().node_count();
        let starts = Mat::from_fn(order, nodes.len(), |node, lane| f64::from(node == nodes[lane]));
        let image = match self.deflation.row_action().apply(walks, 0, starts.as_ref()) {
            Err(Error::Krylov(_)) => return Ok(None),
            image => image?,
        };
        let (report, columns) = (image.report, image.in_units(self.deflation.exponent()));
        let row = |(lane, &node): (usize, &usize)| {
            let entries = columns.col_as_slice(lane);
            // Past the range of the unit, what underflows is no exact 0.
            let error = (report.error + report.scale_error) * peak(entries) + f64::MIN_POSITIVE;
            ComputedRow { node, entries: (0..).zip(entries.iter().copied()).collect(), error }
                .into()
        };
        let cost =
            report.cost + ENTRY_COST * (order * nodes.len() + self.network().entry_count()) as f64;
        Ok(Some(RowBatch { rows: nodes.iter().enumerate().map(row).collect(), cost }))
    }
}
