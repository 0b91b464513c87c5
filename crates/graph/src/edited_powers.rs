//! Powers of eight edited networks at once.

use std::array::from_fn;

use netsens_krylov::vector::{by_lanes, vectorized};
use rayon::prelude::*;

use crate::assemble::Rows;
use crate::{Edit, Network};

const LANES: usize = 8;
/// The rows of one task. Sums run over these, so they are the same for any number of threads.
const TASK_ROWS: usize = 2048;
/// Below this many entries a product is over before another thread has woken.
const THREADED_ENTRIES: usize = 60_000;
/// From this many entries on, a product is worth threads however few its rows are.
const MANY_ENTRIES: usize = 1_000_000;
/// The rows of one task of a product.
const PRODUCT_ROWS: usize = 256;
/// Past this many nodes, groups of edits take turns, to bound the memory.
const MAX_CONCURRENT_NODES: usize = 100_000;

/// A number for each lane, in one cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct CacheLine([f64; LANES]);

/// The power method on several edited copies of a network at once.
///
/// Each lane of a block of vectors is multiplied by the matrix with its own edit. So one pass over
/// the edges serves all, and no network is copied. It holds a block `x`, and its product `y`.
#[derive(Debug)]
pub struct EditedPowers<'a> {
    network: &'a Network,
    edits: &'a [Edit],
    x: Vec<CacheLine>,
    y: Vec<CacheLine>,
}

impl<'a> EditedPowers<'a> {
    /// The number of lanes.
    pub const LANES: usize = LANES;

    /// The first [`advance`](Self::advance) starts from `start(node)`, without a removed node.
    ///
    /// # Panics
    /// If there are more edits than lanes, or a node is outside the network.
    pub fn new(network: &'a Network, edits: &'a [Edit], start: impl Fn(usize) -> f64) -> Self {
        assert!(edits.len() <= LANES, "there are more edits than lanes");
        let nodes = network.node_count();
        let mut y: Vec<CacheLine> =
            (0..nodes).map(|node| CacheLine([start(node); LANES])).collect();
        for (lane, edit) in edits.iter().enumerate() {
            if let Edit::Node(node) = *edit {
                y[node].0[lane] = 0.0;
            }
        }
        Self { network, edits, x: vec![CacheLine::default(); nodes], y }
    }

    /// Whether one block keeps all threads busy.
    pub fn is_threaded(network: &Network) -> bool {
        let has_many_rows = network.node_count() >= 2 * TASK_ROWS;
        network.entry_count() >= if has_many_rows { THREADED_ENTRIES } else { MANY_ENTRIES }
    }

    /// `x ← y`, and then `y ← scale (A' + shift I) x + offset`, where `A'` has the lane's edit.
    pub fn advance(&mut self, scale: [f64; LANES], shift: f64, offset: [f64; LANES]) {
        self.multiply(|lane, sum, own, _| scale[lane] * (sum + shift * own) + offset[lane]);
    }

    /// A step of a three-term recurrence: `x, y ← y, scale A' y - memory x + offset`.
    pub fn recur(&mut self, scale: [f64; LANES], memory: [f64; LANES], offset: [f64; LANES]) {
        self.multiply(|lane, sum, _, earlier| {
            scale[lane] * sum - memory[lane] * earlier + offset[lane]
        });
    }

    /// `y ← y - share x`.
    pub fn subtract(&mut self, share: [f64; LANES]) {
        vectorized(
            #[inline(always)]
            || {
                for (x, y) in self.x.iter().zip(&mut self.y) {
                    y.0 = by_lanes(|lane| y.0[lane] - share[lane] * x.0[lane]);
                }
            },
        );
    }

    /// `x ← y`, and each entry of `y` becomes `finish(lane, (A' x)ᵢ, xᵢ, the earlier xᵢ)`.
    #[inline(always)]
    fn multiply(&mut self, finish: impl Fn(usize, f64, f64, f64) -> f64 + Sync) {
        std::mem::swap(&mut self.x, &mut self.y);
        let (network, x) = (self.network, &self.x[..]);
        // An edited row is summed by itself, since subtracting a heavy edge would leave only its error.
        let mut edited = Vec::new();
        for (lane, &edit) in self.edits.iter().enumerate() {
            for (source, target, weight) in edit.entries(network) {
                let others = network.neighbors(source).filter(|edge| edge.0 != target);
                let sum = others.chain([(target, weight)]).map(|(to, w)| w * x[to].0[lane]).sum();
                let entry = finish(lane, sum, x[source].0[lane], self.y[source].0[lane]);
                edited.push((source, lane, entry));
            }
            if let Edit::Node(node) = edit {
                edited.push((node, lane, 0.0));
            }
        }
        let fill = |(task, rows): (usize, &mut [CacheLine])| {
            vectorized(
                #[inline(always)]
                || {
                    for (node, y) in (task * PRODUCT_ROWS..).zip(rows) {
                        let sum = row_sum(&network.rows, node, x);
                        y.0 = by_lanes(|lane| finish(lane, sum[lane], x[node].0[lane], y.0[lane]));
                    }
                },
            );
        };
        if Self::is_threaded(network) {
            self.y.par_chunks_mut(PRODUCT_ROWS).enumerate().for_each(fill);
        } else {
            self.y.chunks_mut(PRODUCT_ROWS).enumerate().for_each(fill);
        }
        edited.into_iter().for_each(|(node, lane, entry)| self.y[node].0[lane] = entry);
    }

