//! A matrix cut into square tiles, so that the pieces of both vectors that a tile touches stay in
//! cache. One copy serves the matrix and its transpose.

use std::ops::Range;

use rayon::prelude::*;

use crate::assemble::Rows;

#[derive(Debug, Clone)]
pub(super) struct Tiles {
    /// A tile has `2^tile_bits` rows and columns.
    tile_bits: u32,
    bands: Vec<Band>,
}

/// One row of tiles.
#[derive(Debug, Clone)]
struct Band {
    /// Where each tile starts in `cells` and `weights`.
    starts: Vec<usize>,
    /// The row and column of each entry within its tile.
    cells: Vec<[u16; 2]>,
    weights: Option<Vec<f64>>,
}

impl Tiles {
    pub(super) fn new(matrix: &Rows, threaded: bool) -> Self {
        let nodes = matrix.pattern.rows();
        // Small tiles share the work better between threads, and large ones reuse the cache better.
        let tile_bits = if nodes < 1 << 18 { 14 } else { 15 };
        let tiles = nodes.div_ceil(1 << tile_bits);
        let band = |index: usize| {
            let rows = index << tile_bits..nodes.min((index + 1) << tile_bits);
            Band::new(matrix, rows, tiles, tile_bits)
        };
        let bands = if threaded {
            (0..tiles).into_par_iter().map(band).collect()
        } else {
            (0..tiles).map(band).collect()
        };
        Self { tile_bits, bands }
    }

    pub(super) fn product<const TRANSPOSED: bool>(&self, x: &[f64], y: &mut [f64], threaded: bool) {
        let size = 1 << self.tile_bits;
        // A tile runs through its rows in order but jumps among its columns, so the piece of the
        // vector that belongs to the columns must stay in cache while several tiles use it.
        let tasks = if threaded { 2 * rayon::current_num_threads() } else { 1 };
        let group = if TRANSPOSED { 1 } else { self.bands.len().div_ceil(tasks).max(1) };
        let fill = |(index, y): (usize, &mut [f64])| {
            y.fill(0.0);
            for (other, x) in x.chunks(size).enumerate() {
                for (own, y) in (index * group..).zip(y.chunks_mut(size)) {
                    let (band, tile) = if TRANSPOSED { (other, own) } else { (own, other) };
                    self.bands[band].add_product::<TRANSPOSED>(tile, x, y);
                }
            }
        };
        if threaded {
            y.par_chunks_mut(group * size).with_max_len(1).enumerate().for_each(fill);
        } else {
            y.chunks_mut(group * size).enumerate().for_each(fill);
        }
    }
}

impl Band {
    fn new(matrix: &Rows, rows: Range<usize>, tiles: usize, tile_bits: u32) -> Self {
        let span = matrix.span(rows.start).start..matrix.span(rows.end - 1).end;
        let columns = matrix.pattern.indices();
        let mut starts = vec![0; tiles + 1];
        for column in &columns[span.clone()] {
            starts[(column >> tile_bits) as usize + 1] += 1;
        }
        for tile in 0..tiles {
            starts[tile + 1] += starts[tile];
        }
        let mut next = starts.clone();
        let mut cells = vec![[0; 2]; span.len()];
        let mut weights = matrix.weights.as_ref().map(|_| vec![0.0; span.len()]);
        for (local_row, row) in rows.enumerate() {
            for position in matrix.span(row) {
                let column = columns[position];
                let slot = &mut next[(column >> tile_bits) as usize];
                cells[*slot] = [local_row as u16, (column & ((1 << tile_bits) - 1)) as u16];
                if let Some(weights) = &mut weights {
                    weights[*slot] = matrix.weight_at(position);
                }
                *slot += 1;
            }
        }
        Self { starts, cells, weights }
    }

    fn add_product<const TRANSPOSED: bool>(&self, tile: usize, x: &[f64], y: &mut [f64]) {
        let span = self.starts[tile]..self.starts[tile + 1];
        let cells = &self.cells[span.clone()];
        let ends = |position: usize| {
            let [row, column] = cells[position].map(usize::from);
            if TRANSPOSED { (column, row) } else { (row, column) }
        };
        match &self.weights {
            None => interleaved(cells.len(), |position| {
                let (to, from) = ends(position);
                y[to] += x[from];
            }),
            Some(weights) => {
                let weights = &weights[span];
                interleaved(cells.len(), |position| {
                    let (to, from) = ends(position);
                    y[to] += weights[position] * x[from];
                });
            }
        }
    }
}

/// Visits `0..count` as four streams in turn. Neighbouring entries often add to the same number,
/// and each would wait for the one before.
#[inline(always)]
fn interleaved(count: usize, mut visit: impl FnMut(usize)) {
    let quarter = count / 4;
    for position in 0..quarter {
        visit(position);
        visit(position + quarter);
        visit(position + 2 * quarter);
        visit(position + 3 * quarter);
    }
    (4 * quarter..count).for_each(visit);
}
