//! The loops over vectors that the solvers use, for methods of your own.
//!
//! They use the processor's widest vector instructions, and give the same bits on all processors.
//! Of two vectors of different lengths, the longer one is cut short.

use crate::kernels::{PIECE, is_safe_square, piece_add_multiple, piece_dot, piece_peak};
pub use crate::kernels::{by_lanes, vectorized};

/// `xᵀ y`.
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    let length = x.len().min(y.len());
    vectorized(
        #[inline(always)]
        || {
            let mut sum = 0.0;
            for (x, y) in x[..length].chunks(PIECE).zip(y[..length].chunks(PIECE)) {
                sum += piece_dot(x, y);
            }
            sum
        },
    )
}

/// The sum of the entries, with a rounding error that grows with the logarithm of their number.
pub fn sum(x: &[f64]) -> f64 {
    if x.len() > PIECE / 2 {
        let (first, second) = x.split_at(x.len() / 2);
        return sum(first) + sum(second);
    }
    let (groups, rest) = x.as_chunks::<8>();
    let lanes = groups.iter().fold([0.0; 8], |sums, x| std::array::from_fn(|i| sums[i] + x[i]));
    lanes.iter().chain(rest).sum()
}

/// The Euclidean norm, whatever the size of the entries.
pub fn norm(x: &[f64]) -> f64 {
    let square = dot(x, x);
    if is_safe_square(square) || square.is_nan() {
        square.sqrt()
    } else {
        faer::ColRef::from_slice(x).norm_l2()
    }
}

/// The largest magnitude, which is not finite if any entry is not.
pub fn peak(x: &[f64]) -> f64 {
    vectorized(
        #[inline(always)]
        || piece_peak(x),
    )
}

/// `y += factor x`.
pub fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    vectorized(
        #[inline(always)]
        || piece_add_multiple(y, factor, x),
    );
}
