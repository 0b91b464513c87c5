//! The Perron root.

use std::cell::Cell;

use netsens_graph::Edit;
use netsens_perron::{Delta, Perturbation, RootTracker, Solution};
use netsens_walks::{Accuracy, Effect, LowRank, highest};

use super::{Definition, Facts, LossBound, SecondOrder, Shortcuts, Tracker, spectral};
use crate::scores::{Measured, Regularization};
use crate::{Analysis, Error, Estimate, Scores, Wide};

/// What the spectral radius promises, whatever the tolerance.
const RADIUS_ERROR: f64 = 1e-7;
/// Bounds may take as long as the trials of a proof, each of which is worth about so many of their products.
const PRODUCTS_PER_TRIAL: usize = 100;
const BOUNDS_PER_ROUND: usize = 32;
const BOUND_TOLERANCE: f64 = 1e-12;
/// What the error of the Perron vector can do to the square of a large entry.
const VECTOR_SLACK: f64 = 1e-6;

pub(super) struct Root;

impl Definition for Root {
    fn facts(&self) -> Facts {
        Facts {
            name: "root",
            title: "Perron root",
            label: "Root",
            noun: "the Perron root",
            meaning: "the rate at which routes multiply as they get longer",
            score_meaning: "The effect on the rate at which routes multiply as they get longer.",
            is_derivative: true,
            is_regularized: true,
            uses_beta: false,
            takes_sides: false,
            has_negative_scores: false,
            loss_bound: LossBound::Rayleigh,
        }
    }

    fn scores(&self, analysis: &Analysis<'_>) -> Result<Measured, Error> {
        let solution = spectral::solve(analysis)?;
        Ok(scores(&solution, spectral::regularization(&solution)))
    }

    fn value(&self, analysis: &Analysis<'_>) -> Result<Estimate, Error> {
        match spectral::solve_or_limit(analysis) {
            // The vectors of faintly joined twins are unsure, but their root is not.
            Err(Error::Perron(_)) if analysis.delta == Delta::Fixed(0.0) => radius(analysis),
            solution => Ok(value(&solution?)),
        }
    }

    fn shortcuts<'a>(&self, scores: &'a Scores<'a>) -> Box<dyn Shortcuts + 'a> {
        let (&Scores { analysis, value, .. }, delta) = (scores, scores.regularization.delta);
        let factors = scores.matrix.entries.plain_factors();
        let [left, right] = factors.expect("the scores of the root are two vectors");
        let perturbation = Perturbation::new(analysis.network, delta, value.to_f64(), right, left);
        let analysis = analysis.delta(Delta::Fixed(delta));
        Box::new(RootEdits { analysis, value, right, perturbation, has_second_mode: false.into() })
    }

    fn tracker(&self, is_removal: bool) -> Option<Box<dyn Tracker>> {
        Some(Box::new(RootTracker::new(is_removal)))
    }
}

/// The root of the matrix as it is, whatever `δ`.
pub(crate) fn radius(analysis: &Analysis<'_>) -> Result<Estimate, Error> {
    let tolerance = analysis.tolerance.max(RADIUS_ERROR);
    let root = spectral::solver(analysis).tolerance(tolerance).spectral_radius()?;
    Ok(Estimate::relative(root.into(), tolerance))
}

pub(crate) fn value(solution: &Solution<'_>) -> Estimate {
    Estimate::relative(solution.root().into(), solution.root_error())
}

fn scores(solution: &Solution<'_>, regularization: Regularization) -> Measured {
    let (left, right) = (solution.left(), solution.right());
    let factors = LowRank::new(left.to_vec(), right.to_vec(), 1);
    let errors = solution.entry_errors().map(|[right_errors, left_errors]| {
        let p = left.iter().zip(left_errors).flat_map(|(&y, &dy)| [dy, y + dy]);
        let q = right.iter().zip(right_errors).flat_map(|(&x, &dx)| [x, dx]);
        LowRank::new(p.collect(), q.collect(), 2)
    });
    let (scale, error) = (solution.condition().into(), solution.error_estimate());
    let matrix = spectral::matrix(solution, factors, errors, scale, error);
    Measured {
        value: value(solution),
        matrix,
        diagnostics: spectral::diagnostics(solution),
        regularization,
    }
}

impl Tracker for RootTracker {
    fn follow(&mut self, _: Option<&Scores<'_>>, analysis: &Analysis<'_>) -> Option<Measured> {
        let solution =
            (!analysis.is_small()).then(|| self.follow(&spectral::solver(analysis)))??;
        Some(scores(
            &solution,
            Regularization { delta: solution.delta(), ..Regularization::default() },
        ))
    }
}

