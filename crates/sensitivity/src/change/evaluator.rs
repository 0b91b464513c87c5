//! The one way that edits are tried: by the measure's shortcuts, or else on a changed copy.

use std::cell::Cell;

use netsens_graph::{Edit, Network};
use netsens_perron::Delta;
use netsens_walks::{Accuracy, Effect};

use super::Outcome;
use super::candidates::{descending, is_trusted};
use crate::measures::{EXACT, Shortcuts};
use crate::parallel::in_parallel;
use crate::{Analysis, Error, Estimate, Scores};

/// The matrix entries that all the edits between two reports of progress may have.
const ENTRIES_PER_REPORT: usize = 20_000_000;
/// A value within this bound is as good as rounding lets a second computation be.
const KNOWN_ERROR: f64 = 1e-11;
/// The tolerance of trials that only sort out the weak, and the multiple of their errors that is allowed for.
const SCREENING_TOLERANCE: f64 = 1e-6;
const SCREENING_SAFETY: f64 = 10.0;

/// The value of a network before any change, and the options to recompute it with: the full
/// accuracy, and `δ` held at what it first was.
#[derive(Clone, Copy)]
pub(crate) struct Original<'a> {
    pub(super) analysis: Analysis<'a>,
    pub(super) value: Estimate,
}

impl<'a> Original<'a> {
    pub(crate) fn new(scores: &Scores<'a>) -> Result<Self, Error> {
        let mut analysis = scores.analysis.tolerance(scores.analysis.tolerance.min(EXACT));
        (analysis.thorough, analysis.stages) = (false, 1);
        analysis.delta = scores.delta().map_or(analysis.delta, Delta::Fixed);
        let is_known =
            scores.value.certainty().is_bound() && scores.value.relative_error() <= KNOWN_ERROR;
        Ok(Self { value: if is_known { scores.value } else { analysis.value()? }, analysis })
    }

    pub(crate) fn outcome(&self, changed: &Network) -> Result<Outcome, Error> {
        Ok(Outcome::new(self.value, self.analysis.on(changed).value()?))
    }

    /// The scores of a network with its accurate `value`, and marked with the `δ` that is held. They
    /// may have been computed for another, but trials must answer for this one.
    pub(super) fn holding<'s>(&self, scores: &Scores<'s>, value: Estimate) -> Scores<'s> {
        let mut held = Scores { value, ..scores.clone() };
        held.regularization.delta =
            if let Delta::Fixed(delta) = self.analysis.delta { delta } else { 0.0 };
        held
    }
}

/// Tries single edits on one network.
pub(super) struct Evaluator<'a> {
    /// That network's, from [`Original::holding`].
    pub(super) scores: &'a Scores<'a>,
    pub(super) shortcuts: Box<dyn Shortcuts + 'a>,
    /// The options of a recomputation.
    analysis: Analysis<'a>,
    /// Whether some edit has needed one.
    pub(super) has_recomputed: Cell<bool>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(original: &Original<'a>, scores: &'a Scores<'a>) -> Self {
        let shortcuts = scores.measure().definition().shortcuts(scores);
        let analysis = original.analysis.on(scores.analysis.network);
        Self { scores, shortcuts, analysis, has_recomputed: false.into() }
    }

    /// The effect of each edit by itself. One that is computed in full and [can be
    /// trusted](is_trusted) counts as right within its error, which gives it a lower bound.
    pub(super) fn effects(&self, edits: &[Edit], accuracy: Accuracy) -> Result<Vec<Effect>, Error> {
        let quick = self.shortcuts.effects(edits, accuracy)?;
        let open = edits.iter().zip(&quick).filter(|(_, effect)| effect.is_none());
        let open: Vec<&[Edit]> = open.map(|(edit, _)| std::slice::from_ref(edit)).collect();
        self.has_recomputed.set(self.has_recomputed.get() || !open.is_empty());
        let mut recomputed =
            self.recompute(&open)?.into_iter().map(|after| Effect::new(self.scores.value, after));
        let in_full = |mut effect: Effect| {
            let least = effect.after.value() - effect.after.error();
            if is_trusted(effect.after) {
                effect.lower_bound =
                    Some(effect.lower_bound.map_or(least, |bound| bound.max(least)));
            }
            effect
        };
        let merge = |effect: Option<Effect>| match effect {
            Some(rough) if accuracy.is_rough() => Some(rough),
            effect => effect.or_else(|| recomputed.next()).map(in_full),
        };
        Ok(quick.into_iter().filter_map(merge).collect())
    }

    /// The value after each group of edits, made together on a copy.
    pub(super) fn recompute(&self, groups: &[&[Edit]]) -> Result<Vec<Estimate>, Error> {
        let silent = self.analysis.on_progress(&|_, _| ());
        silent.check_cancelled()?;
        in_parallel(&silent, groups, |group| {
            silent.on(&silent.network.edited(group.iter().copied())?).value()
        })
    }

    /// Those of `nodes` whose removal could be among the `count` that leave least, by a rough trial of each.
    pub(super) fn contenders(mut self, nodes: &[usize], count: usize) -> Result<Vec<usize>, Error> {
        self.analysis = self.analysis.tolerance(SCREENING_TOLERANCE);
        let removals = Vec::from_iter(nodes.iter().map(|&node| Edit::Node(node)));
        let effects = self.with_progress(&removals, Accuracy::within(SCREENING_TOLERANCE))?;
        let moved = |effect: &Effect, errors: f64| {
            effect.after.value() + effect.after.error() * errors.into()
        };
        let mut most: Vec<_> =
            effects.iter().map(|effect| moved(effect, SCREENING_SAFETY)).collect();
        most.sort_by(|a, b| descending(*b, *a));
        let could = |effect: &Effect| {
            most.get(count - 1).is_none_or(|&level| moved(effect, -SCREENING_SAFETY) <= level)
        };
        let kept = nodes.iter().zip(&effects).filter(|(_, effect)| could(effect));
        Ok(kept.map(|(&node, _)| node).collect())
    }

    /// Outcomes that are fit to report, with progress.
    pub(super) fn outcomes(&self, edits: &[Edit]) -> Result<Vec<Outcome>, Error> {
        Ok(self.with_progress(edits, Accuracy::FULL)?.into_iter().map(Outcome::of).collect())
    }

    fn with_progress(&self, edits: &[Edit], accuracy: Accuracy) -> Result<Vec<Effect>, Error> {
        let batch =
            (ENTRIES_PER_REPORT / (self.analysis.network.entry_count() + 1)).clamp(16, 2048);
        let mut effects = Vec::with_capacity(edits.len());
        for batch in edits.chunks(batch.next_multiple_of(16)) {
            effects.extend(self.effects(batch, accuracy)?);
            (self.analysis.progress)(effects.len(), edits.len());
        }
        Ok(effects)
    }
}
