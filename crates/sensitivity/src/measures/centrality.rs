//! Arrigo and Benzi's edge centralities, each the product of one number for either end.

use crate::factors::{Factors, LowRank};
use crate::scores::ScoreMatrix;
use crate::walks::{self, Measured, NodeValues};
use crate::{Analysis, Diagnostics, Error, Estimate, Measure, Wide};

pub(super) fn scores(analysis: &Analysis<'_>) -> Result<Measured, Error> {
    let [sources, targets] = if analysis.measure == Measure::Egtc {
        walks::hub_and_authority(analysis)?
    } else {
        with_trivial_walks(walks::both_totals(analysis)?)
    };
    let (source_sum, target_sum) = (sources.sum(), targets.sum());
    let value_error = source_sum.relative_error() + target_sum.relative_error();
    let resolution =
        sources.resolution * targets.largest() + targets.resolution * sources.largest();
    let mut diagnostics = sources.diagnostics.and(targets.diagnostics);
    let ratio_error = diagnostics.error_estimate;
    let size = sources.largest() * targets.largest();
    if size > Wide::ZERO {
        diagnostics = Diagnostics {
            error_estimate: ratio_error + (resolution / size).to_f64(),
            ..diagnostics
        };
    }
    let factors = Factors::Wide(LowRank::new(sources.entries, targets.entries, 1));
    Ok(Measured {
        value: Estimate::relative(source_sum.value() * target_sum.value(), value_error),
        matrix: ScoreMatrix { factors, scale: Wide::ONE, resolution, ratio_error },
        diagnostics,
    })
}

/// From `exp0(A) 1` to `exp(A) 1`.
fn with_trivial_walks(mut totals: [NodeValues; 2]) -> [NodeValues; 2] {
    for entry in totals.iter_mut().flat_map(|side| &mut side.entries) {
        *entry = *entry + Wide::ONE;
    }
    totals
}
