//! The scores of all pairs of nodes, for any measure.

use crate::factors::Factors;
use crate::{Analysis, Estimate, Measure, Wide};

/// How a result was computed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The method that ran: `lanczos`, `arnoldi`, `series`, `dense`, `two-sided-arnoldi` or
    /// `shift-invert`.
    pub method: &'static str,
    /// Its steps.
    pub steps: usize,
    /// Its products with the adjacency matrix or the transpose.
    pub products: usize,
    /// The estimated error, relative to the largest score.
    pub error_estimate: f64,
}

impl Diagnostics {
    /// Of two computations whose results are multiplied.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            method: if other.method == "arnoldi" { self.method } else { other.method },
            steps: self.steps.max(other.steps),
            products: self.products + other.products,
            error_estimate: self.error_estimate + other.error_estimate,
        }
    }
}

/// The matrix `factors * scale` of derivatives in single entries of `A`, or of centralities.
#[derive(Debug, Clone)]
pub(crate) struct ScoreMatrix {
    pub(crate) factors: Factors,
    pub(crate) scale: Wide,
    /// The absolute error of an entry of `factors`.
    pub(crate) resolution: Wide,
    /// The error of each entry relative to itself, when divided by the measure's value.
    pub(crate) ratio_error: f64,
}

/// The regularization that a Perron measure was computed with.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Regularization {
    pub(crate) delta: f64,
    pub(crate) dominates: bool,
}

/// The value of a measure and the score of every pair of nodes, held as two thin factors.
#[derive(Debug, Clone)]
pub struct Scores<'a> {
    pub(crate) analysis: Analysis<'a>,
    pub(crate) value: Estimate,
    pub(crate) matrix: ScoreMatrix,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) regularization: Regularization,
}

/// A pair of nodes with its score.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RankedEdge {
    /// The first node. In an undirected network it is the earlier one.
    pub source: usize,
    /// The second node.
    pub target: usize,
    /// The weight of the edge, or 0 if it is absent.
    pub weight: f64,
    /// The score.
    pub sensitivity: Estimate,
    /// The score divided by the measure's value.
    pub relative: Estimate,
}

impl RankedEdge {
    /// Weight times relative score: the share of the measure that a removal loses, to first order.
    pub fn loss(&self) -> Estimate {
        self.relative.times(self.weight.into())
    }
}

impl Scores<'_> {
    /// The measure that was scored.
    pub fn measure(&self) -> Measure {
        self.analysis.measure
    }

    /// The value of the measure.
    pub fn value(&self) -> Estimate {
        self.value
    }

    /// How the scores were computed.
    pub fn diagnostics(&self) -> Diagnostics {
        self.diagnostics
    }

    /// For the Perron measures, the `δ` of `A + δ 1 1ᵀ`, which is 0 if none was needed.
    pub fn delta(&self) -> Option<f64> {
        matches!(self.measure(), Measure::Perron | Measure::Root)
            .then_some(self.regularization.delta)
    }

    /// Whether the scores say more about `δ` than about the network, as on an acyclic one.
    pub fn describes_delta(&self) -> bool {
        self.regularization.dominates
    }

    /// The score of a pair. In an undirected network a derivative is along both `(source, target)`
    /// and `(target, source)`, so that it is the rate of growth with the edge's weight.
    ///
    /// # Panics
    /// If a node is outside the network.
    pub fn score(&self, source: usize, target: usize) -> Estimate {
        let (source, target) = self.canonical(source, target);
        let both_ways = source != target
            && !self.analysis.network.is_directed()
            && self.measure().is_derivative();
        let entry = self.matrix.factors.entry(source, target);
        // Wide factors have no negative entries, so their zeros are exact.
        let is_exact = entry == Wide::ZERO && matches!(self.matrix.factors, Factors::Wide(_));
        let resolution = if is_exact { Wide::ZERO } else { self.matrix.resolution };
        // Only the Perron communicability can fall when a weight rises; elsewhere that is noise.
        let entry = if self.measure() == Measure::Perron { entry } else { entry.max(Wide::ZERO) };
        self.scaled(entry, resolution).times(if both_ways { 2.0 } else { 1.0 }.into())
    }

    /// The sum over all entries `(i, j)`, the diagonal included: the paper's `S^TN(A)` or `S^PN(A)`.
    pub fn sum(&self) -> Estimate {
        // The errors of the entries have mixed signs, so they add up to far less than `n²` of them.
        let nodes = Wide::from(self.analysis.network.node_count() as f64);
        self.scaled(self.matrix.factors.sum(), self.matrix.resolution * nodes)
    }

    /// A pair with its weight and score.
    ///
    /// # Panics
    /// If a node is outside the network.
    pub fn edge(&self, source: usize, target: usize) -> RankedEdge {
        let (source, target) = self.canonical(source, target);
        let sensitivity = self.score(source, target);
        RankedEdge {
            source,
            target,
            weight: self.analysis.network.weight(source, target),
            sensitivity,
            relative: sensitivity.over(self.value).with_scale_error(self.matrix.ratio_error),
        }
    }

    fn scaled(&self, entry: Wide, resolution: Wide) -> Estimate {
        let error = self.value.relative_error() + self.matrix.ratio_error;
        Estimate::new(entry, resolution, error).times(self.matrix.scale)
    }

    pub(crate) fn canonical(&self, source: usize, target: usize) -> (usize, usize) {
        let swap = target < source && !self.analysis.network.is_directed();
        if swap { (target, source) } else { (source, target) }
    }
}
