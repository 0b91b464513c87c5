//! The small examples of the paper, to one unit of the last printed digit.

use netsens_sensitivity::{Analysis, Candidates, Change, Direction, Measure, Network};

use crate::networks::path;

/// Checks the leading pairs, numbered from 1, with their scores and the values after a unit step.
fn assert_table(example: &str, unit: f64, rows: &[(usize, usize, f64, f64)]) {
    let network = Network::example(example).unwrap();
    let scores = Analysis::new(&network).scores().unwrap();
    let edges = scores.top(rows.len(), Candidates::All);
    let outcomes = scores.verify(&edges, Change::Raise(1.0)).unwrap();
    for (index, &(source, target, score, after)) in rows.iter().enumerate() {
        assert_eq!((edges[index].source + 1, edges[index].target + 1), (source, target));
        assert!((edges[index].sensitivity.to_f64() - score).abs() <= unit, "{:?}", edges[index]);
        assert!((outcomes[index].after.to_f64() - after).abs() <= unit, "{:?}", outcomes[index]);
    }
}

#[test]
fn table_1() {
    #[rustfmt::skip]
    assert_table("paper-3.1", 1.0, &[
        (1, 3, 22615.0, 82269.0), (2, 3, 18221.0, 76339.0), (1, 4, 17662.0, 75511.0),
        (4, 3, 15611.0, 73124.0), (2, 4, 14225.0, 71324.0), (1, 2, 13151.0, 70097.0),
        (2, 1, 12957.0, 69606.0), (3, 4, 12883.0, 69588.0), (3, 1, 11734.0, 68303.0),
        (4, 1, 11098.0, 67434.0), (3, 2, 9585.0, 65627.0), (4, 2, 9063.0, 65011.0),
    ]);
}

#[test]
fn table_2() {
    #[rustfmt::skip]
    assert_table("paper-3.2", 1e-4, &[
        (5, 1, 16.8311, 68.1499), (5, 8, 16.0552, 67.3050), (5, 2, 14.9415, 65.2404),
        (5, 3, 14.1656, 64.4248), (7, 1, 13.2831, 64.1815),
    ]);
}

#[test]
fn the_root_sensitivities_of_examples_3_1_and_3_2() {
    let network = Network::example("paper-3.1").unwrap();
    let scores = Analysis::new(&network).measure(Measure::Root).scores().unwrap();
    let printed = [
        [0.2956, 0.2339, 0.4241, 0.3250],
        [0.2336, 0.1848, 0.3352, 0.2568],
        [0.2109, 0.1669, 0.3026, 0.2319],
        [0.1973, 0.1562, 0.2832, 0.2170],
    ];
    for (index, printed) in printed.as_flattened().iter().enumerate() {
        assert!((scores.score(index / 4, index % 4).to_f64() - printed).abs() <= 1e-4);
    }
    let network = Network::example("paper-3.2").unwrap();
    let scores = Analysis::new(&network).measure(Measure::Root).scores().unwrap();
    assert_eq!(scores.delta(), Some(1e-5));
    let printed = [(0, 0.477305), (1, 0.477298), (7, 0.400601)];
    for (edge, (target, score)) in scores.top(3, Candidates::All).iter().zip(printed) {
        assert_eq!((edge.source, edge.target), (4, target));
        assert!((edge.sensitivity.to_f64() - score).abs() <= 1e-6);
    }
}

#[test]
fn example_3_3() {
    let network = Network::example("paper-3.3").unwrap();
    let total = |added: &[(usize, usize, f64)]| {
        Analysis::new(&network.with_weights(added.to_vec()).unwrap()).value().unwrap().to_f64()
    };
    let found = [total(&[]), total(&[(7, 0, 1.0)]), total(&[(0, 2, 1.0)])];
    for (found, printed) in found.iter().zip([11.028, 13.746, 12.746]) {
        assert!((found - printed).abs() <= 1e-3, "{found}");
    }
}

#[test]
fn theorem_1_the_best_new_edge_closes_a_directed_path() {
    // Past a dozen nodes the next best pairs tie with it to the last digit of an `f64`.
    for nodes in 2..=12 {
        let network = path(nodes, Direction::Directed, 1.0);
        let best = Analysis::new(&network).scores().unwrap().top(1, Candidates::Absent)[0];
        assert_eq!((best.source, best.target), (nodes - 1, 0));
    }
}

#[test]
fn every_pair_ties_on_the_cycle_of_example_3_4() {
    let network = Network::example("paper-3.4").unwrap();
    for measure in [Measure::Total, Measure::Perron, Measure::Root] {
        let edges =
            Analysis::new(&network).measure(measure).scores().unwrap().top(99, Candidates::All);
        assert_eq!(edges.len(), 28);
        assert!((edges[0].relative.to_f64() / edges[27].relative.to_f64() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_five_choices_of_table_3() {
    let network = Network::example("paper-3.5").unwrap();
    let choices = [
        (Measure::Etc, (5, 3), 117.3601),
        (Measure::Egtc, (5, 3), 117.3601),
        (Measure::Total, (7, 5), 127.1123),
        (Measure::Perron, (4, 5), 124.1918),
        (Measure::Root, (7, 5), 127.1123),
    ];
    for (measure, pair, total) in choices {
        let best =
            Analysis::new(&network).measure(measure).scores().unwrap().top(1, Candidates::Absent);
        assert_eq!((best[0].source + 1, best[0].target + 1), pair, "{measure:?}");
        let outcome = Analysis::new(&network).scores().unwrap().verify(&best, Change::Raise(1.0));
        assert!((outcome.unwrap()[0].after.to_f64() - total).abs() <= 1e-4);
    }
}
