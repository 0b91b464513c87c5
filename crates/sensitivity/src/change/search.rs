//! The best single edits, by lazy evaluation.
//!
//! A search tries the candidates of the highest predicted gain, and then all others whose prediction
//! passes a threshold. If predictions are upper bounds, that threshold is the incumbent's gain, and the
//! result is the true best. If they are first-order estimates, it is a guess, and the work is kept short.

use std::collections::HashSet;

use netsens_graph::{Edit, EditedPowers};
use netsens_walks::Accuracy;

use super::candidates::{
    Candidate, Pool, Prediction, Shortlist, edits, is_trusted, sort_by_priority,
};
use super::connectivity::Connectivity;
use super::evaluator::Evaluator;
use super::standings::{Standings, TIE, TriedEdit};
use crate::measures::EXACT;
use crate::{Error, Scores, Wide};

/// The trials that one pass over the edges makes.
const BATCH: usize = EditedPowers::LANES;
/// The fixed cost of a trial, and that of a node, in matrix entries.
const TRIAL_ENTRIES: usize = 2000;
const NODE_ENTRIES: usize = 4;
/// A full computation costs at least this many trials.
const TRIALS_PER_RECOMPUTATION: usize = 8;
/// Rough trials aim at this share of the highest predicted gain. Close rivals are tried again.
const ROUGH_SHARE: f64 = 1e-3;
/// The most candidates whose bounds one search tightens.
const MAX_TIGHTENED: usize = 200_000;
/// A bound that an earlier step has tightened gains little from another go, so only the highest get one.
const RETIGHTENED: usize = 500;
/// No removal gains, so one that can lose no more than this share ties with any that was tried.
const NO_LOSS: f64 = 1e-290;
/// Once the incumbent lowers the logarithm of the value by this much, weak removals are tried in groups.
const FALL_FOR_GROUPS: f64 = 4.0;

/// What to search for.
#[derive(Clone, Copy)]
pub(super) struct EditSearch<'a> {
    /// How many of the best are wanted, the most that one may cost, and whether by gain for cost.
    pub(super) shortlist: Shortlist,
    pub(super) is_removal: bool,
    /// Whether every candidate that is not ruled out gets a trial, however many there are.
    pub(super) is_exhaustive: bool,
    /// Whether all trials have the full accuracy. If not, they only serve to choose the winner.
    pub(super) is_exact: bool,
    /// What removals must keep.
    pub(super) connectivity: Option<&'a Connectivity<'a>>,
}

pub(super) struct BestEdits {
    /// The strongest first.
    pub(super) best: Vec<TriedEdit>,
    pub(super) tried: usize,
    /// Whether every other candidate was tried or ruled out.
    pub(super) is_complete: bool,
    /// Whether, besides, no estimate ruled one out.
    pub(super) is_proven: bool,
    /// The factor by which the trials differ in their ratio of gain to prediction.
    pub(super) spread: Option<f64>,
}

/// The work of one trial on the scored network, in matrix entries.
pub(super) fn trial_work(scores: &Scores<'_>) -> usize {
    let network = scores.analysis.network;
    TRIAL_ENTRIES + network.entry_count() + NODE_ENTRIES * network.node_count()
}

/// A search under way.
struct Searcher<'a, 'e> {
    goal: EditSearch<'a>,
    evaluator: &'a Evaluator<'e>,
    pool: &'a mut dyn Pool,
    /// Whether predictions rule candidates out as upper bounds.
    has_bounds: bool,
    standings: Standings,
    /// The candidates that have been tried or refused.
    seen: HashSet<(usize, usize)>,
}

