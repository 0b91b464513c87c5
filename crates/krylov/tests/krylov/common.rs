//! Seeded matrices and vectors.

use fastrand::Rng;
use netsens_krylov::faer::{ColRef, Mat};

pub(crate) fn random_vector(rng: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| 2.0 * rng.f64() - 1.0).collect()
}

/// A matrix whose norm is about `size`.
pub(crate) fn random_matrix(rng: &mut Rng, order: usize, size: f64, symmetric: bool) -> Mat<f64> {
    let entries = random_vector(rng, order * order);
    Mat::from_fn(order, order, |i, j| {
        let (i, j) = if symmetric { (i.min(j), i.max(j)) } else { (i, j) };
        size * entries[i * order + j] / (order as f64).sqrt()
    })
}

pub(crate) fn column(vector: &[f64]) -> Mat<f64> {
    ColRef::from_slice(vector).as_mat().to_owned()
}

/// The largest difference, relative to the largest entry of `exact`.
pub(crate) fn relative_error(found: &Mat<f64>, exact: &Mat<f64>) -> f64 {
    (found - exact).norm_max() / exact.norm_max()
}

/// The second difference with zero ends: `y = -2 x + neighbours`.
pub(crate) fn second_difference(x: &[f64], y: &mut [f64]) {
    for (i, y) in y.iter_mut().enumerate() {
        *y = x.get(i.wrapping_sub(1)).unwrap_or(&0.0) - 2.0 * x[i] + x.get(i + 1).unwrap_or(&0.0);
    }
}
