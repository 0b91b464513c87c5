//! Changes of the Estrada index, against the dense exponential of each changed network.

use fastrand::Rng;
use netsens_sensitivity::graph::Edit;
use netsens_sensitivity::{
    Analysis, Candidates, Change, Direction, Measure, Network, PlanOptions, Query, Thresholds, Wide,
};
use netsens_walks::{Accuracy, TraceEntries, Walks, WantedEntries};

use super::assert_right;
use crate::dense::exp0_of;
use crate::networks::{SHAPES, nearly_regular, random};
use crate::routes::rough_rows;

/// The index less the number of nodes.
fn closed_walks(network: &Network) -> Wide {
    exp0_of(network).iter().enumerate().map(|(node, row)| row[node]).sum()
}

#[test]
fn properties_single_changes_agree_with_fresh_values() {
    let mut rng = Rng::with_seed(21);
    for (shape, scale) in
        SHAPES.into_iter().flat_map(|shape| [1e-4, 1.0, 20.0, 1e3].map(|scale| (shape, scale)))
    {
        let network = random(&mut rng, shape, 12, scale);
        let analysis = Analysis::new(&network).measure(Measure::Estrada);
        let (scores, before) = (analysis.scores().unwrap(), closed_walks(&network));
        let (case, nodes) = (format!("{shape:?} {scale}"), Wide::from(12.0));
        for change in [Change::Remove, Change::Raise(scale)] {
            let query = Query::new().self_loops(true).by_removal(change == Change::Remove);
            let edges = scores.select(&query).unwrap();
            for (edge, outcome) in edges.iter().zip(scores.verify(&edges, change).unwrap()) {
                let weight = if change == Change::Remove { 0.0 } else { edge.weight + scale };
                let after = closed_walks(
                    &network.with_weights([(edge.source, edge.target, weight)]).unwrap(),
                );
                assert_right(outcome.after, after + nodes, &case);
                let exact = (after - before) / (before + nodes);
                let miss = (outcome.change.value() - exact).abs();
                let rounding = before / (before + nodes) * (1e-13 * (1.0 + scale)).into();
                let error = outcome.change.bound() - outcome.change.value().abs()
                    + exact.abs() * outcome.change.relative_error().into();
                assert!(
                    miss <= error * 10.0.into() + rounding,
                    "{case}: {outcome:?} is not {exact}"
                );
            }
        }
        for loss in analysis.losses(&[0, 1, 5]).unwrap().nodes {
            let cut = network
                .map_weights(|a, b, weight| if [a, b].contains(&loss.node) { 0.0 } else { weight });
            assert_right(loss.after, closed_walks(&cut.unwrap()) + nodes, &case);
        }
    }
}

#[test]
fn a_plan_joins_two_far_hubs_although_their_score_is_tiny() {
    // Two stars of 40 leaves, at the ends of a path.
    let leaves = (20..100).map(|leaf| (leaf % 2 * 19, leaf, 1.0));
    let edges = leaves.chain((0..19).map(|node| (node, node + 1, 1.0)));
    let network = Network::from_edges(100, Direction::Undirected, edges).unwrap();
    let analysis = Analysis::new(&network).measure(Measure::Estrada);
    let scores = analysis.scores().unwrap();
    let all = scores.top(usize::MAX, Candidates::Absent);
    let outcomes = scores.verify(&all, Change::Raise(1.0)).unwrap();
    let best = outcomes.iter().map(|outcome| outcome.after.to_f64()).fold(0.0, f64::max);
    let step = analysis.plan(&PlanOptions::add(1, 1.0)).unwrap().edges[0];
    assert_eq!((step.edge.source, step.edge.target), (0, 19));
    assert_right(step.outcome.after, best.into(), "the best of all pairs");
}

#[test]
fn properties_rows_follow_a_plan_as_the_whole_matrix_does() {
    let mut rng = Rng::with_seed(24);
    let whole = Thresholds { exhaustive_nodes: 0, ..Thresholds::DEFAULT };
    let (mut fine, mut rough) = (whole, whole);
    (fine.walks.stored_nodes, fine.walks.most_stored_nodes) = (0, 0);
    rough_rows(&mut rough);
    for round in 0..6 {
        let direction = if round % 3 == 0 { Direction::Directed } else { Direction::Undirected };
        let network = nearly_regular(&mut rng, direction, 40, 2 + round % 2);
        let uneven = |a: usize, b: usize, _| 1.0 + 0.3 * ((a * b + a + b) as f64).sin();
        let network = network.map_weights(uneven).unwrap();
        for options in
            [PlanOptions::add(5, 1.0), PlanOptions::remove(5), PlanOptions::remove_nodes(5)]
        {
            let analysis = Analysis::new(&network).measure(Measure::Estrada);
            let plans = [&whole, &fine, &rough]
                .map(|limits| analysis.thresholds(limits).plan(&options).unwrap());
            for plan in &plans {
                let case = format!("{options:?} in round {round}");
                assert_right(plan.after(), closed_walks(&plans[0].network) + 40.0.into(), &case);
                assert_eq!(plan.proven_steps, plans[0].proven_steps, "{case}");
                for (edge, expected) in plan.edges.iter().zip(&plans[0].edges) {
                    let ratio = edge.edge.sensitivity.to_f64() / expected.edge.sensitivity.to_f64();
                    assert!((ratio - 1.0).abs() < 1e-8, "{case}: {edge:?}");
                }
            }
        }
    }
}

