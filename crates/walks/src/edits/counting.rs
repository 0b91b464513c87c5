//! The total after single edits, from the counts `uᵀ B'ᵏ v` of walks in each edited matrix `B'`.
//!
//! Nothing is subtracted, so a result is accurate by itself, however far the edit has lowered it.
//! With a small root the series soon ends. With a large one `x = B'ᵏ v` soon grows by a nearly
//! constant factor `μ`, and the rest of the series is `T(μ) uᵀ x`, where `T(z) = Σ cₖ₊ⱼ zʲ` has the
//! coefficients of the damping.
//!
//! The error of that is estimated from the residual `g = B' x - μ x`. A proof needs a lower bound:
//! - If `B'` is symmetric and `u = v`, the extrapolation from `xᵀx` is one, by Jensen's inequality, since `T` is convex.
//! - Otherwise `T(B') x = T(μ) x + T[B', μ] g`, with a divided difference whose series has no negative
//!   term. After a removal, an [`Envelope`] of the unchanged network bounds what the negative part
//!   of `g` can take away.

use std::array::from_fn;

use netsens_graph::{Edit, EditedPowers};
use netsens_krylov::vector::{peak, sum};

use super::Accuracy;
use super::majorant::Envelope;
use crate::results::summation_error;
use crate::{Damping, End, Estimate, Walks, Wide};

const LANES: usize = EditedPowers::LANES;
/// A number for each edit.
type PerEdit = [f64; LANES];

/// Testing for the end takes a pass of its own, so it follows only every so many products.
const PRODUCTS_PER_TEST: usize = 2;
/// The true error has been seen at up to a few times the residual, where parts have close roots.
const RESIDUAL_SAFETY: f64 = 4.0;
/// With more rounding noise than this, an edit is left to a new computation.
const MAX_ROUNDING: f64 = 1e-8;
/// Up to here the residual is a fair guide to the error.
const MAX_ESTIMATED_ERROR: f64 = 0.2;
/// A node whose count grows this much more slowly than the whole does not reach its leading part.
const LAGGING: f64 = 0.999;

/// The series of one edit so far.
#[derive(Clone, Copy)]
struct PartialSum {
    damping: Damping,
    /// The sum of the terms from the first to the one before the last.
    sum: Wide,
    last: Wide,
    length: usize,
    /// What makes a term of the last count, which is of scaled vectors.
    coefficient: Wide,
}

impl PartialSum {
    /// Adds the term for walks one step longer. That step has shrunk their `count` by `unit`.
    fn extend(&mut self, unit: f64, count: f64) {
        (self.sum, self.length) = (self.sum + self.last, self.length + 1);
        self.coefficient = self.coefficient * unit.into() * self.damping.ratio(self.length).into();
        self.last = self.coefficient * count.into();
    }

    /// The last term and all later ones over the last, if the counts go on growing by `growth`. It is
    /// `None` if they diverge.
    fn tail_factor(&self, growth: f64) -> Option<Wide> {
        let length = self.length as f64;
        if self.damping == Damping::Geometric {
            return (growth < 1.0).then(|| (1.0 - growth).recip().into());
        }
        if growth <= length {
            let terms = (1..).scan(1.0, |term, k| {
                *term *= growth / (length + f64::from(k));
                (*term > f64::EPSILON).then_some(*term)
            });
            return Some((1.0 + terms.sum::<f64>()).into());
        }
        // The whole exponential, less the terms before the last, which are under half of it.
        let (mut term, mut earlier) = (Wide::ONE, Wide::ZERO);
        for k in (1..=self.length).rev() {
            term = term * (k as f64 / growth).into();
            earlier = earlier + term;
        }
        growth.is_finite().then(|| Wide::exp(growth) * term - earlier)
    }

    /// How much the tail changes with the growth, relative to itself.
    fn sensitivity(&self, growth: f64) -> f64 {
        if self.damping == Damping::Geometric { (1.0 - growth).recip() } else { 1.0 }
    }

