//! Sorts entries into rows by counting, and merges those that repeat.

use super::{Entries, Rows, checked_weight};
use crate::{Direction, Error};

/// Below this many entries, threads cost more than they save.
const PARALLEL_ENTRIES: usize = 1 << 18;

/// What becomes of a pair that is listed more than once.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Repeats {
    Add,
    CountOnce,
}

/// What merging met.
#[derive(Debug, Default)]
pub(crate) struct Merged {
    /// Pairs listed more than once. `i j` and `j i` with equal weights are not among them.
    pub(crate) repeated_pairs: usize,
    pub(crate) self_loops: usize,
}

/// Rows under construction.
///
/// An entry's key is its column. An undirected entry is filed under its earlier node, with twice
/// the later node as its key, plus one if it was listed the other way round.
struct Filed {
    starts: Vec<usize>,
    keys: Vec<u32>,
    /// Empty if all are 1.
    weights: Vec<f64>,
}

impl Entries {
    /// The matrix of these entries, in linear time but for the sorting of each row.
    ///
    /// Undirected, `i j` and `j i` are one edge if their weights are equal, and else a repeat.
    pub(crate) fn into_rows(
        self,
        nodes: usize,
        direction: Direction,
        repeats: Repeats,
    ) -> Result<(Rows, Merged), Error> {
        let undirected = direction == Direction::Undirected;
        let mut filed = if undirected {
            self.file(nodes, |[i, j]| (i.min(j), 2 * i.max(j) + u32::from(i > j)))
        } else {
            self.file(nodes, |[i, j]| (i, j))
        };
        let shift = u32::from(undirected);
        let found = sort_rows(&filed.starts, &mut filed.keys, &mut filed.weights, 0, shift);
        let mut merged = Merged { repeated_pairs: 0, self_loops: found.self_loops };
        if found.has_repeats {
            merged.repeated_pairs = filed.merge(shift, repeats)?;
        }
        let Filed { starts, keys, weights } = if undirected { filed.mirror() } else { filed };
        Ok((Rows::new(starts, keys, Some(weights)), merged))
    }

    /// A stable counting sort by row, which frees each chunk as it goes.
    fn file(self, nodes: usize, place: impl Fn([u32; 2]) -> (u32, u32)) -> Filed {
        let rows = self.chunks.iter().flat_map(|chunk| &chunk.pairs).map(|&pair| place(pair).0);
        let (mut starts, total) = cursors(nodes, rows);
        let weighted = self.chunks.iter().any(|chunk| !chunk.weights.is_empty());
        let mut keys = vec![0; total];
        let mut weights = vec![0.0; if weighted { total } else { 0 }];
        for chunk in self.chunks {
            for (index, &pair) in chunk.pairs.iter().enumerate() {
                let (row, key) = place(pair);
                let cursor = &mut starts[row as usize + 1];
                keys[*cursor] = key;
                if weighted {
                    weights[*cursor] = chunk.weights.get(index).copied().unwrap_or(1.0);
                }
                *cursor += 1;
            }
        }
        Filed { starts, keys, weights }
    }
}

/// Where each row begins, stored one place late, and the number of entries. Advancing
/// `cursors[row + 1]` for each entry of a row leaves the starts of the rows.
fn cursors(nodes: usize, rows: impl Iterator<Item = u32>) -> (Vec<usize>, usize) {
    let mut cursors = vec![0; nodes + 1];
    rows.for_each(|row| cursors[row as usize + 1] += 1);
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    (cursors, total)
}

#[derive(Default)]
struct Found {
    has_repeats: bool,
    self_loops: usize,
}

