//! The Estrada index: the sum over all closed walks.

use netsens_graph::Edit;
use netsens_walks::{Accuracy, Effect, highest};

use super::{Definition, Facts, LossBound, SecondOrder, Shortcuts, Tracker};
use crate::scores::{ByParts, Measured};
use crate::{Analysis, Error, Estimate, Scores, Wide};

pub(super) struct Estrada;

impl Definition for Estrada {
    fn facts(&self) -> Facts {
        Facts {
            name: "estrada",
            title: "Estrada index",
            label: "Estrada",
            noun: "the Estrada index",
            meaning: "the weighted count of all walks that end where they began",
            score_meaning: "The effect on all round trips, short ones counting most.",
            is_derivative: true,
            is_regularized: false,
            uses_beta: true,
            takes_sides: false,
            has_negative_scores: false,
            loss_bound: LossBound::Submodular,
        }
    }

    fn scores(&self, analysis: &Analysis<'_>) -> Result<Measured, Error> {
        match ByParts::split(analysis) {
            Some(parts) => ByParts::scores(analysis, parts),
            None => Ok(analysis.walks().trace_gradient()?.into()),
        }
    }

    fn value(&self, analysis: &Analysis<'_>) -> Result<Estimate, Error> {
        Ok(analysis.walks().trace()?)
    }

    fn shortcuts<'a>(&self, scores: &'a Scores<'a>) -> Box<dyn Shortcuts + 'a> {
        Box::new(EstradaEdits(scores))
    }

    fn tracker(&self, _is_removal: bool) -> Option<Box<dyn Tracker>> {
        Some(Box::new(Self))
    }
}

impl Tracker for Estrada {
    fn follow(
        &mut self,
        earlier: Option<&Scores<'_>>,
        analysis: &Analysis<'_>,
    ) -> Option<Measured> {
        let earlier = earlier.filter(|_| !analysis.is_small())?;
        earlier.matrix.entries.updated(earlier, analysis)
    }
}

struct EstradaEdits<'a>(&'a Scores<'a>);

impl Shortcuts for EstradaEdits<'_> {
    fn effects(&self, edits: &[Edit], accuracy: Accuracy) -> Result<Vec<Option<Effect>>, Error> {
        Ok(self.0.analysis.walks().trace_after(self.0.value, edits, accuracy)?)
    }

    fn tighter_loss_bounds(
        &self,
        removals: &[Edit],
        level: f64,
    ) -> Result<Option<Vec<f64>>, Error> {
        let (Scores { analysis, matrix, value, .. }, network) = (self.0, self.0.analysis.network);
        let factor = matrix.scale / value.value() * (1.0 + self.0.ratio_error()).into();
        let parts = network.is_directed().then(|| network.strong_components());
        let of_entry = |source: usize, (target, weight): (usize, f64)| {
            if parts.as_ref().is_some_and(|parts| parts.of(source) != parts.of(target)) {
                // No closed walk uses it.
                return 0.0;
            }
            let (pair, mut share) = ([source as u32, target as u32], [0.0]);
            matrix.entries.gather(&[pair], factor, Some(matrix.resolution), &mut share);
            weight * share[0]
        };
        let first_order = |&edit: &Edit| match edit {
            Edit::Node(node) => network.neighbors(node).map(|edge| of_entry(node, edge)).sum(),
            Edit::Pair(source, target, _) => {
                let weight = network.weight(source, target);
                self.0.entries_in(source, target) * of_entry(source, (target, weight))
            }
        };
        let mut bounds: Vec<f64> = removals.iter().map(first_order).collect();
        analysis.walks().tighten_trace_losses(*value, removals, &mut bounds, level)?;
        Ok(Some(bounds))
    }

    fn second_order(&self) -> Option<Box<dyn SecondOrder + '_>> {
        let Analysis { network, beta, .. } = self.0.analysis;
        let own = |node| beta * self.0.edge(node, node).relative.to_f64();
        (!network.is_directed())
            .then(|| Box::new(ClosedWalks((0..network.node_count()).map(own).collect())) as _)
    }
}

/// For each node, `β²` times its share of the closed walks. An undirected edge joins those of its two
/// ends, however far apart they were. For a weight `w` that gains about `w²` times their logarithmic mean.
struct ClosedWalks(Vec<f64>);

impl SecondOrder for ClosedWalks {
    fn hubs(&self, count: usize) -> Vec<usize> {
        highest(&self.0, count)
    }

    fn gain(&self, (source, target): (usize, usize), weight: f64, first_order: Wide) -> Wide {
        let (a, b) = (self.0[source], self.0[target]);
        // Equal numbers leave 0 / 0, and nearly equal ones few digits.
        let mean = ((a - b) / (a / b).ln()).max(a.min(b)).min(a.max(b));
        first_order + Wide::from(mean * weight) * weight.into()
    }

    fn is_costly(&self) -> bool {
        false
    }
}

impl Analysis<'_> {
    /// The natural connectivity `ln(index / n)` that belongs to a value of
    /// [`Measure::Estrada`](crate::Measure::Estrada), before or after a change.
    pub fn natural_connectivity(&self, index: Estimate) -> Estimate {
        let mean = index.value() / Wide::from(self.network.node_count().max(1) as f64);
        let logarithm = mean.ln().max(0.0);
        let error = index.relative_error() + f64::EPSILON * (1.0 + 2.0 * logarithm);
        Estimate::new(logarithm.into(), error.into(), 0.0).with_certainty(index.certainty())
    }
}
