//! Bounds on diagonal entries of `exp(A) - I`, by Gauss and Gauss-Radau quadrature.

mod columns;
mod jacobi;
mod recurrence;

use std::array::from_fn;

pub use columns::RoughColumns;

use crate::Error;
use crate::kernels::vectorized;
use columns::RoughBasis;
use jacobi::Jacobi;
use recurrence::Recurrences;

/// A rule of so many steps is exact for more terms than count, since the ceiling is below 700.
const MAX_STEPS: usize = 700;
/// Radau's node stays this far above the ceiling, so that no pivot comes near 0.
const CLEARANCE: f64 = 1.001;

/// Encloses diagonal entries of `exp(A) - I` for a symmetric `A` (Golub and Meurant, 2010).
///
/// Lanczos's recurrence from the unit vector `eᵢ` gives a tridiagonal matrix. The first entry of its
/// exponential is Gauss's rule, a lower bound. One more row, which puts an eigenvalue at a bound on
/// those of `A`, gives the Gauss-Radau rule, an upper bound. They meet after about `6 + 1.4 √‖A‖`
/// steps. The rules need no basis, so `N` recurrences share each product and keep two vectors each.
///
/// ```
/// use netsens_krylov::GaussRadau;
///
/// // A swaps two entries, so the diagonal of exp(A) is cosh(1).
/// let swap = |x: &[[f64; 1]], y: &mut Vec<[f64; 1]>| {
///     y.extend([*x.get(1).unwrap_or(&[0.0]), x[0]]);
///     Ok(())
/// };
/// let [lower, upper] = GaussRadau::new(1.0, 1e-12)?.diagonal(1, swap)?;
/// assert!((lower[0] + 1.0 - 1_f64.cosh()).abs() < 1e-12 && upper[0] - lower[0] < 1e-12);
/// # Ok::<(), netsens_krylov::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct GaussRadau {
    ceiling: f64,
    tolerance: f64,
}

impl GaussRadau {
    /// For an operator whose eigenvalues have no magnitude above `ceiling`. The bounds are to meet
    /// within the relative `tolerance`.
    ///
    /// # Errors
    /// If the ceiling is not between 0 and 700, or the tolerance not between 0 and 1.
    pub fn new(ceiling: f64, tolerance: f64) -> Result<Self, Error> {
        crate::error::check_tolerance(tolerance)?;
        if !(0.0..=MAX_STEPS as f64).contains(&ceiling) {
            return Err(Error::BadOption { name: "ceiling", value: ceiling });
        }
        Ok(Self { ceiling: (CLEARANCE * ceiling).max(f64::MIN_POSITIVE), tolerance })
    }

    /// The lower and the upper bounds on the first `count` diagonal entries, for a `count` up to `N`.
    ///
    /// `product(x, y)` appends the rows of `A x` to the empty `y`, and at least as many as `x` has.
    /// Rows past the end of either are 0. So a sparse operator that numbers its rows as they are
    /// reached need only work near the first ones.
    ///
    /// # Errors
    /// Those of `product`.
    #[inline(always)]
    pub fn diagonal<const N: usize>(
        &self,
        count: usize,
        product: impl FnMut(&[[f64; N]], &mut Vec<[f64; N]>) -> Result<(), Error>,
    ) -> Result<[[f64; N]; 2], Error> {
        Ok(self.run(count, product, &mut Recurrences::new(), None)?.0)
    }

    /// The [`diagonal`](Self::diagonal), and in `columns` the first `count` columns of `exp(A) - I` with
    /// about half its digits. They come from the same Lanczos vectors, at no further product.
    ///
    /// # Errors
    /// Those of `product`.
    #[inline(always)]
    pub fn diagonal_and_columns<const N: usize>(
        &self,
        count: usize,
        product: impl FnMut(&[[f64; N]], &mut Vec<[f64; N]>) -> Result<(), Error>,
        columns: &mut RoughColumns<N>,
    ) -> Result<[[f64; N]; 2], Error> {
        columns.basis.clear();
        let (bounds, matrix) =
            self.run(count, product, &mut columns.vectors, Some(&mut columns.basis))?;
        columns.form(matrix, self.ceiling);
        Ok(bounds)
    }

    /// The bounds, and the matrix that they came from. A `basis` gets the Lanczos vectors.
    #[inline(always)]
    fn run<const N: usize>(
        &self,
        count: usize,
        mut product: impl FnMut(&[[f64; N]], &mut Vec<[f64; N]>) -> Result<(), Error>,
        vectors: &mut Recurrences<N>,
        mut basis: Option<&mut RoughBasis<N>>,
    ) -> Result<([[f64; N]; 2], Jacobi<N>), Error> {
        vectors.restart(count);
        let mut matrix = Jacobi::default();
        let (mut lower, mut upper) = ([0.0; N], [self.ceiling.exp(); N]);
        // What elimination takes from the next pivot of `ceiling I - T`, and the first term of the
        // series that Gauss's rule misses.
        let (mut eliminated, mut missed) = ([0.0; N], [1.0; N]);
        let is_small =
            |gap: [f64; N], of: [f64; N]| (0..N).all(|k| gap[k] <= self.tolerance * of[k]);
        for step in 1..=MAX_STEPS {
            vectors.image.clear();
            product(&vectors.current, &mut vectors.image)?;
            let kept = basis.as_mut().map(|basis| basis.append(vectors.current.len()));
            let (diagonal, below) = vectorized(
                #[inline(always)]
                || vectors.step(kept.unwrap_or_default()),
            );
            matrix.push(diagonal, below);
            eliminated =
                from_fn(|k| below[k].powi(2) / (self.ceiling - diagonal[k] - eliminated[k]));
            missed = from_fn(|k| missed[k] * below[k].powi(2) / (2 * step * (2 * step - 1)) as f64);
            if !is_small(missed, upper) && step < MAX_STEPS {
                continue;
            }
            let rule = |matrix: &Jacobi<N>| {
                vectorized(
                    #[inline(always)]
                    || matrix.first_entry(self.ceiling),
                )
            };
            lower = rule(&matrix);
            matrix.push(from_fn(|k| self.ceiling - eliminated[k]), [0.0; N]);
            upper = rule(&matrix);
            matrix.pop();
            if is_small(from_fn(|k| upper[k] - lower[k]), lower) {
                break;
            }
        }
        Ok(([lower, upper], matrix))
    }
}
