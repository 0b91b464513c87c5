//! The choice among the routes to entries, by their counted cost.

use rayon::prelude::*;

use super::deflation::Deflation;
use super::local::Sweep;
use super::{TraceEntries, deflated_rows, local, update, whole};
use crate::cost::{self, LANES, SECOND};
use crate::power_norms::PowerNorms;
use crate::{
    Damping, Derivatives, Diagnostics, EntrywiseMatrix, Error, Estimate, Walks, entry_of, sweep,
};

/// Where deflation fails, a direct route may take this long.
const LAST_RESORT: f64 = 1000.0 * SECOND;
/// A direct route may take this long, to give small entries their digits.
const FOR_DIGITS: f64 = 6.0 * SECOND;
/// Deflation takes at least as long as so many Krylov runs, and may take this share of a direct route.
const DEFLATION_RUNS: f64 = 16.0;
const DEFLATION_SHARE: f64 = 0.25;
/// A list up to this long holds only large entries, which deflation has.
const SHORT_LIST: usize = 1000;
/// A small entry makes [`Walks::between`] try again, so it costs about this many Krylov runs.
const RUNS_FOR_AN_ENTRY: f64 = 3.0;
/// Rough rows must cost less than fine ones by this factor. Past this root their error has no useful bound.
const ROUGH_GAIN: f64 = 2.0;
const MAX_ROUGH_RATE: f64 = 100.0;
/// Edits wear off digits, so one sweep is taken to serve at most so many networks.
const MAX_STAGES: usize = 8;
/// How many entries that underflow are computed again, one by one.
const MAX_MENDED: usize = 32;

pub(super) struct Router<'a> {
    walks: Walks<'a>,
    norms: PowerNorms,
    whole_cost: f64,
}

pub(super) enum Diagonal {
    Direct(Vec<Estimate>),
    Deflated(Box<Deflation>),
}

impl<'a> Router<'a> {
    pub(super) fn new(walks: Walks<'a>) -> Self {
        let (walks, norms) = (
            walks.damping(Damping::Factorial).sides(None, None),
            PowerNorms::of(walks.network, walks.beta),
        );
        Self { walks, whole_cost: whole::cost(walks.network, &norms), norms }
    }

    pub(super) fn whole(&self) -> Result<(EntrywiseMatrix, Diagnostics), Error> {
        whole::compute(&self.walks, &self.norms)
    }

    pub(super) fn is_affordable(&self, cost: f64) -> bool {
        let (nodes, limits) = (self.walks.network.node_count(), self.walks.thresholds);
        cost <= limits.affordable_time.max(limits.affordable_time_per_node * nodes as f64)
            || nodes <= limits.affordable_nodes
    }

    /// Whether to try deflation for the `count` highest entries, beside a direct route of this cost.
    pub(super) fn is_better_deflated(&self, cost: f64, count: usize) -> bool {
        !self.is_affordable(cost) || (cost > FOR_DIGITS && count <= SHORT_LIST)
    }

    /// The gradient of the trace.
    pub(super) fn gradient(&self) -> Result<Derivatives<TraceEntries>, Error> {
        let Self { walks, norms, whole_cost } = self;
        let nodes = walks.network.node_count();
        let limits = walks.thresholds;
        let series_cost = if norms.fits_f64() && nodes > limits.stored_nodes {
            nodes as f64 * cost::sweep(walks.network, norms.terms(walks.tolerance))
        } else {
            f64::INFINITY
        };
        let is_local = series_cost <= *whole_cost
            || (series_cost.is_finite() && nodes > limits.most_stored_nodes);
        let fine_cost = if is_local { series_cost } else { *whole_cost };
        // Rough rows follow a plan's additions at far less cost, so a plan takes them sooner.
        let patience = limits.fine_sweep_time / self.stages();
        let is_slow = series_cost.is_finite()
            && fine_cost > patience.max(limits.affordable_time_per_node * nodes as f64);
        let rough_cost =
            (is_slow && norms.rate() < MAX_ROUGH_RATE && sweep::suits_quadrature(walks))
                .then(|| nodes as f64 * sweep::diagonal_cost(walks, norms))
                .filter(|&cost| ROUGH_GAIN * cost < fine_cost);
        let rough = Sweep::Rough { is_affordable: self.is_affordable(fine_cost) };
        match self.deflation(rough_cost.unwrap_or(fine_cost))? {
            Some(deflation) => deflated_rows::gradient(deflation, walks),
            None if rough_cost.is_some() => local::gradient(walks, rough),
            None if is_local => local::gradient(walks, Sweep::Series),
            None => Ok(whole::gradient(walks, self.whole()?)),
        }
    }

