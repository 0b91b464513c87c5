//! The rows that were last asked for. The steps of a plan ask for much the same ones.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::entries::rows::ComputedRow;

/// The entries that the rows may have together, which is about 130 MB, and the most rows.
const MAX_ENTRIES: usize = 1 << 23;
const MAX_ROWS: usize = 1024;

/// The rows, with the last one that was used in front.
#[derive(Debug, Default)]
pub(super) struct RowCache(Mutex<VecDeque<Arc<ComputedRow>>>);

impl RowCache {
    /// The lock is never held during a computation, whose threads may come back for other rows.
    fn rows(&self) -> MutexGuard<'_, VecDeque<Arc<ComputedRow>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, node: usize) -> Option<Arc<ComputedRow>> {
        let mut rows = self.rows();
        let place = rows.iter().position(|row| row.node == node)?;
        let row = rows.remove(place)?;
        rows.push_front(row.clone());
        Some(row)
    }

    /// Keeps these rows, and as many of the others as there is room for.
    pub(super) fn keep(&self, new: &[Arc<ComputedRow>]) {
        let mut rows = self.rows();
        rows.retain(|old| new.iter().all(|row| row.node != old.node));
        new.iter().rev().for_each(|row| rows.push_front(row.clone()));
        let sizes = rows.iter().scan(0, |sum, row| {
            *sum += row.entries.len();
            (*sum <= MAX_ENTRIES).then_some(())
        });
        let count = sizes.count().min(MAX_ROWS).max(new.len());
        rows.truncate(count);
    }

    /// Gives up its rows, or as many as there would be room for if each had this `length`.
    pub(super) fn take(&self, length: usize) -> Vec<Arc<ComputedRow>> {
        std::mem::take(&mut *self.rows()).into_iter().take(MAX_ENTRIES / length).collect()
    }
}
