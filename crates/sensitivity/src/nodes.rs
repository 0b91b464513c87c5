//! Which nodes broadcast and receive best.

use std::cmp::Ordering;

use crate::change::in_parallel;
use crate::measures::spectral;
use crate::walks::{self, NodeValues};
use crate::{Analysis, Error, Estimate, Wide};

/// A measure of single nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Centrality {
    /// `(exp(A) - I) 1`: the walks that leave a node.
    Broadcast,
    /// `(exp(Aᵀ) - I) 1`: the walks that reach it.
    Receive,
    /// The unit right Perron vector.
    PerronRight,
    /// The unit left Perron vector.
    PerronLeft,
    /// The total hub communicability `U sinh(Σ) Vᵀ 1`, for `A = U Σ Vᵀ`.
    Hub,
    /// The total authority communicability `V sinh(Σ) Uᵀ 1`.
    Authority,
}

impl Centrality {
    /// Every centrality that [`Analysis::nodes`] computes.
    pub const ALL: &[Self] = &[
        Self::Broadcast,
        Self::Receive,
        Self::PerronRight,
        Self::PerronLeft,
        Self::Hub,
        Self::Authority,
    ];

    /// The name in lower case, such as `perron_right`.
    pub fn name(self) -> &'static str {
        ["broadcast", "receive", "perron_right", "perron_left", "hub", "authority"][self as usize]
    }
}

/// The centralities of all nodes.
#[derive(Debug, Clone)]
pub struct Nodes {
    /// In the order of [`Centrality::ALL`].
    columns: Vec<NodeValues>,
    delta: f64,
    describes_delta: bool,
}

impl Nodes {
    /// One centrality of one node.
    ///
    /// # Panics
    /// If the node is outside the network.
    pub fn get(&self, centrality: Centrality, node: usize) -> Estimate {
        self.columns[centrality as usize].get(node)
    }

    /// The `count` nodes of the highest centrality, best first and equals in node order.
    pub fn top(&self, centrality: Centrality, count: usize) -> Vec<usize> {
        let values = &self.columns[centrality as usize].entries;
        let order = |a: &usize, b: &usize| {
            values[*b].partial_cmp(&values[*a]).unwrap_or(Ordering::Equal).then(a.cmp(b))
        };
        let mut nodes: Vec<usize> = (0..values.len()).collect();
        if count < nodes.len() {
            nodes.select_nth_unstable_by(count, order);
            nodes.truncate(count);
        }
        nodes.sort_unstable_by(order);
        nodes
    }

    /// The `δ` of `A + δ 1 1ᵀ` in the Perron vectors, which is 0 if none was needed.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// Whether the Perron vectors say more about `δ` than about the network.
    pub fn describes_delta(&self) -> bool {
        self.describes_delta
    }
}

impl Analysis<'_> {
    /// Every [`Centrality`] of every node, whatever the chosen measure.
    ///
    /// # Errors
    /// As for [`value`](Self::value).
    pub fn nodes(&self) -> Result<Nodes, Error> {
        // A row of the table holds large and small entries, so all are worth a few more steps.
        let precise = self.checked()?.tolerance(self.tolerance.min(1e-13));
        let totals = self.resolving(|analysis| {
            let totals = walks::both_totals(&analysis.tolerance(precise.tolerance))?;
            let shares =
                totals.iter().flat_map(|side| (0..side.entries.len()).map(|node| side.get(node)));
            let doubt = shares.map(Estimate::unresolved_share).fold(0.0, f64::max);
            Ok((totals, doubt))
        })?;
        let solution = spectral::solve(self)?;
        let perron = [solution.right(), solution.left()].map(|vector| {
            NodeValues::normwise(vector, Wide::ONE, spectral::diagnostics(&solution), 0.0)
        });
        let columns = [totals, perron, walks::hub_and_authority(&precise)?];
        Ok(Nodes {
            columns: columns.into_iter().flatten().collect(),
            delta: solution.delta(),
            describes_delta: solution.describes_delta(),
        })
    }

    /// The diagonal of `exp(β A) - I` for these nodes: their subgraph centrality, less 1. Each
    /// costs as much as one [`value`](Self::value).
    ///
    /// # Errors
    /// As for [`between`](Self::between).
    pub fn subgraph(&self, nodes: &[usize]) -> Result<Vec<Estimate>, Error> {
        in_parallel(self, nodes, |analysis, &node| analysis.between(node, node))
    }
}
