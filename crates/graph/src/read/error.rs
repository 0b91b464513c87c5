//! Why a file could not be read.

use std::{fmt, io};

use super::text::MAX_LINE;
use crate::assemble::MAX_NODES;

/// Why a network could not be read.
///
/// Its message gives the file, the line, the cause and what to do. It names options by the flags of
/// the `netsens` command, each of which is a method of [`Reader`](crate::Reader).
#[derive(Debug)]
pub struct ReadError {
    file: Option<String>,
    line: Option<usize>,
    cause: Box<Cause>,
}

impl ReadError {
    /// The name of the file at fault, which may be that of the labels.
    pub fn file(&self) -> &str {
        self.file.as_deref().unwrap_or_default()
    }

    /// The line at fault, from 1, if it is one line.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What the system reported, if the file could not be opened or read.
    pub fn io_error(&self) -> Option<&io::Error> {
        if let Cause::Io(error) = &*self.cause { Some(error) } else { None }
    }

    /// Names the file, unless one is named already.
    pub(super) fn in_file(mut self, name: &str) -> Self {
        self.file.get_or_insert_with(|| name.to_owned());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file().replace(char::is_control, "?"))?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for ReadError {}

impl From<Cause> for ReadError {
    fn from(cause: Cause) -> Self {
        Self { file: None, line: None, cause: Box::new(cause) }
    }
}

/// Text from a file as a message shows it: in quotes, short, and safe on a terminal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Shown(String);

impl From<&str> for Shown {
    fn from(text: &str) -> Self {
        Self::cut(text, 60)
    }
}

impl Shown {
    fn cut(text: &str, length: usize) -> Self {
        let safe =
            |c: char| if c.is_control() { if c.is_whitespace() { ' ' } else { '?' } } else { c };
        let shown: String = text.chars().take(length).map(safe).collect();
        let more = if text.chars().nth(length).is_some() { "..." } else { "" };
        Self(format!("'{shown}{more}'"))
    }

    /// The first few of these.
    pub(super) fn list<'a>(items: impl IntoIterator<Item = &'a str>) -> Self {
        let mut shown: Vec<_> = items.into_iter().take(13).map(|item| Self::from(item).0).collect();
        if let Some(last) = shown.get_mut(12) {
            *last = "...".to_owned();
        }
        Self(if shown.is_empty() { "none".to_owned() } else { shown.join(", ") })
    }