    /// The terms past the last relative to the sum, if their counts stay below `count` times the powers
    /// of `ceiling`.
    fn truncation_error(&self, count: f64, ceiling: f64) -> f64 {
        let ratio = ceiling * self.damping.ratio(self.length + 1);
        if ratio < 1.0 && self.sum > Wide::ZERO {
            (self.coefficient * count.into() / self.sum).to_f64() * ratio / (1.0 - ratio)
        } else {
            f64::INFINITY
        }
    }

    /// What a unit of residual, weighted by an envelope of this rate, can take from the tail. It is the
    /// divided difference `T[rate, growth]`.
    fn shortfall(&self, growth: f64, rate: f64) -> Option<Wide> {
        if self.damping == Damping::Geometric {
            return Some(self.coefficient * self.tail_factor(growth)?);
        }
        // A higher rate is a bound too, and keeps the difference from cancelling.
        let rate = rate.max(growth + 0.01);
        let [high, low] =
            [rate, growth].map(|z| self.tail_factor(z).map(|factor| factor * z.into()));
        Some(self.coefficient * (high? - low?) / (rate - growth).into())
    }
}

/// What the last product of one edit tells.
#[derive(Clone, Copy)]
struct Residual {
    /// `μ`.
    growth: f64,
    /// An estimate of the relative error of the extrapolation.
    error: f64,
    /// The same for leaving the tail out. Without symmetry it is a bound.
    truncation: f64,
    /// A lower bound on the last term and all later ones.
    proven_tail: Wide,
}

/// The total after an edit, and a lower bound on it.
pub(super) type CountedTotal = (Estimate, Wide);

/// The series of up to [`LANES`] edits.
struct Counter<'a> {
    walks: &'a Walks<'a>,
    powers: EditedPowers<'a>,
    series: [PartialSum; LANES],
    senders: &'a [f64],
    /// The factor of the last product, in place of `β`. It keeps the entries near 1.
    scale: PerEdit,
    /// The sums over the last two vectors `x` and `y`: `[xᵀx, xᵀy, yᵀy, 0]` with symmetry, and else
    /// `[uᵀx, uᵀy, 1ᵀx, 1ᵀy]`.
    sums: [PerEdit; 4],
    /// The number of lagging nodes at the last test.
    laggards: PerEdit,
}

/// The total after each of up to [`LANES`] edits, or `None` where the series does not settle. An
/// `envelope` may be given if all of them are removals.
pub(super) fn totals(
    walks: &Walks<'_>,
    edits: &[Edit],
    accuracy: Accuracy,
    envelope: Option<&Envelope>,
) -> Vec<Option<CountedTotal>> {
    let (network, senders, receivers) =
        (walks.network, walks.start(End::Arriving), walks.start(End::Leaving));
    let start = PartialSum {
        damping: walks.damping,
        sum: Wide::ZERO,
        last: Wide::ZERO,
        length: 0,
        coefficient: Wide::ONE,
    };
    let mut counter = Counter {
        walks,
        powers: EditedPowers::new(network, edits, |node| receivers[node]),
        series: [start; LANES],
        senders: &senders,
        scale: [1.0; LANES],
        sums: [[1.0; LANES]; 4],
        laggards: [-1.0; LANES],
    };
    // Products run along the rows alone.
    let longest_sum =
        (0..network.node_count()).map(|node| network.neighbors(node).len()).max().unwrap_or(0);
    let norm = if walks.has_sides() { largest_column_sum(walks, edits) } else { f64::INFINITY };
    let (mut results, mut open): (_, Vec<usize>) =
        (vec![None; edits.len()], (0..edits.len()).collect());
    for count in 1..=walks.thresholds.counting_products {
        if !counter.advance(edits.len()) {
            break;
        } else if count % PRODUCTS_PER_TEST != 0 {
            continue;
        }
        let residuals = if walks.is_symmetric() {
            counter.symmetric_residuals(norm)
        } else {
            counter.general_residuals(norm, !accuracy.is_rough(), envelope)
        };
        open.retain(|&lane| {
            let (series, Residual { growth, error, truncation, proven_tail }) =
                (&counter.series[lane], residuals[lane]);
            // A Rayleigh quotient at which the series diverges shows that the true one does.
            let Some(factor) = series.tail_factor(growth) else { return !walks.is_symmetric() };
            // The counts' own rounding errors keep the residual from falling further.
            let noise = 16.0 * RESIDUAL_SAFETY * f64::EPSILON * growth * series.sensitivity(growth);
            // Where the counts at the senders come in waves, their last growth can be far too high.
            let most = (truncation < error).then(|| series.last + series.sum * truncation.into());
            let tail = most.into_iter().fold(series.last * factor, Wide::min);
            let (total, error) = (series.sum + tail, error.min(truncation));
            let rounding = summation_error(longest_sum, total) * series.sensitivity(growth);
            let lower_bound =
                (series.sum + series.last.max(proven_tail)) * (1.0 - rounding - noise).into();
            let is_estimated = !accuracy.with_proof && error <= MAX_ESTIMATED_ERROR;
            let least = if is_estimated {
                lower_bound.max(total * (1.0 - error).into())
            } else {
                lower_bound
            };
            let is_done = error <= accuracy.tolerance.max(noise)
                || accuracy.incumbent.is_some_and(|best| least > best);
            if is_done && noise <= MAX_ROUNDING {
                results[lane] =
                    Some((Estimate::relative(total, error.min(1.0) + rounding), lower_bound));
            }
            results[lane].is_none()
        });
        if open.is_empty() || walks.check_cancelled().is_err() {
            break;
        }
    }
    results
}

