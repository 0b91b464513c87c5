//! A block of row vectors times `exp0(B)`, by the Taylor series. Its errors are bounds.
//!
//! From unit vectors nothing cancels. An entry of a term goes on only while it matters, which
//! keeps the walks inside a ball, and ends
//! the series. If an entry is below `δ` times the sum so far at its node, all that it could lead to
//! is below `δ` times what that sum leads to, so each entry of the row keeps its relative accuracy.

use faer::MatRef;
use netsens_graph::Network;
use netsens_krylov::vector::{self, vectorized};

use super::ball::{Ball, Block};
use crate::cost::LANES;
use crate::error::OVERFLOW;
use crate::power_norms::{PowerNorms, weight_range};
use crate::{Error, Real, Walks};

/// Terms below this are lost, or could have been.
const UNDERFLOW: f64 = 1e-295;
/// Terms that start below `1e280` have underflowed by then, since the root is below 700.
const MAX_TERMS: usize = 5000;
/// Measuring the terms takes a pass of its own, so it follows only every so many.
const PEAK_INTERVAL: usize = 4;

/// Which entries of a row must be accurate relative to themselves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Resolved {
    Every,
    Diagonal,
    /// Those near the largest of the row.
    Largest,
}

/// The series of one network, which must [fit](PowerNorms::fits_f64).
#[derive(Debug, Clone)]
pub(crate) struct BlockSeries {
    beta: f64,
    resolved: Resolved,
    /// The share of a sum that is dropped.
    share: f64,
    /// [`PowerNorms::gain`] for the first terms. It falls.
    gains: Vec<f64>,
    lightest: f64,
}

/// Room for the series of one block of seeds, and its result.
pub(crate) struct SeriesRows {
    pub(crate) ball: Ball,
    sums: Vec<Block>,
    errors: Block,
    pub(super) term: Term,
    pub(super) next: Term,
}

#[derive(Default)]
pub(super) struct Term {
    pub(super) entries: Vec<Block>,
    pub(super) is_reached: Vec<bool>,
}

impl Term {
    fn resize(&mut self, places: usize) {
        self.entries.resize(places, Block::ZERO);
        self.is_reached.resize(places, false);
    }
}

/// What a run of the series took, and how far it may be off.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SeriesReport {
    pub(crate) terms: usize,
    /// The error of the resolved entries, relative to themselves.
    pub(crate) error: f64,
    /// Whether an entry may have been lost to underflow.
    pub(crate) underflows: bool,
}

impl SeriesReport {
    pub(crate) fn worst(self, other: Self) -> Self {
        Self {
            terms: self.terms.max(other.terms),
            error: self.error.max(other.error),
            underflows: self.underflows || other.underflows,
        }
    }
}

impl SeriesRows {
    pub(crate) fn new(network: &Network) -> Self {
        let ball = Ball::new(network);
        Self {
            ball,
            sums: Vec::new(),
            errors: Block::ZERO,
            term: Term::default(),
            next: Term::default(),
        }
    }

    /// The reached nodes, each with its entry in every seed's row. The seeds come first.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (usize, &Block)> + Clone {
        self.ball.nodes().zip(&self.sums)
    }

    /// The entries of all rows at one place of the ball.
    pub(crate) fn at(&self, place: usize) -> &[f64; LANES] {
        &self.sums[place].0
    }

    pub(crate) fn diagonal(&self, lane: usize) -> f64 {
        self.sums[lane][lane]
    }

    /// The absolute error of the entries in each row. For [`Resolved::Diagonal`], of that one.
    pub(crate) fn errors(&self) -> Block {
        self.errors
    }

    /// The largest magnitude in each lane.
    fn peaks(&self) -> Block {
        let larger =
            |peak: Block, sum: &Block| Block::from_fn(|lane| peak[lane].larger(sum[lane].abs()));
        self.sums.iter().fold(Block::ZERO, larger)
    }

    pub(super) fn restart(&mut self, seeds: &[usize]) {
        self.ball.restart(seeds);
        self.make_room(0);
        self.make_room(LANES);
    }

    fn make_room(&mut self, places: usize) {
        self.sums.resize(places, Block::ZERO);
        self.term.resize(places);
        self.next.resize(places);
    }

    /// Adds the term to the sums, and passes its entries above `cutoff` and above `share` of their
    /// sums along the edges, times `factor`. Returns the least that was passed on, if any was.
    pub(super) fn advance(
        &mut self,
        places: usize,
        factor: f64,
        share: f64,
        cutoff: Block,
    ) -> Option<f64> {
        vectorized(
            #[inline(always)]
            || self.advance_inlined(places, factor, share, cutoff),
        )
    }

    #[inline(always)]
    fn advance_inlined(
        &mut self,
        places: usize,
        factor: f64,
        share: f64,
        cutoff: Block,
    ) -> Option<f64> {
        let mut least = Block([f64::INFINITY; LANES]);
        for place in 0..places {
            if !std::mem::take(&mut self.term.is_reached[place]) {
                continue;
            }
            let (term, sum) = (std::mem::take(&mut self.term.entries[place]), self.sums[place]);
            self.sums[place] = Block::from_fn(|lane| sum[lane] + term[lane]);
            let passed = Block::from_fn(|lane| {
                let matters = term[lane].abs() > share * sum[lane] + cutoff[lane];
                if matters { term[lane] } else { 0.0 }
            });
            if passed.is_zero() {
                continue;
            }
            least = Block::from_fn(|lane| {
                let is_less = (passed[lane] != 0.0) & (passed[lane].abs() < least[lane]);
                if is_less { passed[lane].abs() } else { least[lane] }
            });
            self.pass_on(place, Block::from_fn(|lane| passed[lane] * factor));
        }
        std::mem::swap(&mut self.term, &mut self.next);
        least.0.into_iter().reduce(f64::min).filter(|least| least.is_finite())
    }

    #[inline(always)]
    fn pass_on(&mut self, place: usize, passed: Block) {
        self.ball.open(place);
        if self.sums.len() < self.ball.len() {
            self.make_room(self.ball.len() + 64);
        }
        let entries = &mut self.next.entries[..];
        let is_reached = &mut self.next.is_reached[..entries.len()];
        for (target, weight) in self.ball.edges(place) {
            let entry = &mut entries[target];
            *entry = Block::from_fn(|lane| entry[lane] + weight * passed[lane]);
            is_reached[target] = true;
        }
    }
}

