//! Arrigo and Benzi's edge total communicability.

use std::sync::Arc;

use netsens_graph::Edit;
use netsens_walks::{Accuracy, Effect, LowRank, NodeValues};

use super::{Definition, Facts, LossBound, Shortcuts};
use crate::scores::{Measured, ScoreMatrix, WithErrors};
use crate::{Analysis, Diagnostics, Error, Estimate, Scores, Wide};

pub(super) struct Etc;

impl Definition for Etc {
    fn facts(&self) -> Facts {
        Facts {
            name: "etc",
            title: "summed eTC",
            label: "eTC",
            noun: "summed eTC",
            meaning: "a relative of communicability that multiplies the reach of an edge’s \
                two ends",
            score_meaning: "How well one end sends, times how well the other receives.",
            is_derivative: false,
            is_regularized: false,
            uses_beta: true,
            takes_sides: false,
            has_negative_scores: false,
            loss_bound: LossBound::Unknown,
        }
    }

    fn scores(&self, analysis: &Analysis<'_>) -> Result<Measured, Error> {
        let mut totals = analysis.walks().both_totals()?;
        // From `exp0(A) 1` to `exp(A) 1`.
        for entry in totals.iter_mut().flat_map(|side| &mut side.entries) {
            *entry = *entry + Wide::ONE;
        }
        Ok(outer_product(totals))
    }

    fn value(&self, analysis: &Analysis<'_>) -> Result<Estimate, Error> {
        Ok(self.scores(analysis)?.value)
    }

    fn shortcuts<'a>(&self, scores: &'a Scores<'a>) -> Box<dyn Shortcuts + 'a> {
        Box::new(EtcEdits(scores))
    }
}

/// The value is `(C + n)²` for the total `C`, whose rough trials serve.
struct EtcEdits<'a>(&'a Scores<'a>);

impl Shortcuts for EtcEdits<'_> {
    fn effects(&self, edits: &[Edit], accuracy: Accuracy) -> Result<Vec<Option<Effect>>, Error> {
        let Scores { analysis, value, .. } = self.0;
        let nodes = Wide::from(analysis.network.node_count() as f64);
        let total = value.value().sqrt() - nodes;
        // With light weights that difference has few digits.
        if !accuracy.is_rough() || analysis.is_small() || total < nodes {
            return Ok(vec![None; edits.len()]);
        }
        let trials =
            analysis.walks().total_edits(Estimate::relative(total, value.relative_error()));
        let squared = |Effect { after, .. }| {
            let sum = after.value() + nodes;
            Effect::new(*value, Estimate::relative(sum * sum, 2.0 * after.relative_error()))
        };
        let effects = trials.effects(edits, Accuracy::within(accuracy.tolerance))?;
        Ok(effects.into_iter().map(|effect| effect.map(squared)).collect())
    }
}

/// The scores `sourcesᵢ targetsⱼ`, with their sum as the value.
pub(super) fn outer_product([sources, targets]: [NodeValues; 2]) -> Measured {
    let (source_sum, target_sum) = (sources.sum(), targets.sum());
    let value_error = source_sum.relative_error() + target_sum.relative_error();
    let resolution =
        sources.resolution * targets.largest() + targets.resolution * sources.largest();
    let (first, second) = (sources.diagnostics, targets.diagnostics);
    let ratio_error = first.error_estimate + second.error_estimate;
    let size = sources.largest() * targets.largest();
    let mut diagnostics = Diagnostics::new(
        // If only one side had to leave the fast route, that is the one to name.
        if second.certainty.is_bound() { second.method } else { first.method },
        first.steps.max(second.steps),
        first.products + second.products,
        ratio_error + if size > Wide::ZERO { (resolution / size).to_f64() } else { 0.0 },
    );
    diagnostics.certainty = first.certainty.min(second.certainty);
    let value = Estimate::relative(source_sum.value() * target_sum.value(), value_error);
    // A node without walks on its side has a score of exactly 0.
    let has_walks = |values: &NodeValues, size: Wide| {
        values.entries.iter().map(|&entry| if entry == Wide::ZERO { entry } else { size }).collect()
    };
    let errors = LowRank::new(has_walks(&sources, resolution), has_walks(&targets, Wide::ONE), 1);
    let entries = Arc::new(WithErrors::new(
        Arc::new(LowRank::new(sources.entries, targets.entries, 1)),
        errors,
        resolution,
    ));
    let matrix =
        ScoreMatrix { entries, single_entries: None, scale: Wide::ONE, resolution, ratio_error };
    Measured::new(value.with_certainty(diagnostics.certainty), matrix, diagnostics)
}
