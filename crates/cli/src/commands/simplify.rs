//! `netsens simplify`.

use std::path::PathBuf;

use netsens_sensitivity::SimplifyOptions;

use super::context::{Context, value_fields, value_phrase};
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, MeasureArg, number};
use crate::output::{Cell, Document, counted};
use crate::save::Destination;

fn fraction(text: &str) -> Result<f64, String> {
    number(text, "a fraction above 0 and at most 1, such as 0.9", |keep| keep > 0.0 && keep <= 1.0)
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  netsens simplify example:florentine --keep 0.8 --keep-connected -o core.csv"
)]
pub(crate) struct Args {
    /// The fraction of the measure that must stay
    #[arg(long, value_name = "F", value_parser = fraction)]
    keep: f64,
    /// Write what is left, as Matrix Market if the name ends in .mtx and else as CSV
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What must stay
    #[arg(long, value_enum, default_value_t)]
    measure: MeasureArg,
    /// Split no component, and no strongly connected one
    #[arg(long)]
    keep_connected: bool,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let destination =
        args.output.as_ref().map(|path| Destination::for_network(path, args.input.files()));
    let destination = destination.transpose()?;
    let (subject, measure) = (context.prepare(&args.input, &args.options)?, args.measure.into());
    context.console.begin("simplifying");
    let options = SimplifyOptions::keep(args.keep).keep_connected(args.keep_connected);
    let result = context.analysis(&subject, &args.options).measure(measure).simplify(&options)?;
    context.note_size(result.value);
    context.note_delta(result.describes_delta);
    let remark = match &destination {
        Some(destination) => {
            destination.write_network(&result.network, &context.console)?;
            format!("Wrote {}.", destination.path().display())
        }
        None => "Nothing was written: -o saves what is left.".to_owned(),
    };

    let figures = vec![
        (
            "removed",
            Cell::count(result.removed),
            format!("leaving {}", counted(result.network.edge_count() as u64, "edge")),
        ),
        ("after", Cell::Estimate(result.after), "the measure, recomputed".to_owned()),
        ("kept", Cell::Estimate(result.kept), "its share of the original".to_owned()),
    ];
    let mut fields = value_fields(measure, result.value, result.delta);
    fields.extend(figures.iter().map(|(key, cell, _)| (*key, cell.clone())));
    fields.push(("evaluations", Cell::count(result.evaluations)));
    let headline = value_phrase(measure, result.value, result.delta) + ".";
    context
        .print(&subject, Document { headline, figures, remarks: vec![remark], fields, list: None })
}
