//! A matrix whose rows are computed only when they are needed.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use foldhash::HashMap;
use netsens_graph::Network;

use super::TraceEntries;
use crate::{Derivatives, Error, Estimate, Walks};

/// A row and a column.
pub(super) type Place = (usize, usize);

/// An entry of `exp0(Bᵀ)` and its absolute error, in the unit of the matrix that holds it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) value: f64,
    pub(super) error: f64,
}

/// One row. Its entries share one error.
#[derive(Debug)]
pub(super) struct ComputedRow {
    pub(super) node: usize,
    /// The columns in order, with their entries. Any other entry is 0.
    pub(super) entries: Vec<(u32, f64)>,
    pub(super) error: f64,
}

impl ComputedRow {
    pub(super) fn get(&self, column: usize) -> Entry {
        let found = self.entries.binary_search_by_key(&(column as u32), |entry| entry.0);
        Entry { value: found.map_or(0.0, |at| self.entries[at].1), error: self.error }
    }
}

/// Rows that have been computed, and the counted time that they took.
pub(super) struct RowBatch {
    pub(super) rows: Vec<Arc<ComputedRow>>,
    pub(super) cost: f64,
}

/// What a route knows of the rows beforehand, and how it computes them. A pair is *unlinked* if its
/// nodes differ and have no edge either way.
pub(super) trait RowSource: fmt::Debug + Send + Sync {
    fn network(&self) -> &Network;

    /// The number 1, in the unit of the entries.
    fn one(&self) -> f64;

    /// What is known of an entry without its row, and whether the row could tell more.
    fn prior(&self, place: Place) -> (Entry, bool);

    /// The best value of an entry that can be had at once.
    fn entry(&self, place: Place) -> Entry {
        self.prior(place).0
    }

    /// Prepares for reads of many entries in these rows.
    fn prefetch(&self, _nodes: &[usize]) {}

    /// For each row, a lower and an upper bound on its unlinked entries. In an undirected network
    /// they need not cover pairs with a node that `is_done`, or that the other node's row covers.
    /// The order of the rows by either bound must not depend on `is_done`.
    fn unlinked_ranges(&self, is_done: &[bool]) -> Box<dyn Fn(usize) -> [f64; 2] + '_>;

    /// How many rows are best computed together.
    fn batch_size(&self) -> usize;

    /// A row from what is already known, if that gives its unlinked entries within
    /// this absolute error.
    fn rough_row(&self, _node: usize, _is_done: &[bool], _error: f64) -> Option<RowBatch> {
        None
    }

    /// These rows, and any others that come free with them. `None` if they cannot be computed.
    fn rows(&self, walks: &Walks<'_>, nodes: &[usize]) -> Result<Option<RowBatch>, Error>;

    /// As [`LazyRows::updated`].
    fn updated(
        &self,
        _walks: &Walks<'_>,
        _trace: Estimate,
    ) -> Result<Option<Derivatives<TraceEntries>>, Error> {
        Ok(None)
    }
}

/// `exp(β A)ᵀ` of a large network, in some unit. An entry may be rough until
/// [`select`](Self::select) has listed it.
#[derive(Debug)]
pub struct LazyRows {
    pub(super) source: Box<dyn RowSource>,
    /// The entries that have been on a list.
    listed: RwLock<HashMap<Place, Entry>>,
    /// The sum of all entries.
    sum: f64,
    pub(super) cut_short: AtomicBool,
}

impl LazyRows {
    pub(super) fn new(source: impl RowSource + 'static, sum: f64) -> Self {
        Self { source: Box::new(source), listed: RwLock::default(), sum, cut_short: false.into() }
    }

    /// An entry and its absolute error.
    ///
    /// # Panics
    /// If it is outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> (f64, f64) {
        let place = self.stored_place((row, column));
        let entry = self.listed_entry(place).unwrap_or_else(|| self.source.entry(place));
        (entry.value + if row == column { self.source.one() } else { 0.0 }, entry.error)
    }

    /// An upper bound on an entry, which takes no computation.
    ///
    /// # Panics
    /// If it is outside the matrix.
    pub fn upper_bound(&self, row: usize, column: usize) -> f64 {
        let place = self.stored_place((row, column));
        let entry = self.listed_entry(place).unwrap_or_else(|| self.source.prior(place).0);
        entry.value + entry.error + if row == column { self.source.one() } else { 0.0 }
    }

    /// Prepares to [`get`](Self::get) the entries among these different nodes, which may cost far less than one by one.
    ///
    /// # Panics
    /// If a node is outside the matrix.
    pub fn prefetch(&self, nodes: &[usize]) {
        self.source.prefetch(nodes);
    }

    /// As [`Walks::updated_trace_gradient`], for the network of `walks`, from these rows and their `trace`.
    ///
    /// # Errors
    /// As for that.
    pub fn updated(
        &self,
        walks: &Walks<'_>,
        trace: Estimate,
    ) -> Result<Option<Derivatives<TraceEntries>>, Error> {
        self.source.updated(walks, trace)
    }

    /// The sum of all entries.
    pub fn sum(&self) -> f64 {
        self.sum
    }

    /// Whether a search so far has run out of time, and so may have missed an entry.
    pub fn cut_short(&self) -> bool {
        self.cut_short.load(Ordering::Relaxed)
    }

    /// In an undirected network, the place with the earlier node first stands for both.
    pub(super) fn stored_place(&self, (row, column): Place) -> Place {
        if column < row && !self.source.network().is_directed() {
            (column, row)
        } else {
            (row, column)
        }
    }

    pub(super) fn listed_entry(&self, place: Place) -> Option<Entry> {
        self.listed.read().unwrap_or_else(PoisonError::into_inner).get(&place).copied()
    }

    /// Keeps the entries, unless better ones are known.
    pub(super) fn remember(&self, entries: &[(Place, Entry)]) {
        let mut listed = self.listed.write().unwrap_or_else(PoisonError::into_inner);
        for &(place, entry) in entries {
            let earlier = listed.entry(place).or_insert(entry);
            if entry.error < earlier.error {
                *earlier = entry;
            }
        }
    }
}
