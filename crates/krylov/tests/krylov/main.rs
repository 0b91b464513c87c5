//! Every method against dense computations and closed forms.

mod common;
mod exponential;
mod factorization;
