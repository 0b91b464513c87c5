//! What the values of a table say about whether it is an adjacency matrix or an edge list.

use foldhash::HashSet;

use super::sample::{Column, is_number};
use super::shape::Shape;
use crate::read::number::{is_missing, number_in, truth};

/// Tables up to this size may be edge lists that happen to be square.
pub(super) const SMALL: usize = 8;

impl<'a> Shape<'a> {
    fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        self.body.iter().flat_map(move |row| row.iter().skip(self.first_value))
    }

    /// Allows for a few faults, which the reader will point out.
    pub(super) fn holds_values(self) -> bool {
        let faults = self.cells().filter(|cell| !is_value(cell)).count();
        !self.body.is_empty()
            && 8 * faults <= self.cells().count()
            && !Column(self.body, self.first_value).cells().all(|cell| !is_value(cell))
    }

    pub(super) fn values(self) -> impl Iterator<Item = f64> {
        self.cells().map(value)
    }

    fn at(self, row: usize, column: usize) -> f64 {
        value(self.body[row].get(self.first_value + column))
    }

    fn has_zero_diagonal(self) -> bool {
        (0..self.size.min(self.body.len())).all(|node| self.at(node, node) == 0.0)
    }

    /// Nodes are not numbered with fractions.
    fn starts_with_fractions(self) -> bool {
        let columns = self.first_value..self.first_value + 2 - usize::from(self.has_row_names);
        columns.into_iter().any(|column| Column(self.body, column).has_fractions())
    }

    /// Whether a square table has a mark of an adjacency matrix.
    pub(super) fn seems_matrix(self) -> bool {
        let is_symmetric = || {
            (0..self.body.len())
                .all(|row| (0..row).all(|column| self.at(row, column) == self.at(column, row)))
        };
        self.size > SMALL
            || self.has_zero_diagonal()
            || self.starts_with_fractions()
            || self.values().all(|value| value == 0.0 || value == 1.0)
            || (self.size > 2 && is_symmetric())
            || (self.size > 3
                && 4 * self.values().filter(|&value| value == 0.0).count() >= self.size * self.size)
    }

    /// Whether a table that is not square is still no edge list.
    pub(super) fn seems_cut(self) -> bool {
        let zeros = self.values().filter(|&value| value == 0.0).count();
        let rows = self.body.len();
        (self.size >= 3 && (3..=2 * self.size).contains(&rows) && self.has_zero_diagonal())
            || (self.size >= 4
                && 2 * zeros >= rows * self.size
                && !self.could_be_edges(self.first_value - usize::from(self.has_row_names))
                && (self.header.is_none() || self.has_row_names))
            || (self.size >= 4 && self.header.is_none() && self.starts_with_fractions())
            || (self.size > SMALL && self.header.is_none() && rows <= 2 * self.size)
    }

    /// Whether, from this field on, the rows are a tidy edge list: no self-loop, repeat or weight 0.
    pub(super) fn could_be_edges(self, source: usize) -> bool {
        let mut pairs = HashSet::default();
        self.size <= SMALL
            && !(source..source + 2).any(|column| Column(self.body, column).has_fractions())
            && self.body.iter().all(|row| {
                let pair = (row.get(source), row.get(source + 1));
                pair.0 != pair.1
                    && pairs.insert(pair)
                    && number_in(row.get(source + 2)) != Some(0.0)
            })
    }
}

pub(super) fn is_value(cell: &str) -> bool {
    truth(cell).is_some() || is_missing(cell) || is_number(cell)
}

fn value(cell: &str) -> f64 {
    truth(cell).map(f64::from).or_else(|| number_in(cell)).unwrap_or(0.0)
}
