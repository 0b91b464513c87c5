//! Plans the three new edges that raise communicability most, in a file or in a built-in network.

use netsens_sensitivity::{Analysis, Network, PlanOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let network = match std::env::args().nth(1) {
        Some(path) => Network::read(path)?,
        None => Network::example("florentine")?,
    };
    let plan = Analysis::new(&network).plan(&PlanOptions::add(3, 1.0))?;
    println!("total communicability: {}", plan.value);
    for step in &plan.edges {
        let (source, target) = (network.name(step.edge.source), network.name(step.edge.target));
        println!("with {source} - {target}: {}", step.outcome.after);
    }
    Ok(())
}