impl EditSearch<'_> {
    /// The allowed edit of the highest prediction, without a trial.
    pub(super) fn by_prediction(
        self,
        scores: &Scores<'_>,
        pool: &dyn Pool,
    ) -> Result<Option<Edit>, Error> {
        let (mut refused, mut count) = (0, 1);
        loop {
            let leaders = pool.best(scores, Shortlist { count, ..self.shortlist })?;
            for candidate in leaders.iter().skip(refused) {
                if self.allows(candidate.edit)? {
                    return Ok(Some(candidate.edit));
                }
            }
            if leaders.len() < count {
                return Ok(None);
            }
            (refused, count) = (count, count * BATCH);
        }
    }

    /// The `pool` must be [up to date](Pool::update).
    pub(super) fn run(
        self,
        evaluator: &Evaluator<'_>,
        pool: &mut dyn Pool,
    ) -> Result<BestEdits, Error> {
        let mut accuracy = Accuracy::FULL;
        accuracy.with_proof = pool.prediction() == Prediction::UpperBound;
        // An exhaustive search ignores bounds that are only estimated.
        let has_bounds = accuracy.with_proof
            || (pool.prediction() == Prediction::EstimatedBound && !self.is_exhaustive);
        let (Self { shortlist, is_removal, .. }, value) = (self, evaluator.scores.value);
        let standings = Standings { trials: Vec::new(), shortlist, is_removal, value, accuracy };
        let mut searcher =
            Searcher { goal: self, evaluator, pool, has_bounds, standings, seen: HashSet::new() };

        let is_sure = self.is_exhaustive || has_bounds;
        let next = searcher.try_the_leaders()?;
        let is_complete = match next {
            None => true,
            Some(next) if could_win(&next, searcher.threshold()) => {
                searcher.try_the_rest()? && is_sure
            }
            Some(_) => is_sure,
        };
        if is_sure {
            searcher.settle_close_rivals()?;
        }
        let standings = searcher.standings;
        let is_by_estimates = !accuracy.with_proof
            && (standings.accuracy.is_rough() || (has_bounds && next.is_some()));
        Ok(BestEdits {
            best: standings.best(),
            tried: standings.trials.len(),
            is_complete,
            is_proven: is_complete
                && !is_by_estimates
                && is_trusted(value)
                && standings.trials.iter().all(|trial| trial.effect.lower_bound.is_some()),
            spread: standings.gain_ratios().map(|(least, most)| (most / least).to_f64()),
        })
    }

    fn allows(&self, edit: Edit) -> Result<bool, Error> {
        self.connectivity.map_or(Ok(true), |connectivity| connectivity.allows(edit))
    }
}

fn could_win(candidate: &Candidate, threshold: Option<Wide>) -> bool {
    threshold.is_none_or(|threshold| candidate.priority() > threshold)
}

impl Searcher<'_, '_> {
    /// Tries the best candidates until enough were allowed, and then any far pairs. Returns the best
    /// that is left, if any is.
    fn try_the_leaders(&mut self) -> Result<Option<Candidate>, Error> {
        let (scores, shortlist) = (self.evaluator.scores, self.goal.shortlist);
        let batch = shortlist.count.max(BATCH);
        let mut count = batch.saturating_add(1).max(self.pool.lookahead());
        let leaders = loop {
            let leaders = self.pool.best(scores, Shortlist { count, ..shortlist })?;
            if let Some(first) =
                leaders.first().filter(|_| !self.goal.is_exact && self.seen.is_empty())
            {
                self.standings.accuracy.tolerance =
                    (ROUGH_SHARE * first.predicted.to_f64().min(1.0)).max(2.0 * EXACT);
            }
            for candidates in self.unseen(&leaders).chunks(batch) {
                if self.standings.trials.len() < shortlist.count {
                    self.try_all(candidates)?;
                }
            }
            let is_enough =
                self.standings.trials.len() >= shortlist.count && !self.unseen(&leaders).is_empty();
            if is_enough || leaders.len() < count {
                break leaders;
            }
            count = count.saturating_mul(4);
        };
        let next = self.unseen(&leaders).first().copied();
        if next.is_some() && !self.goal.is_exhaustive {
            let far_pairs = self.pool.far_pairs(
                self.evaluator,
                &leaders,
                Shortlist { count: batch, ..shortlist },
            );
            self.try_all(&self.unseen(&far_pairs))?;
        }
        Ok(next)
    }

