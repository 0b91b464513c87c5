//! A document as aligned text.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Cell, Document, List, bold, printable};

/// The rows that decide the columns' widths, before the rest stream past.
const MEASURED_ROWS: usize = 10_000;

pub(super) fn write(
    out: &mut impl Write,
    mut document: Document<'_>,
    styled: bool,
) -> io::Result<()> {
    writeln!(out, "{}", printable(&document.headline))?;
    let mut has_unresolved = document.figures.iter().any(|figure| figure.1.is_unresolved());
    if !document.figures.is_empty() {
        writeln!(out)?;
        let texts = |(name, cell, meaning): &(&str, Cell<'_>, String)| {
            vec![(*name).to_owned(), cell.for_reader(), printable(meaning).into_owned()]
        };
        let rows: Vec<_> = document.figures.iter().map(texts).collect();
        let layout = Layout::new(&rows, vec![true, false, true]);
        rows.iter().try_for_each(|row| writeln!(out, "{}", layout.line(row)))?;
    }
    if let Some(list) = document.list {
        has_unresolved |= list.has_unresolved;
        write_list(out, list, styled)?;
    }
    if has_unresolved {
        document
            .remarks
            .push("< marks a number below the resolution: only this bound is known.".into());
    }
    if !document.remarks.is_empty() {
        writeln!(out)?;
    }
    document.remarks.iter().try_for_each(|remark| writeln!(out, "{}", printable(remark)))
}

fn write_list(out: &mut impl Write, list: List<'_>, styled: bool) -> io::Result<()> {
    let mut rows = list.rows.peekable();
    let Some(first) = rows.peek() else { return Ok(()) };
    let is_text = first.iter().map(|cell| matches!(cell, Cell::Text(_)));
    let flush_left = list.is_ranked.then_some(false).into_iter().chain(is_text).collect();
    let mut lines = rows.zip(1_u64..).map(|(row, rank)| {
        let rank = list.is_ranked.then(|| rank.to_string());
        rank.into_iter().chain(row.iter().map(Cell::for_reader)).collect::<Vec<_>>()
    });
    let header =
        list.is_ranked.then_some("#").into_iter().chain(list.columns).map(String::from).collect();
    let measured: Vec<_> =
        std::iter::once(header).chain(lines.by_ref().take(MEASURED_ROWS)).collect();
    let layout = Layout::new(&measured, flush_left);
    writeln!(out, "\n{}", bold(&layout.line(&measured[0]), styled))?;
    measured
        .into_iter()
        .skip(1)
        .chain(lines)
        .try_for_each(|row| writeln!(out, "{}", layout.line(&row)))
}

/// The width of each column, and whether it is flush left.
struct Layout(Vec<(usize, bool)>);

impl Layout {
    fn new(rows: &[Vec<String>], flush_left: Vec<bool>) -> Self {
        let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        Self(
            flush_left
                .into_iter()
                .enumerate()
                .map(|(column, left)| (width(column), left))
                .collect(),
        )
    }

    fn line(&self, row: &[String]) -> String {
        let mut line = String::new();
        for (text, &(width, flush_left)) in row.iter().zip(&self.0) {
            let padding = " ".repeat(width.saturating_sub(text.width()));
            line.extend(if flush_left { [text, &padding, "  "] } else { [&padding, text, "  "] });
        }
        line.truncate(line.trim_end().len());
        line
    }
}
