//! Small operations on vectors.

use faer::ColRef;
use faer::linalg::matmul::dot::inner_prod;
use faer::{Conj, RowRef};

pub(crate) fn dot(x: &[f64], y: &[f64]) -> f64 {
    inner_prod(RowRef::from_slice(x), Conj::No, ColRef::from_slice(y), Conj::No)
}

pub(crate) fn sum(x: &[f64]) -> f64 {
    ColRef::from_slice(x).sum()
}

pub(crate) fn norm(x: &[f64]) -> f64 {
    ColRef::from_slice(x).norm_l2()
}

/// The largest magnitude.
pub(crate) fn peak(x: &[f64]) -> f64 {
    ColRef::from_slice(x).norm_max()
}

/// The position of the first largest entry, leaving out `except`.
pub(crate) fn largest(x: &[f64], except: Option<usize>) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for (index, &entry) in x.iter().enumerate() {
        if entry > best.1 && Some(index) != except {
            best = (index, entry);
        }
    }
    best.0
}

/// Scales to unit length, and tells whether that was possible.
pub(crate) fn normalize(x: &mut [f64]) -> bool {
    let factor = norm(x).recip();
    x.iter_mut().for_each(|x| *x *= factor);
    factor.is_finite() && factor > 0.0
}

/// `y += factor x`.
pub(crate) fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// Removes the multiple of `own` that makes `vector` orthogonal to `other`, and returns its size.
pub(crate) fn deflate(vector: &mut [f64], own: &[f64], other: &[f64]) -> f64 {
    let multiple = dot(other, vector) / dot(other, own);
    add_multiple(vector, -multiple, own);
    multiple
}

/// The largest difference, relative to the largest entry of `x`.
pub(crate) fn distance(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| (x - y).abs()).fold(0.0, f64::max) / peak(x)
}

/// The same numbers between -0.5 and 0.5 on every run, with no symmetry that a network could share.
pub(crate) fn noise(count: usize, seed: u64) -> Vec<f64> {
    let mut generator = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| generator.f64() - 0.5).collect()
}
