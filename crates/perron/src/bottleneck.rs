//! Finds parts of a network that are barely joined, as the Perron vectors see it.
//!
//! The flow `yᵢ wᵢⱼ xⱼ / (ρ yᵀx)` is that of a Markov chain with the matrix's relative gap, whose
//! mass at a node is `yᵢ xᵢ / yᵀx`. A part from which little of its flow leaks has an eigenvalue of
//! its own near the root, and a start vector that treats both parts alike does not show it.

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
    let mut levels = vec![FAINT / network.entry_count() as f64];
    let nodes = 0..network.node_count();
    let heavy: Vec<usize> = nodes.clone().filter(|&node| mass(node) >= levels[0]).collect();
    let heaviest = heavy.iter().copied().max_by(|&a, &b| mass(a).total_cmp(&mass(b)))?;
    let strongest = flows(heaviest).map(|(_, flow)| flow).fold(0.0, f64::max);
    while let Some(next) = levels.last().map(|last| last * LEVEL).filter(|&next| next < strongest) {
        levels.push(next);
    }
    let mut parts = Parts(nodes.map(|node| node as u32).collect());
    for &level in levels.iter().rev() {
        let mut members: Vec<usize> =
            heavy.iter().copied().filter(|&node| mass(node) >= level).collect();
        // One edge a node joins most of them to the main part, whose other edges need no look.
        for limit in [1, usize::MAX] {
            for &node in &members {
                for (target, _) in flows(node).filter(|&(_, flow)| flow >= level).take(limit) {
                    parts.join(node, target);
                }
            }
            let main = parts.find(heaviest);
            members.retain(|&node| parts.find(node) != main);
        }
        members.sort_by_cached_key(|&node| parts.find(node));
        let labels: Vec<u32> = members.iter().map(|&node| parts.find(node)).collect();
        let mut rest = &members[..];
        for group in labels.chunk_by(|a, b| a == b) {
            let (mut total, mut kept) = (0.0, 0.0);
            for &node in rest.split_off(..group.len())? {
                total += mass(node);
                let inside = flows(node).filter(|&(target, _)| parts.find(target) == group[0]);
                kept += inside.map(|(_, flow)| flow).sum::<f64>();
            }
            if kept > (1.0 - LEAK) * total {
                return Some((0..network.node_count()).map(|node| parts.find(node)).collect());
            }
        }
    }
    None
}

/// A union-find that, unlike [`Network::components_where`], need not be shown every edge.
struct Parts(Vec<u32>);

impl Parts {
    fn find(&mut self, mut node: usize) -> u32 {
        while self.0[node] as usize != node {
            self.0[node] = self.0[self.0[node] as usize];
            node = self.0[node] as usize;
        }
        node as u32
    }

    fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first.max(second) as usize] = first.min(second);
    }
}
