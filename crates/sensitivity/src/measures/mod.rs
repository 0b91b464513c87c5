//! The five measures, each as a value and two thin factors.

mod centrality;
pub(crate) mod spectral;

use crate::scores::Regularization;
use crate::walks::{self, Measured, Side};
use crate::{Analysis, Error, Estimate, Scores};

/// What is measured, and so what a pair's score is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Measure {
    /// The total communicability `1ᵀ (exp(A) - I) 1`, and its derivative in each weight.
    #[default]
    Total,
    /// The Perron communicability `(exp(ρ) - 1) (1ᵀ x) (1ᵀ y)`, for the Perron root `ρ` and its
    /// unit right and left vectors `x` and `y`, and its exact derivative.
    Perron,
    /// The Perron root, and its derivative `yᵢ xⱼ / yᵀ x`.
    Root,
    /// Arrigo and Benzi's edge total communicability `(exp(A) 1)ᵢ (exp(Aᵀ) 1)ⱼ`. The value is the
    /// sum over all `i` and `j`.
    Etc,
    /// Their generalization: the hub communicability of `i` times the authority communicability of
    /// `j`. The value is the sum over all `i` and `j`.
    Egtc,
}

impl Measure {
    /// The name in lower case, such as `total`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Total => "total",
            Self::Perron => "perron",
            Self::Root => "root",
            Self::Etc => "etc",
            Self::Egtc => "egtc",
        }
    }

    /// Whether a score is the rate at which the value grows with a weight.
    pub fn is_derivative(self) -> bool {
        matches!(self, Self::Total | Self::Perron | Self::Root)
    }
}

pub(crate) fn scores<'a>(analysis: &Analysis<'a>) -> Result<Scores<'a>, Error> {
    let Measured { value, matrix, diagnostics } = match analysis.measure {
        Measure::Perron | Measure::Root => {
            return spectral::scores(analysis, &spectral::solve(analysis)?);
        }
        Measure::Total => walks::gradient(analysis)?,
        Measure::Etc | Measure::Egtc => centrality::scores(analysis)?,
    };
    let regularization = Regularization::default();
    Ok(Scores { analysis: *analysis, value, matrix, diagnostics, regularization })
}

pub(crate) fn value(analysis: &Analysis<'_>) -> Result<Estimate, Error> {
    if analysis.network.node_count() == 0 {
        return Err(Error::NoEdges);
    }
    match analysis.measure {
        Measure::Total => Ok(walks::totals(analysis, Side::Leaving)?.sum()),
        Measure::Perron | Measure::Root => spectral::value(analysis),
        Measure::Etc | Measure::Egtc => Ok(centrality::scores(analysis)?.value),
    }
}
