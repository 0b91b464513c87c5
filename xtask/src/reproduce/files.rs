//! Files that are written whole or not at all.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};

/// Writes beside `path` first, and then renames. It makes the folder if need be.
pub(super) fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let write = || {
        let folder = path.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // `File::create_new` gives the usual permissions, where a temporary file would be private.
        let draft =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        let mut out = BufWriter::new(draft);
        fill(&mut out)?;
        out.into_inner().map_err(|error| error.into_error())?.persist(path)?;
        anyhow::Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub(super) fn write_csv<Row: IntoIterator<Item = String>>(
    path: &Path,
    header: &[&str],
    rows: impl IntoIterator<Item = Row>,
) -> Result<()> {
    write_whole(path, |out| {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(header)?;
        rows.into_iter().try_for_each(|row| csv.write_record(row))?;
        Ok(csv.flush()?)
    })
}
