//! The largest or smallest entries of rows on demand, by lazy evaluation.
//!
//! Each candidate has an upper bound on its key: a listed entry from what is known of it, and the
//! unlinked pairs of a row from that row's range. Rows are computed in the order of those bounds,
//! until no bound passes the last key on the list, or the time is up.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use foldhash::HashMap;

use super::rows::{ComputedRow, Entry, LazyRows, Place};
use crate::{Error, Walks};

/// An entry is good enough with an error of this many times the tolerance, but no less than `1e-9`.
const ACCEPTED_EXCESS: f64 = 100.0;
const MIN_ACCEPTED: f64 = 1e-9;

/// Which entries a search is to find.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct WantedEntries {
    /// How many, at most.
    pub count: usize,
    /// Whether the smallest, and not the largest.
    pub lowest: bool,
    /// Whether all pairs of different nodes without an edge either way are candidates too.
    pub with_unlinked: bool,
}

impl WantedEntries {
    /// Takes the fields in their order.
    pub fn new(count: usize, lowest: bool, with_unlinked: bool) -> Self {
        Self { count, lowest, with_unlinked }
    }
}

/// A candidate that is named, and is ranked by a multiple of its entry.
#[derive(Debug, Clone, Copy)]
pub struct ListedEntry {
    place: Place,
    weight: f64,
    /// Whether the identity counts in a diagonal entry.
    with_identity: bool,
}

impl ListedEntry {
    /// The entry at this row and column, times `weight`.
    pub fn new(row: usize, column: usize, weight: f64) -> Self {
        Self { place: (row, column), weight, with_identity: row == column }
    }

    /// A diagonal entry of `exp0`.
    pub(super) fn diagonal(node: usize) -> Self {
        Self { with_identity: false, ..Self::new(node, node, 1.0) }
    }
}

/// An entry under its key. The greatest has the least key, and among equals the last place.
struct KeyedEntry {
    key: f64,
    place: Place,
    entry: Entry,
}

impl Ord for KeyedEntry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.total_cmp(&self.key).then(self.place.cmp(&other.place))
    }
}

impl PartialOrd for KeyedEntry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for KeyedEntry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for KeyedEntry {}

struct RowSearch<'a> {
    matrix: &'a LazyRows,
    wanted: WantedEntries,
    /// The relative error that is good enough, and within which entries tie.
    accepted: f64,
    best: BinaryHeap<KeyedEntry>,
    /// The listed entries that need their row, each with its upper bound, the highest first.
    pending: Vec<(ListedEntry, f64)>,
    /// The rows whose unlinked pairs have been offered.
    is_done: Vec<bool>,
}

impl LazyRows {
    /// The rows and columns of the `wanted` entries, best first, among the different `listed` ones
    /// and perhaps the unlinked pairs. Afterwards [`get`](Self::get) has them in full accuracy,
    /// unless the search was [cut short](Self::cut_short).
    /// `walks` gives the tolerance, and hears of the progress.
    ///
    /// # Errors
    /// If the work is cancelled.
    ///
    /// # Panics
    /// If a listed entry is outside the matrix.
    pub fn select(
        &self,
        walks: &Walks<'_>,
        listed: impl Iterator<Item = ListedEntry>,
        wanted: WantedEntries,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let found = self.search(walks, listed, wanted)?;
        self.remember(&found);
        Ok(found.into_iter().map(|(place, _)| place).collect())
    }

    pub(super) fn search(
        &self,
        walks: &Walks<'_>,
        listed: impl Iterator<Item = ListedEntry>,
        wanted: WantedEntries,
    ) -> Result<Vec<(Place, Entry)>, Error> {
        let mut search = RowSearch {
            matrix: self,
            wanted,
            accepted: (ACCEPTED_EXCESS * walks.tolerance).max(MIN_ACCEPTED),
            best: BinaryHeap::new(),
            pending: Vec::new(),
            is_done: vec![false; self.source.network().node_count()],
        };
        let mut candidates = 0;
        for listed in listed {
            search.enter(ListedEntry { place: self.stored_place(listed.place), ..listed });
            candidates += 1;
        }
        let is_complete = search.run(&walks.tolerance((walks.tolerance / 10.0).max(1e-14)))?;
        let is_choice =
            search.last_key().is_some() && (wanted.with_unlinked || candidates > wanted.count);
        if !is_complete && is_choice {
            self.cut_short.store(true, std::sync::atomic::Ordering::Relaxed);
        }
        Ok(search.best.into_sorted_vec().into_iter().map(|kept| (kept.place, kept.entry)).collect())
    }
}

