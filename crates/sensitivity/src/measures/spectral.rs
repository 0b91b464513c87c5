//! The Perron root and the Perron communicability.

use netsens_perron::{Delta, Perron, Solution};

use crate::factors::{Factors, LowRank};
use crate::scores::{Regularization, ScoreMatrix};
use crate::{Analysis, Diagnostics, Error, Estimate, Measure, Scores, Wide};

/// Past this exponent not even the exponent of the exponential has a known last digit.
const MAX_EXPONENT: f64 = 1e18;

pub(crate) fn solve<'a>(analysis: &Analysis<'a>) -> Result<Solution<'a>, Error> {
    Ok(Perron::new(analysis.network).delta(analysis.delta).tolerance(analysis.tolerance).solve()?)
}

pub(crate) fn diagnostics(solution: &Solution<'_>) -> Diagnostics {
    Diagnostics {
        method: solution.method(),
        steps: solution.steps(),
        products: solution.products(),
        error_estimate: solution.error_estimate(),
    }
}

pub(crate) fn regularization(solution: &Solution<'_>) -> Regularization {
    Regularization { delta: solution.delta(), dominates: solution.describes_delta() }
}

pub(crate) fn root(solution: &Solution<'_>) -> Estimate {
    Estimate::relative(solution.root().into(), solution.root_error())
}

fn communicability(solution: &Solution<'_>, beta: f64) -> Result<Estimate, Error> {
    let exponent = beta * solution.root();
    if exponent > MAX_EXPONENT {
        return Err(netsens_krylov::Error::Overflow.into());
    }
    if solution.root() == 0.0 {
        return Ok(Estimate::relative(Wide::ZERO, 0.0));
    }
    let logarithm = solution.ln_communicability(beta);
    let error = (1.0 + exponent) * solution.root_error() + f64::EPSILON * logarithm.abs();
    Ok(Estimate::relative(Wide::exp(logarithm), error + solution.error_estimate()))
}

/// The value alone. With `δ` fixed at 0 it is the limit for small `δ`, which every network has.
pub(super) fn value(analysis: &Analysis<'_>) -> Result<Estimate, Error> {
    let solution = if analysis.delta == Delta::Fixed(0.0) {
        Perron::new(analysis.network).tolerance(analysis.tolerance).limit()?
    } else {
        solve(analysis)?
    };
    match analysis.measure {
        Measure::Root => Ok(root(&solution)),
        _ => communicability(&solution, analysis.beta),
    }
}

pub(crate) fn scores<'a>(
    analysis: &Analysis<'a>,
    solution: &Solution<'_>,
) -> Result<Scores<'a>, Error> {
    let mut diagnostics = diagnostics(solution);
    let (right, left) = (solution.right(), solution.left());
    let (value, factors, scale) = if analysis.measure == Measure::Root {
        (
            root(solution),
            LowRank::new(left.to_vec(), right.to_vec(), 1),
            solution.condition().into(),
        )
    } else {
        // Divided by the value, the derivative is `c y xᵀ + u xᵀ / a + y vᵀ / b`, where `a` and `b`
        // are the sums of `x` and `y`, and `u xᵀ` and `y vᵀ` the derivatives of those sums.
        let value = communicability(solution, analysis.beta)?;
        let sums = solution.sum_gradients()?;
        diagnostics.steps += sums.steps;
        diagnostics.products += sums.products;
        diagnostics.error_estimate += sums.error_estimate;
        let (a, b) = (right.iter().sum::<f64>(), left.iter().sum::<f64>());
        let c = solution.condition() * analysis.beta / -(-analysis.beta * solution.root()).exp_m1();
        let p = left.iter().zip(&sums.u).flat_map(|(&y, &u)| [y + u / a / c, y]);
        let q = right.iter().zip(&sums.v).flat_map(|(&x, &v)| [x, v / b / c]);
        (value, LowRank::new(p.collect(), q.collect(), 2), value.value() * c.into())
    };
    let resolution = Wide::from(factors.size()) * diagnostics.error_estimate.into();
    let ratio_error = solution.root_error();
    Ok(Scores {
        analysis: *analysis,
        value,
        matrix: ScoreMatrix { factors: Factors::Plain(factors), scale, resolution, ratio_error },
        diagnostics,
        regularization: regularization(solution),
    })
}
