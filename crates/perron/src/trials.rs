//! The root and the Perron communicability of an undirected network after single edits, by Lanczos's
//! recurrence on eight edited matrices at once. Both need only the tridiagonal matrix, so no basis is kept.

use std::array::from_fn;

use netsens_graph::{Edit, EditedPowers};
use netsens_krylov::{RitzValue, Tridiagonal};

use crate::solution::ln_expm1;
use crate::{Delta, Error, Perron};

const LANES: usize = EditedPowers::LANES;
/// A gap that takes more steps is left to a full solve.
const MAX_STEPS: usize = 400;
/// A test costs the square of the steps, so each comes later than the last by this share.
const TEST_SPACING: usize = 4;
/// The residual over the gap at which a weight has converged, times the square root of the nodes. Any part
/// has that much of the start, so two roots that the run takes for one are closer than this share of the gap.
const WEIGHT_ANGLE: f64 = 1e-3;
/// After a shorter new vector, relative to the root, the Krylov space is invariant.
const BREAKDOWN: f64 = 1e-12;

/// How far the run of one edit has come. The Ritz value is in a unit near the unchanged root.
#[derive(Clone, Copy)]
struct Progress {
    ritz: RitzValue,
    steps: usize,
    /// The squared norm of the start vector.
    mass: f64,
}

impl Progress {
    fn gap(&self) -> f64 {
        self.ritz.gap.unwrap_or(f64::INFINITY).min(self.ritz.value).max(0.0)
    }

    /// About the angle between the Ritz vector and the eigenvector.
    fn angle(&self) -> f64 {
        let has_gap = self.ritz.gap.is_some() || self.ritz.residual <= BREAKDOWN;
        if has_gap { self.ritz.residual / self.gap() } else { f64::INFINITY }
    }
}

/// Lower bounds on the roots after single edits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RootBounds {
    /// One for each edit.
    pub roots: Vec<f64>,
    /// The products with an edited matrix that they took.
    pub products: usize,
}

