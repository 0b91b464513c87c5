//! A method's results on many pairs, in a few numbers.

use super::rank::ratio;
use super::{Approximation, Failure};
use crate::Wide;

/// How a method did on some pairs. The means and errors are `None` if it failed on all of them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The pairs that it ran on.
    pub pairs: usize,
    /// Those that gave no result. They count in none of the following.
    pub failures: usize,
    /// The mean number of steps.
    pub mean_steps: Option<f64>,
    /// The sum of the products.
    pub products: usize,
    /// The median of the errors, each relative to its exact value.
    pub median_error: Option<f64>,
    /// The largest of them.
    pub max_error: Option<f64>,
}

impl Statistics {
    /// Sums up results, each of which comes with its exact value.
    pub fn new(results: impl IntoIterator<Item = (Result<Approximation, Failure>, f64)>) -> Self {
        let (mut pairs, mut steps, mut products, mut errors) = (0, 0, 0, Vec::new());
        for (result, exact) in results {
            pairs += 1;
            if let Ok(result) = result {
                (steps, products) = (steps + result.steps, products + result.products);
                let error = Wide::from(result.sensitivity) - exact.into();
                errors.push(ratio(error.abs(), exact.abs().into()));
            }
        }
        errors.sort_by(f64::total_cmp);
        let count = errors.len();
        Self {
            pairs,
            failures: pairs - count,
            mean_steps: (count > 0).then(|| steps as f64 / count as f64),
            products,
            median_error: (count > 0).then(|| errors[(count - 1) / 2].midpoint(errors[count / 2])),
            max_error: errors.last().copied(),
        }
    }
}