impl RowSearch<'_> {
    /// Offers a listed entry if it is known well enough, and else keeps it for its row.
    fn enter(&mut self, listed: ListedEntry) {
        let (entry, can_improve) = self.known(listed.place);
        if !can_improve || entry.error <= self.accepted * entry.value {
            return self.offer_listed(listed, entry);
        }
        let Entry { value, error } = self.weighted(listed, entry);
        self.pending.push((listed, self.upper_key([value - error, value + error])));
    }

    /// Computes rows until the list is proven or the time is up, and tells which.
    fn run(&mut self, walks: &Walks<'_>) -> Result<bool, Error> {
        let (source, time) = (&self.matrix.source, walks.thresholds.search_time);
        self.pending.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (order, mut next, mut spent) = (self.row_order(), 0, 0.0);
        let is_complete = loop {
            walks.check_cancelled()?;
            let hopeful = self.pending.partition_point(|&(_, bound)| self.could_enter(bound));
            self.pending.truncate(hopeful);
            next += order[next..].iter().take_while(|&&row| self.is_done[row]).count();
            let rows = self.hopeful_rows(&order[next..]);
            if (self.pending.is_empty() && rows.is_empty()) || spent >= time {
                break self.pending.is_empty() && rows.is_empty();
            }
            let enough = self
                .last_key()
                .filter(|_| self.pending.is_empty())
                .map(|key| self.accepted * key.abs());
            let rough = enough.and_then(|error| source.rough_row(rows[0], &self.is_done, error));
            let batch = if rough.is_some() {
                rough
            } else {
                source.rows(walks, &self.next_batch(&rows))?
            };
            let Some(batch) = batch else { break false };
            self.offer_rows(&batch.rows);
            spent += batch.cost;
            (walks.progress)((spent.min(time) / 1e6) as usize, (time / 1e6) as usize);
        };
        // What is left of an unfinished search goes by what is known of it.
        for (listed, _) in std::mem::take(&mut self.pending) {
            self.offer_listed(listed, self.known(listed.place).0);
        }
        for &row in &order[next..] {
            if self.last_key().is_some() {
                break;
            }
            let rough = source.rough_row(row, &self.is_done, f64::INFINITY);
            let batch = if rough.is_some() { rough } else { source.rows(walks, &[row])? };
            batch.iter().for_each(|batch| self.offer_rows(&batch.rows));
        }
        Ok(is_complete)
    }

    /// The rows by their upper bounds, if their unlinked pairs are candidates.
    fn row_order(&self) -> Vec<usize> {
        if !self.wanted.with_unlinked {
            return Vec::new();
        }
        let range = self.matrix.source.unlinked_ranges(&self.is_done);
        // Rows that may all hold a 0 are likelier to if their largest entry is small.
        let keys: Vec<_> = (0..self.is_done.len())
            .map(|row| (self.upper_key(range(row)), -range(row)[1]))
            .collect();
        crate::highest(&keys, usize::MAX)
    }

    /// The first few rows of `order` in which an unlinked pair could still enter the list.
    fn hopeful_rows(&self, order: &[usize]) -> Vec<usize> {
        if order.is_empty() {
            return Vec::new();
        }
        let (source, open) = (&self.matrix.source, order.iter().filter(|&&row| !self.is_done[row]));
        let range = source.unlinked_ranges(&self.is_done);
        let hopeful = open.take_while(|&&row| self.could_enter(self.upper_key(range(row))));
        hopeful.take(source.batch_size()).copied().collect()
    }

    /// The rows of the best pending entries, and some of the `hopeful` ones.
    fn next_batch(&self, hopeful: &[usize]) -> Vec<usize> {
        let (source, mut batch) = (&self.matrix.source, Vec::new());
        let (size, is_directed) = (source.batch_size(), source.network().is_directed());
        for &(ListedEntry { place: (row, column), .. }, _) in &self.pending {
            // Without directions either node's row will do, and a hub's serves most entries.
            let other = if is_directed { row } else { column };
            if !batch.contains(&row) && !batch.contains(&other) {
                let degree = |node| source.network().neighbors(node).len();
                batch.push(if degree(other) > degree(row) { other } else { row });
            }
            if batch.len() == size - hopeful.len().min(size / 4) {
                break;
            }
        }
        let others = hopeful.iter().filter(|row| !batch.contains(row)).take(size - batch.len());
        batch.extend(others.copied().collect::<Vec<_>>());
        batch
    }

    /// Offers the pending entries and the unlinked pairs that these rows hold.
    fn offer_rows(&mut self, rows: &[Arc<ComputedRow>]) {
        let is_directed = self.matrix.source.network().is_directed();
        let by_node: HashMap<usize, &ComputedRow> =
            rows.iter().map(|row| (row.node, &**row)).collect();
        let mut pending = std::mem::take(&mut self.pending);
        pending.retain(|&(listed, _)| {
            let (row, column) = listed.place;
            let mirrored = || Some(by_node.get(&column).filter(|_| !is_directed)?.get(row));
            let Some(found) = by_node.get(&row).map(|found| found.get(column)).or_else(mirrored)
            else {
                return true;
            };
            let known = self.known(listed.place).0;
            self.offer_listed(listed, if known.error < found.error { known } else { found });
            false
        });
        self.pending = pending;
        for row in rows {
            if self.wanted.with_unlinked && !std::mem::replace(&mut self.is_done[row.node], true) {
                self.offer_unlinked(row);
            }
        }
    }

    fn offer_unlinked(&mut self, row: &ComputedRow) {
        let (matrix, node) = (self.matrix, row.node);
        let network = matrix.source.network();
        let offer = |search: &mut Self, column: usize, value: f64| {
            let entry = Entry { value, error: row.error };
            let key = search.key(entry);
            if search.last_key().is_none_or(|last| key > last)
                && column != node
                && (network.is_directed() || !search.is_done[column])
                && network.weight(node, column) + network.weight(column, node) == 0.0
            {
                search.keep(KeyedEntry { key, place: matrix.stored_place((node, column)), entry });
            }
        };
        row.entries.iter().for_each(|&(column, value)| offer(self, column as usize, value));
        let mut present = row.entries.iter().map(|entry| entry.0 as usize).peekable();
        for column in
            (0..network.node_count()).filter(|column| present.next_if_eq(column).is_none())
        {
            if self.last_key().is_some_and(|last| last >= 0.0) {
                break;
            }
            offer(self, column, 0.0);
        }
    }

    fn offer_listed(&mut self, listed: ListedEntry, entry: Entry) {
        let key = self.key(self.weighted(listed, entry));
        if self.last_key().is_none_or(|last| key > last) {
            self.keep(KeyedEntry { key, place: listed.place, entry });
        }
    }

    fn keep(&mut self, entry: KeyedEntry) {
        self.best.push(entry);
        if self.best.len() > self.wanted.count {
            self.best.pop();
        }
    }

    /// The best that is known of an entry, and whether its row could tell more.
    fn known(&self, place: Place) -> (Entry, bool) {
        let (prior, can_improve) = self.matrix.source.prior(place);
        (self.matrix.listed_entry(place).unwrap_or(prior), can_improve)
    }

    fn weighted(&self, listed: ListedEntry, entry: Entry) -> Entry {
        let identity = if listed.with_identity { self.matrix.source.one() } else { 0.0 };
        Entry {
            value: listed.weight * (entry.value + identity),
            error: listed.weight * entry.error,
        }
    }

    /// What is compared: the larger, the better. Among the lowest, those that may be 0 tie.
    fn key(&self, entry: Entry) -> f64 {
        match self.wanted.lowest {
            true if entry.value < 10.0 * entry.error => 0.0,
            true => 0.0 - entry.value,
            false => entry.value,
        }
    }

    /// The best key of an entry between these bounds.
    fn upper_key(&self, [least, most]: [f64; 2]) -> f64 {
        if self.wanted.lowest { 0.0 - least.max(0.0) } else { most }
    }

    /// The key that an entry must pass, once the list is full.
    fn last_key(&self) -> Option<f64> {
        self.best.peek().filter(|_| self.best.len() == self.wanted.count).map(|last| last.key)
    }

    /// Whether a key of at most `bound` could do more than tie with the last on the list.
    fn could_enter(&self, bound: f64) -> bool {
        self.last_key().is_none_or(|last| bound > last + self.accepted * last.abs())
    }
}
