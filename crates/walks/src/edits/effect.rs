//! What is asked of an edit, and what is found.

use netsens_graph::{Edit, Network};

use crate::{Error, Estimate, Wide};

/// How well the effects of edits must be known.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Accuracy {
    /// The error relative to the sum after the edit.
    pub tolerance: f64,
    /// A sum that is above this is of no further interest, and may be far rougher.
    pub incumbent: Option<Wide>,
    /// Whether removals must get a [`lower_bound`](Effect::lower_bound), and only that may show a
    /// sum to be above the incumbent.
    pub with_proof: bool,
}

impl Accuracy {
    /// For a result that is reported. A change is a difference of two sums, so it needs nearly all
    /// their digits.
    pub const FULL: Self = Self::within(1e-13);

    /// For this tolerance alone.
    pub const fn within(tolerance: f64) -> Self {
        Self { tolerance, incumbent: None, with_proof: false }
    }

    /// Whether this asks for less than [`FULL`](Self::FULL).
    pub fn is_rough(&self) -> bool {
        self.tolerance > Self::FULL.tolerance
    }
}

/// A sum after one edit.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The new sum.
    pub after: Estimate,
    /// `after / before - 1`, which may have more digits than that quotient.
    pub change: Estimate,
    /// A number that the new sum is proven not to be below, if one is known.
    pub lower_bound: Option<Wide>,
}

impl Effect {
    /// From the two sums.
    pub fn new(before: Estimate, after: Estimate) -> Self {
        let lower_bound = after.certainty().is_bound().then(|| after.value() - after.error());
        Self { after, change: after.change_from(before), lower_bound }
    }

    /// From a relative change that is known by itself, with a bound on its absolute error.
    pub(super) fn of_change(before: Estimate, change: f64, error: f64) -> Self {
        let after_error = (before.relative_error() + error) / (1.0 + change).min(1.0);
        let certainty = before.certainty();
        let after = Estimate::relative(before.value() * (1.0 + change).into(), after_error);
        Self {
            after: after.with_certainty(certainty),
            change: Estimate::new(change.into(), error.into(), before.relative_error())
                .with_certainty(certainty),
            // The error of `before` is the same in all edits, and so takes no part in a choice among them.
            lower_bound: Some(before.value() * (1.0 + change - error).into()),
        }
    }
}

pub(super) fn check_nodes(network: &Network, edits: &[Edit]) -> Result<(), Error> {
    Ok(edits.iter().try_for_each(|edit| network.check_node(edit.ends().0.max(edit.ends().1)))?)
}

/// The network with all those of `edits` made that raise a weight, if any does. Its walks are at
/// least as many as after any single one.
pub(super) fn with_additions(network: &Network, edits: &[Edit]) -> Result<Option<Network>, Error> {
    let mut additions: Vec<_> = edits.iter().filter_map(|&edit| raised(network, edit)).collect();
    // Of two weights for one pair, the last holds.
    additions.sort_by(|a, b| a.2.total_cmp(&b.2));
    Ok(if additions.is_empty() { None } else { Some(network.with_weights(additions)?) })
}

/// The pair and its new weight, if the edit raises one.
pub(super) fn raised(network: &Network, edit: Edit) -> Option<(usize, usize, f64)> {
    let Edit::Pair(source, target, weight) = edit else { return None };
    (weight > network.weight(source, target)).then_some((source, target, weight))
}
