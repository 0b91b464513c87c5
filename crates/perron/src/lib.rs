//! The Perron root, vectors and communicability of a network.
