//! A sliced ELLPACK layout, with rows sorted by length within a window and without padding, for a
//! matrix whose vector stays in cache. Rows of like length are summed four at a time in registers,
//! which is faster than adding each entry to memory, and leaves few branches to mispredict.

use std::ops::Range;

use rayon::prelude::*;

use super::block::add_rows;
use crate::assemble::Rows;

const MAX_NODES: usize = 1 << 17;
/// With shorter rows, ordering them costs more than a solve's products gain.
const MIN_MEAN_LENGTH: usize = 8;
/// The rows that make one task. Within it they go by length.
pub(super) const WINDOW: usize = 256;
const LANES: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Slices {
    slices: Vec<Slice>,
    columns: Vec<u32>,
    weights: Option<Vec<f64>>,
}

/// Four rows. Their entries alternate as far as the shortest goes, and the rest follow row by row.
#[derive(Debug, Clone)]
struct Slice {
    start: usize,
    /// The rows' lengths, in rising order. A lane past the last row has length 0.
    lengths: [u32; LANES],
    /// The rows' places in their window.
    rows: [u8; LANES],
}

impl Slice {
    /// The entries that alternate.
    #[inline(always)]
    fn shared(&self) -> Range<usize> {
        self.start..self.start + LANES * self.lengths[0] as usize
    }

    /// The further entries of each row.
    #[inline(always)]
    fn rests(&self) -> [Range<usize>; LANES] {
        let mut end = self.shared().end;
        self.lengths.map(|length| {
            let start = end;
            end += (length - self.lengths[0]) as usize;
            start..end
        })
    }

    /// Copies the values of the rows, which lie at `spans`, to their places.
    #[inline(always)]
    fn lay_out<T: Copy>(&self, spans: &[Range<usize>; LANES], values: &[T], places: &mut [T]) {
        let rows = spans.clone().map(|span| values[span].split_at(self.lengths[0] as usize));
        for (index, group) in places[self.shared()].as_chunks_mut().0.iter_mut().enumerate() {
            *group = rows.map(|row| row.0[index]);
        }
        if self.is_ragged() {
            self.rests()
                .into_iter()
                .zip(rows)
                .for_each(|(rest, row)| places[rest].copy_from_slice(row.1));
        }
    }

    #[inline(always)]
    fn is_ragged(&self) -> bool {
        self.lengths[0] != self.lengths[LANES - 1]
    }
}

impl Slices {
    pub(super) fn suit(matrix: &Rows) -> bool {
        matrix.nodes() <= MAX_NODES && matrix.indices.len() >= MIN_MEAN_LENGTH * matrix.nodes()
    }

    /// The bytes that the layout takes besides the columns and weights of the entries.
    pub(super) fn index_bytes(matrix: &Rows) -> u64 {
        (matrix.nodes().div_ceil(LANES) * size_of::<Slice>()) as u64
    }

    #[cfg(test)]
    pub(super) fn allocated(&self) -> u64 {
        use super::tests::allocated;
        allocated(&self.slices)
            + allocated(&self.columns)
            + self.weights.as_ref().map_or(0, allocated)
    }

    pub(super) fn new(matrix: &Rows) -> Self {
        let span = |row| if row < matrix.nodes() { matrix.span(row) } else { 0..0 };
        let padded = matrix.nodes().next_multiple_of(LANES);
        let mut slices = Vec::with_capacity(padded / LANES);
        let mut columns = vec![0; matrix.indices.len()];
        let mut weights = matrix.weights.as_ref().map(|weights| vec![0.0; weights.len()]);
        let (mut keys, mut start) = (Vec::new(), 0);
        for first in (0..padded).step_by(WINDOW) {
            let key = |row| (span(row).len() * WINDOW + row % WINDOW) as u32;
            keys.clear();
            keys.extend((first..padded.min(first + WINDOW)).map(key));
            keys.sort_unstable();
            for keys in keys.as_chunks::<LANES>().0 {
                let (lengths, rows) =
                    (keys.map(|key| key / WINDOW as u32), keys.map(|key| key as u8));
                let spans = rows.map(|row| span(first + usize::from(row)));
                let slice = Slice { start, lengths, rows };
                slice.lay_out(&spans, &matrix.indices, &mut columns);
                if let (Some(own), Some(weights)) = (&matrix.weights, &mut weights) {
                    slice.lay_out(&spans, own, weights);
                }
                start += lengths.iter().sum::<u32>() as usize;
                slices.push(slice);
            }
        }
        Self { slices, columns, weights }
    }

