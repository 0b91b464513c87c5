//! What the reader guessed, merged or left out.

use std::fmt;

use super::error::Shown;

/// Something about a file that did not stop it from being read, as a sentence for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note(pub(super) Remark);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Remark {
    Windows1252 { line: usize },
    NoSizeLine,
    WeightsUnderPattern,
    Title { line: usize },
    Header { line: usize, row: Shown },
    FirstRowIsEdge { line: usize, row: Shown },
    RowNames,
    QuotedRowNames,
    SourcesCountUp { column: usize },
    Columns { source: Shown, target: Shown, weight: Option<Shown> },
    UnusedAttributes(Shown),
    SquareAsEdges,
    SquareAsMatrix,
    ColumnNamesDiffer,
    CommentedRows { count: usize, line: usize },
    DecimalPoint(Shown),
    DecimalComma,
    Totals(Shown),
    StatedEdges { stated: u64, found: u64 },
    Bipartite,
    LookAlike(Shown, Shown),
    RepeatedLabels(Shown),
    ZeroWeights { count: usize, kept: bool },
    Repeats { count: usize, added: bool },
    MixedDirections,
    NoReverse,
    SelfLoops { count: usize },
    LargestComponent { kept: usize, nodes: usize },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: &usize, noun: &str| match count {
            1 => format!("1 {noun} is"),
            _ => format!("{count} {noun}s are"),
        };
        f.write_str(&match &self.0 {
            Remark::Windows1252 { line } => format!(
                "line {line} is not UTF-8 and was read as Windows-1252; if names look wrong, save \
                 the file as UTF-8"
            ),
            Remark::NoSizeLine => {
                "there is no size line, so the largest node number gives the size".into()
            }
            Remark::WeightsUnderPattern => "the banner says pattern, but the entries have weights, \
                                            which are used; --unweighted ignores them"
                .into(),
            Remark::Title { line } => format!("the text above line {line} was skipped as a title"),
            Remark::Header { line, row } => format!(
                "line {line}, {row}, was read as a header; if it is an edge, give --no-header"
            ),
            Remark::FirstRowIsEdge { line, row } => {
                format!("line {line}, {row}, was read as an edge; if it is a header, give --header")
            }
            Remark::RowNames => "the header is one field short, so the first column was taken for \
                                 row names, as R writes them"
                .into(),
            Remark::QuotedRowNames => "the first column counts the rows in quotes, so it was taken \
                                       for row names, as R writes them"
                .into(),
            Remark::SourcesCountUp { column } => format!(
                "column {column} counts up and was read as the sources; if it only numbers the \
                 rows, give --source {} --target {}",
                column + 1,
                column + 2
            ),
            Remark::Columns { source, target, weight: Some(weight) } => format!(
                "edges lead from column {source} to column {target}, with weights from column \
                 {weight}; --source, --target, --weight and --unweighted change that"
            ),
            Remark::Columns { source, target, weight: None } => format!(
                "edges lead from column {source} to column {target}, without weights; --source, \
                 --target and --weight change that"
            ),
            Remark::UnusedAttributes(names) => format!(
                "no attribute is called weight, so the edges have none; --weight takes one of {names}"
            ),
            Remark::SquareAsEdges => "this square table was read as an edge list; if it is an \
                                      adjacency matrix, give --input-format matrix"
                .into(),
            Remark::SquareAsMatrix => "this square table was read as an adjacency matrix; if it is \
                                       an edge list, give --input-format edges"
                .into(),
            Remark::ColumnNamesDiffer => {
                "the columns are named unlike the rows, and were taken to be in the rows' order".into()
            }
            Remark::CommentedRows { count, line } => format!(
                "{} shaped like an edge, from line {line} on, and skipped; put a name that begins \
                 with # or % in double quotes",
                counted(count, "comment")
            ),
            Remark::DecimalPoint(number) => format!(
                "the point in {number} was read as a decimal mark; if it separates thousands, save \
                 the weights without it"
            ),
            Remark::DecimalComma => "spaces were read as separators, and commas as decimal marks; if \
                                     the names have spaces, put them in double quotes".into(),
            Remark::Totals(name) => format!("{name} was read as a node; if its row and column are sums, delete them"),
            Remark::StatedEdges { stated, found } => {
                format!("a comment speaks of {stated} edges, but {found} are listed")
            }
            Remark::Bipartite => "the network is bipartite and numbers each side from 1, so the \
                                  nodes are called L1, L2, ... and R1, R2, ..."
                .into(),
            Remark::LookAlike(first, second) => {
                format!("{first} and {second} are different nodes; if they are one, spell them alike")
            }
            Remark::RepeatedLabels(name) => format!(
                "names that several nodes share, such as {name}, have the node's number added"
            ),
            Remark::ZeroWeights { count, kept: false } => {
                format!("{} listed with weight 0, which is no edge", counted(count, "pair"))
            }
            Remark::ZeroWeights { count, kept: true } => format!(
                "{} listed with weight 0, which --unweighted turns into 1",
                counted(count, "pair")
            ),
            Remark::Repeats { count, added } => format!(
                "{} listed more than once; {}",
                counted(count, "pair"),
                if *added { "the weights were added up" } else { "a repeated pair counts once" }
            ),
            Remark::MixedDirections => "there are directed and undirected edges, so each undirected \
                                        one leads both ways; --undirected makes them all undirected"
                .into(),
            Remark::NoReverse => "the edges were read as directed, and none has its reverse; if \
                                  they lead both ways, give --undirected"
                .into(),
            Remark::SelfLoops { count } => {
                format!("{} kept; --drop-self-loops drops self-loops", counted(count, "self-loop"))
            }
            Remark::LargestComponent { kept, nodes } => {
                format!("the largest component was kept: {kept} of {nodes} nodes")
            }
        })
    }
}
