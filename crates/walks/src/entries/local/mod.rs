//! The entries of a network with a small root, row by row. One sweep keeps the diagonal, the entries at
//! the edges, and the range of each row's others. A row is computed again when more of it is needed.
//! All errors are bounds.
//!
//! Where walks soon reach every node, the sweep is that of the diagonal's quadrature, which takes a third
//! of the series' steps. Its other entries are rough, and only serve to rule rows out.

mod cache;
mod follow;
mod on_demand;
mod summary;

use netsens_graph::Network;
use netsens_krylov::RoughColumns;

use super::TraceEntries;
use super::rows::{Entry, LazyRows};
use crate::cost::LANES;
use crate::error::check_memory;
use crate::power_norms::PowerNorms;
use crate::results::trace_of;
use crate::sweep::{self, Ball, BlockSeries, Resolved, SeriesReport, SeriesRows};
use crate::{Accuracy, Certainty, Derivatives, Diagnostics, Error, Estimate, Walks};
use cache::RowCache;
use summary::{RowSummary, summarize};

/// Small entries are worth a few seconds, which is a sweep of so many nodes. In a larger network
/// only the rows that a search asks for get them.
const MAX_ENTRYWISE_NODES: usize = 8000;

/// How the rows are first computed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    Series,
    /// By quadrature. If all rows by the series `is_affordable`, a search may take as many as it needs.
    Rough {
        is_affordable: bool,
    },
}

#[derive(Debug)]
struct LocalRows {
    network: Network,
    /// The rows of its exponential are those of the gradient.
    reversed: Network,
    sweep: Sweep,
    series: BlockSeries,
    /// The series for the rows of a search, if it resolves more than the other.
    finer_series: Option<BlockSeries>,
    /// The position of each node in `rows`, which are in the order of their blocks.
    positions: Vec<usize>,
    rows: Vec<RowSummary>,
    /// The error of each entry relative to itself.
    error: f64,
    cache: RowCache,
}

/// The gradient of the trace.
pub(super) fn gradient(
    walks: &Walks<'_>,
    sweep: Sweep,
) -> Result<Derivatives<TraceEntries>, Error> {
    let (network, nodes) = (walks.network, walks.network.node_count());
    check_memory((200 * nodes + 40 * network.entry_count()) as u64)?;
    let mut seeds: Vec<usize> = (0..nodes).collect();
    if sweep == Sweep::Series {
        seeds = sweep::in_neighborhoods(network, &seeds);
    }
    let rows = seeds.iter().map(|&node| RowSummary { node, ..RowSummary::default() }).collect();
    let (mut source, norms) = LocalRows::new(walks, sweep, rows);
    let mut rows = std::mem::take(&mut source.rows);
    let (terms, diagonal) = if sweep == Sweep::Series {
        let SeriesReport { terms, error, .. } = source.summarize(walks, &mut rows)?;
        source.error = error;
        let entry = |row: &RowSummary| {
            Estimate::new(row.diagonal.value.into(), row.diagonal.error.into(), error)
        };
        (terms, rows.iter().map(entry).collect())
    } else {
        let terms = norms.terms(walks.tolerance);
        source.error = source.series.error(terms);
        (terms, summarize_roughly(walks, &norms, &mut rows)?)
    };
    source.rows = rows;
    let bounded = diagonal.into_iter().map(|entry| entry.with_certainty(Certainty::Bound));
    let value = trace_of(&bounded.collect::<Vec<_>>());
    source.into_gradient(walks, value, terms, terms * nodes)
}

