//! The choice of method: Krylov while it converges and can be trusted, then shift and invert.

use netsens_graph::{Adjacency, Network, Regularized};
use netsens_krylov::{Eigenpair, Eigensolver, Error as KrylovError, LinOp, RankOneFamily, Report};

use crate::direct::{self, Factors};
use crate::pair::{PROMISED, Pair, Side};
use crate::plan::{
    ALWAYS_CHECKED, FIRST_STEPS, basis_size, good_enough, longest_sum, patience, start_vector,
};
use crate::vectors::{distance, noise};
use crate::{Error, bottleneck};

/// The work done so far.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Work {
    pub(crate) steps: usize,
    pub(crate) products: usize,
    /// Whether a Krylov method was given up for shift and invert.
    pub(crate) factorized: bool,
}

impl Work {
    pub(crate) fn add(&mut self, report: Report) {
        self.steps += report.steps;
        self.products += report.products;
    }
}

/// What a Krylov run came to.
pub(crate) enum Attempt {
    Converged(Pair),
    /// More steps would help. It comes with the relative residual.
    Unfinished(Pair, f64),
    /// Rounding errors keep the error from falling further.
    Limited(Pair),
    Failed(Error),
}

/// Solves one network for one `δ` after another.
pub(crate) struct Solver<'n, 'a> {
    pub(crate) network: &'n Network,
    adjacency: &'a Adjacency,
    /// The bases that serve every `δ`, with the work that they have reported.
    family: Option<(RankOneFamily<'a>, Work)>,
    /// The outer `None` is before the analysis, and the inner one if a factorization is too costly.
    factors: Option<Option<Factors<'n>>>,
    work: Work,
    /// The relative error of a product. Like terms round alike, so it grows with the largest degree.
    rounding: f64,
}

impl<'n, 'a> Solver<'n, 'a> {
    pub(crate) fn new(network: &'n Network, adjacency: &'a Adjacency) -> Self {
        let rounding = f64::EPSILON * longest_sum(network) as f64 / 16.0;
        Self { network, adjacency, family: None, factors: None, work: Work::default(), rounding }
    }

    /// Makes all `δ` share one run from the vector of ones, for as long as it needs no restart.
    pub(crate) fn share_basis(&mut self, transpose: &'a dyn LinOp) {
        // Weights can differ in their last digits only, which takes an uneven start to notice.
        if self.network.is_weighted() && self.network.entry_count() > ALWAYS_CHECKED {
            return;
        }
        let ones = vec![1.0; self.network.node_count()];
        let options = Eigensolver::new().max_basis(basis_size(self.network)).start(&ones);
        self.family = options.family(self.adjacency, transpose).ok().zip(Some(Work::default()));
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.family.is_some()
    }

    pub(crate) fn work(&self) -> Work {
        self.work
    }

    /// The work done, and the factorization that `pair` came from, which a later rung may have replaced.
    pub(crate) fn finish(self, pair: &Pair, delta: f64) -> (Work, Option<Factors<'n>>) {
        let factors = self.factors.flatten().zip(pair.shift).and_then(|(mut factors, shift)| {
            (factors.is_for(shift, delta) || factors.factorize(shift, delta)).then_some(factors)
        });
        (Work { factorized: pair.shift.is_some(), ..self.work }, factors)
    }

    /// A solution that is checked for an eigenvalue that the start vector has hidden.
    pub(crate) fn solve(
        &mut self,
        delta: f64,
        tolerance: f64,
        guess: Option<&Pair>,
    ) -> Result<Pair, Error> {
        let mut pair = self.estimate(delta, tolerance, guess)?;
        let nodes = self.network.node_count();
        for seed in 0..2 {
            if self.work.factorized {
                return Ok(pair);
            }
            let parts = if self.network.entry_count() <= ALWAYS_CHECKED {
                Some((0..nodes as u32).collect())
            } else {
                bottleneck::parts(self.network, &pair)
            };
            let Some(parts) = parts else { return Ok(pair) };
            // From a start that favours some parts, a run either sees the gap or ends elsewhere.
            let (mut tilted, favour) = (pair.clone(), noise(nodes, seed));
            for &side in pair.sides() {
                let entries = tilted.vector_mut(side).iter_mut().zip(&parts);
                entries.for_each(|(entry, &part)| *entry *= 1.0 + favour[part as usize]);
            }
            let attempt = self.krylov(delta, tolerance, Some(&tilted), FIRST_STEPS);
            let mut second = self.complete(attempt, delta, tolerance)?;
            let apart = |&side: &Side| distance(pair.vector(side), second.vector(side));
            let difference = pair.sides().iter().map(apart).sum::<f64>();
            if !self.work.factorized && difference <= pair.error + second.error {
                pair.error = pair.error.max(second.error);
                pair.amplification = pair.amplification.max(second.amplification);
                return Ok(pair);
            }
            if !self.work.factorized {
                second.error = second.error.max(if seed == 0 { 0.0 } else { difference });
            }
            pair = second;
        }
        if self.work.factorized {
            return Ok(pair);
        }
        let doubt = pair.ill_conditioned(pair.error);
        self.shift_invert(delta).unwrap_or(Err(doubt))
    }

