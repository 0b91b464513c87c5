//! What the sums return.

use netsens_expm::{Real, Wide};
use netsens_krylov::vector;

use crate::{Certainty, EntrywiseMatrix, Estimate, LowRank};

/// How a result was computed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The method that ran: `lanczos`, `arnoldi`, `series`, `dense`, `deflation`,
    /// `two-sided-arnoldi`, `shift-invert`, `cg` or `gmres`.
    pub method: &'static str,
    /// Its steps.
    pub steps: usize,
    /// Its products with the adjacency matrix or the transpose.
    pub products: usize,
    /// The error, relative to the largest score.
    pub error_estimate: f64,
    /// Whether that is a bound or an estimate.
    pub certainty: Certainty,
}

impl Diagnostics {
    /// For a method whose error is an estimate.
    pub fn new(method: &'static str, steps: usize, products: usize, error_estimate: f64) -> Self {
        Self { method, steps, products, error_estimate, certainty: Certainty::Estimate }
    }

    /// For a method in which nothing cancels, and whose error is a bound.
    pub(crate) fn bounded(method: &'static str, steps: usize, products: usize, error: f64) -> Self {
        Self { certainty: Certainty::Bound, ..Self::new(method, steps, products, error) }
    }
}

/// Whether walks are counted by the node that they leave or the one that they reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// Products with `A`.
    Leaving,
    /// Products with `Aᵀ`.
    Arriving,
}

/// A sum over walks, and its derivative in every entry of `A`, which is `entries` times `scale`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Derivatives<Entries> {
    /// The sum.
    pub value: Estimate,
    /// The derivatives without their common scale.
    pub entries: Entries,
    /// That scale.
    pub scale: Wide,
    /// The absolute error of one of `entries`.
    pub resolution: Wide,
    /// A further error of each derivative relative to itself, once it is divided by the sum.
    pub ratio_error: f64,
    /// The route.
    pub diagnostics: Diagnostics,
}

/// Two thin factors, in the narrowest type that holds them.
#[derive(Debug, Clone)]
pub enum ThinFactors {
    /// Their product is accurate relative to its largest entry.
    Plain(LowRank<f64>),
    /// They have no negative entries, so each entry of the product is accurate relative to itself.
    Wide(LowRank<Wide>),
}

impl<Entries> Derivatives<Entries> {
    pub(crate) fn map<Other>(self, convert: impl FnOnce(Entries) -> Other) -> Derivatives<Other> {
        let Self { value, entries, scale, resolution, ratio_error, diagnostics } = self;
        Derivatives {
            value,
            entries: convert(entries),
            scale,
            resolution,
            ratio_error,
            diagnostics,
        }
    }
}

impl Derivatives<ThinFactors> {
    pub(crate) fn entrywise(
        value: Estimate,
        factors: LowRank<Wide>,
        scale: Wide,
        diagnostics: Diagnostics,
    ) -> Self {
        let (entries, ratio_error) = (ThinFactors::Wide(factors), diagnostics.error_estimate);
        Self { value, entries, scale, resolution: Wide::ZERO, ratio_error, diagnostics }
    }
}

/// A number for each node, none of them negative.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NodeValues {
    /// The numbers.
    pub entries: Vec<Wide>,
    /// The absolute error of an entry, but for one that is 0, which is exact.
    pub resolution: Wide,
    /// The error of each entry relative to itself.
    pub scale_error: f64,
    /// The route.
    pub diagnostics: Diagnostics,
}

impl NodeValues {
    /// Takes `entries` times `scale`, which are accurate relative to the largest.
    pub fn normwise(
        entries: &[f64],
        scale: Wide,
        diagnostics: Diagnostics,
        scale_error: f64,
    ) -> Self {
        let largest = entries.iter().copied().fold(0.0, f64::larger);
        let positive = |entry: f64| Wide::from(entry.max(largest * 1e-100));
        Self {
            entries: entries.iter().map(|&entry| positive(entry) * scale).collect(),
            resolution: Wide::from(largest) * scale * diagnostics.error_estimate.into(),
            scale_error,
            diagnostics,
        }
    }

