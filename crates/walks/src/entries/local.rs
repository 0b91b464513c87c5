//! The entries of a network with a small root, row by row. One sweep keeps the diagonal, the entries at
//! the edges, and the range of each row's others. A row is computed again when more of it is needed.
//! All errors are bounds.
//!
//! Where walks soon reach every node, the sweep is that of the diagonal's quadrature, which takes a third
//! of the series' steps. Its other entries are rough, and only serve to rule rows out.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use netsens_graph::Network;
use netsens_krylov::RoughColumns;
use rayon::prelude::*;

use super::TraceEntries;
use super::rows::{ComputedRow, Entry, LazyRows, Place, RowBatch, RowSource};
use super::summary::{RowSummary, summarize};
use super::update::{LowRankChange, has_digits};
use crate::cost::{self, LANES};
use crate::error::check_memory;
use crate::power_norms::PowerNorms;
use crate::results::trace_of;
use crate::sweep::{self, Ball, BlockSeries, Resolved, SeriesReport, SeriesRows};
use crate::{Accuracy, Certainty, Derivatives, Diagnostics, Error, Estimate, Walks};

/// Small entries are worth a few seconds, which is a sweep of so many nodes. In a larger network
/// only the rows that a search asks for get them.
const MAX_ENTRYWISE_NODES: usize = 8000;
/// The entries that the rows at hand may have together. It is about 70 MB.
const MAX_CACHED_ENTRIES: usize = 1 << 22;
/// How many blocks a search computes at a time: of neighbors, or of rough rows that it has chosen.
const BATCH: usize = 4;
const ROUGH_BATCH: usize = 2;
/// With a larger error beside the largest entry, rough rows rule out too little.
const MAX_ROUGHNESS: f64 = 1e-2;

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
    cache: Mutex<RowCache>,
}

/// The rows that single entries were last read from.
#[derive(Debug, Default)]
struct RowCache {
    rows: HashMap<usize, Arc<ComputedRow>>,
    entries: usize,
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

    /// The seeds of the blocks that hold these nodes. Neighbors come free where the walks stay near.
    fn blocks(&self, nodes: &[usize]) -> Vec<Vec<usize>> {
        if self.is_rough() && nodes.len() > 1 {
            return nodes.chunks(LANES).map(<[usize]>::to_vec).collect();
        }
        let mut firsts =
            Vec::from_iter(nodes.iter().map(|&node| self.positions[node] / LANES * LANES));
        firsts.sort_unstable();
        firsts.dedup();
        let seeds =
            |first: usize| self.rows[first..].iter().take(LANES).map(|row| row.node).collect();
        firsts.into_iter().map(seeds).collect()
    }

    /// The rows of one block, and the time that they took.
    fn block(
        &self,
        walks: &Walks<'_>,
        series: &BlockSeries,
        seeds: &[usize],
    ) -> Result<RowBatch, Error> {
        let mut found = SeriesRows::new(&self.reversed);
        let terms = series.run(walks, seeds, &mut found)?.terms;
        let mut columns: Vec<_> = found.columns().collect();
        columns.sort_unstable_by_key(|&(node, _)| node);
        let row = |(lane, &node): (usize, &usize)| {
            let entries = columns.iter().map(|&(column, entries)| (column as u32, entries[lane]));
            ComputedRow { node, entries: entries.collect(), error: found.errors()[lane] }
        };
        let degree = self.network.entry_count().div_ceil(self.network.node_count());
        let cost = terms as f64 * cost::block_step(columns.len(), degree * columns.len());
        Ok(RowBatch { rows: seeds.iter().enumerate().map(row).collect(), cost })
    }

    /// An entry that the sweep has kept.
    fn stored(&self, (source, target): Place) -> Option<Entry> {
        let row = &self.rows[self.positions[source]];
        if source == target {
            return Some(row.diagonal);
        }
        let edge = row.edges.binary_search_by_key(&(target as u32), |edge| edge.0).ok()?;
        Some(Entry { value: row.edges[edge].1, error: row.error })
    }

