//! The Lanczos factorization of a symmetric operator.

use std::ops::Deref;

use crate::{Arnoldi, Error, LinOp, Step};

/// The [`Arnoldi`] factorization of a symmetric operator, whose `H` is symmetric and tridiagonal.
///
/// A step subtracts the last two vectors only. It then measures the overlaps with all the others,
/// and reorthogonalizes when one passes `1e-14`. It dereferences to [`Arnoldi`] for its results.
#[derive(Debug, Clone)]
pub struct Lanczos<'a>(Arnoldi<'a>);

impl<'a> Lanczos<'a> {
    /// A factorization of dimension 0. The caller vouches that the operator is symmetric.
    ///
    /// # Errors
    /// As for [`Arnoldi::new`].
    pub fn new(operator: &'a dyn LinOp, start: &[f64]) -> Result<Self, Error> {
        let mut arnoldi = Arnoldi::new(operator, start)?;
        arnoldi.symmetric = true;
        Ok(Self(arnoldi))
    }

    /// Takes one step. Once the space is invariant, this does nothing.
    pub fn expand(&mut self) -> Step {
        self.0.expand()
    }
}

impl<'a> Deref for Lanczos<'a> {
    type Target = Arnoldi<'a>;

    fn deref(&self) -> &Arnoldi<'a> {
        &self.0
    }
}
