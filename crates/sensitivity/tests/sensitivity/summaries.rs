//! Figures on whole networks and on nodes.

use fastrand::Rng;
use netsens_sensitivity::{
    Analysis, Centrality, Direction, Error, Measure, Network, Normalization,
};

use crate::dense;
use crate::networks::{Shape, connected, path};

fn assert_close(found: f64, exact: f64, tolerance: f64) {
    assert!((found / exact - 1.0).abs() < tolerance, "{found} is not {exact}");
}

#[test]
fn summed_sensitivities_are_derivatives_along_all_ones() {
    let network = connected(&mut Rng::with_seed(31), Shape::Directed, 9);
    let summary = Analysis::new(&network).beta(0.7).summary().unwrap();
    // Raising every entry, and then again, gives a one-sided difference of second order.
    let raised = |measure, step: f64| {
        let entries = (0..81).map(|k| (k / 9, k % 9, network.weight(k / 9, k % 9) + step));
        let changed = network.with_weights(entries).unwrap();
        Analysis::new(&changed)
            .measure(measure)
            .beta(0.7)
            .tolerance(1e-14)
            .value()
            .unwrap()
            .to_f64()
    };
    let sums = [
        (Measure::Total, summary.total_sensitivity),
        (Measure::Perron, summary.perron_sensitivity),
    ];
    for (measure, sum) in sums {
        let [a, b, c] = [0.0, 1e-6, 2e-6].map(|step| raised(measure, step));
        assert_close(sum.to_f64(), (4.0 * b - 3.0 * a - c) / 2e-6, 1e-7);
    }
    let (root, right, left) = dense::perron(&network, 0.0);
    assert_close(summary.root.to_f64(), root, 1e-10);
    assert_close(
        summary.condition.to_f64().recip(),
        right.iter().zip(&left).map(|(x, y)| x * y).sum(),
        1e-9,
    );
}

#[test]
fn noise_agrees_with_a_simulation() {
    let mut rng = Rng::with_seed(32);
    for shape in [Shape::Directed, Shape::Undirected] {
        let network = connected(&mut rng, shape, 10);
        let exact = Analysis::new(&network).value().unwrap().to_f64();
        let squares = (0..3000).map(|_| {
            // Uniform errors whose standard deviation is 0.001.
            let mut error = || 0.001 * 12_f64.sqrt() * (rng.f64() - 0.5);
            let noisy: Vec<_> =
                network.edges().map(|(i, j, w)| (i, j, w * (1.0 + error()))).collect();
            let value = Analysis::new(&network.with_weights(noisy).unwrap()).value().unwrap();
            (value.to_f64() / exact - 1.0).powi(2)
        });
        let simulated = (squares.sum::<f64>() / 3000.0).sqrt();
        // Three standard errors of a deviation from 3000 draws.
        assert_close(Analysis::new(&network).noise(0.001).unwrap().to_f64(), simulated, 0.04);
    }
}

#[test]
fn between_distant_nodes_is_right_however_small() {
    let network = path(400, Direction::Directed, 1.0);
    let analysis = Analysis::new(&network);
    let log10_factorial: f64 = (1..400).map(|k| f64::from(k).log10()).sum();
    assert!((analysis.between(0, 399).unwrap().value().log10() + log10_factorial).abs() < 1e-10);
    assert_eq!(analysis.between(399, 0).unwrap().to_string(), "0");
    assert!(matches!(analysis.between(0, 400), Err(Error::NodeOutside { .. })));
}

#[test]
fn node_centralities_agree_with_dense_ones() {
    let network = connected(&mut Rng::with_seed(33), Shape::Directed, 15);
    let (analysis, exp0) = (Analysis::new(&network), dense::exp0_of(&network));
    let (nodes, (_, right, left)) = (analysis.nodes().unwrap(), dense::perron(&network, 0.0));
    let svd = faer::Mat::from_fn(15, 15, |i, j| network.weight(i, j)).svd().unwrap();
    let sinh =
        |i, j| (0..15).map(|k| svd.U()[(i, k)] * svd.S()[k].sinh() * svd.V()[(j, k)]).sum::<f64>();
    let subgraph = analysis.subgraph(&Vec::from_iter(0..15)).unwrap();
    for node in 0..15 {
        let sum = |entry: &dyn Fn(usize) -> f64| (0..15).map(entry).sum::<f64>();
        let exact = [
            sum(&|k| exp0[node][k].to_f64()),
            sum(&|k| exp0[k][node].to_f64()),
            right[node],
            left[node],
            sum(&|k| sinh(node, k)),
            sum(&|k| sinh(k, node)),
        ];
        for (&centrality, exact) in Centrality::ALL.iter().zip(exact) {
            assert_close(nodes.by(centrality).unwrap().get(node).to_f64(), exact, 1e-8);
        }
        assert_close(subgraph[node].to_f64(), exp0[node][node].to_f64(), 1e-8);
    }
    let best = (0..15).max_by(|&a, &b| left[a].total_cmp(&left[b]));
    assert_eq!(nodes.by(Centrality::PerronLeft).unwrap().top(3).first().copied(), best);
}

#[test]
fn normalizations_have_their_closed_forms() {
    let star =
        Network::from_edges(5, Direction::Undirected, (1..5).map(|leaf| (0, leaf, 7.0))).unwrap();
    for normalization in [Normalization::Spectral, Normalization::Strength] {
        assert_close(normalization.apply(&star).unwrap().weight(3, 0), 0.5, 1e-12);
    }
    let fork = Network::from_edges(3, Direction::Directed, [(0, 1, 1.0), (0, 2, 3.0), (1, 2, 6.0)])
        .unwrap();
    assert_close(Normalization::Strength.apply(&fork).unwrap().weight(0, 2), 0.5, 1e-15);
    assert!(matches!(Normalization::Spectral.apply(&fork), Err(Error::Acyclic)));
}