    /// Folds `term(node, lane, x, y)` over the nodes for each lane, from 0.
    #[inline(always)]
    pub fn fold<const N: usize>(
        &self,
        term: impl Fn(usize, usize, f64, f64) -> [f64; N] + Sync,
        combine: impl Fn(f64, f64) -> f64 + Sync,
    ) -> [[f64; LANES]; N] {
        let task = |(task, (x, y)): (usize, (&[CacheLine], &[CacheLine]))| {
            vectorized(
                #[inline(always)]
                || {
                    let mut totals = [[0.0; LANES]; N];
                    for (node, (x, y)) in (task * TASK_ROWS..).zip(x.iter().zip(y)) {
                        let mut terms = [[0.0; LANES]; N];
                        for lane in 0..LANES {
                            let own = term(node, lane, x.0[lane], y.0[lane]);
                            terms.iter_mut().zip(&own).for_each(|(all, &term)| all[lane] = term);
                        }
                        for (total, terms) in totals.iter_mut().zip(&terms) {
                            *total = by_lanes(|lane| combine(total[lane], terms[lane]));
                        }
                    }
                    totals
                },
            )
        };
        let merge = |a: [[f64; LANES]; N], b: [[f64; LANES]; N]| {
            from_fn(|i| from_fn(|lane| combine(a[i][lane], b[i][lane])))
        };
        let (x, y, zero) = (&self.x, &self.y, [[0.0; LANES]; N]);
        if Self::is_threaded(self.network) {
            let tasks = x.par_chunks(TASK_ROWS).zip(y.par_chunks(TASK_ROWS)).enumerate();
            tasks.map(task).collect::<Vec<_>>().into_iter().fold(zero, merge)
        } else {
            x.chunks(TASK_ROWS).zip(y.chunks(TASK_ROWS)).enumerate().map(task).fold(zero, merge)
        }
    }

    /// Runs `work` on the edits in groups that fill the lanes, on threads, and joins the results.
    pub fn in_groups<T: Send>(
        network: &Network,
        edits: &[Edit],
        work: impl Fn(&[Edit]) -> Vec<T> + Send + Sync,
    ) -> Vec<T> {
        let is_large = Self::is_threaded(network) && network.node_count() > MAX_CONCURRENT_NODES;
        if is_large || edits.len() * network.entry_count() < THREADED_ENTRIES {
            edits.chunks(LANES).flat_map(work).collect()
        } else {
            edits.par_chunks(LANES).flat_map_iter(work).collect()
        }
    }

    /// Sums `term(node, lane, x, y)` over the nodes for each lane.
    #[inline(always)]
    pub fn sums<const N: usize>(
        &self,
        term: impl Fn(usize, usize, f64, f64) -> [f64; N] + Sync,
    ) -> [[f64; LANES]; N] {
        self.fold(term, |a, b| a + b)
    }
}

#[inline(always)]
fn row_sum(rows: &Rows, node: usize, x: &[CacheLine]) -> [f64; LANES] {
    match &rows.weights {
        Some(weights) => sum_of(rows.columns(node), &weights[rows.span(node)], |weight| weight, x),
        None => sum_of(rows.columns(node), rows.columns(node), |_| 1.0, x),
    }
}

/// Terms are added in fours, so that few additions wait for the one before.
#[inline(always)]
fn sum_of<T: Copy>(
    targets: &[u32],
    factors: &[T],
    weight: impl Fn(T) -> f64,
    x: &[CacheLine],
) -> [f64; LANES] {
    let (targets, factors) = (targets.as_chunks::<4>(), factors.as_chunks::<4>());
    let row = |target: u32| &x[target as usize].0;
    let mut sum = [0.0; LANES];
    for (&[a, b, c, d], &[p, q, r, s]) in targets.0.iter().zip(factors.0) {
        let ([a, b, c, d], [p, q, r, s]) =
            ([row(a), row(b), row(c), row(d)], [weight(p), weight(q), weight(r), weight(s)]);
        sum = by_lanes(|k| sum[k] + ((p * a[k] + q * b[k]) + (r * c[k] + s * d[k])));
    }
    for (&target, &factor) in targets.1.iter().zip(factors.1) {
        let (x, weight) = (row(target), weight(factor));
        sum = by_lanes(|k| sum[k] + weight * x[k]);
    }
    sum
}
