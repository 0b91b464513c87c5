//! Networks, and the dense computation to hold the solver against.

use faer::Mat;
use fastrand::Rng;
use netsens_graph::{Direction, Edge, Network};
use netsens_perron::Solution;

pub(crate) fn directed(nodes: usize, edges: impl IntoIterator<Item = Edge>) -> Network {
    Network::from_edges(nodes, Direction::Directed, edges).unwrap()
}

pub(crate) fn undirected(nodes: usize, edges: impl IntoIterator<Item = Edge>) -> Network {
    Network::from_edges(nodes, Direction::Undirected, edges).unwrap()
}

pub(crate) fn path(nodes: usize, weight: f64) -> impl Iterator<Item = Edge> + Clone {
    (1..nodes).map(move |node| (node - 1, node, weight))
}

/// A cycle through all nodes, and `extra` edges at random.
pub(crate) fn connected_edges(rng: &mut Rng, nodes: usize, extra: usize) -> Vec<Edge> {
    let random = (0..extra).map(|_| (rng.usize(..nodes), rng.usize(..nodes), 0.5 + rng.f64()));
    random.chain(path(nodes, 1.0)).chain([(nodes - 1, 0, 1.0)]).collect()
}

pub(crate) fn dense(network: &Network, delta: f64) -> Mat<f64> {
    Mat::from_fn(network.node_count(), network.node_count(), |i, j| network.weight(i, j) + delta)
}

/// The eigenvalue of largest real part, and its unit right vector.
pub(crate) fn dense_perron(matrix: &Mat<f64>) -> (f64, Vec<f64>) {
    let eigen = matrix.eigen().unwrap();
    let values = eigen.S().column_vector();
    let best = (0..values.nrows()).max_by(|&a, &b| values[a].re.total_cmp(&values[b].re)).unwrap();
    (values[best].re, unit(eigen.U().col(best).iter().map(|entry| entry.re.abs())))
}

pub(crate) fn unit(entries: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let entries: Vec<f64> = entries.into_iter().collect();
    let length = entries.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    entries.iter().map(|entry| entry / length).collect()
}

/// The largest difference, relative to the largest entry.
pub(crate) fn distance(found: &[f64], exact: &[f64]) -> f64 {
    assert!(found.len() == exact.len() && found.iter().all(|entry| entry.is_finite()));
    let apart = found.iter().zip(exact).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    apart / exact.iter().fold(0.0, |peak, entry| entry.abs().max(peak))
}

/// Checks the result and its estimates against values that are themselves good to `slack`.
#[track_caller]
pub(crate) fn assert_solution(
    solution: &Solution<'_>,
    root: f64,
    [right, left]: [&[f64]; 2],
    slack: f64,
) {
    let cosine: f64 = right.iter().zip(left).map(|(x, y)| x * y).sum();
    let error = distance(solution.right(), right)
        .max(distance(solution.left(), left))
        .max((solution.condition() * cosine - 1.0).abs());
    assert!(solution.right().iter().chain(solution.left()).all(|&entry| entry >= 0.0));
    assert!(solution.error_estimate() <= 1e-7, "{solution:?}");
    assert!(error <= 3.0 * solution.error_estimate() + slack, "{solution:?} is off by {error:e}");
    let error = (solution.root() / root - 1.0).abs();
    assert!(error <= 3.0 * solution.root_error() + slack, "{solution:?} has no root {root}");
}
