//! Compressed sparse blocks (Buluç, Fineman, Frigo, Gilbert and Leiserson, 2009), here with
//! rectangular tiles whose entries go by rows. The pieces of both vectors that a tile touches stay
//! in cache, and one copy serves the matrix and its transpose.

use std::array::from_fn;
use std::ops::Range;

use rayon::prelude::*;

use super::block::add_rows;
use crate::assemble::{Rows, sizes_to_cursors};

/// The rows of a tile. A cell holds one of them in its low bits, and a column in the others.
const HEIGHT: usize = 1 << 14;
const MAX_WIDTH: usize = 1 << (u32::BITS - HEIGHT.ilog2());

/// A tile should have an entry in every so many rows. Then the entries share the cache lines of the
/// rows' vector, which is read again for each column of tiles.
const ROWS_PER_ENTRY: usize = 4;
/// With fewer, a product with `A` waits for its own sums, and takes half as long again as one with `Aᵀ`.
const STREAMS: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Tiles {
    /// The columns of a tile, a power of two.
    width: usize,
    bands: Vec<TileRow>,
}

/// One row of tiles.
#[derive(Debug, Clone)]
struct TileRow {
    /// Where each tile starts in `cells` and `weights`.
    starts: Vec<usize>,
    /// The row and column of each entry within its tile.
    cells: Vec<TileCell>,
    weights: Option<Vec<f64>>,
}

#[derive(Debug, Clone, Copy)]
struct TileCell(u32);

impl TileCell {
    #[inline(always)]
    fn row(self) -> usize {
        self.0 as usize % HEIGHT
    }

    #[inline(always)]
    fn column(self) -> usize {
        self.0 as usize / HEIGHT
    }
}

impl Tiles {
    pub(super) fn new(matrix: &Rows, threaded: bool) -> Self {
        let (nodes, width) = (matrix.nodes(), Self::width_for(matrix));
        let band =
            |index| TileRow::new(matrix, index * HEIGHT..nodes.min((index + 1) * HEIGHT), width);
        Self { width, bands: map_each(nodes.div_ceil(HEIGHT), threaded, band) }
    }

    fn width_for(matrix: &Rows) -> usize {
        let nodes = matrix.nodes();
        let mean_length = (matrix.indices.len() / nodes.max(1)).max(1);
        (nodes / mean_length / ROWS_PER_ENTRY).next_power_of_two().clamp(HEIGHT, MAX_WIDTH)
    }

    /// The bytes that the layout takes besides the cells and weights of the entries.
    pub(super) fn index_bytes(matrix: &Rows) -> u64 {
        let starts = matrix.nodes().div_ceil(Self::width_for(matrix)) + 1;
        (matrix.nodes().div_ceil(HEIGHT) * (size_of::<TileRow>() + starts * size_of::<usize>()))
            as u64
    }

    #[cfg(test)]
    pub(super) fn allocated(&self) -> u64 {
        use super::tests::allocated;
        let of_band = |band: &TileRow| {
            allocated(&band.starts)
                + allocated(&band.cells)
                + band.weights.as_ref().map_or(0, allocated)
        };
        allocated(&self.bands) + self.bands.iter().map(of_band).sum::<u64>()
    }

    /// The columns of a tile.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// The most entries in a column.
    pub(super) fn longest_column(&self, threaded: bool) -> usize {
        let longest = |tile| {
            let mut counts = vec![0_u32; self.width];
            let cells = self.bands.iter().flat_map(|band| band.tile(tile).0);
            cells.for_each(|cell| counts[cell.column()] += 1);
            counts.into_iter().max().unwrap_or(0) as usize
        };
        let tiles = self.bands.first().map_or(0, |band| band.starts.len() - 1);
        map_each(tiles, threaded, longest).into_iter().max().unwrap_or(0)
    }

    /// Adds the rows from `first` on of the product with a block to `y`. They lie in one band.
    pub(super) fn add_block_rows(&self, first: usize, width: usize, x: &[f64], y: &mut [f64]) {
        let (band, top) = (&self.bands[first / HEIGHT], first % HEIGHT);
        for (tile, x) in x.chunks(self.width * width).enumerate() {
            let (cells, weights) = band.tile(tile);
            let above = |row| cells.partition_point(|cell| cell.row() < row);
            let mut position = above(top);
            for run in
                cells[position..above(top + y.len() / width)].chunk_by(|a, b| a.row() == b.row())
            {
                let sum = &mut y[(run[0].row() - top) * width..][..width];
                let columns = run.iter().map(|cell| cell.column());
                match weights {
                    None => add_rows(sum, x, columns.map(|column| (column, 1.0))),
                    Some(weights) => {
                        add_rows(sum, x, columns.zip(weights[position..].iter().copied()))
                    }
                }
                position += run.len();
            }
        }
    }

