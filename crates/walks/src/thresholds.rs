//! Where one route gives way to another.

use crate::cost::SECOND;

/// The sizes and counted times at which routes change. Tests set them, to force the routes of large
/// networks onto small ones. They are no part of the interface, and may change in any release.
#[derive(Debug, Clone, Copy)]
pub struct RouteThresholds {
    /// The largest Krylov basis. Past it, orthogonalization costs more than the series.
    pub krylov_basis: usize,
    /// The most steps of a linear solve. It takes about `15 / √(1 - β ρ)` unless the matrix is far from normal.
    pub solver_steps: usize,
    /// What the entrywise sums may take for better digits, which is a few seconds.
    pub for_digits: EntrywiseLimits,
    /// What they may take where the Krylov method fails, which is about a minute.
    pub for_any_result: EntrywiseLimits,
    /// An exact route to entries is taken if it costs no more than this in all.
    pub affordable_time: f64,
    /// Or no more than this for each node, so that a linear route always passes.
    pub affordable_time_per_node: f64,
    /// Or if the network has so few nodes that its whole matrix takes under a minute.
    pub affordable_nodes: usize,
    /// From this many nodes on, a root that dominates the trace is computed alone.
    pub dominant_nodes: usize,
    /// Up to this many nodes the gradient of the trace is kept whole, which serves plans best.
    pub stored_nodes: usize,
    /// Past this many nodes it never is, if its rows can be had one by one.
    pub most_stored_nodes: usize,
    /// Past this time, and the one for each node, an undirected network's rows are first had roughly.
    pub fine_sweep_time: f64,
    /// The time for each sweep that tightens the bounds on the trace's losses.
    pub loss_sweep_time: f64,
    /// Below this root the identity is too much of the exponential for a few directions to hold it.
    pub deflated_root: f64,
    /// The most directions of a deflation. More would cost more than the rows that they spare.
    pub deflated_rank: usize,
    /// The time for those directions.
    pub deflation_time: f64,
    /// The time that one search may spend on rows.
    pub search_time: f64,
    /// The memory that the betweenness takes to spare itself products.
    pub betweenness_bytes: u64,
    /// The multiplications that it may take in wide numbers, which is about three minutes of one core.
    pub wide_betweenness_work: u64,
    /// On fewer nodes, the surroundings of an edit are most of the network.
    pub nearby_nodes: usize,
    /// Past this share of the entries in those surroundings, a pass over all edges is quicker.
    pub nearby_share: f64,
    /// Past this many products for an edit, a Krylov run on a changed copy is quicker.
    pub counting_products: usize,
    /// The most powers that bounds on losses may keep, whose cost grows with the square of this.
    pub majorant_powers: usize,
}

/// How far the routes may go in which nothing cancels.
#[derive(Debug, Clone, Copy)]
pub struct EntrywiseLimits {
    /// The multiplications of the series.
    pub multiplications: usize,
    /// The nodes of the dense exponential.
    pub dense_nodes: usize,
}

impl RouteThresholds {
    /// Those that hold outside the tests.
    pub const DEFAULT: Self = Self {
        krylov_basis: 700,
        solver_steps: 10_000,
        for_digits: EntrywiseLimits { multiplications: 300_000_000, dense_nodes: 150 },
        for_any_result: EntrywiseLimits { multiplications: 4_000_000_000, dense_nodes: 500 },
        affordable_time: 14.0 * SECOND,
        affordable_time_per_node: 1e-4 * SECOND,
        affordable_nodes: 6000,
        dominant_nodes: 300,
        stored_nodes: 2000,
        most_stored_nodes: 40_000,
        fine_sweep_time: 3.0 * SECOND,
        loss_sweep_time: 30.0 * SECOND,
        deflated_root: 23.0,
        deflated_rank: 96,
        deflation_time: 7.0 * SECOND,
        search_time: 4.0 * SECOND,
        betweenness_bytes: 2_000_000_000,
        wide_betweenness_work: 20_000_000_000,
        nearby_nodes: 1000,
        nearby_share: 0.125,
        counting_products: 250,
        majorant_powers: 200,
    };
}
