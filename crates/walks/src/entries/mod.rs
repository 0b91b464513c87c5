//! Single entries of `exp0(B)`: the whole matrix, its diagonal, its trace and the gradient of that.
//!
//! | Route | How | For | Its error |
//! | --- | --- | --- | --- |
//! | [`whole`] | Forms the whole matrix | Up to some thousands of nodes | A bound |
//! | [`local`], [`sweep`](crate::sweep) | Follows the walks from each node | A small root | A bound |
//! | [`deflation`] | Finds the few directions that hold most of it | A large root, or all else too slow | Probable, or an estimate |
//! | [`dominant`](crate::dominant) | Takes the root alone | The trace and its gradient, if the root dominates | A bound |
//!
//! [`router`] chooses among the first three by counted cost. The second and third hold no matrix: they are [`rows`] on demand, among
//! which [`search`] finds the largest entries. The first two can follow an edit, by [`update`].

mod action;
mod deflated_rows;
mod deflation;
mod local;
mod router;
mod rows;
mod search;
mod update;
mod whole;

use std::borrow::Cow;

use netsens_graph::Network;
pub use rows::LazyRows;
pub use search::{ListedEntry, WantedEntries};

use crate::dominant::DominantRoot;
use crate::results::trace_of;
use crate::{
    Damping, Derivatives, EntrywiseMatrix, Error, Estimate, LowRank, Walks, Wide, highest,
};
use router::{Diagonal, Router};

/// The derivatives of the trace, which are the entries of `exp(β A)ᵀ`, as each route holds them.
#[derive(Debug)]
pub enum TraceEntries {
    /// All of `exp0(β A)`, which is to be transposed and given its identity.
    Whole(EntrywiseMatrix),
    /// Two thin factors.
    Factors(LowRank<f64>),
    /// Rows that are computed when they are needed.
    Rows(LazyRows),
}

impl Walks<'_> {
    /// All of `f(β A)`, with each entry accurate relative to itself. Its errors are bounds.
    ///
    /// # Errors
    /// If an option is invalid, memory is short, or no route gives an accurate result.
    pub fn matrix(&self) -> Result<EntrywiseMatrix, Error> {
        self.check()?;
        if self.damping == Damping::Geometric {
            return crate::sums::geometric_matrix(self);
        }
        Ok(Router::new(self.tolerance(self.tolerance.min(1e-12))).whole()?.0)
    }

    /// The Estrada index, `trace exp(β A)`.
    ///
    /// # Errors
    /// As for [`matrix`](Self::matrix).
    pub fn trace(&self) -> Result<Estimate, Error> {
        let cycles = self.on_cycles()?;
        if let Some(dominant) = DominantRoot::of(self) {
            return Ok(dominant.gradient()?.value);
        }
        Ok(match Router::new(self.on(&cycles)).diagonal(&self.all_nodes(), |_| true)? {
            Diagonal::Direct(entries) => trace_of(&entries),
            Diagonal::Deflated(deflation) => deflation.trace(),
        })
    }

    /// The [`trace`](Self::trace), and its gradient in `A`.
    ///
    /// # Errors
    /// As for [`matrix`](Self::matrix).
    pub fn trace_gradient(&self) -> Result<Derivatives<TraceEntries>, Error> {
        self.check()?;
        if let Some(dominant) = DominantRoot::of(self).filter(|_| !self.entrywise) {
            return Ok(dominant.gradient()?.map(TraceEntries::Factors));
        }
        let mut gradient = Router::new(*self).gradient()?;
        // The diagonal alone costs far less than all entries, and may be affordable where they are not.
        if gradient.value.unresolved_share() > Estimate::FULL_PRECISION.max(self.tolerance) {
            let (cycles, nodes) = (self.on_cycles()?, self.all_nodes());
            let router = Router::new(self.on(&cycles));
            if router.is_affordable(router.diagonal_cost(nodes.len())) {
                gradient.value = trace_of(&router.direct_diagonal(&nodes)?);
            }
        }
        Ok(gradient)
    }

    /// The same from the whole [`matrix`](Self::matrix), for those who need every derivative.
    ///
    /// # Errors
    /// As for that.
    pub fn whole_trace_gradient(&self) -> Result<Derivatives<TraceEntries>, Error> {
        self.check()?;
        Ok(whole::gradient(self, Router::new(self.tolerance(self.tolerance.min(1e-12))).whole()?))
    }

    /// The diagonal of `exp0(β A)` at these nodes. Many at once cost far less than each by itself.
    ///
    /// # Errors
    /// As for [`matrix`](Self::matrix), and if a node is outside the network.
    pub fn diagonal(&self, nodes: &[usize]) -> Result<Vec<Estimate>, Error> {
        let Some(&last) = nodes.iter().max() else { return Ok(Vec::new()) };
        self.network.check_node(last)?;
        let cycles = self.on_cycles()?;
        let (walks, router) = (self.on(&cycles), Router::new(self.on(&cycles)));
        let deflation = match router.diagonal(nodes, |cost| !router.is_affordable(cost))? {
            Diagonal::Direct(entries) => return Ok(entries),
            Diagonal::Deflated(deflation) => deflation,
        };
        let mut different = nodes.to_vec();
        different.sort_unstable();
        different.dedup();
        let (mut found, _) =
            deflated_rows::top_diagonal(*deflation, &walks, &different, usize::MAX)?;
        found.sort_unstable_by_key(|entry| entry.0);
        Ok(nodes
            .iter()
            .map(|&node| found[found.partition_point(|entry| entry.0 < node)].1)
            .collect())
    }

    /// The `count` highest entries of that diagonal with their nodes, best first, and whether the
    /// search ran out of time, so that another could belong among them.
    ///
    /// # Errors
    /// As for [`matrix`](Self::matrix).
    pub fn top_diagonal(&self, count: usize) -> Result<(Vec<(usize, Estimate)>, bool), Error> {
        let (cycles, nodes) = (self.on_cycles()?, self.all_nodes());
        let (walks, router) = (self.on(&cycles), Router::new(self.on(&cycles)));
        match router.diagonal(&nodes, |cost| router.is_better_deflated(cost, count))? {
            Diagonal::Deflated(deflation) => {
                deflated_rows::top_diagonal(*deflation, &walks, &nodes, count)
            }
            Diagonal::Direct(entries) => {
                let values: Vec<Wide> = entries.iter().map(|entry| entry.value()).collect();
                let best = highest(&values, count).into_iter().map(|node| (node, entries[node]));
                Ok((best.collect(), false))
            }
        }
    }

    fn all_nodes(&self) -> Vec<usize> {
        (0..self.network.node_count()).collect()
    }

    /// Checks the options, and gives the network without the edges that no closed walk uses.
    fn on_cycles(&self) -> Result<Cow<'_, Network>, Error> {
        self.check()?;
        let parts = self.network.is_directed().then(|| self.network.strong_components());
        let Some(parts) = parts.filter(|parts| parts.count() > 1) else {
            return Ok(Cow::Borrowed(self.network));
        };
        let kept = |source, target, weight| {
            if parts.of(source) == parts.of(target) { weight } else { 0.0 }
        };
        Ok(Cow::Owned(self.network.map_weights(kept)?))
    }
}
