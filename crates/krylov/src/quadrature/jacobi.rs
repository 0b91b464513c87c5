//! Several tridiagonal matrices side by side, and their exponentials.

use crate::kernels::by_lanes;

/// The terms of a series past the order of the matrix. It is twice the highest ceiling.
const MAX_EXTRA_TERMS: usize = 1400;

/// `N` symmetric tridiagonal matrices, row by row.
#[derive(Default)]
pub(super) struct Jacobi<const N: usize> {
    diagonal: Vec<[f64; N]>,
    /// What joins each row to the next.
    below: Vec<[f64; N]>,
}

impl<const N: usize> Jacobi<N> {
    pub(super) fn push(&mut self, diagonal: [f64; N], below: [f64; N]) {
        self.diagonal.push(diagonal);
        self.below.push(below);
    }

    pub(super) fn pop(&mut self) {
        self.diagonal.pop();
        self.below.pop();
    }

    /// The first entry of `exp0`, which is `2 z₁ + zᵀ z` for the first column `z` of `exp0` of half
    /// the matrix. No eigenvalue may be above `ceiling`.
    #[inline(always)]
    pub(super) fn first_entry(&self, ceiling: f64) -> [f64; N] {
        let half = self.first_column(0.5, ceiling);
        half.iter().fold(half[0].map(|z| 2.0 * z), |sum, z| by_lanes(|k| sum[k] + z[k] * z[k]))
    }

    /// The first column of `exp0` of the matrix times `time`.
    #[inline(always)]
    pub(super) fn first_column(&self, time: f64, ceiling: f64) -> Vec<[f64; N]> {
        let order = self.diagonal.len();
        let (mut term, mut sums) = (vec![[0.0; N]; order + 1], vec![[0.0; N]; order]);
        term[0] = [1.0; N];
        // The series at the ceiling tells when to stop, once its terms have reached the last row.
        let (mut size, mut total) = (1.0, 1.0);
        for power in 1..=order + MAX_EXTRA_TERMS {
            let (factor, mut from_above) = (time / power as f64, [0.0; N]);
            for row in 0..order.min(power + 1) {
                let (own, next) = (term[row], term[row + 1]);
                let (diagonal, below) = (&self.diagonal[row], &self.below[row]);
                term[row] = by_lanes(|k| {
                    factor * (from_above[k] + diagonal[k] * own[k] + below[k] * next[k])
                });
                from_above = by_lanes(|k| below[k] * own[k]);
                sums[row] = by_lanes(|k| sums[row][k] + term[row][k]);
            }
            size *= ceiling * factor;
            total += size;
            if power > order && size <= f64::EPSILON * total * ceiling.min(1.0).powi(2) {
                break;
            }
        }
        sums
    }
}