#[test]
fn properties_rough_rows_cover_every_pair_after_additions() {
    let (mut rng, mut limits) = (Rng::with_seed(26), Thresholds::DEFAULT);
    rough_rows(&mut limits);
    let nodes = 160;
    let mut network = nearly_regular(&mut rng, Direction::Undirected, nodes, 2);
    let mut walks = Walks::new(&network);
    walks.thresholds = &limits.walks;
    let mut gradient = walks.trace_gradient().unwrap();
    assert_eq!(gradient.diagnostics.method, "quadrature");
    for step in 0..8 {
        let (a, b) = (nodes - 1 - step % 3, rng.usize(..nodes - 3));
        network = network.with_weights([(a, b, network.weight(a, b) + 1.5)]).unwrap();
        let (walks, TraceEntries::Rows(rows)) = (Walks::new(&network), &gradient.entries) else {
            panic!("the rows are not lazy")
        };
        gradient = rows.updated(&walks, gradient.value).unwrap().unwrap();
        let (exact, TraceEntries::Rows(rows)) = (walks.matrix().unwrap(), &gradient.entries) else {
            panic!("the rows are not lazy")
        };
        let entry = |(a, b): (usize, usize)| exact.get(a, b).to_f64();
        let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b)));
        let mut absent = Vec::from_iter(pairs.filter(|&(a, b)| network.weight(a, b) == 0.0));
        assert!(
            absent.iter().all(|&(a, b)| rows.upper_bound(a, b) >= entry((a, b)) * (1.0 - 1e-9))
        );
        absent.sort_by(|&a, &b| entry(b).total_cmp(&entry(a)));
        let listed = rows.select(&walks, std::iter::empty(), WantedEntries::new(30, false, true));
        for (&(a, b), &best) in listed.unwrap().iter().zip(&absent) {
            assert!((rows.get(a, b).0 / entry(best) - 1.0).abs() < 1e-8, "step {step}: {a} {b}");
            assert!((entry((a, b)) / entry(best) - 1.0).abs() < 1e-8, "step {step}: {a} {b}");
        }
    }
}

#[test]
fn once_no_cycle_is_left_every_removal_is_the_best() {
    let forward = (0..60).flat_map(|a| (a + 1..60.min(a + 9)).map(move |b| (a, b, 1.0)));
    let network =
        Network::from_edges(60, Direction::Directed, forward.chain([(1, 0, 1.0)])).unwrap();
    let limits = Thresholds { exhaustive_nodes: 0, proving_work: 0, ..Thresholds::DEFAULT };
    let analysis = Analysis::new(&network).measure(Measure::Estrada).thresholds(&limits);
    let plan = analysis.plan(&PlanOptions::remove(3)).unwrap();
    assert_right(plan.after(), 60.0.into(), "an acyclic network");
    assert_eq!(plan.proven_steps, 3);
}

#[test]
fn bounds_on_losses_come_down_to_the_losses_as_repeats_are_taken_out() {
    for direction in [Direction::Directed, Direction::Undirected] {
        let network = nearly_regular(&mut Rng::with_seed(25), direction, 40, 3);
        let (walks, before) = (Walks::new(&network), closed_walks(&network));
        let (trace, exp0) = (walks.trace().unwrap(), exp0_of(&network));
        let share =
            |a: usize, (b, weight): (usize, f64)| weight * (exp0[b][a] / trace.value()).to_f64();
        let entries = if network.is_directed() { 1.0 } else { 2.0 };
        let edges =
            network.edges().map(|(a, b, w)| (Edit::Pair(a, b, 0.0), entries * share(a, (b, w))));
        let nodes =
            (0..40).map(|a| (Edit::Node(a), network.neighbors(a).map(|edge| share(a, edge)).sum()));
        let (removals, first_order): (Vec<_>, Vec<f64>) = edges.chain(nodes).unzip();
        let tightened = |level| {
            let mut bounds = first_order.clone();
            walks.tighten_trace_losses(trace, &removals, &mut bounds, level).unwrap();
            bounds
        };
        assert_eq!(tightened(f64::INFINITY), first_order);
        for ((&edit, tight), loose) in removals.iter().zip(tightened(0.0)).zip(tightened(0.02)) {
            let loss = ((before - closed_walks(&network.edited([edit]).unwrap())) / trace.value())
                .to_f64();
            assert!((loss - 1e-13..loss + 2e-5).contains(&tight), "{edit:?}: {tight} for {loss}");
            assert!(loose >= tight - 1e-13, "{edit:?}: {loose} for {loss}");
        }
    }
}

