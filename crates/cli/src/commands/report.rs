//! `netsens report`.

use std::path::PathBuf;

use super::context::{Context, value_fields, value_phrase};
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, MeasureArg, positive};
use crate::output::{Cell, Document};
use crate::report::{self, Request, Study};
use crate::save::Destination;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  netsens report example:florentine -o florentine.html
  netsens report flights.mtx --labels airports.txt --step 0.1 -o flights.html"
)]
pub(crate) struct Args {
    /// The page to write: one HTML file that needs no connection
    #[arg(long, short, value_name = "PAGE.html")]
    output: PathBuf,
    /// The rows of each table and the steps of each plan, at most 100
    #[arg(long, value_name = "K", default_value_t = 10, value_parser = clap::value_parser!(u8).range(1..=100))]
    top: u8,
    /// The weight of a new edge
    #[arg(long, value_name = "WEIGHT", default_value_t = 1.0, value_parser = positive)]
    step: f64,
    /// What to judge edges by
    #[arg(long, value_enum, default_value_t)]
    measure: MeasureArg,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let destination = Destination::new(&args.output, args.input.files())?;
    let subject = context.prepare(&args.input, &args.options)?;
    let measure = args.measure.into();
    let request = Request {
        name: &subject.name,
        network: &subject.network,
        options: &args.options,
        measure,
        top: args.top.into(),
        step: args.step,
    };
    let study = Study::new(request, context.analysis(&subject, &args.options), &context.console)?;
    let scores = &study.scores;
    context.console.begin("drawing");
    let page = report::page(&study);
    destination.write(|out| out.write_all(page.as_bytes()))?;

    context.note_size(scores.value());
    context.note_delta(scores.describes_delta());
    let mut document = Document {
        headline: value_phrase(measure, scores.value(), scores.delta()) + ".",
        fields: value_fields(measure, scores.value(), scores.delta()),
        ..Document::default()
    };
    let failures = study.failures();
    for (part, error) in &failures {
        context.console.warn(format!("the page lacks {part}: {error}"));
    }
    let path = destination.path().display().to_string();
    document.remarks.push(format!("Wrote {path}."));
    document.fields.push(("page", Cell::Text(path.into())));
    document.fields.push(("missing_parts", Cell::count(failures.len())));
    context.print(&subject, document)
}
