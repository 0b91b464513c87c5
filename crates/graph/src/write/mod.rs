//! Writes networks in forms that read back the same.

mod csv;
mod market;

/// The comment that keeps a directed network directed although its matrix is symmetric.
pub(crate) const KEEP_DIRECTED: &str = "netsens: directed";

impl crate::Network {
    fn seems_undirected(&self) -> bool {
        self.is_directed() && self.rows.is_symmetric()
    }
}
