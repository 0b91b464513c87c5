//! The adjacency matrix as an operator: the sparse product that every measure spends its time in.

mod block;
mod long_rows;
mod regularized;
mod slices;
mod tiles;

use std::sync::Arc;

use netsens_krylov::{LinOp, TransposeOp};
use rayon::prelude::*;
pub use regularized::Regularized;

use crate::Network;
use crate::assemble::Rows;
use slices::{Slices, WINDOW};
use tiles::Tiles;

/// Below this many entries a product takes less time than waking another thread.
const THREADED_ENTRIES: usize = 100_000;

/// The adjacency matrix `A` of a network, laid out for fast products with `A` and `Aᵀ`.
///
/// An entry takes 4 bytes, and weights are stored and read only if the network has any. A directed
/// network of few nodes is stored twice, and an undirected one with long rows is not copied at all.
/// Building costs a few products.
/// Large products run on rayon, with the same result for any number of threads.
/// A product with a block reads the matrix once, and is fastest for a multiple of 16 vectors.
#[derive(Debug, Clone)]
pub struct Adjacency {
    nodes: usize,
    symmetric: bool,
    entries: usize,
    longest_sum: usize,
    layout: Layout,
}

#[derive(Debug, Clone)]
enum Layout {
    Tiles(Tiles),
    /// The matrix, and its transpose unless it is symmetric.
    Slices(Slices, Option<Slices>),
    /// The network's own, if it is undirected.
    LongRows(Arc<Rows>),
}

impl Adjacency {
    /// Lays out the adjacency matrix of `network`.
    pub fn new(network: &Network) -> Self {
        let (symmetric, threaded) =
            (!network.is_directed(), network.entry_count() >= THREADED_ENTRIES);
        let rows = &*network.rows;
        let layout = if !Slices::suit(rows) {
            Layout::Tiles(Tiles::new(rows, threaded))
        } else if symmetric && long_rows::suit(rows) {
            Layout::LongRows(network.rows.clone())
        } else if symmetric {
            Layout::Slices(Slices::new(rows), None)
        } else {
            let (own, other) = (|| Slices::new(rows), || Some(Slices::new(&rows.transposed())));
            let (transpose, own) =
                if threaded { rayon::join(other, own) } else { (other(), own()) };
            Layout::Slices(own, transpose)
        };
        let longest_column = match &layout {
            Layout::Tiles(tiles) if !symmetric => tiles.longest_column(threaded),
            Layout::Slices(_, Some(transpose)) => transpose.longest_row(),
            _ => 0,
        };
        let lengths = rows.starts.windows(2).map(|ends| ends[1] - ends[0]);
        let longest_sum = lengths.fold(longest_column, usize::max);
        Self {
            nodes: network.node_count(),
            symmetric,
            entries: network.entry_count(),
            longest_sum,
            layout,
        }
    }

    /// The bytes that [`Adjacency::new`] would hold on the heap for `network`, in constant time.
    ///
    /// While it lays out a directed network that is stored twice, it needs about half as much again.
    pub fn bytes(network: &Network) -> u64 {
        let rows = &*network.rows;
        let entry = size_of::<u32>() + if network.is_weighted() { size_of::<f64>() } else { 0 };
        let entries = network.entry_count() as u64 * entry as u64;
        if !network.is_directed() && long_rows::suit(rows) {
            0
        } else if Slices::suit(rows) {
            (entries + Slices::index_bytes(rows)) * if network.is_directed() { 2 } else { 1 }
        } else {
            entries + Tiles::index_bytes(rows)
        }
    }

    /// The most terms in an entry of `A x` or `Aᵀ x`: the largest out-degree or in-degree. Like
    /// terms round alike, so the rounding error of a product can grow in proportion to it.
    pub fn longest_sum(&self) -> usize {
        self.longest_sum
    }

