//! Changed copies of a network. Each takes time linear in its size.

use crate::assemble::{Rows, checked_weight};
use crate::names::Names;
use crate::network::matrix_entries;
use crate::{Edge, Error, Network};

impl Network {
    /// A copy in which these pairs have these weights. Weight 0 removes an edge, and the last
    /// weight given for a pair holds.
    ///
    /// # Errors
    /// If a node is outside the network, or a weight is negative or not finite.
    pub fn with_weights(&self, changes: impl IntoIterator<Item = Edge>) -> Result<Self, Error> {
        let mut changes = matrix_entries(self.node_count(), self.direction(), changes)?;
        changes.reverse();
        changes.sort_by_key(|&(row, column, _)| (row, column));
        changes.dedup_by_key(|&mut (row, column, _)| (row, column));
        let mut remaining = &changes[..];
        let rows =
            collect_rows(self.node_count(), self.entry_count() + changes.len(), |source, row| {
                let changed;
                (changed, remaining) = remaining
                    .split_at(remaining.iter().take_while(|c| c.0 as usize == source).count());
                row.extend(changed.iter().map(|&(_, target, weight)| (target as usize, weight)));
                row.extend(self.neighbors(source));
                if !changed.is_empty() {
                    // The sort is stable, so a change comes before the entry that it replaces.
                    row.sort_by_key(|entry| entry.0);
                    row.dedup_by_key(|entry| entry.0);
                }
            })?;
        Ok(Self::new(rows, self.direction(), self.names.clone()))
    }

    /// A copy in which each edge has the weight `new_weight(source, target, weight)`.
    ///
    /// For an undirected edge the function is called twice, both times with the earlier node first.
    ///
    /// # Errors
    /// If a new weight is negative or not finite.
    pub fn map_weights(
        &self,
        new_weight: impl Fn(usize, usize, f64) -> f64,
    ) -> Result<Self, Error> {
        let rows = collect_rows(self.node_count(), self.entry_count(), |source, row| {
            row.extend(self.neighbors(source).map(|(target, weight)| {
                let swap = !self.is_directed() && target < source;
                let (first, second) = if swap { (target, source) } else { (source, target) };
                (target, new_weight(first, second, weight))
            }));
        })?;
        Ok(Self::new(rows, self.direction(), self.names.clone()))
    }

    /// The network on these nodes alone, which keep their names and their order. A node that is
    /// listed twice counts once.
    pub fn subnetwork(&self, nodes: &[usize]) -> Self {
        let mut kept = nodes.to_vec();
        kept.sort_unstable();
        kept.dedup();
        let rows = collect_rows(kept.len(), 0, |source, row| {
            let inside = |(target, weight)| Some((kept.binary_search(&target).ok()?, weight));
            row.extend(self.neighbors(kept[source]).filter_map(inside));
        })
        .expect("the weights of a network are valid");
        let names = kept.iter().map(|&node| self.name(node).into_owned()).collect();
        Self::new(rows, self.direction(), Names::Text(names))
    }
}

/// Builds rows one by one. `fill` lists a row's entries by column; zeros are dropped.
fn collect_rows(
    nodes: usize,
    capacity: usize,
    mut fill: impl FnMut(usize, &mut Vec<(usize, f64)>),
) -> Result<Rows, Error> {
    let mut starts = Vec::with_capacity(nodes + 1);
    let (mut columns, mut weights) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
    let mut row = Vec::new();
    starts.push(0);
    for source in 0..nodes {
        fill(source, &mut row);
        for (target, weight) in row.drain(..).filter(|entry| entry.1 != 0.0) {
            columns.push(target as u32);
            weights.push(checked_weight(weight)?);
        }
        starts.push(columns.len());
    }
    Ok(Rows::new(starts, columns, Some(weights)))
}
