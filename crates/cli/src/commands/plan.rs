//! `netsens plan`.

use std::path::PathBuf;

use netsens_sensitivity::PlanOptions;

use super::context::{Context, value_fields, value_phrase};
use super::edge_rows::EdgeRows;
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, MeasureArg, count, file_or_input, positive};
use crate::output::{Document, List, counted};
use crate::save::Destination;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  netsens plan example:florentine --add 3
  netsens plan roads.mtx --remove 5 --keep-connected -o weakened.mtx"
)]
pub(crate) struct Args {
    /// Add the K edges that raise the measure most
    #[arg(long, value_name = "K", value_parser = count, required_unless_present = "remove")]
    add: Option<usize>,
    /// Remove the K edges that lower the measure most
    #[arg(long, value_name = "K", value_parser = count, conflicts_with = "add")]
    remove: Option<usize>,
    /// What to raise or lower
    #[arg(long, value_enum, default_value_t)]
    measure: MeasureArg,
    /// The weight of a new edge
    #[arg(long, value_name = "WEIGHT", default_value_t = 1.0, value_parser = positive)]
    step: f64,
    /// Change only these pairs, given as an edge list of node names
    #[arg(long, value_name = "FILE", value_parser = file_or_input)]
    pairs: Option<PathBuf>,
    /// Remove no edge that splits a component, or a strongly connected one
    #[arg(long)]
    keep_connected: bool,
    /// Write the changed network, as Matrix Market if the name ends in .mtx and else as CSV
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let inputs = args.input.files().chain(args.pairs.as_deref());
    let destination =
        args.output.as_ref().map(|path| Destination::for_network(path, inputs)).transpose()?;
    let subject = context.prepare(&args.input, &args.options)?;
    let (asked, measure) = (args.add.or(args.remove).unwrap_or(0), args.measure.into());
    let (mut options, verb) = match args.add {
        Some(_) => (PlanOptions::add(asked, args.step), "to add"),
        None => (PlanOptions::remove(asked), "to remove"),
    };
    if let Some(path) = &args.pairs {
        options = options.pairs(subject.network.read_pairs(path)?);
    }
    context.console.begin("planning");
    let analysis = context.analysis(&subject, &args.options).measure(measure);
    let plan = analysis.plan(&options.keep_connected(args.keep_connected))?;
    context.note_size(plan.value);
    context.note_delta(plan.describes_delta);
    let found = counted(plan.edges.len() as u64, "edge");
    if plan.edges.len() < asked {
        context
            .console
            .note(format!("the plan ends after {found}, since no allowed candidate is left"));
    }
    if let Some(destination) = destination {
        destination.write_network(&plan.network, &context.console)?;
    }

    let layout = EdgeRows { network: &subject.network, with_loss: false, with_outcome: true };
    let rows = plan.edges.iter().map(|step| layout.row(&step.edge, Some(&step.outcome)));
    let document = Document {
        headline: format!(
            "{}; {found} {verb}, in order.",
            value_phrase(measure, plan.value, plan.delta)
        ),
        fields: value_fields(measure, plan.value, plan.delta),
        list: Some(List::new("edges", layout.columns(), rows)),
        ..Document::default()
    };
    context.print(&subject, document)
}
