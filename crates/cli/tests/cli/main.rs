//! The real binary, as a user and a script would call it.

mod manners;
mod manual;
mod questions;
mod rank;
mod run;
