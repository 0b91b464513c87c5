//! Numbers for a lay reader, never with more digits than are known.

use netsens_sensitivity::{Estimate, Outcome, Wide};

/// The significant digits of a percentage or a factor.
const DIGITS: usize = 3;

/// Writes `3.1e+21` as `3.1×10²¹`, and leaves other numbers as they are.
pub(super) fn typeset(number: &str) -> String {
    let number = number.replace('<', "&lt;");
    let Some((digits, exponent)) = number.split_once('e') else {
        return number.replace('-', "−");
    };
    format!("{}×{}", digits.replace('-', "−"), power_of_ten(exponent.parse().unwrap_or(0)))
}

pub(super) fn power_of_ten(exponent: i64) -> String {
    format!("10<sup>{exponent}</sup>").replace('-', "−")
}

/// A typeset number for an attribute or a tooltip, which take no tags.
pub(super) fn untagged(number: &str) -> String {
    number.replace("<sup>", "^").replace("</sup>", "")
}

pub(super) fn estimate(estimate: Estimate) -> String {
    typeset(&estimate.to_string())
}

/// A number that was given or counted.
pub(super) fn exact(number: f64) -> String {
    typeset(&crate::output::Cell::Number(number).for_reader())
}

/// `value` with the digits that its relative `error` leaves.
fn rounded(value: Wide, error: f64) -> String {
    rounded_to(DIGITS as f64, value, error)
}

fn rounded_to(most_digits: f64, value: Wide, error: f64) -> String {
    let digits = (-error.log10()).clamp(1.0, most_digits) as usize;
    let text = format!("{value:.digits$}");
    // 20 and 1230 read better than 2e+01 and 1.23e+03.
    match text.parse::<f64>() {
        Ok(whole) if text.contains("e+") && whole.abs() < 1e4 => whole.to_string(),
        _ => typeset(&text),
    }
}

pub(super) fn percent(fraction: Wide, error: f64) -> String {
    rounded(fraction.abs() * 100.0.into(), error) + "%"
}

/// The size of a fraction as a percentage, or the bound on it.
pub(super) fn estimated_percent(fraction: Estimate) -> String {
    if fraction.is_resolved() {
        return percent(fraction.value(), fraction.relative_error());
    }
    format!("less than {}", bound(fraction))
}

/// Half as much again keeps it a bound when it is rounded to one digit.
fn bound(fraction: Estimate) -> String {
    percent(fraction.bound() * 1.5.into(), 1.0)
}

/// `after / before`, as in "leaves 45.1% of today's value" and "leaves 12.0 times today's value".
pub(super) fn share(after: Estimate, before: Estimate) -> String {
    if after.bound() == Wide::ZERO {
        return "nothing of".to_owned();
    }
    let error = after.relative_error() + before.relative_error();
    if !after.is_resolved() || !before.is_resolved() || before.value() == Wide::ZERO {
        return "an unknown share of".to_owned();
    }
    match after.value() / before.value() {
        ratio if (0.9..1.1).contains(&ratio.to_f64()) => {
            // Near 100% the news is in the later digits.
            let digits = (2.0 - (ratio.to_f64() - 1.0).abs().log10()).ceil().min(8.0);
            rounded_to(digits, ratio * 100.0.into(), error) + "% of"
        }
        ratio if (1e-6..10.0).contains(&ratio.to_f64()) => percent(ratio, error) + " of",
        ratio => rounded(ratio, error) + " times",
    }
}

/// A recomputed change, in the form that says most about it.
pub(super) enum Effect {
    None,
    /// Too small to tell from the error: at most this percentage.
    Within(String),
    Rise(String),
    Fall(String),
    /// So large a rise that a factor says it better.
    Factor(String),
    /// So large a fall that a percentage would hide what is left.
    Remnant(String),
    /// Nothing is left.
    Erased,
}

impl Effect {
    pub(super) fn new(outcome: &Outcome, before: Estimate) -> Self {
        let Outcome { after, change, .. } = *outcome;
        let size = change.to_f64();
        if change.bound() == Wide::ZERO {
            Self::None
        } else if !change.is_resolved() {
            Self::Within(bound(change))
        } else if after.bound() == Wide::ZERO {
            Self::Erased
        } else if size >= 9.0 {
            Self::Factor(rounded(change.value() + Wide::ONE, change.relative_error()))
        } else if size > 0.0 {
            Self::Rise(estimated_percent(change))
        } else if size > -0.99 {
            Self::Fall(estimated_percent(change))
        } else if after.is_resolved() {
            let error = after.relative_error() + before.relative_error();
            Self::Remnant(rounded(after.value() / before.value(), error))
        } else {
            Self::Fall("99% or more".to_owned())
        }
    }

    /// What the change does to `object`, as in "raises it by 9.90%".
    pub(super) fn on(&self, object: &str) -> String {
        match self {
            Self::None => format!("leaves {object} <strong>as it is</strong>"),
            Self::Within(bound) => {
                format!("changes {object} by <strong>less than {bound}</strong>")
            }
            Self::Rise(percent) => format!("raises {object} by <strong>{percent}</strong>"),
            Self::Fall(percent) => format!("lowers {object} by <strong>{percent}</strong>"),
            Self::Remnant(factor) => {
                format!("cuts {object} to <strong>{factor}</strong> of its value")
            }
            Self::Factor(factor) => format!("multiplies {object} by <strong>{factor}</strong>"),
            Self::Erased => format!("brings {object} down <strong>to zero</strong>"),
        }
    }

    /// For a table or a chart.
    pub(super) fn short(&self) -> String {
        match self {
            Self::None => "0%".to_owned(),
            Self::Within(bound) => format!("&lt;{bound}"),
            Self::Rise(percent) => format!("+{percent}"),
            Self::Fall(percent) => format!("−{percent}"),
            Self::Factor(factor) | Self::Remnant(factor) => format!("{factor} times"),
            Self::Erased => "−100%".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_only_their_known_digits() {
        assert_eq!(percent(0.123_456.into(), 1e-9), "12.3%");
        assert_eq!(percent(0.123_456.into(), 0.005), "12%");
        assert_eq!(percent(0.123_456.into(), 0.05), "10%");
        assert_eq!(percent((-3.21e-9).into(), 0.0), "3.21×10<sup>−7</sup>%");
        assert_eq!(typeset("-3.1e+21158"), "−3.1×10<sup>21158</sup>");
        assert_eq!(typeset("<2e-09"), "&lt;2×10<sup>−9</sup>");
    }
}
