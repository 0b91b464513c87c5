//! Compares ways to choose ten new edges, by the factor that total communicability grows by.

use netsens_sensitivity::{Analysis, Candidates, Error, Measure, Network, PlanOptions};

const COUNT: usize = 10;
const RANDOM_DRAWS: usize = 100;

fn gain(network: &Network, pairs: &[(usize, usize)]) -> Result<f64, Error> {
    let changed =
        network.with_weights(pairs.iter().map(|&(source, target)| (source, target, 1.0)))?;
    Ok((Analysis::new(&changed).value()?.value() / Analysis::new(network).value()?.value())
        .to_f64())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let network = match std::env::args().nth(1) {
        Some(path) => Network::read(path)?,
        None => Network::example("florentine")?,
    };
    let plan = Analysis::new(&network).plan(&PlanOptions::add(COUNT, 1.0))?;
    let planned: Vec<_> =
        plan.edges.iter().map(|step| (step.edge.source, step.edge.target)).collect();
    println!("plan: {:.4}", gain(&network, &planned)?);

    for measure in [Measure::Total, Measure::Etc, Measure::Egtc] {
        let best =
            Analysis::new(&network).measure(measure).scores()?.top(COUNT, Candidates::Absent);
        let pairs: Vec<_> = best.iter().map(|edge| (edge.source, edge.target)).collect();
        println!("top of one {} ranking: {:.4}", measure.name(), gain(&network, &pairs)?);
    }

    let (mut rng, nodes, mut sum) = (fastrand::Rng::with_seed(1), network.node_count(), 0.0);
    for _ in 0..RANDOM_DRAWS {
        let drawn = (0..1_000_000).map(|_| (rng.usize(..nodes), rng.usize(..nodes)));
        let absent = drawn
            .filter(|&(source, target)| source != target && network.weight(source, target) == 0.0);
        sum += gain(&network, &absent.take(COUNT).collect::<Vec<_>>())?;
    }
    println!("random, on average: {:.4}", sum / RANDOM_DRAWS as f64);
    Ok(())
}
