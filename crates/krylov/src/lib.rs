#![doc = include_str!("../README.md")]

mod arnoldi;
mod basis;
mod biorthogonal;
mod error;
mod exponential;
mod kernels;
mod lanczos;
mod matrices;
mod operator;
mod report;

pub use arnoldi::{Arnoldi, Step};
pub use basis::Basis;
pub use biorthogonal::Biorthogonal;
pub use error::Error;
pub use exponential::{Action, Exponential, Gradient};
/// The version of faer whose matrices this crate takes and returns.
pub use faer;
pub use lanczos::Lanczos;
pub use operator::{FnOp, LinOp, TransposeOp, Transposed};
pub use report::Report;
