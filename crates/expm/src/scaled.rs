//! The same functions for results that leave `f64`, as a matrix times a power of two.
//!
//! `exp(A)` overflows once an eigenvalue passes 709. Here the ratios between entries stay as
//! accurate as ever, and the common scale has a relative error of about `1e-16 ‖A‖`.

use faer::{Mat, MatRef};

use crate::Error;
use crate::blocks::{Blocks, scale};
use crate::squaring::{Form, Range, exponential};

/// The matrix `matrix() * 2^exponent()`.
#[derive(Debug, Clone)]
pub struct Scaled {
    pub(crate) matrix: Mat<f64>,
    pub(crate) exponent: i64,
}

impl Scaled {
    pub(crate) fn new(matrix: Mat<f64>, exponent: i64) -> Self {
        Self { matrix, exponent }
    }

    /// The same value, with its largest entry near `2^target`.
    pub(crate) fn normalized(mut matrix: Mat<f64>, exponent: i64, target: i64) -> Self {
        let largest = matrix.norm_max();
        if largest == 0.0 || !largest.is_finite() {
            return Self { matrix, exponent };
        }
        let shift = largest.log2().floor() as i64 - target;
        shift_by(&mut matrix, -shift);
        Self { matrix, exponent: exponent + shift }
    }

    /// The entries without their scale. Unless all are zero, the largest is between 0.5 and 2.
    pub fn matrix(&self) -> MatRef<'_, f64> {
        self.matrix.as_ref()
    }

    /// The power of two that multiplies [`matrix`](Self::matrix).
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// The value as a plain matrix.
    ///
    /// # Errors
    /// If it does not fit in `f64`.
    pub fn into_matrix(mut self) -> Result<Mat<f64>, Error> {
        shift_by(&mut self.matrix, self.exponent);
        if self.exponent <= 0 || self.matrix.is_all_finite() {
            Ok(self.matrix)
        } else {
            Err(Error::Overflow)
        }
    }
}

/// The three nonzero blocks of `exp0([[A, E], [0, B]])`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Triangular {
    /// `exp0(A)`.
    pub upper_left: Scaled,
    /// The integral of `exp(s A) E exp((1 - s) B)` over `s` in `[0, 1]`.
    pub upper_right: Scaled,
    /// `exp0(B)`.
    pub lower_right: Scaled,
}

/// [`exp`](crate::exp) in scaled form.
///
/// # Errors
/// If `A` is not square or not finite, or has an eigenvalue past about `1e18`.
pub fn exp(a: MatRef<'_, f64>) -> Result<Scaled, Error> {
    Ok(exponential(Blocks::single(a)?, Form::Exp, Range::Extended)?.left)
}

/// [`exp0`](crate::exp0) in scaled form.
///
/// # Errors
/// As for [`exp`].
pub fn exp0(a: MatRef<'_, f64>) -> Result<Scaled, Error> {
    Ok(exponential(Blocks::single(a)?, Form::Exp0, Range::Extended)?.left)
}

/// `exp0([[A, E], [0, B]])` in scaled form. With `b` as `None`, `B` is `A`, and the upper right
/// block is the Fréchet derivative `L(A, E)`.
///
/// # Errors
/// As for [`exp`], and if `E` does not fit between `A` and `B`.
pub fn exp0_triangular(
    a: MatRef<'_, f64>,
    e: MatRef<'_, f64>,
    b: Option<MatRef<'_, f64>>,
) -> Result<Triangular, Error> {
    let blocks = exponential(Blocks::triangular(a, e, b)?, Form::Exp0, Range::Extended)?;
    Ok(Triangular {
        upper_left: blocks.left.clone(),
        lower_right: blocks.right().clone(),
        upper_right: blocks.into_coupling(),
    })
}

/// `2^exponent`, or 0 or infinity outside the range of `f64`.
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    (exponent as f64).exp2()
}

/// Multiplies by `2^exponent` in steps, since that factor alone may not fit in `f64`.
fn shift_by(matrix: &mut Mat<f64>, exponent: i64) {
    let mut remaining = exponent.clamp(-3000, 3000);
    while remaining != 0 {
        let step = remaining.clamp(-1000, 1000);
        scale(matrix, power_of_two(step));
        remaining -= step;
    }
}
