//! What to compute.

use netsens_graph::{Adjacency, Network};
use netsens_krylov::Transposed;

use crate::error::check_tolerance;
use crate::solver::Solver;
use crate::{Error, Solution, ladder, limit};

/// How to choose the `δ` of `A + δ 1 1ᵀ`, which joins every pair of nodes by a faint edge.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Delta {
    /// 0 if the network is strongly connected, and [`Ladder`](Self::Ladder) otherwise.
    #[default]
    Auto,
    /// The first of `1e-5`, `1e-6`, ... at which `δ n` is at most 1% of the root, and the pair
    /// `i ≠ j` of largest `yᵢ xⱼ` is the same as for `10 δ`, or ties with it.
    Ladder,
    /// This value. It may be 0 only if the network is strongly connected.
    Fixed(f64),
}

/// Computes the Perron root and vectors of a network.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Perron<'a> {
    pub(crate) network: &'a Network,
    delta: Delta,
    pub(crate) tolerance: f64,
}

impl<'a> Perron<'a> {
    /// The default options.
    pub fn new(network: &'a Network) -> Self {
        Self { network, delta: Delta::Auto, tolerance: 1e-10 }
    }

    /// The regularization, [`Delta::Auto`] by default.
    pub fn delta(self, delta: Delta) -> Self {
        Self { delta, ..self }
    }

    /// The [`Solution::error_estimate`] to aim for, `1e-10` by default. Where rounding errors do
    /// not allow it, a result within `1e-7` passes.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The root and vectors of `A + δ 1 1ᵀ`.
    ///
    /// # Errors
    /// If an option is invalid, `δ` is 0 and the network not strongly connected, or the vectors
    /// cannot be had within `1e-7`.
    pub fn solve(&self) -> Result<Solution<'a>, Error> {
        self.check()?;
        let delta = match self.delta {
            Delta::Auto => self.network.is_strongly_connected().then_some(0.0),
            Delta::Ladder => None,
            Delta::Fixed(value) if !(value >= 0.0 && value.is_finite()) => {
                return Err(Error::BadOption { name: "delta", value });
            }
            Delta::Fixed(0.0) if !self.network.is_strongly_connected() => {
                return Err(Error::Reducible {
                    components: self.network.strong_components().count(),
                });
            }
            Delta::Fixed(value) => Some(value),
        };
        self.solve_at(delta)
    }

    /// The limit of the root and vectors as `δ` falls to 0, whatever [`delta`](Self::delta) is.
    ///
    /// The root is the spectral radius. Unless the network is strongly connected, the vectors have
    /// zeros, the condition number may be infinite, and there are no
    /// [`sum_gradients`](Solution::sum_gradients). Components whose roots agree to `1e-12` count as
    /// equal.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), on a component that has the largest root.
    pub fn limit(&self) -> Result<Solution<'a>, Error> {
        self.check()?;
        limit::solve(self)
    }

    /// Solves for a `delta` that makes the matrix irreducible, or climbs down the ladder.
    pub(crate) fn solve_at(&self, delta: Option<f64>) -> Result<Solution<'a>, Error> {
        let adjacency = Adjacency::new(self.network);
        let transpose = Transposed::new(&adjacency);
        let mut solver = Solver::new(self.network, &adjacency);
        let (pair, rungs) = match delta {
            Some(delta) => (solver.solve(delta, self.tolerance, None)?, Vec::new()),
            None => {
                solver.share_basis(&transpose);
                ladder::descend(&mut solver, self.tolerance)?
            }
        };
        let delta = rungs.last().copied().or(delta).unwrap_or(0.0);
        let (work, factors) = solver.finish(&pair, delta);
        let adjacency = Some(adjacency);
        Ok(Solution { options: *self, pair, delta, rungs, work, adjacency, factors })
    }

    fn check(&self) -> Result<(), Error> {
        check_tolerance(self.tolerance)?;
        if self.network.node_count() == 0 { Err(Error::Empty) } else { Ok(()) }
    }
}