    /// The rows of these different nodes, which are kept at hand.
    fn cached_rows(&self, nodes: &[usize]) -> Vec<Arc<ComputedRow>> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let is_missing = |node: &&usize| !cache.rows.contains_key(node);
        let mut missing: Vec<usize> = nodes.iter().filter(is_missing).copied().collect();
        if !missing.is_empty() && cache.entries > MAX_CACHED_ENTRIES {
            (*cache, missing) = (RowCache::default(), nodes.to_vec());
        }
        for seeds in self.blocks(&missing) {
            let block = self.block(&Walks::new(&self.reversed), &self.series, &seeds);
            for row in block.expect("the norms fit, so the series ends").rows {
                cache.entries += row.entries.len();
                cache.rows.insert(row.node, Arc::new(row));
            }
        }
        nodes.iter().map(|node| cache.rows[node].clone()).collect()
    }
}

impl RowSource for LocalRows {
    fn network(&self) -> &Network {
        &self.network
    }

    fn one(&self) -> f64 {
        1.0
    }

    fn prior(&self, place: Place) -> (Entry, bool) {
        if let Some(entry) = self.stored(place) {
            return (entry, self.finer_series.is_some() || self.is_rough());
        }
        let RowSummary { highest, lowest, error, .. } = self.rows[self.positions[place.0]];
        (Entry { value: lowest.midpoint(highest), error: (highest - lowest) / 2.0 + error }, true)
    }

    fn entry(&self, place: Place) -> Entry {
        let stored = self.stored(place).filter(|_| !self.is_rough() || place.0 == place.1);
        stored.unwrap_or_else(|| self.cached_rows(&[place.0])[0].get(place.1))
    }

    fn prefetch(&self, nodes: &[usize]) {
        if self.is_rough() {
            self.cached_rows(nodes);
        }
    }

    fn unlinked_ranges(&self, _: &[bool]) -> Box<dyn Fn(usize) -> [f64; 2] + '_> {
        Box::new(|node| {
            let row = &self.rows[self.positions[node]];
            [
                if row.lowest < 10.0 * row.error { 0.0 } else { row.lowest - row.error },
                row.highest + row.error,
            ]
        })
    }

    fn batch_size(&self) -> usize {
        if self.is_rough() { ROUGH_BATCH * LANES } else { BATCH }
    }

    fn rows(&self, walks: &Walks<'_>, nodes: &[usize]) -> Result<Option<RowBatch>, Error> {
        let series = self.finer_series.as_ref().unwrap_or(&self.series);
        let blocks =
            self.blocks(nodes).into_par_iter().map(|seeds| self.block(walks, series, &seeds));
        let blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        let is_free = match self.sweep {
            // All blocks together cost no more than the sweep, unless they are finer.
            Sweep::Series => self.finer_series.is_none(),
            Sweep::Rough { is_affordable } => is_affordable,
        };
        let cost = blocks.iter().filter(|_| !is_free).map(|block| block.cost).sum();
        Ok(Some(RowBatch { rows: blocks.into_iter().flat_map(|block| block.rows).collect(), cost }))
    }

    fn updated(
        &self,
        walks: &Walks<'_>,
        trace: Estimate,
    ) -> Result<Option<Derivatives<TraceEntries>>, Error> {
        let Some(change) = LowRankChange::new(walks, &self.network, trace)? else {
            return Ok(None);
        };
        let (mut source, _) = LocalRows::new(walks, self.sweep, self.rows.clone());
        change.apply_to_rows(&mut source.rows, self.error);
        source.rows.iter_mut().for_each(|row| row.drop_lost_edges(walks.network));
        // The entry of a new edge has not been kept, so its row is computed anew.
        let has_grown =
            |row: &&RowSummary| walks.network.neighbors(row.node).len() > row.edges.len();
        let mut changed: Vec<_> = source.rows.iter().filter(has_grown).cloned().collect();
        let report = source.summarize(walks, &mut changed)?;
        source.error = self.error.max(report.error).max(change.rounding) + f64::EPSILON;
        for row in changed {
            let position = source.positions[row.node];
            source.rows[position] = row;
        }
        let (largest, error) = source.size_and_error();
        let worst = source.rows.iter().map(|row| row.diagonal.error).fold(0.0, f64::max);
        let is_useful = has_digits(walks, worst / largest) && error <= MAX_ROUGHNESS * largest;
        let gradient =
            || source.into_gradient(walks, change.trace, change.terms, change.products());
        is_useful.then(gradient).transpose()
    }
}
