//! Every route, forced onto small networks of every hard kind. Each is held to a dense reference, to
//! its own error figure, and to the same answer when the nodes are renumbered.

use std::collections::BTreeSet;

use fastrand::Rng;
use netsens_sensitivity::graph::Edit;
use netsens_sensitivity::{
    Analysis, Candidates, Certainty, Change, Direction, Error, Estimate, Measure, Network,
    PlanOptions, Query, RankedEdge, Thresholds, Wide,
};

use crate::dense;
use crate::networks::{SHAPES, pairs, random};

/// Thresholds that force a route, and the heaviest weights that the route is made for.
struct Route {
    name: &'static str,
    measure: Measure,
    force: fn(&mut Thresholds),
    heaviest: f64,
}

fn unaffordable(limits: &mut Thresholds) {
    let walks = &mut limits.walks;
    (walks.affordable_nodes, walks.affordable_time, walks.affordable_time_per_node) = (0, 0.0, 0.0);
}

pub(crate) fn rough_rows(limits: &mut Thresholds) {
    let walks = &mut limits.walks;
    (walks.stored_nodes, walks.most_stored_nodes) = (0, 0);
    (walks.fine_sweep_time, walks.affordable_time_per_node) = (0.0, 0.0);
}

fn routes() -> [Route; 12] {
    let route = |name, measure, heaviest, force| Route { name, measure, force, heaviest };
    [
        route("krylov and counting", Measure::Total, 1e4, |_| ()),
        route("series", Measure::Total, 30.0, |limits| {
            (limits.walks.krylov_basis, limits.walks.for_any_result.dense_nodes) = (2, 0);
        }),
        route("dense", Measure::Total, 1e4, |limits| {
            (limits.walks.krylov_basis, limits.walks.for_any_result.multiplications) = (2, 0);
        }),
        route("nearby", Measure::Total, 1e4, |limits| {
            (limits.walks.nearby_nodes, limits.walks.nearby_share) = (0, 2.0);
        }),
        route("recomputation without bounds", Measure::Total, 30.0, |limits| {
            (limits.walks.counting_products, limits.walks.majorant_powers) = (0, 0);
        }),
        route("whole", Measure::Estrada, 1e4, |_| ()),
        route("local", Measure::Estrada, 30.0, |limits| {
            (limits.walks.stored_nodes, limits.walks.most_stored_nodes) = (0, 0);
        }),
        route("rough rows", Measure::Estrada, 30.0, rough_rows),
        route("dominant root", Measure::Estrada, 1e4, |limits| limits.walks.dominant_nodes = 0),
        route("full deflation", Measure::Estrada, 1e4, unaffordable),
        route("rough deflation", Measure::Estrada, 30.0, |limits| {
            unaffordable(limits);
            limits.walks.deflated_rank = 2;
        }),
        route("warm starts and power steps", Measure::Root, 1e4, |_| ()),
    ]
}

/// The shapes at several scales, and networks on which a shortcut has a blind spot.
fn hard_networks(rng: &mut Rng) -> Vec<(String, Network)> {
    let mut networks = Vec::new();
    for (shape, scale) in
        SHAPES.into_iter().flat_map(|shape| [1e-9, 0.7, 8.0, 900.0].map(|scale| (shape, scale)))
    {
        let nodes = rng.usize(6..14);
        networks.push((format!("{shape:?} at {scale:e}"), random(rng, shape, nodes, scale)));
    }
    for direction in [Direction::Directed, Direction::Undirected] {
        let mut add = |name: &str, nodes, edges: Vec<(usize, usize, f64)>| {
            networks.push((
                format!("{direction:?} {name}"),
                Network::from_edges(nodes, direction, edges).unwrap(),
            ));
        };
        let ring = |nodes: usize| (0..nodes).map(move |node| (node, (node + 1) % nodes, 1.0));
        let twins = [(8, 9, 25.0), (9, 8, 0.5), (10, 11, 25.0), (11, 10, 0.5)];
        add("equal heavy pairs", 12, ring(8).chain(twins).collect());
        add("ring", 9, ring(9).collect());
        add("star with a loop", 10, (0..9).map(|leaf| (0, leaf, 2.0)).collect());
        let uneven = [20.0, 1.0, 1.0, 1e-6, 0.0, 1e-6, 1.0, 1.0, 20.0].into_iter().enumerate();
        for scale in [9.0, 900.0] {
            let pairs = (0..9).flat_map(|a| (0..9).map(move |b| (a, b)));
            let pairs =
                pairs.filter(|&(a, b)| a < b || (b < a && direction == Direction::Directed));
            let clique =
                pairs.map(|(a, b)| (a, b, scale * (1.0 + 0.3 * ((a * b + a) as f64).sin())));
            add(
                "heavy clique with a faint tail",
                11,
                clique.chain([(8, 9, 1e-3), (9, 10, 1.0)]).collect(),
            );
        }
        add("uneven paths", 12, uneven.map(|(node, weight)| (node, node + 1, weight)).collect());
    }
    networks
}

