//! A document as CSV: its list, or else its fields as one row.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use netsens_graph::spreadsheet_safe;

use super::{Cell, Document, Field, List, printable};

static ON_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

pub(super) fn write(out: &mut impl Write, document: Document<'_>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let mut record = |texts: Vec<String>| writer.write_record(texts).map_err(into_io);
    if let Some(list) = document.list.map(List::with_marks) {
        record(list.columns.into_iter().map(String::from).collect())?;
        for row in list.rows {
            record(row.iter().map(text).collect())?;
        }
    } else {
        let (keys, texts) = flattened("", &document.fields).into_iter().unzip();
        record(keys)?;
        record(texts)?;
    }
    writer.flush()
}

/// Keeps the kind of an I/O error, so that a closed pipe is still seen as one.
fn into_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::ErrorKind::InvalidData.into(),
    }
}

/// The fields of a group get its key before theirs, as in `total_value`.
fn flattened(prefix: &str, fields: &[Field<'_>]) -> Vec<(String, String)> {
    let flatten = |(key, cell): &Field<'_>| match cell {
        Cell::Group(inner) if *key == "network" => flattened(prefix, inner),
        Cell::Group(inner) => flattened(&format!("{prefix}{key}_"), inner),
        _ => vec![(format!("{prefix}{key}"), text(cell))],
    };
    fields.iter().flat_map(flatten).collect()
}

fn text(cell: &Cell<'_>) -> String {
    match cell {
        // A file gets the exact name, so that it reads back; a terminal gets nothing to obey.
        Cell::Text(text) if *ON_TERMINAL => spreadsheet_safe(&printable(text)).into_owned(),
        Cell::Text(text) => spreadsheet_safe(text).into_owned(),
        Cell::Flag(flag) => flag.to_string(),
        Cell::Count(count) => count.to_string(),
        _ => cell.number_text().unwrap_or_default(),
    }
}