impl BlockSeries {
    pub(crate) fn new(walks: &Walks<'_>, norms: &PowerNorms, resolved: Resolved) -> Self {
        let terms = norms.terms(walks.tolerance);
        let gains = if resolved == Resolved::Every { 1 } else { 2 * terms.min(200) };
        Self {
            beta: walks.beta,
            resolved,
            share: (walks.tolerance / (16 * terms) as f64).max(f64::EPSILON / 8.0),
            gains: (0..gains).map(|term| norms.gain(term)).collect(),
            lightest: weight_range(walks.network).0,
        }
    }

    /// Fills `rows` with `xᵀ exp0(B)` for up to [`LANES`] columns `x` of any signs, in node order.
    /// The error is relative to the largest entry of all.
    pub(crate) fn run_from(
        &self,
        walks: &Walks<'_>,
        start: MatRef<'_, f64>,
        rows: &mut SeriesRows,
    ) -> Result<SeriesReport, Error> {
        let nodes = start.nrows();
        rows.restart(&(0..nodes).collect::<Vec<_>>());
        rows.make_room(nodes);
        for node in 0..nodes {
            let entry =
                |lane| if lane < start.ncols() { self.beta * start[(node, lane)] } else { 0.0 };
            rows.pass_on(node, Block::from_fn(entry));
        }
        std::mem::swap(&mut rows.term, &mut rows.next);
        let (mut peak, mut largest_peak) = (Block::ZERO, Block::ZERO);
        for terms in 1..=MAX_TERMS {
            walks.check_cancelled()?;
            let share = self.share / self.gains[terms.min(self.gains.len() - 1)];
            let cutoff = Block::from_fn(|lane| UNDERFLOW + share * peak[lane]);
            let is_done =
                rows.advance(nodes, self.beta / (terms + 1) as f64, 0.0, cutoff).is_none();
            if is_done || terms % PEAK_INTERVAL == 1 {
                peak = rows.peaks();
                largest_peak = Block::from_fn(|lane| largest_peak[lane].max(peak[lane]));
            }
            if is_done {
                // Where the sums have cancelled, what was dropped or rounded earlier weighs more.
                let fall = (vector::peak(&largest_peak.0) / vector::peak(&peak.0)).max(1.0);
                let error = (self.share + f64::EPSILON) * (terms + 16) as f64 * fall;
                return Ok(SeriesReport { terms, error, underflows: false });
            }
        }
        Err(OVERFLOW)
    }

    /// The error of the resolved entries of a row after so many terms, relative to themselves.
    pub(crate) fn error(&self, terms: usize) -> f64 {
        (self.share + f64::EPSILON) * (2 * terms + 8) as f64
    }

    /// Fills `rows` with those of up to [`LANES`] different nodes.
    pub(crate) fn run(
        &self,
        walks: &Walks<'_>,
        seeds: &[usize],
        rows: &mut SeriesRows,
    ) -> Result<SeriesReport, Error> {
        rows.restart(seeds);
        for lane in 0..seeds.len() {
            rows.pass_on(lane, Block::from_fn(|other| f64::from(other == lane) * self.beta));
        }
        std::mem::swap(&mut rows.term, &mut rows.next);
        let heaviest = Block::from_fn(|lane| {
            let edges = (lane < seeds.len()).then(|| rows.ball.edges(lane)).into_iter().flatten();
            self.beta * edges.map(|edge| edge.1).fold(0.0, f64::max)
        });
        let mut least = self.beta;
        for terms in 1..=MAX_TERMS {
            walks.check_cancelled()?;
            // What the resolved entries are at least, and the terms that cannot matter beside that.
            let size = Block::from_fn(|lane| match self.resolved {
                Resolved::Every => 0.0,
                Resolved::Diagonal => rows.diagonal(lane),
                Resolved::Largest => rows.diagonal(lane).max(heaviest[lane]),
            });
            let share = self.share / self.gains[terms.min(self.gains.len() - 1)];
            let cutoff = Block::from_fn(|lane| UNDERFLOW + share * size[lane]);
            let factor = self.beta / (terms + 1) as f64;
            if let Some(passed) = rows.advance(rows.ball.len(), factor, self.share, cutoff) {
                least = least.min(passed * factor);
                continue;
            }
            let underflows = least * self.lightest.min(1.0) < UNDERFLOW;
            let floor = if underflows { UNDERFLOW * self.gains[0] } else { 0.0 };
            rows.errors = Block::from_fn(|lane| {
                let error = terms as f64 * (floor + self.share * size[lane]);
                if lane < seeds.len() && rows.ball.edges(lane).len() > 0 { error } else { 0.0 }
            });
            return Ok(SeriesReport { terms, error: self.error(terms), underflows });
        }
        Err(OVERFLOW)
    }
}
