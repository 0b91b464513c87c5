//! The part of a network that walks from a few seed nodes have reached. Its nodes are numbered as they
//! are found, and that number is their place in every vector.

use std::hint::{black_box, select_unpredictable};
use std::ops::Range;

use netsens_graph::Network;
use netsens_krylov::vector::by_lanes;

use crate::cost::LANES;

const OUTSIDE: u32 = u32::MAX;
const FETCHED_ROWS: usize = 64;
const UNOPENED: Range<usize> = usize::MAX..usize::MAX;

/// A number for each of the nodes that start together.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Block(pub(crate) [f64; LANES]);

impl Block {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub(super) fn from_fn(entry: impl Fn(usize) -> f64) -> Self {
        Self(by_lanes(entry))
    }

    #[inline(always)]
    pub(super) fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |bits, x| bits | x.to_bits()) << 1 == 0
    }
}

impl std::ops::Index<usize> for Block {
    type Output = f64;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

/// The reached nodes. Each has a place, and the seeds have the first.
pub(crate) struct Ball {
    network: Network,
    /// The place of each node of the network.
    places: Vec<u32>,
    nodes: Vec<u32>,
    /// Where each place has its edges, once a walk has left it.
    spans: Vec<Range<usize>>,
    /// For each edge the place of its target, and its weight if the network has any.
    targets: Vec<u32>,
    weights: Vec<f64>,
}

impl Ball {
    pub(crate) fn new(network: &Network) -> Self {
        let places = vec![OUTSIDE; network.node_count()];
        Self {
            network: network.clone(),
            places,
            nodes: Vec::new(),
            spans: Vec::new(),
            targets: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Forgets all but these different nodes.
    pub(super) fn restart(&mut self, seeds: &[usize]) {
        self.nodes.drain(..).for_each(|node| self.places[node as usize] = OUTSIDE);
        self.spans.clear();
        self.targets.clear();
        self.weights.clear();
        for &seed in seeds {
            self.places[seed] = self.nodes.len() as u32;
            self.nodes.push(seed as u32);
        }
        self.spans.resize(seeds.len(), UNOPENED);
    }

    pub(crate) fn place(&self, node: usize) -> Option<usize> {
        Some(self.places[node]).filter(|&place| place != OUTSIDE).map(|place| place as usize)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes, by place.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.nodes.iter().map(|&node| node as usize)
    }

    /// Gives the neighbors of a place their own places, unless that has been done.
    #[inline(always)]
    pub(super) fn open(&mut self, place: usize) {
        if self.spans[place] == UNOPENED {
            self.spans[place] = self.copy_edges(place);
        }
    }

    /// Whether the first `count` places are all open.
    pub(super) fn are_open(&self, count: usize) -> bool {
        self.spans[..count].iter().rev().all(|span| *span != UNOPENED)
    }

    fn copy_edges(&mut self, place: usize) -> Range<usize> {
        let Self { network, places, nodes, spans, targets, weights } = self;
        let (start, edges) = (targets.len(), network.neighbors(nodes[place] as usize));
        if network.is_weighted() {
            weights.extend(edges.clone().map(|edge| edge.1));
        }
        targets.extend(edges.clone().map(|edge| places[edge.0]));
        for (place, (target, _)) in targets[start..].iter_mut().zip(edges) {
            if *place == OUTSIDE {
                (*place, places[target]) = (nodes.len() as u32, nodes.len() as u32);
                nodes.push(target as u32);
                spans.push(UNOPENED);
            }
        }
        start..targets.len()
    }

    /// Appends the rows of `factor A x` at all places to `y`, for a symmetric `A`. The places of `x`
    /// must be open, and those of `y` then are.
    #[inline(always)]
    pub(super) fn multiply(&mut self, factor: f64, x: &[[f64; LANES]], y: &mut Vec<[f64; LANES]>) {
        let reached = self.len();
        for first in (x.len()..reached).step_by(FETCHED_ROWS) {
            let places = first..reached.min(first + FETCHED_ROWS);
            // The new rows lie all over the network. A loop that does nothing else fetches many at a time.
            let rows = self.nodes[places.clone()]
                .iter()
                .map(|&node| self.network.neighbors(node as usize));
            black_box(rows.map(|mut edges| edges.next().map_or(0, |edge| edge.0)).sum::<usize>());
            places.for_each(|place| self.open(place));
        }
        y.reserve(reached);
        for place in 0..reached {
            let unweighted = self.edges(place).map(|edge| (edge.0, 1.0));
            let sum = match (self.weights.is_empty(), x.len() == self.len()) {
                (true, true) => sum_of(unweighted, |place| &x[place]),
                (true, false) => sum_of(unweighted, |place| row_or_zero(x, place)),
                (false, _) => sum_of(self.edges(place), |place| row_or_zero(x, place)),
            };
            y.push(by_lanes(|lane| factor * sum[lane]));
        }
    }

    /// The edges of an [open](Self::open) place, each as its target's place and its weight.
    #[inline(always)]
    pub(super) fn edges(&self, place: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let span = self.spans[place].clone();
        let weights = self.weights.get(span.clone()).unwrap_or(&[]);
        let weight = |offset| weights.get(offset).copied().unwrap_or(1.0);
        self.targets[span]
            .iter()
            .enumerate()
            .map(move |(offset, &to)| (to as usize, weight(offset)))
    }
}

/// The rows at these places, each times its weight.
#[inline(always)]
pub(super) fn sum_of<'a>(
    edges: impl Iterator<Item = (usize, f64)>,
    row: impl Fn(usize) -> &'a [f64; LANES],
) -> [f64; LANES] {
    let mut sum = [0.0; LANES];
    for (place, weight) in edges {
        let row = row(place);
        sum = by_lanes(|lane| sum[lane] + weight * row[lane]);
    }
    sum
}

/// A branch here would be mispredicted all along the rim of the ball.
#[inline(always)]
fn row_or_zero(x: &[[f64; LANES]], place: usize) -> &[f64; LANES] {
    select_unpredictable(place < x.len(), &x[place.min(x.len() - 1)], &Block::ZERO.0)
}
