//! Refusing work that would not fit in memory, before it starts.

use netsens_graph::Network;

use crate::Error;

/// The free memory in bytes, if `wanted` is enough to be worth asking the system about.
pub(crate) fn memory_limit(wanted: u64) -> u64 {
    let available = (wanted > 128 << 20).then(netsens_graph::available_memory);
    available.flatten().unwrap_or(u64::MAX)
}

pub(crate) fn check_memory(needed: u64) -> Result<(), Error> {
    let available = memory_limit(needed);
    if needed <= available { Ok(()) } else { Err(Error::Memory { needed, available }) }
}

/// The bytes of a network's layout for products.
pub(crate) fn operator_bytes(network: &Network) -> u64 {
    network.entry_count() as u64 * if network.is_weighted() { 12 } else { 4 }
}

/// Checks that there is room for the smallest bases that any measure needs.
pub(crate) fn check_solver_memory(network: &Network) -> Result<(), Error> {
    let vectors = if network.is_directed() { 48 } else { 24 };
    check_memory(operator_bytes(network) + vectors * 8 * network.node_count() as u64)
}
