//! Sparse weighted networks, read from the files that people save.

mod assemble;
mod change;
mod components;
mod error;
mod examples;
mod names;
mod network;

pub use components::Components;
pub use error::Error;
pub use network::{Direction, Edge, Network};
