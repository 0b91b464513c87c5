//! What a solver did.

/// The work that a solver did, and how well it converged.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Krylov steps. A step of a two-sided method extends both of its bases.
    pub steps: usize,
    /// Products with the operator or its transpose.
    pub products: usize,
    /// The estimated relative error, in the sense that the solver's documentation gives.
    pub error_estimate: f64,
}
