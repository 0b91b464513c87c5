//! Random networks of every shape and scale.

use fastrand::Rng;
use netsens_graph::{Direction, Network};
use netsens_perron::{Delta, Error, Perron, spectral_radius};

use crate::common::*;

/// A network, and a `δ` that makes it irreducible and leaves a dense computation accurate.
fn random_network(rng: &mut Rng, most_nodes: usize, scale: f64) -> (Network, f64) {
    let (period, reducible) = (rng.usize(1..=3), rng.u8(..4) == 0);
    let nodes = period * rng.usize(1..=most_nodes / period);
    let extra = rng.usize(nodes..4 * nodes);
    let mut edges = connected_edges(rng, nodes, extra);
    edges.retain(|&(i, j, _)| (i + 1) % period == j % period && !(reducible && rng.bool()));
    let direction = if rng.bool() { Direction::Directed } else { Direction::Undirected };
    let edges = edges.into_iter().map(|(i, j, weight)| (i, j, weight * scale));
    (Network::from_edges(nodes, direction, edges).unwrap(), f64::from(reducible) * 0.03 * scale)
}

#[test]
fn roots_and_vectors_agree_with_the_dense_decomposition() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let scale = 10_f64.powi(rng.i32(-12..=6));
        let (network, delta) = random_network(&mut rng, 60, scale);
        let matrix = dense(&network, delta) * scale.recip();
        let ((root, right), (_, left)) =
            (dense_perron(&matrix), dense_perron(&matrix.transpose().to_owned()));
        let solution = Perron::new(&network).delta(Delta::Fixed(delta)).solve().unwrap();
        assert_solution(&solution, root * scale, [&right, &left], 1e-11);
    }
}

#[test]
fn sum_gradients_agree_with_central_differences() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..80 {
        let scale = 10_f64.powi(rng.i32(-12..=6));
        let (network, delta) = random_network(&mut rng, 24, scale);
        let solution = Perron::new(&network).delta(Delta::Fixed(delta)).solve().unwrap();
        let gradients = solution.sum_gradients().unwrap();
        let (i, j) = (rng.usize(..network.node_count()), rng.usize(..network.node_count()));
        let sums = |step: f64| {
            let mut matrix = dense(&network, delta) * scale.recip();
            matrix[(i, j)] += step;
            [matrix.clone(), matrix.transpose().to_owned()]
                .map(|matrix| dense_perron(&matrix).1.iter().sum::<f64>())
        };
        // Differences of fourth order allow a step at which rounding errors are small.
        let values = [-2e-5, -1e-5, 1e-5, 2e-5].map(sums);
        let found = [gradients.u[i] * solution.right()[j], solution.left()[i] * gradients.v[j]];
        for side in 0..2 {
            let [far_below, below, above, far_above] = values.map(|sums| sums[side]);
            let slope = (8.0 * (above - below) - (far_above - far_below)) / 12e-5;
            assert!((found[side] * scale - slope).abs() < 1e-7 * (1.0 + slope.abs()), "{slope}");
        }
    }
}

#[test]
fn the_spectral_radius_is_the_largest_root_of_a_component() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..40 {
        let (mut edges, mut nodes, mut radius) = (Vec::new(), 0, 0.0_f64);
        for _ in 0..rng.usize(1..6) {
            let size = rng.usize(1..12);
            let part = directed(size, connected_edges(&mut rng, size, size));
            radius = radius.max(dense_perron(&dense(&part, 0.0)).0);
            edges.extend(part.edges().map(|(i, j, weight)| (nodes + i, nodes + j, weight)));
            edges.extend((0..nodes).map(|earlier| (earlier, nodes, 1e6)));
            nodes += size;
        }
        assert!(
            (spectral_radius(&directed(nodes, edges), 1e-10).unwrap() / radius - 1.0).abs() < 1e-12
        );
    }
    assert_eq!(spectral_radius(&directed(9, path(9, 1e3)), 1e-10), Ok(0.0));
}

#[test]
fn the_communicability_neither_overflows_nor_cancels() {
    // One edge has the root of its weight, and the sums of its vectors multiply to 2.
    for (weight, exact) in [(1e-20, 1e-20_f64.ln()), (1.0, 1_f64.exp_m1().ln()), (1e6, 1e6)] {
        let network = undirected(2, [(0, 1, weight / 4.0)]);
        let found = Perron::new(&network).solve().unwrap().ln_communicability(4.0);
        assert!((found / (exact + 2_f64.ln()) - 1.0).abs() < 1e-14);
    }
}

#[test]
fn threads_change_no_bit() {
    let nodes = 40_000;
    let network = directed(nodes + 1, connected_edges(&mut Rng::with_seed(4), nodes, 8 * nodes));
    let solve = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solution = pool.install(|| Perron::new(&network).solve()).unwrap();
        let gradients = pool.install(|| solution.sum_gradients()).unwrap();
        (solution.root(), solution.right().to_vec(), solution.left().to_vec(), gradients)
    };
    assert!(solve(1) == solve(3));
}

#[test]
fn bad_input_is_refused() {
    let network = directed(3, path(3, 1.0));
    let perron = Perron::new(&network);
    let reducible = perron.delta(Delta::Fixed(0.0)).solve();
    assert!(matches!(reducible, Err(Error::Reducible { components: 3, .. })));
    for value in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(perron.delta(Delta::Fixed(value)).solve(), Err(Error::BadOption { .. })));
        assert!(matches!(perron.tolerance(value).solve(), Err(Error::BadOption { .. })));
    }
    assert_eq!(Perron::new(&directed(0, [])).solve().unwrap_err(), Error::Empty);
    let huge = undirected(9, (1..9).map(|leaf| (0, leaf, 1e308)));
    assert_eq!(Perron::new(&huge).solve().unwrap_err(), Error::OutOfRange);
}
