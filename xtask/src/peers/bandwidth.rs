//! How near the sparse product comes to the speed of merely reading its bytes.

use std::path::Path;

use anyhow::Result;
use netsens_graph::{Adjacency, Network};
use netsens_krylov::LinOp;
use rayon::prelude::*;

use super::{best_seconds, milliseconds};

pub(super) fn compare(file: &Path) -> Result<()> {
    let network = Network::read(file)?;
    let (adjacency, x) = (Adjacency::new(&network), vec![1.0; network.node_count()]);
    let mut y = x.clone();
    let (product, ()) = best_seconds(|| adjacency.apply(&x, &mut y));
    // The least that a product must move: 4 bytes an entry, and each vector once.
    let product_bytes = 4 * network.entry_count() + 16 * network.node_count();

    let words = vec![1_u64; 1 << 26];
    let add = |piece: &[u64]| piece.iter().fold(0, |sum: u64, &word| sum.wrapping_add(word));
    let (reading, _) = best_seconds(|| words.par_chunks(1 << 16).map(add).sum::<u64>());
    println!("\n| Work | ms | GB/s |\n| --- | ---: | ---: |");
    for (work, seconds, bytes) in [
        ("one product, 1e7 edges", product, product_bytes),
        ("summing 537 MB", reading, 8 * words.len()),
    ] {
        println!("| {work} | {} | {:.1} |", milliseconds(seconds), bytes as f64 / seconds / 1e9);
    }
    Ok(())
}