/// A bound on `‖B'‖₁` after any one of the edits.
fn largest_column_sum(walks: &Walks<'_>, edits: &[Edit]) -> f64 {
    let mut sums = vec![0.0; walks.network.node_count()];
    for source in 0..sums.len() {
        walks.network.neighbors(source).for_each(|(target, weight)| sums[target] += weight);
    }
    let added =
        edits.iter().map(|edit| if let Edit::Pair(.., weight) = edit { *weight } else { 0.0 });
    walks.beta * (peak(&sums) + added.fold(0.0, f64::max))
}

fn quotient(above: f64, below: f64) -> f64 {
    if above == 0.0 { 0.0 } else { above / below }
}

impl Counter<'_> {
    /// Takes one more product, and tells whether the sums of the first lanes are still finite.
    fn advance(&mut self, lanes: usize) -> bool {
        let (is_symmetric, senders, sums) = (self.walks.is_symmetric(), self.senders, self.sums);
        for (lane, scale) in self.scale.iter_mut().enumerate() {
            let size = if is_symmetric {
                (sums[2][lane] / sums[0][lane]).sqrt()
            } else {
                sums[3][lane] / sums[2][lane]
            };
            *scale /= if size > 0.0 { size } else { 1.0 };
        }
        self.powers.advance(self.scale, 0.0, [0.0; LANES]);
        self.sums = if is_symmetric {
            self.powers.sums(|_, _, x, y| [x * x, x * y, y * y, 0.0])
        } else {
            self.powers.sums(|node, _, x, y| [senders[node] * x, senders[node] * y, x, y])
        };
        for (lane, series) in self.series.iter_mut().enumerate().take(lanes) {
            // With symmetry `xᵀy` and `yᵀy` are two counts for one product.
            for count in &self.sums[1..2 + usize::from(is_symmetric)] {
                series.extend(self.walks.beta / self.scale[lane], count[lane]);
            }
        }
        self.sums.iter().flat_map(|sums| &sums[..lanes]).all(|sum| sum.is_finite())
    }

    /// The squared residual is the variance of the eigenvalues that are left in `x`. `norm` bounds them.
    fn symmetric_residuals(&self, norm: f64) -> [Residual; LANES] {
        let [even, odd, next, _] = self.sums;
        let ratio: PerEdit = from_fn(|lane| quotient(odd[lane], even[lane]));
        let [square] = self.powers.sums(|_, lane, x, y| [(y - ratio[lane] * x).powi(2)]);
        from_fn(|lane| {
            let (series, unit) = (&self.series[lane], self.walks.beta / self.scale[lane]);
            let (growth, spread) =
                (ratio[lane] * unit, quotient(square[lane], even[lane]).sqrt() * unit);
            // Jensen's inequality holds for `μ² xᵀx` in place of the last count.
            let proven = series.coefficient * (ratio[lane] * odd[lane]).into();
            Residual {
                growth,
                error: RESIDUAL_SAFETY * (spread * series.sensitivity(growth)).powi(2),
                truncation: series
                    .truncation_error(next[lane], norm.min(growth + RESIDUAL_SAFETY * spread)),
                proven_tail: proven * series.tail_factor(growth).unwrap_or(Wide::ZERO),
            }
        })
    }

    /// Without symmetry, heavy edges can later magnify an entry that is tiny now. So a `strict` result
    /// waits until the largest growth of any entry, which bounds all later growth (Collatz and Wielandt),
    /// is the typical one, and until the number of lagging nodes stands still.
    fn general_residuals(
        &mut self,
        norm: f64,
        strict: bool,
        envelope: Option<&Envelope>,
    ) -> [Residual; LANES] {
        let ([before, after, size, next_size], senders) = (self.sums, self.senders);
        let ratio: PerEdit =
            from_fn(|lane| if before[lane] > 0.0 { after[lane] / before[lane] } else { 0.0 });
        // Without an envelope the deficit is not used.
        let weights = envelope.map_or(senders, |envelope| &envelope.weights);
        let [residual, at_senders, lagging, deficit] = self.powers.sums(|node, lane, x, y| {
            let (expected, weight) = (ratio[lane] * x, weights[node]);
            let (miss, deficit) =
                ((y - expected).abs(), if expected > y { weight * (expected - y) } else { 0.0 });
            [miss, senders[node] * miss, if y > LAGGING * expected { 0.0 } else { 1.0 }, deficit]
        });
        // While the terms still rise, the ceiling bounds no tail. A comparison passes over the NaN of 0 / 0.
        let is_rising = |lane: usize| {
            let length = self.series[lane].length;
            ratio[lane] * self.walks.beta / self.scale[lane] * self.walks.damping.ratio(length + 1)
                >= 1.0
        };
        let [ceiling] = if !strict && (0..LANES).all(is_rising) {
            [[f64::INFINITY; LANES]]
        } else {
            self.powers.fold(|_, _, x, y| [y / x], |a, b| if b > a { b } else { a })
        };
        let earlier = std::mem::replace(&mut self.laggards, lagging);
        let (heaviest, mean) = (peak(senders), sum(senders) / senders.len() as f64);
        from_fn(|lane| {
            let (series, unit) = (&self.series[lane], self.walks.beta / self.scale[lane]);
            let growth = ratio[lane] * unit;
            // What is far from the senders now can reach them later, as if they were spread evenly.
            let typical = quotient(
                at_senders[lane].max(mean * residual[lane]),
                before[lane].min(mean * size[lane]),
            );
            let drift = match (strict, earlier[lane] == lagging[lane]) {
                (false, _) => RESIDUAL_SAFETY * typical,
                (true, true) => (RESIDUAL_SAFETY * typical).max(ceiling[lane] - ratio[lane]),
                (true, false) => f64::INFINITY,
            };
            let by_ceiling = series.truncation_error(after[lane], ceiling[lane] * unit);
            let by_norm = series.truncation_error(heaviest * next_size[lane], norm);
            let proven = || {
                let tail = series.coefficient
                    * (ratio[lane] * before[lane]).into()
                    * series.tail_factor(growth)?;
                let lost = series.shortfall(growth, envelope?.rate)? * deficit[lane].into();
                // The two can nearly cancel, and their rounding must not pass for a bound.
                deficit[lane].is_finite().then_some(tail - lost * (1.0 + MAX_ROUNDING).into())
            };
            Residual {
                growth,
                error: drift * unit * series.sensitivity(growth),
                truncation: if next_size[lane] == 0.0 { 0.0 } else { by_ceiling.min(by_norm) },
                proven_tail: proven().unwrap_or(Wide::ZERO),
            }
        })
    }
}
