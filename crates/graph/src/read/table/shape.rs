//! Tells an adjacency matrix from an edge list, and finds its names.

use foldhash::HashSet;

use super::comments::Declared;
use super::evidence::{SMALL, is_value};
use super::matrix::as_r_column;
use super::sample::{Column, MAX_TITLE_ROWS, Sample, counts_up, filled, is_number};
use super::words;
use crate::read::nodes::folded;
use crate::read::number::{is_missing, number_in};
use crate::read::row::Row;
use crate::read::{Cause, Draft, Format, Remark, Result};

/// A reading of the sample as a matrix.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    /// The row of column names, and the field in which they begin.
    pub(super) header: Option<(&'a Row, usize)>,
    pub(super) body: &'a [Row],
    pub(super) has_row_names: bool,
    /// The field of a row in which the values begin.
    pub(super) first_value: usize,
    pub(super) size: usize,
}

/// The shape of the matrix, or `None` for an edge list.
pub(super) fn of_matrix<'a>(sample: &'a Sample, draft: &mut Draft) -> Result<Option<Shape<'a>>> {
    let options = draft.options;
    let is_asked = options.format == Some(Format::Matrix);
    if is_asked {
        options.refuse_columns(false)?;
    } else if options.format.is_some() || options.refuse_columns(false).is_err() {
        return Ok(None);
    }
    let rows = &sample.rows[..];
    let tops = 0..rows.len().min(MAX_TITLE_ROWS) * usize::from(options.header != Some(false));
    let is_under_titles =
        |&top: &usize| rows[..top].iter().all(|row| filled(row) < filled(&rows[top]));
    let mut named = tops
        .clone()
        .filter(is_under_titles)
        .flat_map(|top| [0, 1].map(|corner| Shape::named(sample, top, corner)));
    if let Some(shape) = named.find(|shape| shape.names_match(options.header.is_some())) {
        let is_made_up = counts_up(shape.column_names()) && shape.size <= 3;
        if is_asked || !is_made_up || (shape.is_square(sample) && !shape.could_be_edges(1)) {
            return Ok(Some(shape));
        }
    }
    let has_edge_header = tops.into_iter().any(|top| words::ends(rows[top].iter()).is_some());
    let declared = Declared::by(&sample.comments);
    let is_collection = declared.is_konect || declared.edges.is_some();
    if !is_asked && (has_edge_header || is_collection) {
        return Ok(None);
    }

    let shape = Shape::as_typed(sample, options.header);
    if options.header.is_none() && shape.has_numbered_border() {
        return Err(Cause::AmbiguousNumbering.at(shape.body[0].line));
    }
    let numbered = shape.without_numbering(options.header.is_none()).filter(|shape| {
        shape.is_square(sample)
            && shape.holds_values()
            && (is_asked || (shape.seems_matrix() && !shape.could_be_edges(shape.first_value)))
    });
    if numbered.is_some() || is_asked {
        return Ok(numbered.or(Some(shape)));
    }
    if shape.size < 2 || !shape.holds_values() {
        return Ok(None);
    }
    if !shape.is_square(sample) {
        // The reader of matrices will say that it is not square.
        return Ok(shape.seems_cut().then_some(shape));
    }
    let first_end = sample.margin
        + usize::from(
            shape.has_row_names && Column(shape.body, sample.margin).cells().all(is_number),
        );
    let is_matrix = match (shape.seems_matrix(), shape.could_be_edges(first_end)) {
        (true, false) => true,
        (true, true) if shape.is_cross_table() => true,
        (false, true) => false,
        // `0 1` and `1 0` is the same network either way.
        (true, true) if shape.size == 2 && shape.values().all(|value| value <= 1.0) => false,
        (false, false)
            if shape.size <= 4
                && shape.body.iter().all(|row| {
                    row.iter().skip(first_end).take(2).all(|cell| number_in(cell) != Some(0.0))
                }) =>
        {
            false
        }
        _ => return Err(Cause::AmbiguousTable.at(shape.body[0].line)),
    };
    if shape.size <= 3 || !is_matrix {
        draft.note(if is_matrix { Remark::SquareAsMatrix } else { Remark::SquareAsEdges });
    }
    Ok(is_matrix.then_some(shape))
}

impl<'a> Shape<'a> {
    /// With names in row `top` and in the first column. R's header has no cell in the corner.
    fn named(sample: &'a Sample, top: usize, corner: usize) -> Self {
        let (header, first_name) = (&sample.rows[top], sample.margin + corner);
        Self {
            header: Some((header, first_name)),
            body: &sample.rows[top + 1..],
            has_row_names: true,
            first_value: sample.margin + 1,
            size: header.len().saturating_sub(first_name),
        }
    }