    fn product<const TRANSPOSED: bool>(&self, x: &[f64], y: &mut [f64]) {
        assert!(x.len() == self.nodes && y.len() == self.nodes, "a vector has the wrong length");
        let threaded = self.entries >= THREADED_ENTRIES;
        match &self.layout {
            // Both products are equal. In the transposed one, consecutive entries seldom add to the
            // same number, so fewer additions wait for each other.
            Layout::Tiles(tiles) if self.symmetric => tiles.product::<true>(x, y, threaded),
            Layout::Tiles(tiles) => tiles.product::<TRANSPOSED>(x, y, threaded),
            Layout::Slices(_, Some(transpose)) if TRANSPOSED => transpose.product(x, y, threaded),
            Layout::Slices(rows, _) => rows.product(x, y, threaded),
            Layout::LongRows(rows) => long_rows::product(rows, x, y, threaded),
        }
    }

    fn block_product(&self, transposed: bool, width: usize, x: &[f64], y: &mut [f64]) {
        let length = self.nodes * width;
        assert!(x.len() == length && y.len() == length, "a block has the wrong size");
        let transposed = transposed && !self.symmetric;
        let rows = match &self.layout {
            Layout::Tiles(tiles) if transposed => tiles.width(),
            _ => WINDOW,
        };
        let fill = |(task, y): (usize, &mut [f64])| {
            let first = task * rows;
            y.fill(0.0);
            match &self.layout {
                Layout::Tiles(tiles) if transposed => tiles.add_block_columns(first, width, x, y),
                Layout::Tiles(tiles) => tiles.add_block_rows(first, width, x, y),
                Layout::Slices(_, Some(transpose)) if transposed => {
                    transpose.add_block_rows(first, width, x, y)
                }
                Layout::Slices(matrix, _) => matrix.add_block_rows(first, width, x, y),
                Layout::LongRows(rows) => long_rows::add_block_rows(rows, first, width, x, y),
            }
        };
        if self.entries * width >= 2 * THREADED_ENTRIES {
            y.par_chunks_mut(rows * width).enumerate().for_each(fill);
        } else if width > 0 {
            y.chunks_mut(rows * width).enumerate().for_each(fill);
        }
    }
}

impl LinOp for Adjacency {
    fn dim(&self) -> usize {
        self.nodes
    }

    fn apply(&self, x: &[f64], y: &mut [f64]) {
        self.product::<false>(x, y);
    }

    fn apply_block(&self, width: usize, x: &[f64], y: &mut [f64]) {
        self.block_product(false, width, x, y);
    }

    fn is_symmetric(&self) -> bool {
        self.symmetric
    }
}

impl TransposeOp for Adjacency {
    fn apply_transpose(&self, x: &[f64], y: &mut [f64]) {
        self.product::<true>(x, y);
    }

    fn apply_transpose_block(&self, width: usize, x: &[f64], y: &mut [f64]) {
        self.block_product(true, width, x, y);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Direction::{Directed, Undirected};

    pub(super) fn allocated<T>(vector: &Vec<T>) -> u64 {
        (vector.capacity() * size_of::<T>()) as u64
    }

    #[test]
    fn bytes_are_those_allocated() {
        for (nodes, degree, has_slices) in [(1, 1, false), (501, 9, true), (70_000, 2, false)] {
            for (direction, weight) in
                [(Directed, 1.0), (Directed, 0.5), (Undirected, 1.0), (Undirected, 0.5)]
            {
                let edges = (0..nodes)
                    .flat_map(|node| (1..=degree).map(move |k| (node, (node + k) % nodes, weight)));
                let network = Network::from_edges(nodes, direction, edges).unwrap();
                let layout = Adjacency::new(&network).layout;
                assert_eq!(matches!(layout, Layout::Slices(..)), has_slices);
                let held = match &layout {
                    Layout::Tiles(tiles) => tiles.allocated(),
                    Layout::LongRows(_) => 0,
                    Layout::Slices(rows, transpose) => {
                        rows.allocated() + transpose.as_ref().map_or(0, Slices::allocated)
                    }
                };
                assert_eq!(Adjacency::bytes(&network), held, "{nodes} {direction:?} {weight}");
            }
        }
    }
}
