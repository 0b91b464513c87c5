//! The paper's methods and the one-pass method, for one pair and for all.

use criterion::{BatchSize, Criterion, SamplingMode};
use netsens_sensitivity::methods::{Method, PerPair};
use netsens_sensitivity::{Analysis, Direction, Measure, Query};

use crate::networks::with_hubs;

const ONE_PASS: [(&str, Measure); 2] =
    [("one-pass", Measure::Total), ("one-pass-perron", Measure::Perron)];

/// Each run gets a fresh scorer, so that it does the work on `A` too.
pub(crate) fn one_pair(criterion: &mut Criterion) {
    let network = with_hubs(200, Direction::Directed);
    let analysis = Analysis::new(&network);
    let mut group = criterion.benchmark_group("one-pair-of-200-nodes");
    group.sampling_mode(SamplingMode::Flat);
    for &method in Method::ALL {
        group.bench_function(method.name(), |bencher| {
            let prepare = || PerPair::new().prepare(&analysis, method).unwrap();
            bencher.iter_batched_ref(
                prepare,
                |scorer| scorer.score(&[(3, 50)]).unwrap()[0].unwrap(),
                BatchSize::PerIteration,
            );
        });
    }
    for (name, measure) in ONE_PASS {
        group.bench_function(name, |bencher| {
            bencher.iter(|| analysis.measure(measure).scores().unwrap().score(3, 50));
        });
    }
}

/// The ten best of all pairs.
pub(crate) fn all_pairs(criterion: &mut Criterion) {
    let network = with_hubs(20, Direction::Directed);
    let (analysis, query) = (Analysis::new(&network), Query::new());
    let mut group = criterion.benchmark_group("all-pairs-of-20-nodes");
    group.sampling_mode(SamplingMode::Flat);
    for &method in Method::ALL {
        group.bench_function(method.name(), |bencher| {
            bencher
                .iter(|| PerPair::new().prepare(&analysis, method).unwrap().rank(&query).unwrap());
        });
    }
    for (name, measure) in ONE_PASS {
        group.bench_function(name, |bencher| {
            bencher.iter(|| analysis.measure(measure).rank(&query).unwrap())
        });
    }
}