struct RootEdits<'a> {
    analysis: Analysis<'a>,
    value: Estimate,
    /// The right Perron vector.
    right: &'a [f64],
    perturbation: Perturbation<'a>,
    /// Whether the second eigenvector has been paid for.
    has_second_mode: Cell<bool>,
}

impl Shortcuts for RootEdits<'_> {
    fn effects(&self, edits: &[Edit], accuracy: Accuracy) -> Result<Vec<Option<Effect>>, Error> {
        if !accuracy.is_rough() || self.analysis.is_small() {
            return Ok(vec![None; edits.len()]);
        }
        let effect = |(&edit, (root, error)): (&Edit, (f64, f64))| {
            // Each estimate misses a part of the gain that the other sees.
            let by_two_modes = match edit {
                Edit::Pair(source, target, weight) if self.has_second_mode.get() => {
                    let added = weight - self.analysis.network.weight(source, target);
                    self.perturbation.root_by_two_modes(source, target, added)
                }
                _ => None,
            };
            let after = Estimate::new(
                root.max(by_two_modes.unwrap_or(0.0)).into(),
                error.into(),
                f64::EPSILON,
            );
            (root + error).is_finite().then(|| Effect::new(self.value, after))
        };
        Ok(edits.iter().zip(self.perturbation.rough_roots(edits)).map(effect).collect())
    }

    /// Only asked for where Rayleigh's principle holds.
    fn tighter_loss_bounds(
        &self,
        removals: &[Edit],
        level: f64,
    ) -> Result<Option<Vec<f64>>, Error> {
        let (Analysis { network, thresholds, progress, .. }, root) =
            (self.analysis, self.value.to_f64());
        let (solver, vector) =
            (spectral::solver(&self.analysis).tolerance(BOUND_TOLERANCE), self.right);
        // The Rayleigh quotient of the Perron vector without one entry.
        let at_once = |edit: &Edit| match *edit {
            Edit::Node(node) => (vector[node].powi(-2) - 1.0).recip().abs() * (1.0 + VECTOR_SLACK),
            Edit::Pair(..) => f64::INFINITY,
        };
        let mut bounds: Vec<f64> = removals.iter().map(at_once).collect();
        let open: Vec<usize> = (0..bounds.len()).filter(|&at| bounds[at] > level).collect();
        let (mut work, product) = (0, network.entry_count() + 4 * network.node_count());
        for (round, places) in open.chunks(BOUNDS_PER_ROUND).enumerate() {
            if work > PRODUCTS_PER_TRIAL * thresholds.proving_work {
                break;
            }
            let edits: Vec<Edit> = places.iter().map(|&at| removals[at]).collect();
            let found = solver.lowest_roots_after(root, vector, &edits, root * (1.0 - level))?;
            for (&at, after) in places.iter().zip(found.roots) {
                bounds[at] = bounds[at].min(1.0 - after / root + self.value.relative_error());
            }
            work += found.products * product;
            progress(round * BOUNDS_PER_ROUND + places.len(), open.len());
        }
        Ok(Some(bounds))
    }

    fn could_exceed(&self, edits: &[Edit], level: Estimate) -> Option<Vec<bool>> {
        self.analysis.is_small().then(|| self.perturbation.could_exceed(edits, level.to_f64()))?
    }

    fn second_order(&self) -> Option<Box<dyn SecondOrder + '_>> {
        self.has_second_mode.set(true);
        Some(Box::new(self))
    }
}

impl SecondOrder for &RootEdits<'_> {
    /// The largest entries of the first two eigenvectors, of either sign.
    fn hubs(&self, count: usize) -> Vec<usize> {
        let Some(vectors) = self.perturbation.leading_vectors() else { return Vec::new() };
        let magnitudes =
            |vector: &[f64]| vector.iter().map(|entry| entry.abs()).collect::<Vec<_>>();
        let mut hubs: Vec<_> = vectors
            .into_iter()
            .flat_map(|vector| highest(&magnitudes(vector), count / 4))
            .collect();
        hubs.sort_unstable();
        hubs.dedup();
        hubs
    }

    fn gain(&self, (source, target): (usize, usize), weight: f64, first_order: Wide) -> Wide {
        let root = self.perturbation.root_by_two_modes(source, target, weight);
        root.map_or(first_order, |root| (root / self.value.to_f64() - 1.0).into())
    }

    fn is_costly(&self) -> bool {
        true
    }
}