    /// Another library's complaint, which may quote the file.
    pub(super) fn complaint(error: impl fmt::Display) -> Self {
        Self::cut(&error.to_string(), 200)
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

const IGNORE_WEIGHTS: &str = "correct it, or ignore the weights with --unweighted";

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("cannot be read: {0}")]
    Io(io::Error),
    #[error("the compressed data is damaged or cut short ({0}); get the file again")]
    Damaged(io::Error),
    #[error("this is {format}, which cannot be read; {advice}")]
    Unsupported { format: &'static str, advice: &'static str },
    #[error(
        "this is not text, as it has a NUL byte; save the network as CSV, Matrix Market, Pajek or GraphML"
    )]
    NotText,
    #[error("{0}")]
    Network(crate::Error),

    #[error("the line is above the limit on a line's length, {} MiB", MAX_LINE >> 20)]
    LongLine,
    #[error("the row is above the limit on columns, {limit}")]
    WideRow { limit: usize },
    #[error("{nodes} nodes are above the limit on nodes, {MAX_NODES}")]
    TooManyNodes { nodes: u64 },
    #[error("the network is above the limit on memory: it needs at least {} MiB, and {} MiB are free", needed >> 20, free >> 20)]
    Memory { needed: u64, free: u64 },

    #[error("there are no edges{after}")]
    NoEdges { after: &'static str },
    #[error("there are no entries after the banner, so no edges; the file may be cut short")]
    NoEntries,
    #[error("{declared} entries declared, {found} found; get the whole file, or correct the count")]
    EntryCount { declared: u64, found: u64 },
    #[error(
        "{rows} x {columns} is not square, as an adjacency matrix must be; list the edges instead, and if this is an edge list give --input-format edges"
    )]
    NotSquare { rows: u64, columns: u64 },
    #[error("node {node} in a matrix of {nodes}; nodes are numbered from 1 to the declared size")]
    NodeOutside { node: u64, nodes: usize },
    #[error("expected {expected}, but found {found}")]
    Expected { expected: &'static str, found: Shown },
    #[error("the XML is malformed or cut short: {0}")]
    Xml(Shown),

    #[error("negative weight {0}; {IGNORE_WEIGHTS}")]
    NegativeWeight(Shown),
    #[error("the weight {0} is infinite; {IGNORE_WEIGHTS}")]
    InfiniteWeight(Shown),
    #[error("the weight is not a number: {0}; {IGNORE_WEIGHTS}")]
    NotANumber(Shown),
    #[error(
        "the weight is not a number: {0}; {IGNORE_WEIGHTS}; if this line is a header, give --header"
    )]
    FirstNotANumber(Shown),
    #[error(
        "the weight is missing, so it is not a number; fill it in (0 is no edge), or ignore the weights with --unweighted"
    )]
    MissingWeight,
    #[error(
        "the weight {0} could have a decimal mark or a thousands separator; save the weights without separators and with decimal points"
    )]
    AmbiguousNumber(Shown),
    #[error(
        "the weight {later} has another decimal mark than {earlier} above was read with; save the weights without separators and with decimal points"
    )]
    TwoDecimalMarks { earlier: Shown, later: Shown },

    #[error("a quote is opened and not closed; inside a quoted name, write a quote twice")]
    OpenQuote,
    #[error(
        "expected {expected} fields, but found {found} in {row}; fields are separated by {separator}, so put a name that has one in double quotes"
    )]
    FieldCount { expected: usize, found: usize, row: Shown, separator: &'static str },
    #[error("the name of a node is missing in {0}; fill it in, or delete the row")]
    MissingName(Shown),
    #[error("{flag} {column} matches no column or attribute; there are {columns}")]
    UnknownColumn { flag: &'static str, column: Shown, columns: Shown },
    #[error("--source, --target and --weight must be different columns")]
    SameColumn,
    #[error("{flag} names a column of an edge list, which this is not; leave it out")]
    NoColumns { flag: &'static str },
    #[error(
        "it is unclear which of the columns {0} hold the nodes; name them with --source and --target"
    )]
    AmbiguousNodes(Shown),
    #[error(
        "the weights could be in any of the columns {0}; choose one with --weight, or give --unweighted"
    )]
    AmbiguousWeight(Shown),
    #[error(
        "column {column} looks like times, not weights; ignore it with --unweighted, or use it with --weight {column}"
    )]
    Timestamps { column: usize },
    #[error(
        "{0} could be a header or an edge, as neither name comes again; give --header or --no-header"
    )]
    AmbiguousHeader(Shown),
    #[error(
        "this square table could be an adjacency matrix or an edge list; give --input-format matrix or --input-format edges"
    )]
    AmbiguousTable,
    #[error(
        "the first row and column could number the nodes or hold weights; give --header or --no-header"
    )]
    AmbiguousNumbering,
    #[error(
        "{0} could be the size of a matrix or a self-loop; give --input-format mtx or --input-format edges"
    )]
    AmbiguousSize(Shown),
    #[error(
        "the row {0} has no column of that name; an adjacency matrix names the same nodes both ways, and an edge list needs --input-format edges"
    )]
    UnmatchedRow(Shown),
    #[error("{0} names two rows or two columns; give each node a name of its own")]
    RepeatedName(Shown),

    #[error(
        "{labels} labels for {nodes} nodes; --labels needs one name a line for each node, and no header"
    )]
    LabelCount { labels: usize, nodes: u64 },
    #[error("--labels is for numbered nodes, but these have names such as {0}")]
    AlreadyNamed(Shown),
    #[error("the network has no node named {0}; use the names that its rankings show")]
    UnknownNode(Shown),
    #[error("the network has several nodes named {0}; give them different names")]
    AmbiguousNode(Shown),
    #[error("there are no pairs; list a source and a target on each line")]
    NoPairs,
}

impl Cause {
    #[cold]
    pub(super) fn at(self, line: usize) -> ReadError {
        ReadError { line: Some(line), ..self.into() }
    }

    pub(super) fn expected(expected: &'static str, found: &str) -> Self {
        Self::Expected { expected, found: found.trim().into() }
    }

    /// Tells the complaints of the gzip decoder from those of the system.
    pub(super) fn from_io(error: io::Error) -> Self {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        let is_damage = matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof);
        if is_damage { Self::Damaged(error) } else { Self::Io(error) }
    }
}
