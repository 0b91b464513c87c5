//! The real binary. Its downloads are pointed at a closed port on loopback.

mod reproduce;