    pub(super) fn longest_row(&self) -> usize {
        self.slices.iter().map(|slice| slice.lengths[LANES - 1] as usize).max().unwrap_or(0)
    }

    fn window(&self, index: usize) -> impl Iterator<Item = &Slice> {
        self.slices[index * WINDOW / LANES..].iter().take(WINDOW / LANES)
    }

    /// Adds the window from row `first` on of the product with a block to `y`.
    pub(super) fn add_block_rows(&self, first: usize, width: usize, x: &[f64], y: &mut [f64]) {
        for slice in self.window(first / WINDOW) {
            for (lane, rest) in slice.rests().into_iter().enumerate() {
                let top = usize::from(slice.rows[lane]) * width;
                let Some(sum) = y.get_mut(top..top + width) else { continue };
                let shared = self.columns[slice.shared()].as_chunks::<LANES>().0;
                let shared = shared.iter().map(|columns| columns[lane] as usize);
                let further = self.columns[rest.clone()].iter().map(|&column| column as usize);
                match &self.weights {
                    None => add_rows(sum, x, shared.map(|column| (column, 1.0))),
                    Some(weights) => {
                        let groups = weights[slice.shared()].as_chunks::<LANES>().0;
                        add_rows(sum, x, shared.zip(groups.iter().map(|weights| weights[lane])));
                    }
                }
                match &self.weights {
                    _ if rest.is_empty() => {}
                    None => add_rows(sum, x, further.map(|column| (column, 1.0))),
                    Some(weights) => add_rows(sum, x, further.zip(weights[rest].iter().copied())),
                }
            }
        }
    }

    pub(super) fn product(&self, x: &[f64], y: &mut [f64], threaded: bool) {
        let fill = |(window, y): (usize, &mut [f64])| match &self.weights {
            None => self.fill(window, y, &self.columns, |column, _| x[column as usize]),
            Some(weights) => {
                self.fill(window, y, weights, |column, weight| weight * x[column as usize])
            }
        };
        if threaded {
            y.par_chunks_mut(WINDOW).enumerate().for_each(fill);
        } else {
            y.chunks_mut(WINDOW).enumerate().for_each(fill);
        }
    }

    /// Sums `term(column, factor)` over each row of a window.
    #[inline(never)]
    fn fill<T: Copy>(
        &self,
        window: usize,
        y: &mut [f64],
        factors: &[T],
        term: impl Fn(u32, T) -> f64,
    ) {
        for slice in self.window(window) {
            let mut sums =
                lane_sums(&self.columns[slice.shared()], &factors[slice.shared()], &term);
            if slice.is_ragged() {
                for (sum, rest) in sums.iter_mut().zip(slice.rests()).skip(1) {
                    *sum += row_sum(&self.columns[rest.clone()], &factors[rest], &term);
                }
            }
            for (row, sum) in slice.rows.into_iter().zip(sums) {
                if let Some(entry) = y.get_mut(usize::from(row)) {
                    *entry = sum;
                }
            }
        }
    }
}

/// Four sums of every fourth term, so that no addition waits for the one before.
#[inline(always)]
fn lane_sums<T: Copy>(
    columns: &[u32],
    factors: &[T],
    term: &impl Fn(u32, T) -> f64,
) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for (columns, factors) in
        columns.as_chunks::<LANES>().0.iter().zip(factors.as_chunks::<LANES>().0)
    {
        for lane in 0..LANES {
            sums[lane] += term(columns[lane], factors[lane]);
        }
    }
    sums
}

#[inline(never)]
pub(super) fn row_sum<T: Copy>(
    columns: &[u32],
    factors: &[T],
    term: &impl Fn(u32, T) -> f64,
) -> f64 {
    let [a, b, c, d] = lane_sums(columns, factors, term);
    let last = columns.as_chunks::<LANES>().1.iter().zip(factors.as_chunks::<LANES>().1);
    last.fold((a + b) + (c + d), |sum, (&column, &factor)| sum + term(column, factor))
}
