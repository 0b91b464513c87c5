//! A result as a document that any of the three formats can print.

mod cell;
mod csv;
mod json;
mod table;
mod text;

use std::io::{self, BufWriter, Write};

pub(crate) use cell::Cell;
pub(crate) use text::{bold, counted, printable, wants_style};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Table,
    Csv,
    Json,
}

/// A key of JSON and CSV, with its value.
pub(crate) type Field<'a> = (&'static str, Cell<'a>);

#[derive(Default)]
pub(crate) struct Document<'a> {
    /// For a reader: the first line, on what was read and computed.
    pub(crate) headline: String,
    /// For a reader: single figures, each with a name before it and its meaning after.
    pub(crate) figures: Vec<(&'static str, Cell<'a>, String)>,
    /// For a reader: sentences below the table.
    pub(crate) remarks: Vec<String>,
    /// For a program.
    pub(crate) fields: Vec<Field<'a>>,
    /// For both.
    pub(crate) list: Option<List<'a>>,
}

/// Rows that are printed as they come, so that billions of them need no memory.
pub(crate) struct List<'a> {
    key: &'static str,
    columns: Vec<&'static str>,
    rows: Box<dyn Iterator<Item = Vec<Cell<'a>>> + 'a>,
    /// Whether some number is below its resolution, and the rows need a column that says so.
    has_unresolved: bool,
    /// Whether the order is a ranking, and so worth numbering.
    is_ranked: bool,
}

impl<'a> List<'a> {
    /// A ranked list under the JSON key `key`. The rows are made twice, and never stored.
    pub(crate) fn new(
        key: &'static str,
        columns: Vec<&'static str>,
        rows: impl Iterator<Item = Vec<Cell<'a>>> + Clone + 'a,
    ) -> Self {
        let has_unresolved = rows.clone().flatten().any(|cell| cell.is_unresolved());
        Self { is_ranked: true, ..Self::unranked(key, columns, rows, has_unresolved) }
    }

    pub(crate) fn unranked(
        key: &'static str,
        columns: Vec<&'static str>,
        rows: impl Iterator<Item = Vec<Cell<'a>>> + 'a,
        has_unresolved: bool,
    ) -> Self {
        Self { key, columns, rows: Box::new(rows), has_unresolved, is_ranked: false }
    }

    /// Adds the column `below_resolution` if any row needs it, since CSV and JSON cannot write `<`.
    fn with_marks(mut self) -> Self {
        if self.has_unresolved {
            self.columns.push("below_resolution");
            self.rows = Box::new(self.rows.map(|mut row| {
                row.push(Cell::Flag(row.iter().any(Cell::is_unresolved)));
                row
            }));
        }
        self
    }
}

impl Document<'_> {
    pub(crate) fn print(mut self, format: Format) -> io::Result<()> {
        if self.fields.iter().any(|(_, cell)| cell.is_unresolved()) {
            self.fields.push(("below_resolution", Cell::Flag(true)));
        }
        let stdout = io::stdout();
        let mut out = BufWriter::with_capacity(1 << 16, stdout.lock());
        match format {
            Format::Table => table::write(&mut out, self, wants_style(&stdout))?,
            Format::Csv => csv::write(&mut out, self)?,
            Format::Json => json::write(&mut out, self)?,
        }
        out.flush()
    }
}
