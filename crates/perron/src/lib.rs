#![doc = include_str!("../README.md")]

mod bottleneck;
mod classes;
mod direct;
mod error;
mod gradients;
mod ladder;
mod limit;
mod options;
mod pair;
mod plan;
mod solution;
mod solver;
mod vectors;

pub use classes::spectral_radius;
pub use error::Error;
pub use gradients::SumGradients;
pub use options::{Delta, Perron};
pub use solution::Solution;
