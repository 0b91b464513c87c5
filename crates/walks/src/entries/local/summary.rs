//! What a sweep keeps of each row of the exponential.

use netsens_graph::Network;
use netsens_krylov::vector::by_lanes;

use crate::Real;
use crate::cost::LANES;
use crate::entries::rows::{ComputedRow, Entry};
use crate::sweep::Ball;

#[derive(Debug, Clone, Default)]
pub(super) struct RowSummary {
    pub(super) node: usize,
    pub(super) diagonal: Entry,
    /// The targets of the node's edges in order, with their entries.
    pub(super) edges: Box<[(u32, f64)]>,
    /// Bounds on the entries of the absent pairs. An undirected one belongs to its first node, unless
    /// the upper bound of its second has been made to cover it.
    pub(super) highest: f64,
    pub(super) lowest: f64,
    pub(super) sum: f64,
    /// The absolute error of the entries off the diagonal.
    pub(super) error: f64,
}

impl RowSummary {
    /// Takes the upper bound from the whole `row`. It covers all pairs of the node, whoever owns them.
    pub(super) fn bound_by(&mut self, row: &ComputedRow) {
        let mut edges = self.edges.iter().map(|edge| edge.0).peekable();
        let mut is_absent = |column: u32| {
            while edges.next_if(|&target| target < column).is_some() {}
            edges.peek() != Some(&column) && column as usize != self.node
        };
        let absent = row.entries.iter().filter(|entry| is_absent(entry.0));
        self.highest = absent.fold(0.0, |most, entry| most.larger(entry.1)) + row.error;
    }

    /// Makes absent pairs of the edges that the `network` no longer has.
    pub(super) fn drop_lost_edges(&mut self, network: &Network) {
        if network.neighbors(self.node).len() >= self.edges.len() {
            return;
        }
        let is_kept = |edge: &(u32, f64)| network.weight(self.node, edge.0 as usize) > 0.0;
        let (kept, lost): (Vec<_>, Vec<_>) = self.edges.iter().copied().partition(is_kept);
        for (_, entry) in lost {
            (self.highest, self.lowest) = (self.highest.max(entry), self.lowest.min(entry));
        }
        self.edges = kept.into();
    }
}

/// Fills the summaries of a `block` of seeds. `entries(place)` has those of all their rows at one
/// place of the `ball`, and `errors` the error of each row.
pub(super) fn summarize<'a>(
    network: &Network,
    ball: &Ball,
    entries: impl Fn(usize) -> &'a [f64; LANES],
    errors: [f64; LANES],
    block: &mut [RowSummary],
) {
    // For each place, the lanes in which it is no absent pair.
    let mut is_taken = vec![0_u16; ball.len()];
    for (lane, row) in block.iter_mut().enumerate() {
        is_taken[lane] |= 1 << lane;
        let entry = |(target, _)| {
            let place = ball.place(target);
            place.into_iter().for_each(|place| is_taken[place] |= 1 << lane);
            (target as u32, place.map_or(0.0, |place| entries(place)[lane]))
        };
        row.edges = network.neighbors(row.node).map(entry).collect();
        (row.error, row.diagonal) =
            (errors[lane], Entry { value: entries(lane)[lane], error: errors[lane] });
    }
    // The first column that belongs to each row.
    let firsts: [f64; LANES] = by_lanes(|lane| match block.get(lane) {
        Some(row) if !network.is_directed() => row.node as f64,
        _ => 0.0,
    });
    let (mut sums, mut highest) = ([0.0; LANES], [0.0; LANES]);
    let mut lowest = [if ball.len() < network.node_count() { 0.0 } else { f64::MAX }; LANES];
    for (place, (target, is_taken)) in ball.nodes().zip(is_taken).enumerate() {
        let entries = *entries(place);
        sums = by_lanes(|lane| sums[lane] + entries[lane]);
        // Comparisons pass over a NaN.
        let mut absent: [f64; LANES] =
            by_lanes(|lane| if target as f64 >= firsts[lane] { entries[lane] } else { f64::NAN });
        if is_taken != 0 {
            (0..LANES)
                .filter(|lane| is_taken >> lane & 1 == 1)
                .for_each(|lane| absent[lane] = f64::NAN);
        }
        highest = by_lanes(|lane| highest[lane].larger(absent[lane]));
        lowest = by_lanes(|lane| lowest[lane].smaller(absent[lane]));
    }
    for (lane, row) in block.iter_mut().enumerate() {
        (row.sum, row.highest, row.lowest) = (sums[lane], highest[lane], lowest[lane]);
    }
}