/// Sorts the rows from `first_row` on by key. Equal keys keep their order, so sums do not vary.
fn sort_rows(
    starts: &[usize],
    keys: &mut [u32],
    weights: &mut [f64],
    first_row: usize,
    shift: u32,
) -> Found {
    if keys.len() > PARALLEL_ENTRIES && starts.len() > 2 {
        let half = starts.len() / 2;
        let keys = keys.split_at_mut(starts[half] - starts[0]);
        let weights = weights.split_at_mut(keys.0.len().min(weights.len()));
        let (early, late) = rayon::join(
            || sort_rows(&starts[..=half], keys.0, weights.0, first_row, shift),
            || sort_rows(&starts[half..], keys.1, weights.1, first_row + half, shift),
        );
        let self_loops = early.self_loops + late.self_loops;
        return Found { has_repeats: early.has_repeats || late.has_repeats, self_loops };
    }
    let mut found = Found::default();
    let mut scratch = Vec::new();
    for (row, ends) in (first_row as u32..).zip(starts.windows(2)) {
        let span = ends[0] - starts[0]..ends[1] - starts[0];
        let keys = &mut keys[span.clone()];
        if weights.is_empty() {
            keys.sort_unstable();
        } else if !keys.is_sorted() {
            let weights = &mut weights[span];
            scratch.extend(keys.iter().copied().zip(weights.iter().copied()));
            scratch.sort_by_key(|entry| entry.0);
            for (index, entry) in scratch.drain(..).enumerate() {
                (keys[index], weights[index]) = entry;
            }
        }
        let (mut previous, mut has_loop) = (u32::MAX, false);
        for column in keys.iter().map(|key| key >> shift) {
            found.has_repeats |= column == previous;
            has_loop |= column == row;
            previous = column;
        }
        found.self_loops += usize::from(has_loop);
    }
    found
}

impl Filed {
    /// Leaves one entry for each pair, and returns the number of pairs that were repeated.
    fn merge(&mut self, shift: u32, repeats: Repeats) -> Result<usize, Error> {
        if repeats == Repeats::Add {
            self.weights.resize(self.keys.len(), 1.0);
        }
        let (mut next, mut kept, mut repeated_pairs) = (0, 0, 0);
        for end in &mut self.starts[1..] {
            while next < *end {
                let key = self.keys[next];
                // The total and the count of the listings one way, and the other way.
                let (mut sums, mut counts) = ([0.0; 2], [0_usize; 2]);
                while next < *end && self.keys[next] >> shift == key >> shift {
                    let way = (self.keys[next] & shift) as usize;
                    sums[way] += self.weights.get(next).copied().unwrap_or(1.0);
                    counts[way] += 1;
                    next += 1;
                }
                let same_both_ways = sums[0] == sums[1];
                let listings =
                    if same_both_ways { counts[0].max(counts[1]) } else { counts[0] + counts[1] };
                repeated_pairs += usize::from(listings > 1);
                self.keys[kept] = key;
                if repeats == Repeats::Add {
                    let sum = if same_both_ways { sums[0] } else { sums[0] + sums[1] };
                    self.weights[kept] = checked_weight(sum)?;
                }
                kept += 1;
            }
            *end = kept;
        }
        self.keys.truncate(kept);
        self.keys.shrink_to_fit();
        self.weights.truncate(kept);
        self.weights.shrink_to_fit();
        Ok(repeated_pairs)
    }

    /// The symmetric matrix of these undirected entries. Its rows come out sorted.
    fn mirror(self) -> Self {
        let nodes = self.starts.len() - 1;
        let entries = || {
            (0..nodes).flat_map(|row| {
                (self.starts[row]..self.starts[row + 1]).map(move |position| (row as u32, position))
            })
        };
        let both_ways = |(row, position): (u32, usize)| {
            let column = self.keys[position] / 2;
            let mirrored = (column != row).then_some((column, row, position));
            std::iter::once((row, column, position)).chain(mirrored)
        };
        let (mut starts, total) =
            cursors(nodes, entries().flat_map(both_ways).map(|entry| entry.0));
        let mut keys = vec![0; total];
        let mut weights = vec![0.0; if self.weights.is_empty() { 0 } else { total }];
        entries().flat_map(both_ways).for_each(|(row, column, position)| {
            let cursor = &mut starts[row as usize + 1];
            keys[*cursor] = column;
            if let Some(&weight) = self.weights.get(position) {
                weights[*cursor] = weight;
            }
            *cursor += 1;
        });
        Self { starts, keys, weights }
    }
}
