//! Rough columns of the exponential, from the Lanczos vectors of a quadrature.

use super::jacobi::Jacobi;
use super::recurrence::{PIECE, Recurrences};
use crate::kernels::{by_lanes, keep_rows_apart, vectorized};

/// `N` columns from [`diagonal_and_columns`](super::GaussRadau::diagonal_and_columns), and the room that they are made in.
#[derive(Debug, Clone)]
pub struct RoughColumns<const N: usize> {
    /// In the end their `image` holds the columns. So less memory has to stay in the cache.
    pub(super) vectors: Recurrences<N>,
    pub(super) basis: RoughBasis<N>,
    errors: [f64; N],
}

/// The Lanczos vectors one after another, and where each ends. Single precision is enough for them.
#[derive(Debug, Clone, Default)]
pub(super) struct RoughBasis<const N: usize> {
    rows: Vec<[f32; N]>,
    ends: Vec<usize>,
}

impl<const N: usize> RoughBasis<N> {
    pub(super) fn clear(&mut self) {
        self.ends.clear();
    }

    /// The room for one more vector.
    pub(super) fn append(&mut self, length: usize) -> &mut [[f32; N]] {
        let start = self.ends.last().copied().unwrap_or(0);
        self.ends.push(start + length);
        self.rows.resize(self.rows.len().max(start + length), [0.0; N]);
        &mut self.rows[start..start + length]
    }

    fn vectors(&self) -> Vec<&[[f32; N]]> {
        let starts = [0].iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.rows[start..end]).collect()
    }
}

impl<const N: usize> Default for RoughColumns<N> {
    fn default() -> Self {
        Self { vectors: Recurrences::new(), basis: RoughBasis::default(), errors: [0.0; N] }
    }
}

impl<const N: usize> RoughColumns<N> {
    /// The entries, row by row. Rows past the end are 0.
    pub fn rows(&self) -> &[[f64; N]] {
        &self.vectors.image
    }

    /// A bound on the norm of the error of each column. It may be infinite if the ceiling is above 350.
    pub fn errors(&self) -> [f64; N] {
        self.errors.map(|error| if error.is_nan() { f64::INFINITY } else { error })
    }

    /// Forms the columns and their errors, from the `matrix` that belongs to the basis.
    pub(super) fn form(&mut self, mut matrix: Jacobi<N>, ceiling: f64) {
        let (rows, vectors) = (&mut self.vectors.image, self.basis.vectors());
        let coordinates = matrix.first_column(1.0, ceiling);
        rows.resize(vectors.last().map_or(0, |last| last.len()), [0.0; N]);
        vectorized(
            #[inline(always)]
            || combine(rows, &coordinates, &vectors),
        );
        // The approximation solves `y' = A y` but for a flow out of the last row, which can then grow
        // no faster than by the ceiling. One more row with that on its diagonal collects all of it.
        matrix.push([ceiling; N], [0.0; N]);
        let missed = matrix.first_column(1.0, 2.0 * ceiling)[coordinates.len()];
        let rounding =
            16.0 * f64::EPSILON * coordinates.len() as f64 * ceiling.exp_m1() * (1.0 + ceiling);
        let size = |k: usize| coordinates.iter().map(|factor| factor[k].abs()).sum::<f64>();
        self.errors = by_lanes(|k| missed[k] + f64::from(f32::EPSILON) * size(k) + rounding);
    }
}

/// The sum of the vectors times their coordinates, a piece at a time, which stays in cache.
#[inline(always)]
fn combine<const N: usize>(
    rows: &mut [[f64; N]],
    coordinates: &[[f64; N]],
    vectors: &[&[[f32; N]]],
) {
    for (first, piece) in (0..).step_by(PIECE).zip(rows.chunks_mut(PIECE)) {
        piece.fill([0.0; N]);
        for (&factor, vector) in coordinates.iter().zip(vectors) {
            for (row, x) in piece.iter_mut().zip(vector.get(first..).unwrap_or(&[])) {
                let (sum, x) = (*row, *x);
                *row = by_lanes(|k| sum[k] + factor[k] * f64::from(x[k]));
                keep_rows_apart();
            }
        }
    }
}
