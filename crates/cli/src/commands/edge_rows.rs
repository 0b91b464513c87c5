//! The columns of a list of edges.

use netsens_graph::Network;
use netsens_sensitivity::{Outcome, RankedEdge};

use crate::output::Cell;

#[derive(Clone, Copy)]
pub(super) struct EdgeRows<'a> {
    pub(super) network: &'a Network,
    pub(super) with_loss: bool,
    pub(super) with_outcome: bool,
}

impl<'a> EdgeRows<'a> {
    pub(super) fn columns(self) -> Vec<&'static str> {
        let mut columns = vec!["source", "target", "weight", "sensitivity", "relative"];
        columns.extend(self.with_loss.then_some("loss"));
        columns.extend(if self.with_outcome { &["after", "change"][..] } else { &[] });
        columns
    }

    pub(super) fn row(self, edge: &RankedEdge, outcome: Option<&Outcome>) -> Vec<Cell<'a>> {
        let mut row = vec![
            Cell::Text(self.network.name(edge.source)),
            Cell::Text(self.network.name(edge.target)),
            Cell::Number(edge.weight),
            Cell::Estimate(edge.sensitivity),
            Cell::Estimate(edge.relative),
        ];
        row.extend(self.with_loss.then(|| Cell::Estimate(edge.loss())));
        if let Some(outcome) = outcome {
            row.extend([Cell::Estimate(outcome.after), Cell::Change(outcome.change)]);
        }
        row
    }
}
