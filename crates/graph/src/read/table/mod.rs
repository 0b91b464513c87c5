//! Plain edge lists.

use super::nodes::{Nodes, name_in};
use super::number::Decimals;
use super::row::{Row, Separator};
use super::{Cause, Draft, Result, Text};
use crate::{Direction, Network};

fn for_each_row(text: &mut Text, mut take: impl FnMut(&Row) -> Result<(), Cause>) -> Result<()> {
    text.leading_comments(&['#', '%'])?;
    let first = text.peek_line()?.unwrap_or_default();
    let separator = if first.contains(',') { Separator::Byte(b',') } else { Separator::Blanks };
    let mut row = Row::default();
    while row.read(text, separator)? {
        if !row.is_comment() && (row.get(0), row.get(1)) != ("source", "target") {
            take(&row).map_err(|cause| cause.at(row.line))?;
        }
    }
    Ok(())
}

pub(super) fn read(text: &mut Text, draft: &mut Draft) -> Result<()> {
    let mut nodes = Nodes::default();
    for_each_row(text, |row| {
        let pair =
            [nodes.get(&name_in(row.get(0)), draft)?, nodes.get(&name_in(row.get(1)), draft)?];
        let direction =
            if row.get(3) == "Undirected" { Direction::Undirected } else { Direction::Directed };
        draft.add_listed(pair, (row.len() > 2).then(|| row.get(2)), Decimals::Unknown, direction)
    })?;
    nodes.name(draft, true);
    Ok(())
}

pub(super) fn read_pairs(text: &mut Text, network: &Network) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    let find =
        |cell: &str| network.find(&name_in(cell)).ok_or_else(|| Cause::UnknownNode(cell.into()));
    for_each_row(text, |row| Ok(pairs.push((find(row.get(0))?, find(row.get(1))?))))?;
    Ok(pairs)
}
