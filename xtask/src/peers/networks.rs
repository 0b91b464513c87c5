//! The files that both sides read.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

const REAL: [&str; 4] = ["USAir97", "Air500", "usroads-48", "soc-Epinions1"];

pub(super) fn for_ranking(cache: &Path, data: Option<&Path>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    if let Some(data) = data {
        files.extend(
            REAL.map(|name| data.join(format!("{name}.mtx")))
                .into_iter()
                .filter(|file| file.is_file()),
        );
        ensure!(
            !files.is_empty(),
            "{} has none of {}",
            data.display(),
            REAL.map(|name| format!("{name}.mtx")).join(", ")
        );
    } else {
        eprintln!("no --data or NETSENS_DATA: timing seeded networks only");
        files.extend([scale_free(cache, 4)?, scale_free(cache, 6)?]);
    }
    files.push(scale_free(cache, 7)?);
    Ok(files)
}

/// A directed network of `10^exponent` edges on a tenth as many nodes, written once.
///
/// Both ends of an edge are drawn with a chance that falls as a node's rank to the power 0.6, which
/// gives degrees a power law of exponent 2.7. Node numbers are shuffled, so they have no locality.
pub(super) fn scale_free(cache: &Path, exponent: u32) -> Result<PathBuf> {
    let path = cache.join(format!("scale-free-1e{exponent}.mtx"));
    if path.is_file() {
        return Ok(path);
    }
    let (count, nodes) = (10_usize.pow(exponent), 10_u32.pow(exponent - 1));
    let mut rng = fastrand::Rng::with_seed(exponent.into());
    let mut numbers: Vec<u32> = (1..=nodes).collect();
    rng.shuffle(&mut numbers);
    let mut draw = || numbers[(f64::from(nodes) * rng.f64().powf(2.5)) as usize];
    let mut edges = Vec::with_capacity(count);
    while edges.len() < count {
        let fresh =
            std::iter::repeat_with(|| (draw(), draw())).filter(|(source, target)| source != target);
        edges.extend(fresh.take(count - edges.len()));
        edges.sort();
        edges.dedup();
    }
    let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(cache)?);
    writeln!(out, "%%MatrixMarket matrix coordinate pattern general\n{nodes} {nodes} {count}")?;
    edges.iter().try_for_each(|(source, target)| writeln!(out, "{source} {target}"))?;
    out.into_inner()?.persist(&path)?;
    Ok(path)
}
