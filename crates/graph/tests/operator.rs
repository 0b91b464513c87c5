//! All layouts' products against a plain loop over the edges.

use netsens_graph::{Adjacency, Direction, Network, Regularized};
use netsens_krylov::{LinOp, TransposeOp};

fn random_network(rng: &mut fastrand::Rng, nodes: usize, degree: usize, case: usize) -> Network {
    let direction = if case % 4 < 2 { Direction::Directed } else { Direction::Undirected };
    let edges =
        (0..degree * nodes).map(|_| (rng.usize(..nodes), rng.usize(..nodes), 0.5 + rng.f64()));
    let network = Network::from_edges(nodes, direction, edges).unwrap();
    if case.is_multiple_of(2) { network } else { network.map_weights(|_, _, _| 1.0).unwrap() }
}

#[test]
fn products_agree_with_a_loop_over_the_edges() {
    let mut rng = fastrand::Rng::with_seed(1);
    let sparse = [1, 2, 7, 300, 16_384, 16_385, 50_000, 270_000].map(|nodes| (nodes, 3));
    let dense = [41, 102, 303, 500, 9000].map(|nodes| (nodes, 25));
    // The widest tiles, and then long rows, with weights and without.
    let sizes = sparse.into_iter().chain(dense).chain([(600_000, 1), (301, 600), (521, 400)]);
    for (case, (nodes, degree)) in sizes.enumerate() {
        let network = random_network(&mut rng, nodes, degree, case);
        let x: Vec<f64> = (0..nodes).map(|_| rng.f64()).collect();
        let delta = if case % 3 == 0 { 0.0 } else { 1e-3 };
        let faint = delta * x.iter().sum::<f64>();
        let (mut forward, mut backward) = (vec![faint; nodes], vec![faint; nodes]);
        for source in 0..nodes {
            for (target, weight) in network.neighbors(source) {
                forward[source] += weight * x[target];
                backward[target] += weight * x[source];
            }
        }
        let adjacency = Adjacency::new(&network);
        let operator = Regularized::new(&adjacency, delta);
        let mut y = vec![f64::NAN; nodes];
        let close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-13 * b);
        operator.apply(&x, &mut y);
        assert!(close(&y, &forward), "A x with {nodes} nodes");
        operator.apply_transpose(&x, &mut y);
        assert!(close(&y, &backward), "Aᵀ x with {nodes} nodes");
        assert_eq!(operator.is_symmetric(), !network.is_directed());

        // Vector `k` of the block is `k + 1` times `x`.
        let width = if nodes < 20_000 { [22, 1, 37, 0][case % 4] } else { 5 };
        let widen = |x: &[f64]| -> Vec<f64> {
            x.iter().flat_map(|x| (1..=width).map(move |k| k as f64 * x)).collect()
        };
        let mut y = vec![f64::NAN; nodes * width];
        operator.apply_block(width, &widen(&x), &mut y);
        assert!(close(&y, &widen(&forward)), "A X with {nodes} nodes");
        operator.apply_transpose_block(width, &widen(&x), &mut y);
        assert!(close(&y, &widen(&backward)), "Aᵀ X with {nodes} nodes");
    }
}

#[test]
fn the_longest_sum_counts_edges_in_and_out() {
    for (nodes, inward) in [(9, true), (9, false), (170_000, true), (170_000, false)] {
        let spoke = |leaf| if inward { (leaf, 3, 1.0) } else { (3, leaf, 1.0) };
        let star = Network::from_edges(nodes, Direction::Directed, (4..nodes).map(spoke)).unwrap();
        assert_eq!(Adjacency::new(&star).longest_sum(), nodes - 4);
        // With ten hubs the rows are long enough for the other layout.
        let hubs = (0..10).flat_map(|hub| (10..500).map(move |leaf| (hub, leaf)));
        let edges =
            hubs.map(|(hub, leaf)| if inward { (leaf, hub, 1.0) } else { (hub, leaf, 1.0) });
        let stars = Network::from_edges(500, Direction::Directed, edges).unwrap();
        assert_eq!(Adjacency::new(&stars).longest_sum(), 490);
    }
}
