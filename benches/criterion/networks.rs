//! Seeded networks.

use fastrand::Rng;
use netsens_graph::{Direction, Network};

/// A cycle through all nodes, and six more edges for each, most of which touch a few hubs.
pub(crate) fn with_hubs(nodes: usize, direction: Direction) -> Network {
    let mut rng = Rng::with_seed(1);
    let mut draw = || (nodes as f64 * rng.f64().powi(2)) as usize;
    let cycle = (0..nodes).map(|node| (node, (node + 1) % nodes));
    let pairs = cycle.chain((0..6 * nodes).map(|_| (draw(), draw())));
    let edges = pairs.filter(|(source, target)| source != target).map(|(i, j)| (i, j, 1.0));
    Network::from_edges(nodes, direction, edges).unwrap()
}
