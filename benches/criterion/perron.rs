//! The ways to a Perron root and its vectors.

use criterion::{BenchmarkId, Criterion, SamplingMode};
use netsens_graph::{Adjacency, Direction, Network};
use netsens_krylov::{Eigensolver, Transposed};
use netsens_perron::{Delta, Perron};

use crate::networks::with_hubs;

pub(crate) fn solvers(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("perron");
    group.sampling_mode(SamplingMode::Flat);
    for nodes in [1000, 30_000] {
        let mut bench = |name: &str, root: &dyn Fn() -> f64| {
            group.bench_function(BenchmarkId::new(name, nodes), |bencher| bencher.iter(root));
        };
        let directed = with_hubs(nodes, Direction::Directed);
        let (matrix, solver) = (Adjacency::new(&directed), Eigensolver::new());
        bench("two-sided-arnoldi", &|| solver.two_sided(&matrix).unwrap().value());
        bench("arnoldi-on-each-side", &|| {
            let left = solver.leading(&Transposed::new(&matrix)).unwrap();
            solver.leading(&matrix).unwrap().value().midpoint(left.value())
        });
        bench("delta-ladder", &|| {
            Perron::new(&directed).delta(Delta::Ladder).solve().unwrap().root()
        });

        let symmetric = Adjacency::new(&with_hubs(nodes, Direction::Undirected));
        bench("lanczos-undirected", &|| solver.leading(&symmetric).unwrap().value());

        // A path has almost no gap, so the solver turns to a factorization.
        let steps = (1..nodes).map(|node| (node - 1, node, 1.0));
        let path = Network::from_edges(nodes, Direction::Undirected, steps).unwrap();
        bench("shift-invert-on-a-path", &|| Perron::new(&path).solve().unwrap().root());
    }
}
