//! What can go wrong, and what to try next.

use std::io;
use std::path::PathBuf;

use netsens_sensitivity::Error as Analysis;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// A wrong call that the argument parser cannot see.
    #[error("{0}")]
    Usage(&'static str),
    #[error(transparent)]
    Read(#[from] netsens_graph::ReadError),
    #[error(transparent)]
    Analysis(#[from] Analysis),
    #[error("{network} has no node named '{name}'")]
    UnknownNode { network: String, name: String },
    #[error("{what} would take hours for {count} {items}")]
    TooMuchWork { what: &'static str, count: u64, items: &'static str, advice: &'static str },
    #[error("{} is an input of this run, and is never overwritten", .0.display())]
    OutputIsInput(PathBuf),
    #[error("cannot write {}: {source}", .path.display())]
    Save { path: PathBuf, source: io::Error },
    #[error("cannot print the result: {0}")]
    Print(#[from] io::Error),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

impl Error {
    /// The libraries name a cause; the flags that get around it are known only here.
    pub(crate) fn advice(&self) -> Option<&'static str> {
        Some(match self {
            Self::Analysis(Analysis::Exponential(_) | Analysis::Inconsistent { .. }) => {
                "scale the weights down, with --normalize strength or a small --beta"
            }
            Self::Analysis(Analysis::Perron(netsens_perron::Error::Reducible { .. })) => {
                "use --delta auto or a positive --delta, or --largest-component"
            }
            Self::Analysis(Analysis::Perron(_)) => {
                "a --delta such as 1e-4 joins all parts of the network and separates their roots; --measure total needs no Perron vectors"
            }
            Self::Analysis(Analysis::Acyclic) => "use --normalize strength or --beta",
            Self::Analysis(Analysis::Memory { .. }) => {
                "ask for less with --top or --largest-component, or free some memory"
            }
            Self::Analysis(Analysis::PastF64 { .. }) => {
                "scale the weights with --normalize or --beta, or rank with the default --method auto"
            }
            Self::Analysis(Analysis::TooLargeForExact { .. } | Analysis::MethodFailed { .. }) => {
                "rank with the default --method auto, which scores all pairs in one pass"
            }
            Self::UnknownNode { .. } => "`netsens nodes` shows how the nodes are named",
            Self::TooMuchWork { advice, .. } => advice,
            Self::OutputIsInput(_) => "give -o another name",
            Self::Threads(_) => "ask for fewer with --threads",
            _ => return None,
        })
    }
}
