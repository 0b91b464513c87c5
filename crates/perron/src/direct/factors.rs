//! The factorization of `I - (A + δ 1 1ᵀ) / σ`, for a shift `σ` above the root.
//!
//! That is an M-matrix. Elimination needs no pivoting on it, and subtracts only on the diagonal, so
//! it solves for a positive vector with a small relative error in every entry. All its pivots are
//! positive exactly if the shift is above the root.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use netsens_graph::{Network, available_memory};

use super::cholesky::Cholesky;
use super::lu::BlockLu;
use crate::pair::Side;
use crate::vectors::{add_multiple, sum};

/// The most multiplications to spend on one factorization, at the speed of a sparse loop.
const MAX_WORK: f64 = 3e10;
/// How much faster than that a supernodal factorization multiplies.
const SUPERNODAL_SPEED: f64 = 10.0;
/// The bytes of an entry of the factors, and the most that they may take.
const ENTRY_BYTES: f64 = 20.0;
const MAX_BYTES: f64 = 4e9;

enum Kernel {
    Cholesky(Box<Cholesky>),
    Lu(Box<BlockLu>),
}

pub(crate) struct Factors<'a> {
    pub(super) network: &'a Network,
    pub(super) shift: f64,
    pub(super) delta: f64,
    kernel: Kernel,
    cost: f64,
    /// The Sherman-Morrison vector of each side: what to add to a solution, times its sum.
    updates: Vec<Vec<f64>>,
}

impl<'a> Factors<'a> {
    /// Orders the nodes for little fill. Gives `None` if a factorization would still cost too much.
    pub(crate) fn plan(network: &'a Network) -> Option<Self> {
        let components = network.strong_components();
        let nodes = network.node_count();
        let (mut starts, mut targets) = (vec![0], Vec::new());
        for node in 0..nodes {
            let neighbors = network.neighbors(node).map(|(target, _)| target);
            targets
                .extend(neighbors.filter(|&target| components.of(target) == components.of(node)));
            starts.push(targets.len());
        }
        let pattern = SymbolicSparseColMatRef::new_checked(nodes, nodes, &starts, None, &targets);
        let (mut order, mut positions) = (vec![0; nodes], vec![0; nodes]);
        let mut memory =
            MemBuffer::try_new(amd::order_scratch::<usize>(nodes, targets.len())).ok()?;
        let stack = MemStack::new(&mut memory);
        let count =
            amd::order(&mut order, &mut positions, pattern, Default::default(), stack).ok()?;
        let work = if network.is_directed() {
            count.n_mult_subs_lu
        } else {
            count.n_mult_subs_ldl / SUPERNODAL_SPEED
        };
        let room = available_memory().map_or(MAX_BYTES, |bytes| MAX_BYTES.min(bytes as f64));
        if work > MAX_WORK || count.n_div * ENTRY_BYTES > room {
            return None;
        }
        let kernel = if network.is_directed() {
            Kernel::Lu(Box::new(BlockLu::plan(network, &components, order)))
        } else {
            Kernel::Cholesky(Box::new(Cholesky::plan(network, &order, &positions)?))
        };
        let cost = 4.0 * work + 60.0 * count.n_div;
        Some(Self { network, shift: 0.0, delta: 0.0, kernel, cost, updates: Vec::new() })
    }

    /// The multiplications of a typical run of factorizations and solves.
    pub(crate) fn cost(&self) -> f64 {
        self.cost
    }

    pub(crate) fn is_for(&self, shift: f64, delta: f64) -> bool {
        (self.shift, self.delta) == (shift, delta)
    }

    /// Factorizes, and tells whether the shift is above the root. If not, there is no solving.
    pub(crate) fn factorize(&mut self, shift: f64, delta: f64) -> bool {
        (self.shift, self.delta) = (shift, delta);
        self.updates.clear();
        let is_positive = match &mut self.kernel {
            Kernel::Cholesky(cholesky) => cholesky.factorize(shift),
            Kernel::Lu(lu) => lu.factorize(shift),
        };
        if !is_positive || delta == 0.0 {
            return is_positive;
        }
        let mut updates = Vec::new();
        for &side in Side::distinct(self.network.is_directed()) {
            let mut update = vec![delta / shift; self.network.node_count()];
            self.solve(side, &mut update);
            let pivot = 1.0 - sum(&update);
            if pivot.is_nan() || pivot <= 0.0 {
                return false;
            }
            update.iter_mut().for_each(|entry| *entry /= pivot);
            updates.push(update);
        }
        self.updates = updates;
        true
    }

    /// Overwrites `vector` with the solution for it, of the transposed system on the left side.
    pub(crate) fn solve(&self, side: Side, vector: &mut [f64]) {
        match &self.kernel {
            Kernel::Cholesky(cholesky) => cholesky.solve(vector),
            Kernel::Lu(lu) => lu.solve(side, vector),
        }
        let update = if side == Side::Right { self.updates.first() } else { self.updates.last() };
        if let Some(update) = update {
            add_multiple(vector, sum(vector), update);
        }
    }
}
