//! The paper's per-pair methods, against dense computations.

use fastrand::Rng;
use netsens_sensitivity::methods::{Compare, Failure, Method, PerPair, sample};
use netsens_sensitivity::{
    Analysis, Candidates, Direction, Error, Measure, Network, Query, RankedEdge,
};

use crate::dense;
use crate::networks::{SHAPES, Shape, connected, grid, pairs, path, random};

fn total_methods() -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().filter(|method| method.measure() == Measure::Total)
}

/// S^TN of a pair, with `exp(beta A)`.
fn true_scores(network: &Network, beta: f64) -> impl Fn(usize, usize) -> f64 {
    let scaled = network.map_weights(|_, _, weight| beta * weight).unwrap();
    let (entries, factor) =
        (dense::measure(&scaled, Measure::Total, 0.0).1, 2 - u8::from(network.is_directed()));
    move |i, j| beta * f64::from(factor) * entries[i][j].to_f64()
}

fn directed_cycle() -> Network {
    path(5, Direction::Directed, 1.0).with_weights([(4, 0, 1.0)]).unwrap()
}

fn listed(edges: &[RankedEdge]) -> Vec<(usize, usize)> {
    edges.iter().map(|edge| (edge.source, edge.target)).collect()
}

/// Every method must give every pair, with a difference quotient off by no more than its `t`.
fn assert_all_agree(network: &Network, beta: f64, tolerance: f64) {
    let (truth, pairs) = (true_scores(network, beta), pairs(network));
    let analysis = Analysis::new(network).beta(beta);
    for method in total_methods() {
        let allowed = if method.name().ends_with("difference") { 2e-5 } else { 1e-7 };
        let scorer = PerPair::new().tolerance(tolerance).prepare(&analysis, method).unwrap();
        for (&(i, j), result) in pairs.iter().zip(scorer.score(&pairs).unwrap()) {
            let found = result.unwrap_or_else(|failure| panic!("{method} {i} {j}: {failure}"));
            let error = (found.sensitivity / truth(i, j) - 1.0).abs();
            assert!(error < allowed, "{method} is off by {error:e} at {i} {j} of {network:?}");
        }
    }
}

#[test]
fn every_method_agrees_with_the_dense_derivative() {
    let mut rng = Rng::with_seed(7);
    for shape in [Shape::Directed, Shape::Undirected, Shape::Bipartite].repeat(3) {
        let nodes = rng.usize(3..14);
        assert_all_agree(&connected(&mut rng, shape, nodes), 0.1 + rng.f64(), 1e-10);
    }
}

#[test]
fn regular_and_tiny_networks_end_in_happy_breakdowns() {
    let examples =
        ["paper-3.1", "paper-3.2", "paper-3.4"].map(|name| Network::example(name).unwrap());
    let tiny =
        [Direction::Directed, Direction::Undirected].map(|direction| path(2, direction, 1.0));
    for network in examples.iter().chain(&tiny).chain([&grid(3)]) {
        assert_all_agree(network, 1.0, 1e-10);
    }
    assert_all_agree(&directed_cycle(), 1.0, 1e-4);
}

#[test]
fn the_perron_difference_is_near_the_exact_derivative() {
    let mut rng = Rng::with_seed(8);
    for shape in [Shape::Directed, Shape::Undirected, Shape::Bipartite, Shape::Periodic] {
        let network = connected(&mut rng, shape, 12);
        let analysis = Analysis::new(&network).measure(Measure::Perron).beta(0.5 + rng.f64());
        let (exact, pairs) = (analysis.scores().unwrap(), pairs(&network));
        let largest = exact.top(1, Candidates::All)[0].sensitivity.to_f64();
        let error = |increment| {
            let scorer = PerPair::new().increment(increment).prepare(&analysis, Method::Difference);
            let results = pairs.iter().zip(scorer.unwrap().score(&pairs).unwrap());
            let errors =
                results.map(|(&(i, j), r)| r.unwrap().sensitivity - exact.score(i, j).to_f64());
            errors.fold(0.0, |worst: f64, error| worst.max(error.abs() / largest))
        };
        let (fine, coarse) = (error(2e-5), error(2e-3));
        assert!(fine < 1e-4 && (90.0..110.0).contains(&(coarse / fine)), "{fine:e} {coarse:e}");
    }
}

