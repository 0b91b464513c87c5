//! Values computed with SciPy, by LAPACK or ARPACK.

use std::path::Path;

use netsens_graph::{Network, Reader};
use netsens_perron::{Delta, Perron};

use crate::common::*;

fn real_network(name: &str) -> Network {
    let folder = std::env::var("NETSENS_DATA").expect("NETSENS_DATA names the folder of networks");
    Reader::new().read_path(Path::new(&folder).join(format!("{name}.mtx"))).unwrap().network
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn small_networks_have_their_roots_and_communicabilities() {
    let cycle = |weights: &[f64]| {
        (0..weights.len()).map(|k| (k, (k + 1) % weights.len(), weights[k])).collect::<Vec<_>>()
    };
    let triangles =
        [0, 3].into_iter().flat_map(|k| [(k, k + 1, 1.0), (k, k + 2, 1.0), (k + 1, k + 2, 1.0)]);
    let cases = [
        (undirected(8, cycle(&[1.0; 8])), 0.0, 2.0, 51.112448791),
        (directed(6, cycle(&[1.0, 2.0, 0.5, 3.0, 1.5, 0.25])), 0.0, 1.0198244513, 8.244182597),
        (directed(10, (1..10).map(|leaf| (leaf, 0, 1.0))), 1e-5, 0.0095369647412, 0.029051807768),
        (undirected(6, triangles), 1e-5, 2.00006, 38.336996734),
    ];
    for (network, delta, root, communicability) in cases {
        let solution = Perron::new(&network).delta(Delta::Fixed(delta)).solve().unwrap();
        assert_close(solution.root(), root);
        assert_close(solution.ln_communicability(1.0).exp(), communicability);
    }
}

#[test]
#[ignore = "needs the networks in NETSENS_DATA"]
fn real_networks_have_their_roots_within_their_steps() {
    let cases = [
        ("USAir97", 0.0, 4.2268255246, Some(5093.8945094), 16),
        ("Air500", 0.0, 82.610276247, Some(1.9132098111e38), 18),
        ("Anaheim", 0.0, 16708.174844, None, 80),
        ("Journals", 0.0, 68542.717188, None, 14),
        ("usroads-48", 0.0, 3.9107460685, None, 130),
        ("soc-Epinions1", 1e-7, 106.52819953, None, 20),
    ];
    for (name, delta, root, communicability, steps) in cases {
        let network = real_network(name);
        let solution = Perron::new(&network).delta(Delta::Fixed(delta)).solve().unwrap();
        assert_close(solution.root(), root);
        assert!(solution.steps() <= steps, "{name} took {} steps", solution.steps());
        assert!(solution.sum_gradients().unwrap().error_estimate < 1e-9);
        if let Some(communicability) = communicability {
            assert_close(solution.ln_communicability(1.0).exp(), communicability);
        }
    }
}

#[test]
#[ignore = "needs the networks in NETSENS_DATA"]
fn the_ladder_descends_until_delta_is_faint() {
    let roads = real_network("usroads-48");
    assert_eq!(Perron::new(&roads).delta(Delta::Ladder).solve().unwrap().delta(), 1e-7);
    // Here δ n is 0.7% of the root on the second rung, and the best pair never changes.
    let trust = real_network("soc-Epinions1");
    let solution = Perron::new(&trust).solve().unwrap();
    assert_eq!(solution.delta(), 1e-5);
    assert_close(solution.root(), 106.5563157);
}
