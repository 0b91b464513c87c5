//! The `netsens` command.

fn main() {}