    /// With names where the sample has text.
    fn as_typed(sample: &'a Sample, has_header: Option<bool>) -> Self {
        let (rows, margin, titles) = (&sample.rows[..], sample.margin, sample.title_rows());
        let is_text = |cell: &str| !is_value(cell);
        let is_header = |row: &Row| {
            2 * row.iter().skip(margin).filter(|cell| is_text(cell)).count()
                > row.len().saturating_sub(margin)
        };
        if has_header != Some(false)
            && titles > 0
            && rows[titles - 1].len() + 1 == sample.width
            && is_header(&rows[titles - 1])
            && Column(&rows[titles..], margin).is_distinct()
            && rows[titles - 1].as_typed().starts_with('"')
        {
            return Self::named(sample, titles - 1, 0);
        }
        let top = &rows[titles];
        let has_corner = top.get(margin).is_empty() && counts_up(top.iter().skip(margin + 1));
        let crossed = Self::named(sample, titles, 1);
        if has_header != Some(false) && crossed.is_cross_table() {
            return crossed;
        }
        let has_header = has_header.unwrap_or_else(|| is_header(top) || has_corner);
        let body = &rows[titles + usize::from(has_header)..];
        let has_row_names = Column(body, margin).cells().all(is_text)
            || (has_header
                && (top.get(margin).is_empty()
                    || is_number(top.get(margin))
                        && top
                            .iter()
                            .skip(margin + 1)
                            .take(body.len())
                            .eq(Column(body, margin).cells())));
        let first_value = margin + usize::from(has_row_names);
        let width = if has_header { top.len() } else { top.len().max(sample.width) };
        Self {
            header: has_header.then_some((top, first_value)),
            body,
            has_row_names,
            first_value,
            size: width.saturating_sub(first_value),
        }
    }

    /// The same without a first row or column that only numbers the nodes, as pandas writes them.
    fn without_numbering(self, may_have_header: bool) -> Option<Self> {
        let top = self
            .body
            .first()
            .filter(|_| self.header.is_none() && !self.has_row_names && self.size >= 3)?;
        if may_have_header && counts_up(top.iter().skip(self.first_value)) {
            return Some(Self {
                header: Some((top, self.first_value)),
                body: &self.body[1..],
                ..self
            });
        }
        let is_numbered = self.size > 3 && counts_up(Column(self.body, self.first_value).cells());
        is_numbered.then_some(Self {
            has_row_names: true,
            first_value: self.first_value + 1,
            size: self.size - 1,
            ..self
        })
    }

    /// Whether the first row and column both count up, with a number in the corner.
    fn has_numbered_border(self) -> bool {
        self.header.is_none()
            && self.size >= 4
            && (3..=self.size).contains(&self.body.len())
            && is_number(self.body[0].get(self.first_value))
            && counts_up(self.body[0].iter().skip(self.first_value + 1))
            && counts_up(Column(&self.body[1..], self.first_value).cells())
    }

    /// Whether numbers name the rows and columns, and do not just count them, as in a table of
    /// sources against targets. pandas labels its corner, and R leaves it blank.
    pub(super) fn is_cross_table(self) -> bool {
        let Some((header, first_name @ 1..)) = self.header else { return false };
        let (rows, corner) = (Column(self.body, first_name - 1), header.get(first_name - 1));
        let are_names = |cells: Vec<&str>| {
            let mut seen = HashSet::default();
            cells.len() >= 2
                && cells.into_iter().all(|cell| cell.parse::<i64>().is_ok() && seen.insert(cell))
        };
        if !self.has_row_names
            || first_name != self.first_value
            || !are_names(self.column_names().collect())
            || !are_names(rows.cells().collect())
        {
            return false;
        }
        if !corner.is_empty() {
            return !is_value(corner);
        }
        // A blank corner may also begin a blank diagonal, or stand over pandas' index.
        let names: HashSet<&str> = self.column_names().collect();
        let mut diagonal = self.body.iter().zip(first_name..).map(|(row, column)| row.get(column));
        let is_index = (rows.cells().next() == Some("0") && counts_up(rows.cells()))
            || (header.get(first_name) == "0" && counts_up(self.column_names()));
        rows.cells().any(|name| names.contains(name)) && !diagonal.all(is_missing) && !is_index
    }

    pub(super) fn column_names(self) -> impl Iterator<Item = &'a str> + Clone {
        self.header.into_iter().flat_map(|(header, first)| header.iter().skip(first))
    }

    /// Whether the rows are named like the columns: half, or all if numbers may only count them.
    fn names_match(self, header_is_sure: bool) -> bool {
        let Some((header, first_name)) = self.header else { return false };
        let has_corner = first_name == self.first_value;
        let rows = Column(self.body, self.first_value - 1);
        let widest = self.body.iter().map(Row::len).max().unwrap_or(0);
        if self.size < 2
            || self.body.len() < 2
            || self.body.len() > 2 * self.size
            || widest > self.first_value + self.size + 1
        {
            return false;
        }
        let names: HashSet<String> = self.column_names().map(folded).collect();
        let matches = rows
            .cells()
            .filter(|name| {
                names.contains(&folded(name)) || names.contains(&folded(&as_r_column(name)))
            })
            .count();
        let corner = header.get(self.first_value - 1);
        let fits = if rows.cells().all(is_number) {
            let is_labelled = if has_corner {
                header_is_sure || !is_number(corner)
            } else {
                widest == self.first_value + self.size
            };
            (matches == self.body.len() && rows.is_distinct() && is_labelled)
                || (2 * matches > self.body.len() && self.size > 2 && self.is_cross_table())
        } else {
            2 * matches > self.body.len()
                && (has_corner || !names.contains("") && widest > header.len())
        };
        // Where all names match, marks such as `x` may stand for the edges.
        let is_plain = has_corner
            && corner.is_empty()
            && matches == self.body.len()
            && !counts_up(self.column_names());
        let heads_edges = has_corner
            && words::ends(header.iter()).is_some_and(|ends| ends.columns[0] < first_name);
        fits && !heads_edges && (is_plain || self.holds_values())
    }

    fn is_square(self, sample: &Sample) -> bool {
        if sample.is_all {
            self.body.len() == self.size
        } else {
            self.body.len() <= self.size && self.size > SMALL
        }
    }
}
