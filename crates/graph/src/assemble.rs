//! From a list of entries to sorted sparse rows.

use crate::Error;

/// The most nodes that a network may have.
pub(crate) const MAX_NODES: usize = 100_000_000;

/// The pattern of the adjacency matrix, with 32-bit column indices.
pub(crate) type Pattern = sprs::CsMatI<(), u32, usize>;

/// An adjacency matrix by rows, without zeros. An undirected edge is stored in both directions.
#[derive(Debug, Clone)]
pub(crate) struct Rows {
    pub(crate) pattern: Pattern,
    /// One weight for each entry of `pattern`, or `None` if all are 1.
    pub(crate) weights: Option<Vec<f64>>,
}

impl Rows {
    /// Takes compressed rows whose columns are sorted and distinct, with positive weights.
    pub(crate) fn new(starts: Vec<usize>, columns: Vec<u32>, weights: Option<Vec<f64>>) -> Self {
        let nodes = starts.len() - 1;
        let units = vec![(); columns.len()];
        Self {
            pattern: Pattern::new((nodes, nodes), starts, columns, units),
            weights: weights.filter(|weights| weights.iter().any(|&weight| weight != 1.0)),
        }
    }

    /// Sorts entries into rows. Repeated entries add up, and zeros are dropped.
    pub(crate) fn from_entries(
        nodes: usize,
        mut entries: Vec<(u32, u32, f64)>,
    ) -> Result<Self, Error> {
        entries.retain(|entry| entry.2 != 0.0);
        entries.sort_by_key(|&(row, column, _)| (row, column));
        let mut starts = vec![0; nodes + 1];
        let (mut columns, mut weights) = (Vec::new(), Vec::new());
        for repeats in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            starts[repeats[0].0 as usize + 1] += 1;
            columns.push(repeats[0].1);
            weights.push(checked_weight(repeats.iter().map(|entry| entry.2).sum())?);
        }
        for row in 0..nodes {
            starts[row + 1] += starts[row];
        }
        Ok(Self::new(starts, columns, Some(weights)))
    }

    /// Where a row lies in `pattern.indices()` and in `weights`.
    #[inline]
    pub(crate) fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.pattern.indptr().outer_inds_sz(row)
    }

    #[inline]
    pub(crate) fn columns(&self, row: usize) -> &[u32] {
        &self.pattern.indices()[self.span(row)]
    }

    #[inline]
    pub(crate) fn weight_at(&self, position: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[position])
    }
}

pub(crate) fn checked_weight(weight: f64) -> Result<f64, Error> {
    if weight.is_finite() && weight >= 0.0 { Ok(weight) } else { Err(Error::BadWeight { weight }) }
}
