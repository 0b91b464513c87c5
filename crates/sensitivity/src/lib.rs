//! Rank every pair of nodes by its effect on a network's communicability.
