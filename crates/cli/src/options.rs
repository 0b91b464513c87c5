//! The flags that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use netsens_sensitivity::{Delta, Measure, Normalization};

use crate::output::Format;

#[derive(Args)]
#[command(next_help_heading = "Output and resources", next_display_order = 900)]
pub(crate) struct GlobalArgs {
    /// How to print the result
    #[arg(long, global = true, value_enum, default_value_t)]
    pub(crate) format: Format,
    /// Add the seconds spent loading and solving
    #[arg(long, global = true)]
    pub(crate) timings: bool,
    /// Print no notes and no progress
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
    /// Use this many threads [default: one for each core]; results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

#[derive(Args)]
#[command(next_help_heading = "Computation")]
pub(crate) struct AnalysisArgs {
    /// Use exp(B A); below 1, long walks count for less. Scores stay derivatives in the file's weights
    #[arg(long, value_name = "B", default_value_t = 1.0, value_parser = positive)]
    pub(crate) beta: f64,
    /// Replace the weights first
    #[arg(long, value_enum, value_name = "HOW")]
    pub(crate) normalize: Option<NormalizeArg>,
    /// The weight added to every pair so that the Perron vectors are unique: auto (none if the
    /// network is strongly connected), ladder, or a number
    #[arg(long, default_value = "auto", value_parser = delta)]
    pub(crate) delta: Delta,
    /// The error to aim at, relative to the largest score [default: 1e-10]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    pub(crate) tolerance: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum NormalizeArg {
    /// Divide by the spectral radius
    Spectral,
    /// Divide by the square roots of the source's outgoing and the target's incoming strength
    Strength,
}

impl From<NormalizeArg> for Normalization {
    fn from(argument: NormalizeArg) -> Self {
        match argument {
            NormalizeArg::Spectral => Self::Spectral,
            NormalizeArg::Strength => Self::Strength,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum MeasureArg {
    /// Total communicability: the weighted count of all walks
    #[default]
    Total,
    /// Perron communicability: its part along the leading eigenvectors
    Perron,
    /// The Perron root: the rate at which walks multiply
    Root,
    /// Arrigo and Benzi's edge total communicability
    Etc,
    /// Arrigo and Benzi's hub times authority communicability
    Egtc,
}

impl From<MeasureArg> for Measure {
    fn from(argument: MeasureArg) -> Self {
        match argument {
            MeasureArg::Total => Self::Total,
            MeasureArg::Perron => Self::Perron,
            MeasureArg::Root => Self::Root,
            MeasureArg::Etc => Self::Etc,
            MeasureArg::Egtc => Self::Egtc,
        }
    }
}

/// Parses a finite number that `valid` accepts.
pub(crate) fn number(
    text: &str,
    expected: &str,
    valid: impl Fn(f64) -> bool,
) -> Result<f64, String> {
    let parsed = text.parse().ok().filter(|&number: &f64| number.is_finite() && valid(number));
    parsed.ok_or_else(|| format!("expected {expected}"))
}

pub(crate) fn positive(text: &str) -> Result<f64, String> {
    number(text, "a number above 0", |number| number > 0.0)
}

fn tolerance(text: &str) -> Result<f64, String> {
    number(text, "a number between 0 and 1", |number| number > 0.0 && number < 1.0)
}

fn delta(text: &str) -> Result<Delta, String> {
    match text {
        "auto" => Ok(Delta::Auto),
        "ladder" => Ok(Delta::Ladder),
        _ => number(text, "auto, ladder or a number from 0 up", |delta| delta >= 0.0)
            .map(Delta::Fixed),
    }
}

/// A file, or standard input for `-`.
pub(crate) fn file_or_input(text: &str) -> Result<PathBuf, std::convert::Infallible> {
    Ok(if text == "-" { "/dev/stdin" } else { text }.into())
}

pub(crate) fn count(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or_else(|| "expected a whole number above 0".into())
}

/// A count, or `all` as the largest one.
pub(crate) fn count_or_all(text: &str) -> Result<usize, String> {
    if text == "all" {
        Ok(usize::MAX)
    } else {
        count(text).map_err(|expected| expected + ", or all")
    }
}
