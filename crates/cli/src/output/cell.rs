//! One value of a result, and its text for a reader and for a program.

use std::borrow::Cow;

use netsens_sensitivity::{Estimate, Wide};

use super::Field;
use super::text::{grouped, printable};

/// A number with a larger relative error is cut to its known digits even for a program.
const FULL_PRECISION_ERROR: f64 = 1e-7;

#[derive(Clone)]
pub(crate) enum Cell<'a> {
    Null,
    Flag(bool),
    Count(u64),
    /// A number that was given or counted, and has no error to speak of.
    Number(f64),
    Estimate(Estimate),
    /// A relative change, which a reader sees as a percentage.
    Change(Estimate),
    Text(Cow<'a, str>),
    Group(Vec<Field<'a>>),
}

impl Cell<'_> {
    pub(crate) fn count(count: usize) -> Self {
        Self::Count(count as u64)
    }

    /// The decimal logarithm of a positive number.
    pub(crate) fn log10(estimate: Estimate) -> Self {
        if estimate.value() > Wide::ZERO {
            Self::Number(estimate.value().log10())
        } else {
            Self::Null
        }
    }

    pub(super) fn estimate(&self) -> Option<Estimate> {
        match self {
            Self::Estimate(estimate) | Self::Change(estimate) => Some(*estimate),
            _ => None,
        }
    }

    pub(super) fn is_unresolved(&self) -> bool {
        match self {
            Self::Group(fields) => fields.iter().any(|(_, cell)| cell.is_unresolved()),
            _ => self.estimate().is_some_and(|estimate| !estimate.is_resolved()),
        }
    }

    pub(crate) fn for_reader(&self) -> String {
        match self {
            Self::Null | Self::Group(_) => "-".to_owned(),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Count(count) => grouped(*count),
            Self::Number(number) => without_trailing_zeros(*number),
            Self::Estimate(estimate) => estimate.to_string(),
            Self::Change(change) => percentage(*change),
            Self::Text(text) => printable(text).into_owned(),
        }
    }

    /// A number as CSV and JSON write it. What is below its resolution is 0.
    pub(super) fn number_text(&self) -> Option<String> {
        let shortest =
            |number: f64| serde_json::Number::from_f64(number).map(|number| number.to_string());
        if let Self::Number(number) = self {
            return shortest(*number);
        }
        let estimate = self.estimate()?;
        if !estimate.is_resolved() {
            return shortest(0.0);
        }
        if estimate.value().fits_f64() && estimate.relative_error() <= FULL_PRECISION_ERROR {
            return shortest(estimate.to_f64());
        }
        // One more digit than is known keeps the rounding within the error.
        let rounded = format!("{:.*}", estimate.digits() + 1, estimate.value());
        if estimate.value().fits_f64() { shortest(rounded.parse().ok()?) } else { Some(rounded) }
    }
}

fn without_trailing_zeros(number: f64) -> String {
    if number == f64::INFINITY {
        return ">1e+308".to_owned();
    }
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return number.to_string();
    }
    let text = Wide::from(number).to_string();
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.').to_owned() + exponent
    } else {
        text
    }
}

fn percentage(change: Estimate) -> String {
    let hundred = Wide::from(100.0);
    if !change.is_resolved() {
        return format!("<{:.1}%", change.bound() * hundred * 1.5.into());
    }
    let rough = if change.relative_error() > 0.5 { "~" } else { "" };
    format!("{rough}{:+.*}%", change.digits().min(4), change.value() * hundred)
}
