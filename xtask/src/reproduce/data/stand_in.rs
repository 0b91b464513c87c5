//! Seeded networks of the size and kind of the paper's, for when those cannot be had.

use std::collections::BTreeSet;

use anyhow::Result;
use fastrand::Rng;
use netsens_graph::{Direction, Network};

/// A strongly connected network with hubs. As in the paper, the undirected one has small weights
/// and the directed one has none.
pub(super) fn flights(nodes: usize, edges: usize, direction: Direction) -> Result<Network> {
    let mut rng = Rng::with_seed(1);
    let is_directed = direction == Direction::Directed;
    // Early nodes are drawn more often, which makes them the hubs.
    let mut draw = |below: usize| (below as f64 * rng.f64().powi(2)) as usize;
    let mut pairs = BTreeSet::new();
    for node in 1..nodes {
        let hub = draw(node);
        pairs.insert((hub, node));
        pairs.extend(is_directed.then_some((node, hub)));
    }
    while pairs.len() < edges {
        let (source, target) = (draw(nodes), draw(nodes));
        if source < target || (is_directed && source != target) {
            pairs.insert((source, target));
        }
    }
    let mut weight = || if is_directed { 1.0 } else { 0.002 + 0.5 * rng.f64().powi(3) };
    let edges = pairs.into_iter().map(|(source, target)| (source, target, weight()));
    Ok(Network::from_edges(nodes, direction, edges)?)
}

/// A random spanning tree of a square lattice, with further short roads.
pub(super) fn roads(nodes: usize, edges: usize) -> Result<Network> {
    let mut rng = Rng::with_seed(1);
    let width = nodes.isqrt();
    let mut pairs = BTreeSet::new();
    for node in 1..nodes {
        let goes_up = node >= width && (node % width == 0 || rng.bool());
        pairs.insert((node - if goes_up { width } else { 1 }, node));
    }
    while pairs.len() < edges {
        let node = rng.usize(..nodes - width - 1);
        if node % width != width - 1 {
            pairs.insert((node, node + [1, width, width + 1][rng.usize(..3)]));
        }
    }
    let edges = pairs.into_iter().map(|(source, target)| (source, target, 1.0));
    Ok(Network::from_edges(nodes, Direction::Undirected, edges)?)
}
