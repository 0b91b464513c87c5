//! Numbers that may leave `f64`, and know how many of their digits are right.

mod estimate;
mod wide;

pub use estimate::Estimate;
pub use wide::Wide;
