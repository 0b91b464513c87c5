//! What is read from the summaries, and the rows that are computed again where those tell too little.

use std::sync::Arc;

use netsens_graph::Network;
use rayon::prelude::*;

use super::summary::RowSummary;
use super::{LocalRows, Sweep};
use crate::cost::{self, LANES};
use crate::entries::TraceEntries;
use crate::entries::rows::{ComputedRow, Entry, Place, RowBatch, RowSource};
use crate::sweep::{BlockSeries, SeriesRows};
use crate::{Derivatives, Error, Estimate, Walks};

/// How many blocks a search computes at a time: of neighbors, or of rough rows that it has chosen.
const BATCH: usize = 4;
const ROUGH_BATCH: usize = 2;

impl LocalRows {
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
            ComputedRow { node, entries: entries.collect(), error: found.errors()[lane] }.into()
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

    /// The rows of these different nodes and of any that come free, with the time for those that were not at hand.
    pub(super) fn cached_rows(
        &self,
        walks: &Walks<'_>,
        nodes: &[usize],
    ) -> Result<RowBatch, Error> {
        let known = Vec::from_iter(nodes.iter().filter_map(|&node| self.cache.get(node)));
        let is_missing = |node: &usize| known.iter().all(|row| row.node != *node);
        let mut batch = self.computed_rows(
            walks,
            &self.series,
            &Vec::from_iter(nodes.iter().copied().filter(is_missing)),
        )?;
        self.cache.keep(&batch.rows);
        batch.rows.extend(known);
        Ok(batch)
    }

    fn computed_rows(
        &self,
        walks: &Walks<'_>,
        series: &BlockSeries,
        nodes: &[usize],
    ) -> Result<RowBatch, Error> {
        let blocks =
            self.blocks(nodes).into_par_iter().map(|seeds| self.block(walks, series, &seeds));
        let blocks = blocks.collect::<Result<Vec<_>, _>>()?;
        let cost = blocks.iter().map(|block| block.cost).sum();
        Ok(RowBatch { rows: blocks.into_iter().flat_map(|block| block.rows).collect(), cost })
    }

    /// The same for a reader who cannot be told of a cancellation.
    fn read_rows(&self, nodes: &[usize]) -> Vec<Arc<ComputedRow>> {
        self.cached_rows(&Walks::new(&self.reversed), nodes)
            .expect("the norms fit, so the series ends")
            .rows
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
        let RowSummary { mut highest, lowest, error, .. } = self.rows[self.positions[place.0]];
        if self.is_rough() {
            // The other row may have taken the pair over.
            let other = &self.rows[self.positions[place.1]];
            highest = highest.max(other.highest + other.error);
        }
        (Entry { value: lowest.midpoint(highest), error: (highest - lowest) / 2.0 + error }, true)
    }

    fn entry(&self, place: Place) -> Entry {
        let stored = self.stored(place).filter(|_| !self.is_rough() || place.0 == place.1);
        stored.unwrap_or_else(|| {
            let computed =
                || self.read_rows(&[place.0]).into_iter().find(|row| row.node == place.0);
            self.cache.get(place.0).or_else(computed).expect("its block has the row").get(place.1)
        })
    }

    fn prefetch(&self, nodes: &[usize]) {
        if self.is_rough() {
            self.read_rows(nodes);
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
        let batch = match &self.finer_series {
            None if self.is_rough() => self.cached_rows(walks, nodes)?,
            finer => self.computed_rows(walks, finer.as_ref().unwrap_or(&self.series), nodes)?,
        };
        let is_free = match self.sweep {
            // All blocks together cost no more than the sweep, unless they are finer.
            Sweep::Series => self.finer_series.is_none(),
            Sweep::Rough { is_affordable } => is_affordable,
        };
        Ok(Some(RowBatch { cost: if is_free { 0.0 } else { batch.cost }, ..batch }))
    }

    fn updated(
        &self,
        walks: &Walks<'_>,
        trace: Estimate,
    ) -> Result<Option<Derivatives<TraceEntries>>, Error> {
        self.follow(walks, trace)
    }
}
