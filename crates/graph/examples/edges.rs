//! Reads a network in any format, and prints its size and its edges by name.
//!
//! `cargo run -p netsens-graph --example edges -- FILE [LIMIT]`

use std::process::ExitCode;

use netsens_graph::{Loaded, Reader};

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let loaded = match arguments.next() {
        Some(path) => Reader::new().read_path(path),
        None => Reader::new().example("florentine"),
    };
    let limit = arguments.next().and_then(|limit| limit.parse().ok()).unwrap_or(50);
    let Ok(Loaded { network, notes, .. }) = loaded.inspect_err(|error| eprintln!("error: {error}"))
    else {
        return ExitCode::FAILURE;
    };
    for note in notes {
        eprintln!("note: {note}");
    }
    let arrow = if network.is_directed() { "->" } else { "--" };
    println!("{} nodes, {} edges", network.node_count(), network.edge_count());
    for (source, target, weight) in network.edges().take(limit) {
        println!("{} {arrow} {}: {weight}", network.name(source), network.name(target));
    }
    ExitCode::SUCCESS
}