    /// The networks that one sweep is taken to serve.
    fn stages(&self) -> f64 {
        let can_follow = update::can_follow(&self.walks, &self.norms);
        if can_follow { self.walks.stages.clamp(1, MAX_STAGES) as f64 } else { 1.0 }
    }

    /// The deflation, if it is the better choice beside a direct route of this cost.
    fn deflation(&self, direct_cost: f64) -> Result<Option<Deflation>, Error> {
        // A deflation must be made anew after each edit, and the other routes may follow it.
        let direct_cost = direct_cost / self.stages();
        let (walks, is_affordable) = (&self.walks, self.is_affordable(direct_cost));
        let most = walks.thresholds.deflation_time;
        let time = if is_affordable { (DEFLATION_SHARE * direct_cost).min(most) } else { most };
        let is_promising = self.norms.rate() > walks.thresholds.deflated_root
            && time > DEFLATION_RUNS * cost::krylov(walks.network)
            && !(walks.entrywise && direct_cost <= FOR_DIGITS);
        if is_affordable && !is_promising {
            return Ok(None);
        }
        // Small entries alone are not worth such a wait.
        let is_last_resort = direct_cost <= LAST_RESORT && !walks.entrywise;
        match Deflation::new(walks, time) {
            Ok(deflation) if deflation.is_settled(walks.tolerance) => Ok(Some(deflation)),
            Ok(deflation) if !is_affordable => deflation.with_more_probes(walks).map(Some),
            Ok(_) => Ok(None),
            Err(Error::Krylov(_)) if is_affordable || is_last_resort => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The cost of so many diagonal entries from the whole matrix, from a sweep, and one by one.
    fn diagonal_costs(&self, count: usize) -> [f64; 3] {
        let swept = count.next_multiple_of(LANES) as f64;
        let sweep =
            self.norms.fits_f64().then(|| swept * sweep::diagonal_cost(&self.walks, &self.norms));
        let each = count as f64 * RUNS_FOR_AN_ENTRY * cost::krylov(self.walks.network);
        [self.whole_cost, sweep.unwrap_or(f64::INFINITY), each]
    }

    pub(super) fn diagonal_cost(&self, count: usize) -> f64 {
        self.diagonal_costs(count).into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The diagonal at these nodes, or the deflation if it `is_wanted` beside their cost.
    pub(super) fn diagonal(
        &self,
        nodes: &[usize],
        is_wanted: impl Fn(f64) -> bool,
    ) -> Result<Diagonal, Error> {
        let cost = self.diagonal_cost(nodes.len());
        if is_wanted(cost)
            && let Some(deflation) = self.deflation(cost)?
        {
            return Ok(Diagonal::Deflated(Box::new(deflation)));
        }
        self.direct_diagonal(nodes).map(Diagonal::Direct)
    }

    pub(super) fn direct_diagonal(&self, nodes: &[usize]) -> Result<Vec<Estimate>, Error> {
        let (walks, [whole, sweep, each]) = (&self.walks, self.diagonal_costs(nodes.len()));
        if sweep <= whole.min(each) {
            return self.with_underflows_mended(nodes, sweep::diagonal(walks, &self.norms, nodes)?);
        }
        // A whole matrix that takes no noticeable time is worth its bounds.
        if whole > each.max(SECOND / 100.0) {
            let mut entries = Vec::with_capacity(nodes.len());
            // Batches bound the memory of the Krylov bases.
            for batch in nodes.chunks(rayon::current_num_threads()) {
                let batch = batch.par_iter().map(|&node| walks.between(node, node));
                entries
                    .extend(batch.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?);
                (walks.progress)(entries.len(), nodes.len());
            }
            return Ok(entries);
        }
        let (matrix, _) = self.whole()?;
        Ok(nodes.iter().map(|&node| entry_of(&matrix, node, node)).collect())
    }

    /// Computes entries below the range of `f64` again in wide numbers, if they are few.
    fn with_underflows_mended(
        &self,
        nodes: &[usize],
        mut entries: Vec<Estimate>,
    ) -> Result<Vec<Estimate>, Error> {
        let lost: Vec<usize> = (0..nodes.len()).filter(|&at| !entries[at].is_resolved()).collect();
        for &at in lost.iter().filter(|_| lost.len() <= MAX_MENDED) {
            let mended = self.walks.between(nodes[at], nodes[at])?;
            entries[at] = if mended.is_resolved() { mended } else { entries[at] };
        }
        Ok(entries)
    }
}
