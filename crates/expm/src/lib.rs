//! The dense matrix exponential, exp(A) - I and their Frechet derivatives.