#[test]
fn steps_and_products_are_pinned() {
    let network = Network::example("florentine").unwrap();
    let work = |method| {
        let scorer = PerPair::new().prepare(&Analysis::new(&network), method).unwrap();
        let result = scorer.score(&[(8, 13)]).unwrap()[0].unwrap();
        (result.steps, result.products)
    };
    assert_eq!(
        total_methods().map(work).collect::<Vec<_>>(),
        [(0, 0), (9, 18), (5, 5), (12, 48), (5, 10), (7, 14)]
    );
}

#[test]
fn shared_work_and_threads_change_no_bit() {
    let network = connected(&mut Rng::with_seed(9), Shape::Directed, 40);
    let (analysis, pairs) =
        (Analysis::new(&network).beta(3.0), sample(&network, &Query::new(), 40, 1).unwrap());
    for &method in Method::ALL {
        let prepare = || PerPair::new().tolerance(1e-8).prepare(&analysis, method).unwrap();
        let alone: Vec<_> =
            pairs.iter().map(|&pair| prepare().score(&[pair]).unwrap()[0]).collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        assert_eq!(pool.install(|| prepare().score(&pairs).unwrap()), alone, "{method}");
    }
}

#[test]
fn every_kind_of_query_lists_what_the_one_pass_method_does() {
    let network = connected(&mut Rng::with_seed(10), Shape::Undirected, 12);
    let (analysis, query) = (Analysis::new(&network), Query::new().top(4));
    let queries = [
        query.clone().candidates(Candidates::Absent),
        query.clone().candidates(Candidates::Existing).lowest(true),
        query.clone().by_removal(true),
        query.clone().pairs([(5, 1), (1, 5), (2, 2), (0, 7)]),
        query.clone().pairs([]),
        query.top(usize::MAX),
    ];
    for query in queries {
        let scorer = PerPair::new().tolerance(1e-10).prepare(&analysis, Method::Kkrs).unwrap();
        let (ranking, audit) = scorer.rank(&query).unwrap();
        assert_eq!(listed(&ranking.edges), listed(&analysis.rank(&query).unwrap().edges));
        assert_eq!(
            (audit.pairs as u64, audit.outliers),
            (query.candidate_count(&network).unwrap(), 0)
        );
    }
}

#[test]
fn no_listed_score_claims_more_accuracy_than_it_has() {
    let (mut rng, mut outliers) = (Rng::with_seed(11), 0);
    for (shape, scale) in
        SHAPES.into_iter().flat_map(|shape| [1e-9, 1.0, 30.0].map(|scale| (shape, scale)))
    {
        let network = random(&mut rng, shape, 7, scale);
        let truth = true_scores(&network, 1.0);
        for method in total_methods() {
            let scorer = PerPair::new().prepare(&Analysis::new(&network), method).unwrap();
            let (ranking, audit) = match scorer.rank(&Query::new().top(usize::MAX)) {
                Err(Error::MethodFailed { .. }) if method.name().starts_with("lanczos") => continue,
                outcome => outcome.unwrap(),
            };
            assert_eq!(ranking.edges.len() + audit.failures.values().sum::<usize>(), audit.pairs);
            let error = |edge: &RankedEdge| {
                (edge.sensitivity.to_f64() / truth(edge.source, edge.target) - 1.0).abs()
            };
            for edge in &ranking.edges {
                let honest = |claim: f64| error(edge) <= 1.2 * claim + 1e-12;
                assert!(
                    honest(ranking.scores.diagnostics().error_estimate),
                    "{method} {shape:?} {scale}"
                );
                assert!(
                    !edge.sensitivity.is_resolved() || honest(edge.sensitivity.relative_error())
                );
            }
            assert_eq!(
                audit.listed_outliers,
                ranking.edges.iter().filter(|edge| error(edge) > 0.01).count()
            );
            outliers += audit.outliers;
        }
    }
    assert!(outliers > 0, "the cases must include some that go wrong");
}

