//! Finds parts of a network that are barely joined, as the Perron vectors see it.
//!
//! The flow `yᵢ wᵢⱼ xⱼ / (ρ yᵀx)` is that of a Markov chain with the matrix's relative gap, whose
//! mass at a node is `yᵢ xᵢ / yᵀx`. A part from which little of its flow leaks has an eigenvalue of
//! its own near the root, and a start vector that treats both parts alike does not show it.

use disjoint::DisjointSet;
use netsens_graph::Network;

use crate::pair::{Pair, Side};

/// Edges this much fainter than average carry too little of the flow, all together, to matter.
const FAINT: f64 = 0.05;
/// The factor between the flows at which the network is cut.
const LEVEL: f64 = 100.0;
/// A part is suspect if less than this share of its flow leaves it.
const LEAK: f64 = 0.15;

/// A part for each node, numbered below the node count, if the network has a bottleneck.
pub(crate) fn parts(network: &Network, pair: &Pair) -> Option<Vec<u32>> {
    let (right, left) = (pair.vector(Side::Right), pair.vector(Side::Left));
    let mass = |node: usize| pair.condition * left[node] * right[node];
    let flows = |node: usize| {
        let factor = pair.condition * left[node] / pair.root;
        network
            .neighbors(node)
            .map(move |(target, weight)| (target, factor * weight * right[target]))
    };
    let lowest = FAINT / network.entry_count() as f64;
    let nodes = 0..network.node_count();
    let heavy: Vec<usize> = nodes.clone().filter(|&node| mass(node) >= lowest).collect();
    let heaviest = heavy.iter().copied().max_by(|&a, &b| mass(a).total_cmp(&mass(b)))?;
    // About the flow of the edge that the chain is on.
    let share = |&node: &usize| mass(node).powi(2) / network.neighbors(node).len().max(1) as f64;
    let typical: f64 = heavy.iter().map(share).sum();
    let levels = std::iter::successors(Some(lowest), |level| Some(level * LEVEL));
    let count = levels.clone().take_while(|&level| level < typical).count().max(1);
    let mut parts = DisjointSet::with_len(network.node_count());
    for level in levels.take(count).collect::<Vec<_>>().into_iter().rev() {
        let strong = |node| flows(node).filter(move |&(_, flow)| flow >= level).map(|edge| edge.0);
        // One edge a node joins most of them to the main part, whose other edges need no look.
        let mut members = Vec::new();
        for &node in heavy.iter().filter(|&&node| mass(node) >= level) {
            if parts.root_of(node) != parts.root_of(heaviest)
                && let Some(target) = strong(node).next()
            {
                parts.join(node, target);
                members.push(node);
            }
        }
        for &node in &members {
            let mut targets = strong(node);
            while parts.root_of(node) != parts.root_of(heaviest)
                && let Some(target) = targets.next()
            {
                parts.join(node, target);
            }
        }
        let main = parts.root_of(heaviest);
        let others =
            members.iter().map(|&node| (parts.root_of(node), node)).filter(|other| other.0 != main);
        let mut others: Vec<(usize, usize)> = others.collect();
        others.sort_unstable();
        for part in others.chunk_by(|a, b| a.0 == b.0) {
            let is_inside = |edge: &(usize, f64)| part.binary_search(&(part[0].0, edge.0)).is_ok();
            let kept = part.iter().flat_map(|member| flows(member.1)).filter(is_inside);
            let total: f64 = part.iter().map(|member| mass(member.1)).sum();
            if kept.map(|(_, flow)| flow).sum::<f64>() > (1.0 - LEAK) * total {
                return Some(nodes.map(|node| parts.root_of(node) as u32).collect());
            }
        }
    }
    None
}
