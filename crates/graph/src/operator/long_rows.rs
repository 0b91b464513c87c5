//! Products with the network's own rows. Where those are long, as in a full matrix, a layout would gain
//! nothing, and take as long to build as ten products.

use rayon::prelude::*;

use super::block::add_rows;
use super::slices::{Slices, WINDOW, row_sum};
use crate::assemble::Rows;

const MIN_MEAN_LENGTH: usize = 256;

pub(super) fn suit(matrix: &Rows) -> bool {
    Slices::suit(matrix) && matrix.indices.len() >= MIN_MEAN_LENGTH * matrix.nodes()
}

pub(super) fn product(matrix: &Rows, x: &[f64], y: &mut [f64], threaded: bool) {
    let fill = |(window, y): (usize, &mut [f64])| {
        for (row, y) in (window * WINDOW..).zip(y) {
            let columns = matrix.columns(row);
            *y = match &matrix.weights {
                None => row_sum(columns, columns, &|column, _| x[column as usize]),
                Some(weights) => row_sum(columns, &weights[matrix.span(row)], &|column, weight| {
                    weight * x[column as usize]
                }),
            };
        }
    };
    if threaded {
        y.par_chunks_mut(WINDOW).enumerate().for_each(fill);
    } else {
        y.chunks_mut(WINDOW).enumerate().for_each(fill);
    }
}

/// Adds the rows from `first` on of the product with a block to `y`.
pub(super) fn add_block_rows(matrix: &Rows, first: usize, width: usize, x: &[f64], y: &mut [f64]) {
    for (row, sum) in (first..).zip(y.chunks_mut(width)) {
        let entry = |position| (matrix.indices[position] as usize, matrix.weight_at(position));
        add_rows(sum, x, matrix.span(row).map(entry));
    }
}
