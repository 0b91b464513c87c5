//! The dense exponential and its derivative, by size.

use criterion::{BenchmarkId, Criterion, SamplingMode};
use fastrand::Rng;
use netsens_expm::faer::Mat;
use netsens_expm::{Error, exp0, frechet, frechet_by_block};

pub(crate) fn exponentials(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("dense");
    group.sampling_mode(SamplingMode::Flat);
    let mut rng = Rng::with_seed(1);
    for order in [10, 30, 100, 300] {
        // The norm is about 10 at every size, so the number of squarings is the same.
        let mut random = || Mat::from_fn(order, order, |_, _| 20.0 * rng.f64() / order as f64);
        let (matrix, direction) = (random(), random());
        let (a, e) = (matrix.as_ref(), direction.as_ref());
        let mut bench = |name: &str, compute: &dyn Fn() -> Result<Mat<f64>, Error>| {
            group.bench_function(BenchmarkId::new(name, order), |bencher| {
                bencher.iter(|| compute().unwrap())
            });
        };
        bench("exp0", &|| exp0(a));
        bench("frechet", &|| frechet(a, e));
        bench("frechet-by-block", &|| frechet_by_block(a, e));
    }
}
