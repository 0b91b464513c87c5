//! The limit as `δ` falls to 0.

use fastrand::Rng;
use netsens_perron::{Delta, Error, Perron};

use crate::common::*;

#[test]
fn an_acyclic_network_keeps_the_ends_of_its_longest_paths() {
    let network = directed(5, [(0, 2, 3.0), (1, 2, 4.0), (2, 3, 1e6), (4, 3, 9.0)]);
    let limit = Perron::new(&network).limit().unwrap();
    assert_eq!((limit.root(), limit.ln_communicability(1.0)), (0.0, f64::NEG_INFINITY));
    assert!(distance(limit.right(), &[0.6, 0.8, 0.0, 0.0, 0.0]) < 1e-15);
    assert_eq!(limit.left(), [0.0, 0.0, 0.0, 1.0, 0.0]);
    assert!(matches!(limit.sum_gradients(), Err(Error::Reducible { .. })));
}

#[test]
fn components_of_equal_root_share_by_their_sums() {
    // A triangle and a star of four leaves have the root 2, and one edge has less.
    let star = (4..8).map(|leaf| (3, leaf, 1.0));
    let network = undirected(10, star.chain(path(3, 1.0)).chain([(0, 2, 1.0), (8, 9, 1.0)]));
    let exact = unit([1.0, 1.0, 1.0, 1.5, 0.75, 0.75, 0.75, 0.75, 0.0, 0.0]);
    assert_solution(&Perron::new(&network).limit().unwrap(), 2.0, [&exact, &exact], 1e-15);
}

#[test]
fn the_regularized_vectors_approach_it() {
    // Few edges of weight 1 make components of equal root, side by side and in chains.
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let nodes = rng.usize(2..8);
        let edges = (0..nodes * nodes).filter(|_| rng.usize(..2 * nodes) < 3);
        let network = directed(nodes, edges.map(|k| (k / nodes, k % nodes, 1.0)));
        let limit = Perron::new(&network).limit().unwrap();
        let apart = |delta: f64| {
            let near = Perron::new(&network).delta(Delta::Fixed(delta)).solve().unwrap();
            let root = (near.root() - limit.root()).abs();
            distance(near.right(), limit.right()) + distance(near.left(), limit.left()) + root
        };
        // A chain of k components converges as the k-th root of δ.
        let (far, near) = (apart(1e-4), apart(1e-12));
        assert!(
            near <= 1.5 * far * 1e-8_f64.powf(1.0 / nodes as f64) + 1e-9,
            "{near:e} after {far:e}"
        );
    }
}
