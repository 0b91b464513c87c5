//! Every method against dense computations and closed forms.

mod biorthogonal;
mod common;
mod exponential;
mod factorization;
