//! The measure after each step of a plan, as a line chart.

use netsens_sensitivity::{Outcome, Plan, Wide};

use super::html::gap;
use super::numbers::{Effect, exact, power_of_ten, untagged};

const WIDTH: f64 = 380.0;
const HEIGHT: f64 = 240.0;
const TOP: f64 = 26.0;
const BOTTOM: f64 = HEIGHT - 42.0;
const RIGHT: f64 = WIDTH - 12.0;
/// A plan that moves the measure by more powers of ten than this gets a logarithmic axis.
const LINEAR_DECADES: f64 = 2.0;

/// The least of 1, 2 and 5 times a power of ten that covers `span` in five steps.
fn round_step(span: f64) -> f64 {
    let power = 10_f64.powf((span / 5.0).log10().floor());
    [1.0, 2.0, 5.0]
        .iter()
        .map(|m| m * power)
        .find(|step| 5.0 * step >= span)
        .unwrap_or(10.0 * power)
}

/// The height of the start and of each step, and whether they are powers of ten or percentages.
fn heights(plan: &Plan) -> (Vec<f64>, bool) {
    let outcomes = || plan.edges.iter().map(|step| &step.outcome);
    let decades = |outcome: &Outcome| (outcome.after.value() / plan.value.value()).log10();
    let is_positive =
        |outcome: &Outcome| outcome.after.is_resolved() && outcome.after.value() > Wide::ZERO;
    let logarithmic = outcomes().all(is_positive)
        && outcomes().any(|outcome| decades(outcome).abs() > LINEAR_DECADES);
    let height = |outcome: &Outcome| match outcome.change {
        _ if logarithmic => decades(outcome),
        change if change.is_resolved() => 100.0 * change.to_f64(),
        _ => 0.0,
    };
    (std::iter::once(0.0).chain(outcomes().map(height)).collect(), logarithmic)
}

fn tick_label(tick: f64, logarithmic: bool) -> String {
    match tick {
        0.0 => "today".to_owned(),
        _ if logarithmic => format!("×{}", power_of_ten(tick as i64)),
        _ => format!("{}{}%", if tick > 0.0 { "+" } else { "" }, exact(tick)),
    }
}

/// The chart of a plan with at least one step, whose edges are `added` or `removed`.
pub(super) fn chart(plan: &Plan, verb: &str) -> String {
    let (heights, logarithmic) = heights(plan);
    let [low, high] = [f64::min, f64::max].map(|pick| heights.iter().copied().fold(0.0, pick));
    let step = if logarithmic { round_step(high - low).max(1.0) } else { round_step(high - low) };
    if !step.is_normal() {
        return gap("The changes cannot be told from the error, so there is no curve to draw.");
    }
    let (first, last) = ((low / step).floor(), (high / step).ceil());
    let ticks = (first as i32..=last as i32).map(|index| f64::from(index) * step);
    let ticks: Vec<_> = ticks.map(|tick| (tick, tick_label(tick, logarithmic))).collect();
    let left = 12.0
        + 7.2
            * ticks.iter().map(|tick| untagged(&tick.1).chars().count()).max().unwrap_or(0) as f64;
    let steps = plan.edges.len();
    let x = |index: usize| left + (RIGHT - left) * index as f64 / steps as f64;
    let y = |height: f64| BOTTOM - (BOTTOM - TOP) * (height / step - first) / (last - first);

    let scale = if logarithmic { ", on a logarithmic scale" } else { "" };
    let mut svg = format!("<text x=\"0\" y=\"12\">Change so far{scale}</text>\n");
    for (tick, label) in &ticks {
        let label = label.replace("<sup>", "<tspan dy=\"-5\" font-size=\"10\">");
        let label = label.replace("</sup>", "</tspan><tspan dy=\"5\">&#8203;</tspan>");
        let (class, y) = (if *tick == 0.0 { "axis" } else { "grid" }, y(*tick));
        svg += &format!(
            "<path class=\"{class}\" d=\"M{left:.1} {y:.1}H{RIGHT}\"/>\
             <text x=\"{:.1}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"end\">{label}</text>\n",
            left - 8.0
        );
    }
    let centered = |x: f64, y: f64, text: &str| {
        format!("<text x=\"{x:.1}\" y=\"{y}\" text-anchor=\"middle\">{text}</text>\n")
    };
    for index in (0..=steps).step_by(round_step(steps as f64 / 2.0).max(1.0) as usize) {
        svg += &centered(x(index), BOTTOM + 18.0, &index.to_string());
    }
    svg += &centered(left.midpoint(RIGHT), HEIGHT - 5.0, &format!("Edges {verb}"));
    let point = |(index, &height)| format!("{:.1},{:.1} ", x(index), y(height));
    svg += &format!(
        "<polyline points=\"{}\"/>\n",
        heights.iter().enumerate().map(point).collect::<String>()
    );
    let mut effect = String::new();
    for (step, index) in plan.edges.iter().zip(1..) {
        effect = untagged(&Effect::new(&step.outcome, plan.value).short());
        svg += &format!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{}\"><title>Step {index}: {effect}</title></circle>\n",
            x(index),
            y(heights[index]),
            if steps > 30 { 1.5 } else { 3.5 }
        );
    }
    format!(
        "<svg class=\"curve {verb}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"The \
         change as edges are {verb}, which ends at {effect}\">\n{svg}</svg>\n"
    )
}