impl Perron<'_> {
    /// Lower bounds on the root after each edit by itself, by Rayleigh's principle. A bound rises from a
    /// `vector` without negative entries, best the Perron vector of the unchanged `root`, until it passes
    /// `level` or the square of its residual over the gap is within the tolerance.
    ///
    /// # Errors
    /// If the network is directed, `δ` is not fixed, or the work is cancelled.
    ///
    /// # Panics
    /// If a node is outside the network, or the vector is too short.
    pub fn lowest_roots_after(
        &self,
        root: f64,
        vector: &[f64],
        edits: &[Edit],
        level: f64,
    ) -> Result<RootBounds, Error> {
        let is_done =
            |run: &Progress| run.ritz.value * root > level || run.angle().powi(2) <= self.tolerance;
        let runs = self.lanczos_after(root, |node| vector[node], edits, is_done)?;
        let bound = |run: Progress| {
            root * (run.ritz.value - f64::EPSILON * (16 + run.steps) as f64).max(0.0)
        };
        Ok(RootBounds {
            roots: runs.iter().map(|run| run.map_or(0.0, bound)).collect(),
            products: runs.iter().flatten().map(|run| run.steps).sum(),
        })
    }

    /// The [`ln_communicability`](crate::Solution::ln_communicability) after each edit by itself, with an
    /// estimate of its error, or `None` where only a solve can tell.
    ///
    /// From the vector of ones, `(Σx)²` is the weight of the root in Gauss's rule. So its error goes
    /// with the square of the vector's, and it takes half the steps.
    ///
    /// # Errors
    /// As for [`lowest_roots_after`](Self::lowest_roots_after).
    ///
    /// # Panics
    /// If a node is outside the network.
    pub fn ln_communicabilities_after(
        &self,
        beta: f64,
        edits: &[Edit],
    ) -> Result<Vec<Option<(f64, f64)>>, Error> {
        let (delta, nodes) = (self.symmetric_delta()?, self.network.node_count() as f64);
        // The square root of the largest entry of `A²` is below the root, and seldom far.
        let square = |node| self.network.neighbors(node).map(|edge| edge.1 * edge.1).sum::<f64>();
        let unit = (0..self.network.node_count()).map(square).fold(0.0, f64::max).sqrt();
        let error = |run: &Progress| {
            run.angle().powi(2) * (4.0 * run.steps as f64 + beta * unit * run.ritz.value)
        };
        let is_done = |run: &Progress| {
            run.angle() * nodes.sqrt() <= WEIGHT_ANGLE && error(run) <= self.tolerance
        };
        let runs = self.lanczos_after(unit, |_| 1.0, edits, is_done)?;
        let found = |(edit, run): (&Edit, Option<Progress>)| {
            let run = run.filter(is_done)?;
            let (new_root, gap) = (run.ritz.value * unit, run.gap());
            // A node without edges keeps its share `δ / ρ` of the sum, and the run leaves that out.
            let left_out = if matches!(edit, Edit::Node(_)) { delta / new_root } else { 0.0 };
            let moved = left_out * (2.0 + delta * nodes * (beta + (gap * unit).recip()));
            let rounding = 16.0
                * f64::EPSILON
                * (run.steps as f64 + beta * unit.max(new_root) + run.ritz.value.max(1.0) / gap);
            let logarithm = ln_expm1(beta * new_root) + (run.ritz.weight * run.mass).ln();
            let error = error(&run) + rounding + moved;
            (logarithm + error).is_finite().then_some((logarithm, error))
        };
        Ok(edits.iter().zip(runs).map(found).collect())
    }

    fn symmetric_delta(&self) -> Result<f64, Error> {
        match self.delta {
            Delta::Fixed(delta) if !self.network.is_directed() => Ok(delta),
            _ => Err(Error::NeedsSymmetry),
        }
    }

    /// Each run at the first test at which it `is_done`, or else at its last.
    fn lanczos_after(
        &self,
        unit: f64,
        start: impl Fn(usize) -> f64 + Sync,
        edits: &[Edit],
        is_done: impl Fn(&Progress) -> bool + Sync,
    ) -> Result<Vec<Option<Progress>>, Error> {
        let delta = self.symmetric_delta()?;
        let group = |edits: &[Edit]| {
            let mut lanczos = EditedLanczos::new(EditedPowers::new(self.network, edits, &start));
            let (mut runs, mut open) = (vec![None; edits.len()], Vec::from_iter(0..edits.len()));
            let (mass, mut next_test) = (lanczos.norms.map(|norm| norm * norm), 1);
            for steps in 1..=MAX_STEPS {
                if open.is_empty() || self.cancel.check().is_err() {
                    break;
                }
                lanczos.step(unit, delta);
                let is_due = steps == next_test;
                next_test += if is_due { steps.div_ceil(TEST_SPACING) } else { 0 };
                open.retain(|&lane| {
                    let has_ended = lanczos.norms[lane] <= BREAKDOWN;
                    if !is_due && !has_ended {
                        return true;
                    }
                    let ritz = lanczos.matrices[lane].leading();
                    runs[lane] = ritz.map(|ritz| Progress { ritz, steps, mass: mass[lane] });
                    runs[lane].is_some_and(|run| !has_ended && !is_done(&run))
                });
            }
            runs
        };
        let runs = EditedPowers::in_groups(self.network, edits, group);
        self.cancel.check().map(|()| runs)
    }
}

/// The recurrences of one group of edits. Their vectors are stored without their scale.
struct EditedLanczos<'a> {
    vectors: EditedPowers<'a>,
    matrices: [Tridiagonal; LANES],
    /// The norm and the sum of the last vector, and the inverse norm of the one before.
    norms: [f64; LANES],
    sums: [f64; LANES],
    earlier_scale: [f64; LANES],
}

impl<'a> EditedLanczos<'a> {
    fn new(vectors: EditedPowers<'a>) -> Self {
        let [squares, sums] = vectors.sums(|_, _, _, y| [y * y, y]);
        let (matrices, norms) = (Default::default(), squares.map(f64::sqrt));
        Self { vectors, matrices, norms, sums, earlier_scale: [0.0; LANES] }
    }

    /// A step on `(A' + δ 1 1ᵀ) / unit`.
    fn step(&mut self, unit: f64, delta: f64) {
        let scale = self.norms.map(|norm| if norm > 0.0 { norm.recip() } else { 0.0 });
        self.vectors.recur(
            scale.map(|scale| scale / unit),
            from_fn(|lane| self.norms[lane] * self.earlier_scale[lane]),
            from_fn(|lane| delta / unit * scale[lane] * self.sums[lane]),
        );
        let [overlaps] = self.vectors.sums(|_, _, x, y| [x * y]);
        let diagonal: [f64; LANES] = from_fn(|lane| overlaps[lane] * scale[lane]);
        self.vectors.subtract(from_fn(|lane| diagonal[lane] * scale[lane]));
        let [squares, sums] = self.vectors.sums(|_, _, _, y| [y * y, y]);
        (self.norms, self.sums, self.earlier_scale) = (squares.map(f64::sqrt), sums, scale);
        for (lane, matrix) in self.matrices.iter_mut().enumerate() {
            matrix.push(diagonal[lane], self.norms[lane]);
        }
    }
}
