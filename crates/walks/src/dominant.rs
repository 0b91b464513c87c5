//! The trace of an undirected network whose root leaves all other eigenvalues far behind, as in a full
//! matrix of correlations. Then `exp(B)` is `exp(ρ) x xᵀ`, for the Perron vector `x`. All errors are bounds.
//!
//! The squares of the eigenvalues sum to `‖B‖²` in Frobenius's norm, so a lower bound on `ρ` gives an upper
//! bound on the others. With that gap, the residual of a Ritz pair bounds the error of its value (Kato and
//! Temple) and of its vector (Davis and Kahan).

use netsens_graph::{Adjacency, Edit};
use netsens_krylov::{Cancellable, Eigensolver};
use netsens_perron::{Delta, Perron};

use crate::results::summation_error;
use crate::{Certainty, Derivatives, Diagnostics, Error, Estimate, LowRank, Walks, Wide};

/// The share of the trace that the other eigenvalues may have, before an edit and after it.
const NEGLIGIBLE: f64 = 1e-12;
const NEGLIGIBLE_AFTER: f64 = 1e-10;
/// They must also be within this share of the root, so that Lanczos's method soon converges.
const MAX_RATIO: f64 = 0.9;
/// Past this root not even the exponent of the trace has a known last digit.
const MAX_ROOT: f64 = 1e15;
/// What the steps of a trial add to the rounding of its root, as terms of a sum.
const LANCZOS_ROUNDINGS: usize = 1000;

/// What is known of all eigenvalues but the root.
#[derive(Clone, Copy)]
struct Others {
    /// Upper bounds on each, and on the sum of their exponentials.
    ceiling: f64,
    sum: Wide,
}

impl Others {
    /// Their share of the trace beside a root that is at least this, or 1 if they come near it.
    fn share(self, root: f64) -> f64 {
        let is_far = self.ceiling <= MAX_RATIO * root && root < MAX_ROOT;
        if is_far { (self.sum / Wide::exp(root)).to_f64() } else { 1.0 }
    }

    /// The trace, from a Ritz value with this residual and products of at most `longest_sum` terms.
    fn trace(self, root: f64, residual: f64, longest_sum: usize) -> Estimate {
        let (value, shortfall) = (Wide::exp(root), residual.powi(2) / (root - self.ceiling));
        let error = shortfall.exp_m1() + self.share(root) + summation_error(longest_sum, value);
        Estimate::relative(value, error).with_certainty(Certainty::Bound)
    }
}

pub(crate) struct DominantRoot<'a> {
    walks: Walks<'a>,
    /// A lower bound on the root of `B`.
    least: f64,
    others: Others,
}

impl<'a> DominantRoot<'a> {
    /// It takes one pass over the edges, and is `None` unless that proves the root to dominate.
    pub(crate) fn of(walks: &Walks<'a>) -> Option<Self> {
        let (network, nodes) = (walks.network, walks.network.node_count());
        if network.is_directed() || nodes < walks.thresholds.dominant_nodes {
            return None;
        }
        let (mut frobenius, mut image) = (0.0, 0.0);
        for node in 0..nodes {
            let add = |(sum, squares): (f64, f64), (_, w): (usize, f64)| (sum + w, squares + w * w);
            let (sum, squares) = network.neighbors(node).fold((0.0, 0.0), add);
            (frobenius, image) = (frobenius + squares, image + sum * sum);
        }
        // `‖A 1‖ / ‖1‖` is at most the root. The second term covers rounding and underflow.
        let square = image / nodes as f64;
        let rounding =
            nodes as f64 * (8.0 * f64::EPSILON * frobenius + nodes as f64 * f64::MIN_POSITIVE);
        let (least, ceiling) =
            (walks.beta * square.sqrt(), walks.beta * (frobenius - square + rounding).sqrt());
        // `exp(λ) - 1 - λ` grows faster than `λ²`, so its sum is largest if one eigenvalue takes all.
        let sum = || Wide::exp(ceiling) + (nodes as f64 * (1.0 + ceiling)).into();
        let others = (ceiling < MAX_ROOT).then(|| Others { ceiling, sum: sum() })?;
        (others.share(least) <= NEGLIGIBLE).then_some(Self { walks: *walks, least, others })
    }

    /// The trace, and its gradient as two factors of one column.
    pub(crate) fn gradient(&self) -> Result<Derivatives<LowRank<f64>>, Error> {
        let (Self { walks, others, .. }, adjacency) = (self, Adjacency::new(self.walks.network));
        let ones = vec![1.0; walks.network.node_count()];
        let solver =
            Eigensolver::new().tolerance((walks.tolerance / 100.0).max(1e-12)).start(&ones);
        let pair = solver.leading(&Cancellable::new(&adjacency, walks.cancel))?;
        let (root, longest_sum) = (walks.beta * pair.value(), adjacency.longest_sum());
        let residual =
            walks.beta * pair.residual() + root * summation_error(longest_sum, Wide::ONE);
        let (value, share) = (others.trace(root, residual, longest_sum), others.share(root));
        let factors = LowRank::new(pair.right().to_vec(), pair.right().to_vec(), 1);
        let (size, distance) = (factors.size(), 2.0 * residual / (root - others.ceiling));
        let resolution = distance * (2.0 * size.sqrt() + distance) + share;
        let (steps, products) = (pair.report().steps, pair.report().products);
        Ok(Derivatives {
            value,
            entries: factors,
            scale: value.value() * walks.beta.into(),
            resolution: resolution.into(),
            ratio_error: share + 4.0 * f64::EPSILON,
            diagnostics: Diagnostics::bounded("lanczos", steps, products, resolution / size),
        })
    }

    /// The trace after each edit by itself, or `None` if the root may then no longer dominate.
    pub(crate) fn traces_after(
        &self,
        edits: &[Edit],
        tolerance: f64,
    ) -> Result<Vec<Option<Estimate>>, Error> {
        let (Walks { network, beta, cancel, .. }, nodes) =
            (self.walks, self.walks.network.node_count());
        let squared_angle = (tolerance * (1.0 - MAX_RATIO) / self.least).max(f64::EPSILON);
        let solver = Perron::new(network).delta(Delta::Fixed(0.0)).tolerance(squared_angle);
        let (unit, ones) = (self.least / beta, vec![1.0; nodes]);
        let found = solver.cancel_on(cancel).lowest_roots_after(unit, &ones, edits, f64::INFINITY);
        self.walks.check_cancelled()?;
        let Ok(found) = found else { return Ok(vec![None; edits.len()]) };
        let trace = |(&edit, root): (&Edit, f64)| {
            // No eigenvalue rises without a node (Cauchy), nor by more than a weight has changed (Weyl).
            let rise = match edit {
                Edit::Node(_) => 0.0,
                Edit::Pair(source, target, weight) => {
                    beta * (weight - network.weight(source, target)).abs()
                }
            };
            let sum = self.others.sum * Wide::exp(rise.min(MAX_ROOT));
            let (others, root) = (Others { ceiling: self.others.ceiling + rise, sum }, beta * root);
            (others.share(root) <= NEGLIGIBLE_AFTER)
                .then(|| others.trace(root, root * squared_angle.sqrt(), nodes + LANCZOS_ROUNDINGS))
        };
        Ok(edits.iter().zip(found.roots).map(trace).collect())
    }
}