/// Fills the summaries, and gives the diagonal with all its digits, which a plan would compute anyway.
fn summarize_roughly(
    walks: &Walks<'_>,
    norms: &PowerNorms,
    rows: &mut [RowSummary],
) -> Result<Vec<Estimate>, Error> {
    let precise = walks.tolerance(walks.tolerance.min(Accuracy::FULL.tolerance));
    let block = |(ball, rough): &mut (Ball, RoughColumns<LANES>), block: &mut [RowSummary]| {
        let seeds: Vec<usize> = block.iter().map(|row| row.node).collect();
        let diagonal = sweep::by_quadrature(&precise, norms.rate(), ball, &seeds, Some(rough))?;
        let entries = |place| rough.rows().get(place).unwrap_or(&[0.0; LANES]);
        summarize(walks.network, ball, entries, rough.errors(), block);
        for (row, entry) in block.iter_mut().zip(&diagonal) {
            row.diagonal = Entry { value: entry.to_f64(), error: entry.error().to_f64() };
        }
        Ok(diagonal)
    };
    let room = || (Ball::new(walks.network), RoughColumns::default());
    Ok(sweep::each_block(walks, rows, room, block)?.concat())
}

impl LocalRows {
    fn new(walks: &Walks<'_>, sweep: Sweep, rows: Vec<RowSummary>) -> (Self, PowerNorms) {
        let (network, reversed) = (walks.network.clone(), walks.network.reversed());
        let norms = PowerNorms::of(&reversed, walks.beta);
        let series = |resolved| BlockSeries::new(walks, &norms, resolved);
        let is_entrywise =
            walks.entrywise && rows.len() <= MAX_ENTRYWISE_NODES && sweep == Sweep::Series;
        let finer_series = (walks.entrywise && !is_entrywise).then(|| series(Resolved::Every));
        let series = series(if is_entrywise { Resolved::Every } else { Resolved::Largest });
        let mut positions = vec![0; rows.len()];
        rows.iter().enumerate().for_each(|(position, row)| positions[row.node] = position);
        let (error, cache) = Default::default();
        (
            Self { network, reversed, sweep, series, finer_series, positions, rows, error, cache },
            norms,
        )
    }

    /// Fills these summaries by the series.
    fn summarize(&self, walks: &Walks<'_>, rows: &mut [RowSummary]) -> Result<SeriesReport, Error> {
        let block = |found: &mut SeriesRows, block: &mut [RowSummary]| {
            let seeds: Vec<usize> = block.iter().map(|row| row.node).collect();
            let report = self.series.run(walks, &seeds, found)?;
            summarize(&self.network, &found.ball, |place| found.at(place), found.errors().0, block);
            Ok(report)
        };
        let reports = sweep::each_block(walks, rows, || SeriesRows::new(&self.reversed), block)?;
        Ok(reports.into_iter().fold(SeriesReport::default(), SeriesReport::worst))
    }

    /// The largest entry, and the largest error of one that is kept off the diagonal.
    fn size_and_error(&self) -> (f64, f64) {
        let most = |of: fn(&RowSummary) -> f64| self.rows.iter().map(of).fold(0.0, f64::max);
        (1.0 + most(|row| row.diagonal.value.max(row.highest)), most(|row| row.error))
    }

    fn into_gradient(
        self,
        walks: &Walks<'_>,
        value: Estimate,
        terms: usize,
        products: usize,
    ) -> Result<Derivatives<TraceEntries>, Error> {
        let (error, (largest, kept_error)) = (self.error, self.size_and_error());
        let (resolution, sum) = if self.is_rough() {
            // Whatever is read comes from the series.
            (error * largest, walks.entrywise(false).total()?.to_f64())
        } else {
            (kept_error, self.rows.iter().map(|row| row.sum).sum())
        };
        let method = if self.is_rough() { "quadrature" } else { "series" };
        Ok(Derivatives {
            value,
            entries: TraceEntries::Rows(LazyRows::new(
                self,
                sum + walks.network.node_count() as f64,
            )),
            scale: walks.beta.into(),
            resolution: resolution.into(),
            ratio_error: error + value.relative_error(),
            diagnostics: Diagnostics::bounded(
                method,
                terms,
                products,
                error + resolution / largest,
            ),
        })
    }

    fn is_rough(&self) -> bool {
        self.sweep != Sweep::Series
    }
}
