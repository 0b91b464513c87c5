//! What one edit does to the total or to the trace, without computing either anew.
//!
//! | Sum | Route | For | Its error |
//! | --- | --- | --- | --- |
//! | Total | [`nearby`] | A small root, and neighbourhoods that grow slowly | A bound |
//! | Total | [`counting`] | Any other | An estimate, and for a removal also a lower bound |
//! | Trace | [`dominant`](crate::dominant) | A root that dominates it | A bound |
//! | Trace | [`trace`] | A trace that fits `f64` | A bound |
//!
//! [`majorant`] bounds the losses of all removals at once, and [`total`] chooses the total's route.

mod counting;
mod effect;
mod majorant;
mod nearby;
mod total;
mod trace;

pub use effect::{Accuracy, Effect};
pub use total::TotalEdits;
