//! What a reader must know before trusting the findings.

use netsens_sensitivity::{Measure, Summary};

use super::numbers::exact;
use super::study::Study;

/// Below this `β ρ` short walks still count, and the total may match its Perron part by chance.
const DOMINANT_ROOT: f64 = 10.0;

pub(super) fn all(study: &Study<'_>) -> String {
    let delta = study.scores.describes_delta().then(|| DELTA.to_owned());
    [dominance(study), delta, heavy_step(study)].iter().flatten().map(|text| boxed(text)).collect()
}

pub(super) const DELTA: &str = "<strong>The Perron figures describe delta, not this network.</strong> \
    They need routes that come back to their start, and the network has none or only very light \
    ones. A tiny weight, delta, was added to every pair, and it decides them. Total communicability \
    needs no delta.";

pub(super) fn boxed(text: &str) -> String {
    format!("<p class=\"warning\" role=\"note\">{text}</p>\n")
}

fn dominance(study: &Study<'_>) -> Option<String> {
    let is_dominated = |summary: &Summary| {
        let ratio = summary.total_over_perron;
        summary.root.to_f64() * study.request.options.beta > DOMINANT_ROOT
            && (ratio.to_f64() - 1.0).abs() + ratio.relative_error() < 0.01
    };
    let cause = if study.request.measure == Measure::Root {
        return None;
    } else if study.summary.iter().any(is_dominated) {
        "<strong>One eigenvector decides everything here.</strong> With these weights, very long \
         routes through the network’s core outweigh all others, so the findings say little about \
         the rest."
    } else if study.scores.value().to_f64().is_infinite() {
        "<strong>The longest routes decide everything here.</strong> The weights are so large that \
         the findings say little about the rest of the network."
    } else {
        return None;
    };
    Some(format!(
        "{cause} To let the whole network count, make the report again with <code>--normalize \
         spectral</code> or a small <code>--beta</code>."
    ))
}

fn heavy_step(study: &Study<'_>) -> Option<String> {
    let heaviest = study.request.network.edges().map(|edge| edge.2).fold(0.0, f64::max);
    let has_new = study.new.iter().any(|trials| !trials.best.is_empty());
    (has_new && study.request.step > heaviest).then(|| {
        format!(
            "<strong>New edges are given weight {},</strong> more than the heaviest existing edge \
             has ({}). <code>--step</code> sets another weight.",
            exact(study.request.step),
            exact(heaviest)
        )
    })
}