#[test]
fn breakdowns_are_counted_and_end_a_run_only_if_nothing_is_left() {
    let network = Network::example("paper-3.3").unwrap();
    let scorer = PerPair::new().prepare(&Analysis::new(&network), Method::LanczosBlock).unwrap();
    let error = scorer.rank(&Query::new()).unwrap_err();
    assert!(matches!(error, Error::MethodFailed { failure: Failure::Breakdown, .. }));

    // Two steps meet the paper's tolerance here, but half of the pairs break down in later ones.
    let (network, options) = (directed_cycle(), PerPair::new().tolerance(1e-10));
    let scorer = options.prepare(&Analysis::new(&network), Method::LanczosDifference).unwrap();
    let (ranking, audit) = scorer.rank(&Query::new().top(20)).unwrap();
    assert_eq!((audit.failures[&Failure::Breakdown], ranking.edges.len()), (10, 10));
}

#[test]
fn what_cannot_be_done_is_refused() {
    let prepare = |options: PerPair, network: &Network, method| {
        options.prepare(&Analysis::new(network), method).map(drop)
    };
    let (options, small) = (PerPair::new(), grid(2));
    let long = path(5001, Direction::Undirected, 1.0);
    assert!(matches!(prepare(options, &long, Method::Exact), Err(Error::TooLargeForExact { .. })));
    let heavy = path(3, Direction::Undirected, 5000.0);
    for &method in Method::ALL {
        assert!(matches!(prepare(options, &heavy, method), Err(Error::PastF64 { .. })));
    }
    for options in [options.tolerance(0.0), options.increment(f64::NAN)] {
        assert!(matches!(prepare(options, &small, Method::Kkrs), Err(Error::BadOption { .. })));
    }
    let scorer = options.prepare(&Analysis::new(&small), Method::Kkrs).unwrap();
    assert!(matches!(scorer.score(&[(0, 4)]), Err(Error::NodeOutside { node: 4, .. })));
}

#[test]
fn a_sample_is_made_of_different_candidates_and_can_be_extended() {
    let network = grid(6);
    for candidates in [Candidates::All, Candidates::Existing, Candidates::Absent] {
        let query = Query::new().candidates(candidates);
        let draw = |count, seed| sample(&network, &query, count, seed).unwrap();
        let mut all = draw(usize::MAX, 1);
        assert_eq!(draw(20, 1), all[..20]);
        assert_ne!(draw(20, 2), all[..20]);
        all.sort_unstable();
        let scores = Analysis::new(&network).scores().unwrap();
        assert_eq!(all, listed(&scores.each(&query).unwrap().collect::<Vec<_>>()));
    }
}

#[test]
fn a_comparison_measures_each_method_against_an_accurate_reference() {
    let network = Network::example("florentine").unwrap();
    let comparison = Compare::new().run(&Analysis::new(&network), drop).unwrap();
    let methods: Vec<_> = comparison.trials.iter().map(|trial| trial.method).collect();
    assert_eq!(methods, total_methods().map(Some).chain([None]).collect::<Vec<_>>());
    for trial in comparison.trials {
        let expected = match trial.method {
            None | Some(Method::Exact) => 1e-17..1e-10,
            _ => 1e-6..1e-3,
        };
        assert_eq!((trial.statistics.pairs, trial.statistics.failures), (105, 0));
        assert!(expected.contains(&trial.statistics.max_error.unwrap()), "{trial:?}");
    }
}