    /// Takes entries that are each accurate relative to themselves.
    pub(crate) fn entrywise(entries: Vec<Wide>, diagnostics: Diagnostics) -> Self {
        Self {
            entries,
            resolution: Wide::ZERO,
            scale_error: diagnostics.error_estimate,
            diagnostics,
        }
    }

    /// Two copies, with the work counted once.
    pub(crate) fn for_both_ends(self) -> [Self; 2] {
        [
            Self { diagnostics: Diagnostics { products: 0, ..self.diagnostics }, ..self.clone() },
            self,
        ]
    }

    /// The number of a node.
    ///
    /// # Panics
    /// If the node is outside the network.
    pub fn get(&self, node: usize) -> Estimate {
        let entry = self.entries[node];
        let resolution = if entry == Wide::ZERO { Wide::ZERO } else { self.resolution };
        Estimate::new(entry, resolution, self.scale_error)
            .with_certainty(self.diagnostics.certainty)
    }

    /// The largest number.
    pub fn largest(&self) -> Wide {
        self.entries.iter().copied().fold(Wide::ZERO, Wide::max)
    }

    /// The sum of the numbers times these weights.
    pub(crate) fn weighted_sum(&self, weights: &[f64]) -> Estimate {
        let terms: Vec<Wide> = self
            .entries
            .iter()
            .zip(weights)
            .map(|(&entry, &weight)| entry * weight.into())
            .collect();
        let felt = self.entries.iter().zip(weights).filter(|(entry, _)| **entry != Wide::ZERO);
        let felt: Vec<f64> = felt.map(|(_, &weight)| weight).collect();
        // Bounds add up, and errors that are estimated have mixed signs.
        let certainty = self.diagnostics.certainty;
        let spread = if certainty.is_bound() { vector::sum(&felt) } else { vector::norm(&felt) };
        let sum = sum_in_pieces(&terms, |&term| term);
        Estimate::new(sum, self.resolution * spread.into(), self.scale_error + 4.0 * f64::EPSILON)
            .with_certainty(certainty)
    }

    /// The sum of all.
    pub fn sum(&self) -> Estimate {
        let sum = sum_in_pieces(&self.entries, |&entry| entry);
        Estimate::relative(sum, self.scale_error.max(self.diagnostics.error_estimate))
            .with_certainty(self.diagnostics.certainty)
    }
}

/// Summing in pieces keeps the rounding error of a million terms near that of a thousand.
pub(crate) fn sum_in_pieces<T>(items: &[T], term: impl Fn(&T) -> Wide) -> Wide {
    items.chunks(1024).map(|piece| piece.iter().map(&term).sum()).sum()
}

/// The trace of `exp`, from the diagonal of `exp0`.
pub(crate) fn trace_of(diagonal: &[Estimate]) -> Estimate {
    let value = sum_in_pieces(diagonal, |entry| entry.value()) + Wide::from(diagonal.len() as f64);
    let error = sum_in_pieces(diagonal, |entry| {
        entry.value().abs() * entry.scale_error().into() + entry.resolution()
    });
    let certainty = diagonal.iter().map(|entry| entry.certainty()).fold(Certainty::Bound, Ord::min);
    Estimate::relative(value, (error / value).to_f64() + 4.0 * f64::EPSILON)
        .with_certainty(certainty)
}

/// The relative error of an exponential of this size, if a product sums up to `longest_sum` terms.
/// A sum of many like terms rounds the same way many times over, which no solver can see.
pub(crate) fn summation_error(longest_sum: usize, size: Wide) -> f64 {
    (16.0 + longest_sum as f64 / 12.0) * f64::EPSILON * size.log10().max(1.0)
}

/// An entry of a whole matrix, with its error.
pub fn entry_of(matrix: &EntrywiseMatrix, row: usize, column: usize) -> Estimate {
    Estimate::new(matrix.get(row, column), matrix.resolution, matrix.error)
        .with_certainty(Certainty::Bound)
}