#[test]
fn a_dominant_root_gives_the_plans_of_the_whole_matrix() {
    let mut dominant = Thresholds { exhaustive_nodes: 0, ..Thresholds::DEFAULT };
    dominant.walks.dominant_nodes = 0;
    // With the lighter weights the root no longer dominates once some nodes are gone.
    for scale in [3.2, 7.0] {
        let network =
            super::full(30, Direction::Undirected, |rng, _, _| scale * (0.25 + 0.5 * rng.f64()));
        let whole = Analysis::new(&network).measure(Measure::Estrada);
        let alone = whole.thresholds(&dominant);
        assert_eq!(alone.scores().unwrap().diagnostics().method, "lanczos");
        for options in [PlanOptions::remove(4), PlanOptions::remove_nodes(8)] {
            let [found, expected] = [alone, whole].map(|analysis| analysis.plan(&options).unwrap());
            assert!(found.network.edges().eq(expected.network.edges()), "{scale} {options:?}");
            assert_right(found.after(), closed_walks(&found.network) + 30.0.into(), "a plan");
            assert_eq!(found.proven_steps, expected.proven_steps, "{scale} {options:?}");
        }
    }
}

#[test]
fn a_faint_change_keeps_its_digits_beside_a_dominant_root() {
    let network =
        super::full(30, Direction::Undirected, |_, i, j| if (i, j) == (0, 1) { 1e-7 } else { 3.0 });
    let mut limits = Thresholds::DEFAULT;
    limits.walks.dominant_nodes = 0;
    let scores =
        Analysis::new(&network).measure(Measure::Estrada).thresholds(&limits).scores().unwrap();
    let edge = scores.edge(0, 1);
    let change = scores.verify(&[edge], Change::Remove).unwrap()[0].change;
    assert!(change.relative_error() < 1e-6, "{change:?}");
    assert!((change.to_f64() / edge.loss().to_f64() + 1.0).abs() < 1e-7, "{change:?}");
}

#[test]
fn walks_that_underflow_on_a_short_cut_still_take_the_long_way() {
    let path = (0..6).map(|node| (node, node + 1, 1.0));
    let edges = path.chain([(1, 7, 1e-200), (7, 4, 1e-200)]);
    let network = Network::from_edges(8, Direction::Undirected, edges).unwrap();
    let (walks, edit) = (Walks::new(&network), Edit::Pair(0, 1, 0.0));
    let effect = walks.trace_after(walks.trace().unwrap(), &[edit], Accuracy::FULL).unwrap()[0];
    let exact = closed_walks(&network.edited([edit]).unwrap()).to_f64() + 8.0;
    assert!((effect.unwrap().after.to_f64() / exact - 1.0).abs() < 1e-13, "{effect:?}");
}

#[test]
fn twin_roots_do_not_pass_for_a_dominant_one() {
    let twins =
        super::full(20, Direction::Undirected, |_, i, j| if i / 10 == j / 10 { 50.0 } else { 0.0 });
    let mut limits = Thresholds::DEFAULT;
    limits.walks.dominant_nodes = 0;
    let value =
        Analysis::new(&twins).measure(Measure::Estrada).thresholds(&limits).value().unwrap();
    assert_right(value, Wide::exp(450.0) * 2.0.into(), "twin cliques");
}

#[test]
fn counts_that_grow_steadily_are_extrapolated_within_their_error() {
    for direction in [Direction::Directed, Direction::Undirected] {
        let network = super::full(30, direction, |rng, _, _| 4.0 + 2.0 * rng.f64());
        let limits = Thresholds { exhaustive_nodes: 0, ..Thresholds::DEFAULT };
        let analysis = Analysis::new(&network).measure(Measure::Estrada).thresholds(&limits);
        let index = |network: &Network| closed_walks(network) + 30.0.into();
        let edited = network.edited([Edit::Node(3)]).unwrap();
        assert_right(analysis.losses(&[3]).unwrap().nodes[0].after, index(&edited), "a node");

        let (walks, lighter) = (Walks::new(&network), network.with_weights([(1, 2, 4.0)]).unwrap());
        let (trace, matrix) = (walks.trace().unwrap(), walks.matrix().unwrap());
        let updated =
            walks.on(&lighter).updated_trace_gradient(&network, trace, &matrix).unwrap().unwrap();
        assert_right(updated.value, index(&lighter), "an edge");
        // The series has over 250 terms.
        assert!(updated.diagnostics.products < 100, "{:?}", updated.diagnostics);
    }
}
