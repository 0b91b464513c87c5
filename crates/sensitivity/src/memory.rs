//! Refusing work that would not fit in memory, before it starts.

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