    /// Tries the others that could win, as far as the work allows, and tells whether none is left.
    fn try_the_rest(&mut self) -> Result<bool, Error> {
        let (scores, limit) = (self.evaluator.scores, self.trial_limit());
        if limit == 0 {
            return Ok(false);
        }
        let count = if self.has_bounds { limit.max(MAX_TIGHTENED) } else { limit }
            .saturating_add(self.seen.len());
        let listed = self.pool.best(
            scores,
            Shortlist { count, threshold: self.threshold(), ..self.goal.shortlist },
        )?;
        // Those past the end of a full list have no higher priority than its last.
        let unlisted = listed.last().copied().filter(|_| listed.len() == count);
        let mut open = self.unseen(&listed);
        if self.has_bounds {
            self.tighten_bounds(&mut open)?;
            self.drop_weak_groups(&mut open)?;
        }
        // Two batches at a time fill two threads, unless each does that by itself.
        let least =
            if EditedPowers::is_threaded(scores.analysis.network) { BATCH } else { 2 * BATCH };
        let first = self.standings.trials.len();
        loop {
            let threshold = self.threshold();
            open.retain(|candidate| could_win(candidate, threshold));
            self.drop_weak_additions(&mut open);
            let tried = self.standings.trials.len() - first;
            if open.is_empty() || tried >= limit {
                return Ok(
                    open.is_empty() && !unlisted.is_some_and(|last| could_win(&last, threshold))
                );
            }
            // Batches grow, so that a long search spends its time in trials.
            let batch = (tried / 2).max(least).next_multiple_of(BATCH).min(limit - tried);
            let batch: Vec<_> = open.drain(..batch.min(open.len())).collect();
            self.try_all(&batch)?;
        }
    }

    /// How many trials may follow those of the leaders.
    fn trial_limit(&self) -> usize {
        let (scores, goal) = (self.evaluator.scores, self.goal);
        let limits = scores.analysis.thresholds;
        let (least, work) = match (self.has_bounds, self.evaluator.has_recomputed.get()) {
            _ if goal.is_exhaustive => return usize::MAX,
            (true, true) => (
                4 * BATCH,
                limits.proving_work / scores.diagnostics.products.max(TRIALS_PER_RECOMPUTATION),
            ),
            (true, false) => (4 * BATCH, limits.proving_work),
            (false, _) => (0, limits.guessing_work),
        };
        least
            + if goal.is_exact { goal.shortlist.count.max(BATCH) } else { 0 }
            + work / trial_work(scores) / BATCH * BATCH
    }

    fn unseen(&self, candidates: &[Candidate]) -> Vec<Candidate> {
        candidates
            .iter()
            .filter(|candidate| !self.seen.contains(&candidate.edit.ends()))
            .copied()
            .collect()
    }

    /// Tries those of `candidates` that are allowed.
    fn try_all(&mut self, candidates: &[Candidate]) -> Result<(), Error> {
        let mut allowed = Vec::with_capacity(candidates.len());
        for candidate in candidates {
            self.seen.insert(candidate.edit.ends());
            allowed.extend(self.goal.allows(candidate.edit)?.then_some(*candidate));
        }
        if allowed.is_empty() {
            return Ok(());
        }
        let mut accuracy = self.standings.accuracy;
        accuracy.incumbent = self.level_to_undercut().filter(|_| accuracy.is_rough());
        let tried = self.standings.trials.iter().map(|trial| &trial.candidate);
        let highest =
            tried.chain(&allowed).map(|other| other.predicted).fold(Wide::ZERO, Wide::max);
        let has_score = |candidate: &Candidate| candidate.predicted > highest * EXACT.into();
        let effects = match self.evaluator.effects(&edits(&allowed), accuracy) {
            // An addition without a score lies on no walk that counts, so it must not end the search.
            Err(Error::Diverges { .. }) if !allowed.iter().all(has_score) => {
                allowed.retain(has_score);
                self.evaluator.effects(&edits(&allowed), accuracy)?
            }
            effects => effects?,
        };
        for (candidate, effect) in allowed.into_iter().zip(effects) {
            self.pool.tighten(candidate.edit, self.standings.greatest_gain(&effect).to_f64());
            self.standings.trials.push(TriedEdit { candidate, effect });
        }
        Ok(())
    }

    /// A removal that leaves more than this has lost.
    fn level_to_undercut(&self) -> Option<Wide> {
        let after = self.standings.incumbent().filter(|_| self.goal.is_removal)?;
        Some(after.value() + after.error())
    }

    /// The priority that a candidate must pass to be worth a trial, if there is any such.
    fn threshold(&self) -> Option<Wide> {
        let gain = self.standings.assured_gain()?;
        if self.has_bounds {
            // Two removals that take nearly all tie only if they also leave the same.
            let is_share = self.goal.is_removal && !self.goal.shortlist.by_cost;
            let size = if is_share { gain.min(Wide::ONE - gain) } else { gain };
            let threshold = gain + size.abs() * TIE.into();
            return Some(if is_share { threshold.max(NO_LOSS.into()) } else { threshold });
        }
        // A guess: if the ratios of gain to prediction have been between `a` and `b`, none is above `b² / a`.
        let (least, most) = self.standings.gain_ratios().filter(|_| !self.goal.is_exhaustive)?;
        Some(gain / most * (least / most) * (1.0 + TIE).into())
    }

