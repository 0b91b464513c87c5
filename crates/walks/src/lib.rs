#![doc = include_str!("../README.md")]

mod betweenness;
mod cost;
mod dominant;
mod edits;
mod entries;
mod error;
mod estimate;
mod low_rank;
mod options;
mod order;
mod power_norms;
mod results;
mod sums;
mod sweep;
mod thresholds;

pub use edits::{Accuracy, Effect, TotalEdits};
pub use entries::{LazyRows, ListedEntry, TraceEntries, WantedEntries};
pub use error::Error;
pub use estimate::{Certainty, Estimate};
pub use low_rank::{ColumnRanges, Factor, LowRank};
pub use netsens_expm::nonnegative::{EntrywiseMatrix, MatrixEntries};
pub use netsens_expm::{Real, Wide};
pub use options::{Damping, Progress, Walks};
pub use order::highest;
pub use results::{Derivatives, Diagnostics, End, NodeValues, ThinFactors, entry_of};
#[doc(hidden)]
pub use thresholds::RouteThresholds;