    /// A solution that trusts the gap that the Krylov method saw.
    pub(crate) fn estimate(
        &mut self,
        delta: f64,
        tolerance: f64,
        guess: Option<&Pair>,
    ) -> Result<Pair, Error> {
        if self.work.factorized
            && let Some(result) = self.shift_invert(delta)
        {
            return result;
        }
        let attempt = match self.family.take() {
            Some((mut family, mut reported)) => {
                let before = std::mem::take(&mut reported);
                let attempt = self.judge(family.solve(delta, tolerance), tolerance, &mut reported);
                self.work.steps += reported.steps.saturating_sub(before.steps);
                self.work.products += reported.products.saturating_sub(before.products);
                self.family =
                    matches!(attempt, Attempt::Converged(_)).then_some((family, reported));
                match attempt {
                    Attempt::Unfinished(last, _) => {
                        self.krylov(delta, tolerance, Some(&last), FIRST_STEPS)
                    }
                    attempt => attempt,
                }
            }
            None => self.krylov(delta, tolerance, guess, FIRST_STEPS),
        };
        self.complete(attempt, delta, tolerance)
    }

    /// Takes an attempt to its end, by more steps or by factorizing, whichever costs less.
    fn complete(
        &mut self,
        mut attempt: Attempt,
        delta: f64,
        tolerance: f64,
    ) -> Result<Pair, Error> {
        if let Attempt::Unfinished(last, _) = &attempt {
            let steps = patience(self.network, self.factors().as_deref());
            if steps > FIRST_STEPS / 2 {
                attempt = self.krylov(delta, tolerance, Some(last), steps);
            }
        }
        let fallback = match attempt {
            Attempt::Converged(pair) => return Ok(pair),
            Attempt::Unfinished(pair, _) | Attempt::Limited(pair) if pair.error <= PROMISED => {
                Ok(pair)
            }
            Attempt::Limited(pair) => Err(pair.ill_conditioned(pair.error)),
            Attempt::Unfinished(_, residual) => {
                Err(Error::NotConverged { steps: self.work.steps, residual })
            }
            Attempt::Failed(error) => Err(error),
        };
        self.shift_invert(delta).unwrap_or(fallback)
    }

    pub(crate) fn krylov(
        &mut self,
        delta: f64,
        tolerance: f64,
        guess: Option<&Pair>,
        steps: usize,
    ) -> Attempt {
        let cold = if guess.is_none() { start_vector(self.network) } else { Vec::new() };
        let start = |side| guess.map_or(&cold[..], |guess| guess.vector(side));
        let result = Eigensolver::new()
            .tolerance(tolerance)
            .max_basis(basis_size(self.network))
            .max_steps(steps)
            .start(start(Side::Right))
            .left_start(start(Side::Left))
            .two_sided(&Regularized::new(self.adjacency, delta));
        let mut work = self.work;
        let attempt = self.judge(result, tolerance, &mut work);
        self.work = work;
        attempt
    }

    fn factors(&mut self) -> Option<&mut Factors<'n>> {
        self.factors.get_or_insert_with(|| Factors::plan(self.network)).as_mut()
    }

    /// `None` if the network is too large to factorize.
    fn shift_invert(&mut self, delta: f64) -> Option<Result<Pair, Error>> {
        self.family = None;
        let mut work = self.work;
        let result = direct::solve(self.factors()?, delta, &mut work);
        self.work = work;
        Some(result)
    }

    fn judge(
        &self,
        result: Result<Eigenpair, KrylovError>,
        tolerance: f64,
        work: &mut Work,
    ) -> Attempt {
        let (found, is_final) = match result {
            Ok(found) => (found, true),
            Err(KrylovError::EigenpairIllConditioned { last, .. }) => (*last, true),
            Err(KrylovError::EigenpairNotConverged { last, .. }) => (*last, false),
            // The Perron root is real, so it is rounding errors that put a complex pair ahead of it.
            Err(KrylovError::ComplexEigenvalue { real: root, .. }) => {
                return Attempt::Failed(Error::IllConditioned {
                    root,
                    root_error: 1.0,
                    error_estimate: 1.0,
                });
            }
            Err(_) => return Attempt::Failed(Error::OutOfRange),
        };
        work.add(found.report());
        let residual = found.residual() / found.value().abs();
        let mut pair = Pair::from(found);
        pair.error += self.rounding * pair.amplification;
        pair.root_error += self.rounding;
        if !is_final {
            Attempt::Unfinished(pair, residual)
        } else if pair.error <= good_enough(self.network, tolerance) + self.rounding {
            Attempt::Converged(pair)
        } else {
            Attempt::Limited(pair)
        }
    }
}