    fn tighten_bounds(&mut self, open: &mut [Candidate]) -> Result<(), Error> {
        if open.len() <= BATCH {
            return Ok(());
        }
        let level = self.threshold().filter(|_| !self.goal.shortlist.by_cost);
        let is_loose = |&at: &usize| at < RETIGHTENED || !self.pool.is_tightened(open[at].edit);
        let loose: Vec<usize> = (0..open.len()).filter(is_loose).collect();
        let removals: Vec<Edit> = loose.iter().map(|&at| open[at].edit).collect();
        let shortcuts = &self.evaluator.shortcuts;
        let bounds = shortcuts.tighter_loss_bounds(&removals, level.map_or(0.0, Wide::to_f64))?;
        for (at, bound) in loose.into_iter().zip(bounds.into_iter().flatten()) {
            self.pool.tighten(open[at].edit, bound);
            open[at].predicted = bound.min(open[at].predicted.to_f64()).into();
        }
        sort_by_priority(open);
        Ok(())
    }

    /// Drops the additions that the measure can prove not to pass the incumbent.
    fn drop_weak_additions(&self, open: &mut Vec<Candidate>) {
        let level = (!self.goal.is_removal && open.len() > BATCH)
            .then(|| self.standings.incumbent())
            .flatten();
        let could =
            level.and_then(|level| self.evaluator.shortcuts.could_exceed(&edits(open), level));
        if let Some(mut could) = could.map(Vec::into_iter) {
            open.retain(|_| could.next() == Some(true));
        }
    }

    /// Group testing, for heavy weights. The bounds of many removals then pass 100%, and rule none out.
    /// But a single removal loses no more than a group that it is in. So if removing a whole group
    /// still leaves more than the incumbent does, all its members have lost.
    ///
    /// A bound is about the fall in the logarithm of the value, so each group is filled, from the
    /// weakest candidates up, to half of the incumbent's fall.
    fn drop_weak_groups(&self, open: &mut Vec<Candidate>) -> Result<(), Error> {
        let Some(level) = self.level_to_undercut().filter(|&level| level > Wide::ZERO) else {
            return Ok(());
        };
        let fall = (self.standings.value.value() / level).ln();
        if fall < FALL_FOR_GROUPS {
            return Ok(());
        }
        // A group costs a full computation, which is worth about this many single trials.
        let least = if self.evaluator.has_recomputed.get() { 2 } else { 4 * BATCH };
        let (all, mut groups, mut end) = (edits(open), Vec::new(), open.len());
        loop {
            let falls = open[..end].iter().rev().scan(0.0, |sum, candidate| {
                *sum += candidate.predicted.to_f64();
                (*sum <= fall / 2.0).then_some(())
            });
            let start = end - falls.count();
            if end - start < least {
                break;
            }
            groups.push(start..std::mem::replace(&mut end, start));
        }
        let members: Vec<_> = groups.iter().map(|group| &all[group.clone()]).collect();
        for (group, after) in groups.into_iter().zip(self.evaluator.recompute(&members)?) {
            let is_sure = is_trusted(after) || !self.standings.accuracy.with_proof;
            if is_sure && after.value() - after.error() > level {
                open.drain(group);
            }
        }
        Ok(())
    }

    /// Tries again, at the full accuracy, those that rough trials cannot tell from the best.
    fn settle_close_rivals(&mut self) -> Result<(), Error> {
        let rivals = self.standings.close_rivals();
        if rivals.is_empty() {
            return Ok(());
        }
        let edits: Vec<Edit> =
            rivals.iter().map(|&at| self.standings.trials[at].candidate.edit).collect();
        for (at, effect) in rivals.into_iter().zip(self.evaluator.effects(&edits, Accuracy::FULL)?)
        {
            self.pool.tighten(
                self.standings.trials[at].candidate.edit,
                self.standings.greatest_gain(&effect).to_f64(),
            );
            self.standings.trials[at].effect = effect;
        }
        Ok(())
    }
}
