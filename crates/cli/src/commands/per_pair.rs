//! What `rank --method` and `compare` share: the paper's methods, their flags and their warnings.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use netsens_graph::Network;
use netsens_sensitivity::methods::{Audit, Method, PerPair};
use netsens_sensitivity::{Analysis, Measure, Query, Ranking};

use super::context::Context;
use crate::Error;
use crate::options::{AnalysisArgs, positive};
use crate::output::counted;

/// A run that is likely to take longer than this is announced. The guess may be several times low.
const LONG: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
pub(super) struct PerPairArgs {
    /// The t of the methods that take a difference [default: 2e-5]
    #[arg(long, value_name = "T", value_parser = positive)]
    increment: Option<f64>,
}

impl PerPairArgs {
    /// The options, and the analysis whose results the methods are checked against. `--tolerance`
    /// is for the stopping rule here, so it must not loosen that check.
    pub(super) fn resolve<'a>(
        &self,
        analysis: Analysis<'a>,
        options: &AnalysisArgs,
    ) -> (PerPair, Analysis<'a>) {
        let per_pair = self.increment.into_iter().fold(PerPair::new(), PerPair::increment);
        match options.tolerance {
            Some(tolerance) => {
                (per_pair.tolerance(tolerance), analysis.tolerance(tolerance.min(1e-10)))
            }
            None => (per_pair, analysis),
        }
    }
}

/// Parses the name of a method, or one of `others` as `None`.
pub(super) fn method_parser(
    others: &'static [&str],
) -> impl TypedValueParser<Value = Option<Method>> {
    let names = others.iter().copied().chain(Method::ALL.iter().map(|method| method.name()));
    PossibleValuesParser::new(names)
        .map(|name| Method::ALL.iter().copied().find(|method| method.name() == name))
}

pub(super) fn check_fit(method: Method, measure: Measure) -> Result<(), Error> {
    match method.measure() {
        fitting if fitting == measure => Ok(()),
        Measure::Perron => Err(Error::Usage("--method difference is for --measure perron")),
        _ => Err(Error::Usage(
            "this --method is for --measure total; perron has auto and difference, and the others only auto",
        )),
    }
}

/// Warns if `work` is likely to take long, and says what to do `instead`.
pub(super) fn announce(context: &Context, work: &str, time: Duration, instead: &str) {
    if time > LONG {
        let units = [(86_400 * 365, "year"), (86_400, "day"), (3600, "hour")];
        let (length, unit) =
            units.into_iter().find(|unit| time.as_secs() >= 2 * unit.0).unwrap_or((60, "minute"));
        let about = counted(time.as_secs() / length, unit);
        let hours = if length > 3600 { "many hours: " } else { "" };
        context.console.warn(format!("{work} will take {hours}roughly {about}; {instead}"));
    }
}

/// Ranks with one of the paper's methods, and reports what went wrong on the way.
pub(super) fn rank<'a>(
    context: &Context,
    network: &Network,
    (options, analysis): (PerPair, Analysis<'a>),
    method: Method,
    query: &Query,
) -> Result<Ranking<'a>, Error> {
    let scorer = options.prepare(&analysis, method)?;
    let pairs = query.candidate_count(network)?;
    let instead = "the default --method auto scores all pairs in one pass";
    announce(
        context,
        &format!("{method} on {}", counted(pairs, "pair")),
        scorer.likely_time(pairs),
        instead,
    );
    context.console.begin(method.name());
    let (ranking, Audit { failures, outliers, listed_outliers, .. }) = scorer.rank(query)?;
    let of_all = |count: usize| format!("{count} of {}", counted(pairs, "pair"));
    for (failure, count) in failures {
        context.console.warn(format!(
            "{method} failed on {} ({failure}), which cannot be listed; {instead}",
            of_all(count)
        ));
    }
    if outliers > 0 {
        context.console.warn(format!(
            "{method} is more than 1% off the one-pass score on {} ({listed_outliers} listed), so the \
             order may be wrong; try another --tolerance or --increment, or the default --method auto",
            of_all(outliers)
        ));
    }
    Ok(ranking)
}
