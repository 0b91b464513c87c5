//! `netsens info`.

use super::Context;
use crate::Error;
use crate::input::InputArgs;
use crate::output::{Cell, Document};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  netsens info flights.csv --source Origin --target Destination")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let subject = context.load(&args.input)?;
    let network = &subject.network;
    let strong_components = network.strong_components().count();
    let total_weight: f64 = network.edges().map(|(_, _, weight)| weight).sum();
    let facts = [
        ("self_loops", "self-loops", Cell::count(network.self_loop_count())),
        ("weighted", "weighted", Cell::Flag(network.is_weighted())),
        ("total_weight", "total weight", Cell::Number(total_weight)),
        ("components", "components", Cell::count(network.components().count())),
        ("strong_components", "strong components", Cell::count(strong_components)),
        ("strongly_connected", "strongly connected", Cell::Flag(strong_components == 1)),
    ];
    let link = if network.is_directed() { "->" } else { "-" };
    let sample = network.edges().take(3).map(|(source, target, weight)| {
        let weight = Cell::Number(weight).for_reader();
        format!("{} {link} {} ({weight})", network.name(source), network.name(target))
    });
    let document = Document {
        figures: facts.iter().map(|(_, name, cell)| (*name, cell.clone(), String::new())).collect(),
        remarks: vec![format!("The first edges: {}", sample.collect::<Vec<_>>().join(", "))],
        fields: facts.into_iter().map(|(key, _, cell)| (key, cell)).collect(),
        ..Document::default()
    };
    context.print(&subject, document)
}