fn renumbered(network: &Network, places: &[usize]) -> Network {
    let edges =
        network.edges().map(|(source, target, weight)| (places[source], places[target], weight));
    Network::from_edges(network.node_count(), network.direction(), edges).unwrap()
}

/// The measure and its score for each entry, by dense matrices.
fn reference(network: &Network, measure: Measure, delta: f64) -> (Wide, dense::Matrix) {
    if measure != Measure::Estrada {
        return dense::measure(network, measure, delta);
    }
    let (exp0, nodes) = (dense::exp0_of(network), 0..network.node_count());
    let entry = |i: usize, j: usize| exp0[j][i] + f64::from(i == j).into();
    let scores = nodes.clone().map(|i| nodes.clone().map(|j| entry(i, j)).collect()).collect();
    (nodes.map(|node| entry(node, node)).sum(), scores)
}

fn reference_value(network: &Network, measure: Measure, delta: f64) -> Wide {
    match measure {
        Measure::Total => dense::exp0_of(network).into_iter().flatten().sum(),
        Measure::Root => dense::perron(network, delta).0.into(),
        _ => reference(network, measure, delta).0,
    }
}

/// What rounding can do to the reference itself.
fn reference_error(exact: Wide) -> Wide {
    exact.abs() * (1e-13 + 1e-14 * exact.log10().abs().min(1e6)).into()
}

/// A bound must hold as it stands, and an estimate within a factor of ten.
#[track_caller]
fn assert_within_error(case: &str, found: Estimate, exact: Wide) {
    let error = found.error() * if found.certainty().is_bound() { 1.0 } else { 10.0 }.into();
    assert!(
        (found.value() - exact).abs() <= error + reference_error(exact),
        "{case}: {found:?} is not {exact:.15}"
    );
}

fn queries(nodes: usize) -> [Query; 6] {
    let kind = |kind| Query::new().top(4).candidates(kind);
    [
        Query::new().self_loops(true),
        kind(Candidates::Absent),
        kind(Candidates::Absent).top(usize::MAX),
        kind(Candidates::Existing).lowest(true),
        Query::new().by_removal(true).top(3),
        Query::new().pairs((0..nodes).map(|node| (node, node * 5 % nodes))).top(3),
    ]
}

/// What a case gives that does not depend on the numbering of the nodes.
type Invariants = Vec<Estimate>;

struct Case<'a> {
    name: &'a str,
    network: &'a Network,
    analysis: Analysis<'a>,
    measure: Measure,
}