    /// The same for the transpose, whose rows must be a whole column of tiles.
    pub(super) fn add_block_columns(&self, first: usize, width: usize, x: &[f64], y: &mut [f64]) {
        for (band, x) in self.bands.iter().zip(x.chunks(HEIGHT * width)) {
            let (cells, weights) = band.tile(first / self.width);
            for (position, cell) in cells.iter().enumerate() {
                let term = (cell.row(), weights.map_or(1.0, |weights| weights[position]));
                add_rows(&mut y[cell.column() * width..][..width], x, [term].into_iter());
            }
        }
    }

    pub(super) fn product<const TRANSPOSED: bool>(&self, x: &[f64], y: &mut [f64], threaded: bool) {
        // A tile runs through its rows in order but jumps among its columns, so the piece of the
        // vector that belongs to the columns must stay in cache while several tiles use it.
        let tasks = if threaded { 2 * rayon::current_num_threads() } else { 1 };
        let group = if TRANSPOSED { 1 } else { self.bands.len().div_ceil(tasks).max(1) };
        let (from, to) = if TRANSPOSED { (HEIGHT, self.width) } else { (self.width, HEIGHT) };
        let fill = |(index, y): (usize, &mut [f64])| {
            y.fill(0.0);
            for (other, x) in x.chunks(from).enumerate() {
                for (own, y) in (index * group..).zip(y.chunks_mut(to)) {
                    let (band, tile) = if TRANSPOSED { (other, own) } else { (own, other) };
                    self.bands[band].add_product::<TRANSPOSED>(tile, x, y);
                }
            }
        };
        if threaded {
            y.par_chunks_mut(group * to).with_max_len(1).enumerate().for_each(fill);
        } else {
            y.chunks_mut(group * to).enumerate().for_each(fill);
        }
    }
}

fn map_each<T: Send>(
    count: usize,
    threaded: bool,
    work: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    if threaded {
        (0..count).into_par_iter().map(work).collect()
    } else {
        (0..count).map(work).collect()
    }
}

impl TileRow {
    fn new(matrix: &Rows, rows: Range<usize>, width: usize) -> Self {
        let span = matrix.starts[rows.start]..matrix.starts[rows.end];
        let (columns, shift) = (&matrix.indices[span.clone()], width.ilog2());
        let own_weights = matrix.weights.as_ref().map(|weights| &weights[span.clone()]);
        // A loop over each row would be mispredicted at its end. Here the rows leave marks instead,
        // whose running maximum is the row of each entry.
        let mut marks = vec![0_u16; span.len() + 1];
        for (row, start) in matrix.starts[rows].iter().enumerate() {
            marks[start - span.start] = row as u16;
        }
        let mut starts = vec![0; matrix.nodes().div_ceil(width) + 1];
        let cursors = &mut starts[1..];
        columns.iter().for_each(|column| cursors[(column >> shift) as usize] += 1);
        sizes_to_cursors(cursors);
        let mut cells = vec![TileCell(0); span.len()];
        let mut weights = own_weights.map(|_| vec![0.0; span.len()]);
        let mut row = 0;
        for (position, (&column, &mark)) in columns.iter().zip(&marks).enumerate() {
            row = mark.max(row);
            let cursor = &mut cursors[(column >> shift) as usize];
            let slot = std::mem::replace(cursor, *cursor + 1);
            cells[slot] = TileCell((column & (width as u32 - 1)) * HEIGHT as u32 + u32::from(row));
            if let (Some(weights), Some(own)) = (&mut weights, own_weights) {
                weights[slot] = own[position];
            }
        }
        Self { starts, cells, weights }
    }

    fn tile(&self, tile: usize) -> (&[TileCell], Option<&[f64]>) {
        let span = self.starts[tile]..self.starts[tile + 1];
        (&self.cells[span.clone()], self.weights.as_ref().map(|weights| &weights[span]))
    }

    #[inline(never)]
    fn add_product<const TRANSPOSED: bool>(&self, tile: usize, x: &[f64], y: &mut [f64]) {
        let mut add = |cell: TileCell, weight: f64| {
            let (row, column) = (cell.row(), cell.column());
            let (to, from) = if TRANSPOSED { (column, row) } else { (row, column) };
            y[to] += weight * x[from];
        };
        match self.tile(tile) {
            (cells, None) => interleaved(cells, cells, |cell, _| add(cell, 1.0)),
            (cells, Some(weights)) => interleaved(cells, weights, add),
        }
    }
}

/// Visits the cells as several streams in turn. Neighbouring entries often add to the same number,
/// and each would wait for the one before.
#[inline(always)]
fn interleaved<T: Copy>(cells: &[TileCell], values: &[T], mut visit: impl FnMut(TileCell, T)) {
    let length = cells.len() / STREAMS;
    let streams: [_; STREAMS] =
        from_fn(|k| (&cells[k * length..][..length], &values[k * length..][..length]));
    for position in 0..length {
        for (cells, values) in streams {
            visit(cells[position], values[position]);
        }
    }
    (STREAMS * length..cells.len()).for_each(|position| visit(cells[position], values[position]));
}
