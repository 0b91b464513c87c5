//! Verification, plans and simplification against trying everything.

use fastrand::Rng;
use netsens_sensitivity::{
    Analysis, Candidates, Change, Delta, Direction, Measure, Network, PlanOptions, SimplifyOptions,
};

use crate::dense;
use crate::networks::{Shape, connected, grid, pairs, path, random};

const MEASURES: [Measure; 3] = [Measure::Total, Measure::Perron, Measure::Root];

fn value(network: &Network, measure: Measure) -> f64 {
    Analysis::new(network).measure(measure).delta(Delta::Fixed(0.0)).value().unwrap().to_f64()
}

#[test]
fn a_removal_that_disconnects_has_its_limit() {
    let cycle = path(4, Direction::Directed, 1.0).with_weights([(3, 0, 1.0)]).unwrap();
    for measure in [Measure::Root, Measure::Perron] {
        let scores = Analysis::new(&cycle).measure(measure).scores().unwrap();
        let outcome =
            scores.verify(&scores.top(1, Candidates::Existing), Change::Remove).unwrap()[0];
        assert_eq!((outcome.after.to_f64(), outcome.change.to_f64()), (0.0, -1.0));
    }
    // Without its pendant edge this is a triangle, whose root is 2 and whose vectors sum to √3.
    let kite = path(4, Direction::Undirected, 1.0).with_weights([(0, 2, 1.0)]).unwrap();
    let scores = Analysis::new(&kite).measure(Measure::Perron).scores().unwrap();
    let after = scores.verify(&[scores.edge(2, 3)], Change::Remove).unwrap()[0].after;
    assert!((after.to_f64() - 3.0 * 2.0_f64.exp_m1()).abs() < 1e-10);
}

#[test]
fn verification_holds_delta() {
    let network = Network::example("paper-3.2").unwrap();
    let scores = Analysis::new(&network).measure(Measure::Perron).scores().unwrap();
    let after = scores.verify(&[scores.edge(4, 1)], Change::Raise(1.0)).unwrap()[0].after;
    let (root, ln_sums) = dense::perron_parts(&network.with_weights([(4, 1, 1.0)]).unwrap(), 1e-5);
    assert!((after.to_f64() / (root.exp_m1() * ln_sums.exp()) - 1.0).abs() < 1e-10);
}

/// The value after a greedy search that tries every candidate at every step.
fn greedy(network: &Network, measure: Measure, steps: usize, new_weight: f64) -> f64 {
    let mut network = network.clone();
    for _ in 0..steps {
        let open = pairs(&network)
            .into_iter()
            .filter(|&(i, j)| (network.weight(i, j) > 0.0) != (new_weight > 0.0));
        let tried = open.map(|(i, j)| network.with_weights([(i, j, new_weight)]).unwrap());
        let sign = if new_weight > 0.0 { 1.0 } else { -1.0 };
        let valued = tried.map(|changed| (sign * value(&changed, measure), changed));
        network = valued.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1;
    }
    value(&network, measure)
}

#[test]
fn plans_reach_the_change_of_an_exhaustive_greedy_search() {
    let mut rng = Rng::with_seed(21);
    for (case, measure) in MEASURES.into_iter().cycle().take(7).enumerate() {
        // The last network is too large for the short list to hold every absent pair.
        let nodes = if case == 6 { 90 } else { 12 };
        let network = connected(&mut rng, [Shape::Directed, Shape::Undirected][case % 2], nodes);
        for (options, weight) in [(PlanOptions::add(2, 1.5), 1.5), (PlanOptions::remove(2), 0.0)] {
            let plan = Analysis::new(&network).measure(measure).plan(&options).unwrap();
            let (before, after) = (plan.value.to_f64(), plan.edges[1].outcome.after.to_f64());
            assert!((after / value(&plan.network, measure) - 1.0).abs() < 1e-9);
            let share = (after - before) / (greedy(&network, measure, 2, weight) - before);
            assert!(share >= 0.99, "case {case}: {share}");
        }
    }
}

#[test]
fn a_plan_keeps_to_its_pairs_and_ends_when_they_run_out() {
    let network = path(6, Direction::Undirected, 1.0);
    let plan = Analysis::new(&network)
        .plan(&PlanOptions::add(5, 2.0).pairs([(5, 0), (0, 1), (1, 4)]))
        .unwrap();
    let chosen: Vec<_> =
        plan.edges.iter().map(|step| (step.edge.source, step.edge.target)).collect();
    assert_eq!(chosen, [(1, 4), (0, 5)]);
    assert_eq!((plan.network.edge_count(), plan.network.weight(5, 0)), (7, 2.0));
}

#[test]
fn a_guarded_plan_passes_over_bridges() {
    // Every edge of the heavy path loses more than any of the light triangle at its end.
    let network = path(6000, Direction::Undirected, 1.0);
    let network = network.with_weights([(0, 1, 0.1), (1, 2, 0.1), (0, 2, 0.1)]).unwrap();
    let plan = Analysis::new(&network).plan(&PlanOptions::remove(3).keep_connected(true)).unwrap();
    assert_eq!(plan.edges.len(), 1);
    assert!(plan.network.is_strongly_connected());
}

#[test]
fn simplifying_keeps_its_fraction_in_few_evaluations() {
    let mut rng = Rng::with_seed(22);
    for (case, measure) in MEASURES.into_iter().cycle().take(12).enumerate() {
        let network = connected(&mut rng, [Shape::Directed, Shape::Undirected][case % 2], 60);
        let (keep, guarded) = ([0.9, 0.3, 0.6][case / 4], case % 4 < 2);
        let options = SimplifyOptions::keep(keep).keep_connected(guarded);
        let result = Analysis::new(&network).measure(measure).simplify(&options).unwrap();
        let kept = value(&result.network, measure) / value(&network, measure);
        assert!(kept >= keep && (kept - result.kept.to_f64()).abs() < 1e-9, "case {case}");
        assert!(result.removed > 0 && result.evaluations <= 9, "case {case}");
        assert_eq!(result.network.edge_count() + result.removed, network.edge_count());
        assert!(!guarded || result.network.is_strongly_connected(), "case {case}");
    }
}

#[test]
fn simplifying_stops_at_the_last_edge_that_can_go() {
    // Each of 100 separate edges gives the same share.
    let matching =
        Network::from_edges(200, Direction::Undirected, (0..100).map(|k| (2 * k, 2 * k + 1, 1.0)));
    let result = Analysis::new(&matching.unwrap()).simplify(&SimplifyOptions::keep(0.625)).unwrap();
    assert_eq!(result.removed, 37);
    let tree = Analysis::new(&grid(9)).simplify(&SimplifyOptions::keep(1e-9).keep_connected(true));
    assert_eq!(tree.unwrap().network.edge_count(), 80);
}

#[test]
fn a_change_that_rounding_hides_is_not_reported() {
    let network = random(&mut Rng::with_seed(23), Shape::Undirected, 20, 1e16);
    let scores = Analysis::new(&network).scores().unwrap();
    assert!(scores.value().to_string().starts_with('~'));
    let outcomes = scores.verify(&scores.top(10, Candidates::Absent), Change::Raise(1.0)).unwrap();
    assert!(outcomes.iter().all(|outcome| !outcome.change.is_resolved()));
}