impl Case<'_> {
    fn check_scores(
        &self,
        seen: &mut BTreeSet<(&'static str, Certainty)>,
    ) -> Result<Invariants, Error> {
        let Self { name, network, analysis, measure } = *self;
        let scores = analysis.scores()?;
        seen.insert((scores.diagnostics().method, scores.diagnostics().certainty));
        let (value, exact) = reference(network, measure, scores.delta().unwrap_or(0.0));
        let score = |edge: &RankedEdge| {
            let is_mirrored = edge.source != edge.target && !network.is_directed();
            exact[edge.source][edge.target] * if is_mirrored { 2.0 } else { 1.0 }.into()
        };
        let mut invariants = vec![scores.value(), analysis.value()?];
        invariants.iter().for_each(|&found| assert_within_error(name, found, value));
        let all: Vec<RankedEdge> = scores.each(&Query::new().self_loops(true))?.collect();
        // The reference's Perron vectors feel rounding as much as `δ` parts equal roots little.
        let noise = scores
            .delta()
            .filter(|&delta| delta > 0.0)
            .map_or(0.0, |delta| f64::EPSILON * value.to_f64() / delta);
        let check = |edge: &RankedEdge| {
            let found = edge.sensitivity;
            assert_within_error(
                name,
                found.with_scale_error(found.scale_error() + noise / 10.0),
                score(edge),
            );
        };
        all.iter().for_each(check);
        let largest = all.iter().map(score).fold(Wide::ZERO, Wide::max);
        for (index, query) in queries(network.node_count()).iter().enumerate() {
            let key = |edge: &RankedEdge| {
                score(edge) * [1.0, 1.0, 1.0, -1.0, edge.weight, 1.0][index].into()
            };
            let mut best: Vec<Wide> = scores.each(query)?.map(|edge| key(&edge)).collect();
            best.sort_by(|a, b| b.partial_cmp(a).unwrap());
            let listed = scores.select(query)?;
            assert_eq!(listed.len(), best.len().min([10, 4, usize::MAX, 4, 3, 3][index]), "{name}");
            for (edge, best) in listed.iter().zip(best) {
                check(edge);
                let slack =
                    largest * (1e-7 * if index == 4 { edge.weight.max(1.0) } else { 1.0 }).into();
                assert!(edge.sensitivity.resolution() <= slack, "{name}: {edge:?} is too rough");
                assert!(
                    (key(edge) - best).abs() <= slack,
                    "{name}: {edge:?} in {query:?} for {best}"
                );
            }
            invariants.extend(listed.first().filter(|_| index < 3).map(|edge| edge.sensitivity));
        }
        assert!(!scores.cut_short(), "{name}");
        if measure == Measure::Estrada {
            let closed = dense::exp0_of(network);
            for (node, entry) in analysis.top_subgraph(3)?.nodes {
                assert_within_error(name, entry, closed[node][node]);
                invariants.push(entry);
            }
        }
        Ok(invariants)
    }

    /// The outcomes of single edits, and whether a plan's claims hold against brute force.
    fn check_edits(&self, step: f64, proven: &mut usize) -> Result<Invariants, Error> {
        let Self { name, network, analysis, measure } = *self;
        let (scores, mut invariants) = (analysis.scores()?, Vec::new());
        let delta = scores.delta().unwrap_or(0.0);
        let after = |edit| reference_value(&network.edited([edit]).unwrap(), measure, delta);
        let edges: Vec<_> = pairs(network).into_iter().map(|(a, b)| scores.edge(a, b)).collect();
        let raised: Vec<_> = edges.iter().copied().step_by(17).collect();
        for (edge, outcome) in raised.iter().zip(scores.verify(&raised, Change::Raise(step))?) {
            assert_within_error(
                name,
                outcome.after,
                after(Edit::Pair(edge.source, edge.target, edge.weight + step)),
            );
        }
        let added = analysis.plan(&PlanOptions::add(2, step))?;
        assert_within_error(name, added.after(), reference_value(&added.network, measure, delta));
        assert_eq!(added.proven_steps, 0, "{name}: no bound rules out an addition");
        if measure == Measure::Root {
            return Ok(invariants);
        }
        let removals = edges
            .iter()
            .filter(|edge| edge.weight > 0.0)
            .map(|edge| Edit::Pair(edge.source, edge.target, 0.0));
        let nodes = (0..network.node_count()).map(Edit::Node);
        for (options, edits) in [
            (PlanOptions::remove(1), removals.collect()),
            (PlanOptions::remove_nodes(1), Vec::from_iter(nodes)),
        ] {
            let (plan, least) =
                (analysis.plan(&options)?, edits.into_iter().map(after).reduce(Wide::min).unwrap());
            assert_within_error(name, plan.after(), reference_value(&plan.network, measure, delta));
            let bound = plan.bound.unwrap().value();
            assert!(
                bound <= least + reference_error(least),
                "{name}: the bound {bound:.15} passes {least:.15}"
            );
            if plan.proven_steps == 1 {
                let excess = plan.after().value()
                    - least
                    - plan.after().error() * 10.0.into()
                    - reference_error(least);
                assert!(
                    excess <= (plan.value.value() - least) * 1e-8.into(),
                    "{name}: {plan:?} for {least:.15}"
                );
                *proven += 1;
            }
            invariants.push(plan.value);
        }
        Ok(invariants)
    }
}

#[test]
fn properties_of_every_route_on_every_hard_kind() {
    let rounds = std::env::var("NETSENS_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (mut rng, mut seen) = (Rng::with_seed(19), BTreeSet::new());
    let networks: Vec<_> = (0..rounds).flat_map(|_| hard_networks(&mut rng)).collect();
    for route in routes() {
        let mut limits = Thresholds { exhaustive_nodes: 0, ..Thresholds::DEFAULT };
        (route.force)(&mut limits);
        let mut proven = 0;
        for (kind, network) in &networks {
            let heaviest = network.edges().map(|edge| edge.2).fold(0.0, f64::max);
            if heaviest > route.heaviest {
                continue;
            }
            let mut places: Vec<usize> = (0..network.node_count()).collect();
            rng.shuffle(&mut places);
            let (name, measure) = (&format!("{} on {kind}", route.name), route.measure);
            let [first, second] = [network, &renumbered(network, &places)].map(|network| {
                let analysis = Analysis::new(network).measure(measure).thresholds(&limits);
                let case = Case { name, network, analysis, measure };
                let found =
                    [case.check_scores(&mut seen), case.check_edits(heaviest / 4.0, &mut proven)];
                found.map(|found| found.unwrap_or_else(|error| panic!("{name}: {error}"))).concat()
            });
            assert_eq!(first.len(), second.len(), "{name}");
            for (first, second) in first.into_iter().zip(second) {
                let allowed =
                    (first.error() + second.error()) * 10.0.into() + first.value() * 1e-7.into();
                assert!(
                    (first.value() - second.value()).abs() <= allowed,
                    "{name}: {first:?} is not {second:?}"
                );
            }
        }
        let has_bounds = route.measure != Measure::Root && limits.walks.majorant_powers > 0;
        assert!(proven > 0 || !has_bounds, "{} proves nothing", route.name);
    }
    let expected = [
        ("arnoldi", Certainty::Estimate),
        ("lanczos", Certainty::Estimate),
        ("two-sided-arnoldi", Certainty::Estimate),
        ("lanczos", Certainty::Bound),
        ("series", Certainty::Bound),
        ("quadrature", Certainty::Bound),
        ("dense", Certainty::Bound),
        ("deflation", Certainty::Probable),
        ("deflation", Certainty::Estimate),
    ];
    assert!(expected.iter().all(|route| seen.contains(route)), "{seen:?}");
}
