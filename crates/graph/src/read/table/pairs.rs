//! Reads pairs of a network's nodes.

use foldhash::HashMap;

use super::choose::Chooser;
use super::header::Layout;
use super::sample::{Sample, is_number};
use crate::Network;
use crate::names::Names;
use crate::read::nodes::name_in;
use crate::read::row::{Row, Separator};
use crate::read::{Cause, Draft, Reader, Result, Text};

pub(in crate::read) fn read_pairs(
    text: &mut Text,
    network: &Network,
) -> Result<Vec<(usize, usize)>> {
    let index = Index::of(network);
    let sample = Sample::take(text)?;
    let options = Reader::new();
    let is_pair = |row: &Row| (0..2).all(|end| index.find(row.get(sample.margin + end)).is_ok());
    // A name may begin as a comment does.
    let commented = sample.comments.iter().map(|(_, comment)| {
        let splits = [sample.separator, Separator::Byte(b','), Separator::Byte(b'\t')];
        splits.into_iter().map(|separator| Row::of(comment, separator)).find(is_pair)
    });
    let mut pairs = Vec::new();
    for row in commented.flatten() {
        pairs.push((index.find(row.get(0))?, index.find(row.get(1))?));
    }
    if let Some(top) = sample.rows.first() {
        let mut layout = Layout::of(&sample, &options);
        // Here the names themselves tell a header from a pair.
        let is_label = |cell: &str| !is_number(cell) && index.find(cell).is_err();
        let has_header_in_rows = layout.body.len() < sample.rows.len();
        if has_header_in_rows && is_pair(top) && !top.iter().take(2).eq(["source", "target"]) {
            layout = Layout::of(&sample, &options.clone().header(false));
        } else if layout.header.is_none()
            && !has_header_in_rows
            && sample.rows.len() > 1
            && top.iter().all(is_label)
        {
            layout = Layout::below(&sample, 0);
        }
        let first_line = layout.body.first().map_or(top.line + 1, |row| row.line);
        let (ends, _) =
            Chooser::new(&layout, &sample, &options).ends().map_err(|cause| cause.at(top.line))?;
        let width = layout.header.as_ref().map_or(sample.width, Row::len);
        let (mut row, limits) = (Row::default(), Draft::new(&options));
        while row.read(text, sample.separator)? {
            let is_header =
                layout.header.as_ref().is_some_and(|header| header.iter().eq(row.iter()));
            let pair = ends.map(|column| index.find(row.get(column)));
            let is_skipped = if row.is_comment() {
                pair.iter().any(Result::is_err)
            } else {
                row.line < first_line || is_header
            };
            if is_skipped {
                continue;
            }
            if ends.iter().any(|&column| row.get(column).is_empty()) {
                let (found, separator) = (row.len(), sample.separator.name());
                return Err(Cause::FieldCount {
                    expected: width.max(2),
                    found,
                    row: row.shown(),
                    separator,
                }
                .at(row.line));
            }
            let [source, target] = pair.map(|node| node.map_err(|cause| cause.at(row.line)));
            if pairs.len() == pairs.capacity() {
                limits.check_memory(3 * pairs.len() as u64)?;
            }
            pairs.push((source?, target?));
        }
    }
    if pairs.is_empty() { Err(Cause::NoPairs.into()) } else { Ok(pairs) }
}

/// Finds nodes by name in constant time.
struct Index<'a> {
    network: &'a Network,
    /// `None` for a name that several nodes have.
    nodes: HashMap<&'a str, Option<usize>>,
}

impl<'a> Index<'a> {
    fn of(network: &'a Network) -> Self {
        let mut nodes = HashMap::default();
        if let Names::Text(names) = &network.names {
            for (node, name) in names.iter().enumerate() {
                nodes.entry(name.as_str()).and_modify(|known| *known = None).or_insert(Some(node));
            }
        }
        Self { network, nodes }
    }

    fn find(&self, cell: &str) -> Result<usize, Cause> {
        let name = name_in(cell);
        let found = match self.network.names {
            Names::Numbered => self.network.find(&name).map(Some),
            Names::Text(_) => self.nodes.get(&*name).or_else(|| self.nodes.get(cell)).copied(),
        };
        found
            .ok_or_else(|| Cause::UnknownNode(cell.into()))?
            .ok_or_else(|| Cause::AmbiguousNode(cell.into()))
    }
}
