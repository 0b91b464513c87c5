//! Names the link that raises a network's Perron root fastest.
//!
//! `cargo run -p netsens-perron --example best_link -- florentine`

use netsens_graph::Network;
use netsens_perron::Perron;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let network = Network::example(&std::env::args().nth(1).unwrap_or("florentine".into()))?;
    let solution = Perron::new(&network).solve()?;
    println!(
        "root {:.6} with delta {:e}, by {}",
        solution.root(),
        solution.delta(),
        solution.method()
    );

    let nodes = 0..network.node_count();
    let pairs = nodes.clone().flat_map(|i| nodes.clone().map(move |j| (i, j)));
    let absent = pairs.filter(|&(i, j)| i != j && network.weight(i, j) == 0.0);
    let rate =
        |(i, j): (usize, usize)| solution.left()[i] * solution.right()[j] * solution.condition();
    match absent.max_by(|&a, &b| rate(a).total_cmp(&rate(b))) {
        Some((i, j)) => println!(
            "{} to {}: {:.6} a unit of weight",
            network.name(i),
            network.name(j),
            rate((i, j))
        ),
        None => println!("every link exists"),
    }
    Ok(())
}
