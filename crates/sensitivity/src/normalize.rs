//! Weights rescaled so that the exponential stays of a moderate size.

use netsens_graph::Network;

use crate::Error;
use crate::memory::check_solver_memory;

/// A way to replace the weights before an analysis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalization {
    /// `A / ρ`, where `ρ` is the spectral radius.
    Spectral,
    /// `Dout^(-1/2) A Din^(-1/2)`, where the diagonal matrices hold the nodes' outgoing and incoming
    /// strengths.
    Strength,
}

impl Normalization {
    /// A copy of `network` with the new weights.
    ///
    /// # Errors
    /// If the spectral radius is needed and is 0 or cannot be computed, or memory is short.
    pub fn apply(self, network: &Network) -> Result<Network, Error> {
        check_solver_memory(network)?;
        if self == Self::Spectral {
            let radius = netsens_perron::spectral_radius(network, 1e-13)?;
            if radius == 0.0 {
                return Err(Error::Acyclic);
            }
            return Ok(network.map_weights(|_, _, weight| weight / radius)?);
        }
        // Strengths are summed in units of the heaviest edge, so that they cannot overflow.
        let unit = network.edges().map(|edge| edge.2).fold(0.0, f64::max);
        let mut outgoing = vec![0.0; network.node_count()];
        let mut incoming = outgoing.clone();
        for (source, outgoing) in outgoing.iter_mut().enumerate() {
            for (target, weight) in network.neighbors(source) {
                *outgoing += weight / unit;
                incoming[target] += weight / unit;
            }
        }
        Ok(network.map_weights(|source, target, weight| {
            weight / unit / outgoing[source].sqrt() / incoming[target].sqrt()
        })?)
    }
}
