//! `netsens nodes`.

use std::cmp::Ordering;

use clap::builder::PossibleValuesParser;
use netsens_sensitivity::Centrality;

use super::Context;
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, count_or_all};
use crate::output::{Cell, Document, List};

/// The most nodes times matrix entries that subgraph centrality takes on.
const MAX_SUBGRAPH_WORK: u64 = 20_000_000_000;

fn centrality_names() -> impl Iterator<Item = &'static str> {
    Centrality::ALL.iter().map(|centrality| centrality.name())
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  netsens nodes example:florentine --top 5 --sort receive --subgraph"
)]
pub(crate) struct Args {
    /// How many to list, or all
    #[arg(long, value_name = "K", default_value = "10", value_parser = count_or_all)]
    top: usize,
    /// The column that chooses and orders them; subgraph costs one computation for every node
    #[arg(long, value_name = "COLUMN", default_value = "broadcast")]
    #[arg(value_parser = PossibleValuesParser::new(centrality_names().chain(["subgraph"])))]
    sort: String,
    /// Add the subgraph centrality of the listed nodes: their closed walks
    #[arg(long)]
    subgraph: bool,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let subject = context.prepare(&args.input, &args.options)?;
    let (network, analysis) = (&subject.network, context.analysis(&subject, &args.options));
    let sort = Centrality::ALL.iter().find(|centrality| centrality.name() == args.sort);
    let with_subgraph = args.subgraph || sort.is_none();
    let count = network.node_count().min(if sort.is_some() { args.top } else { usize::MAX });
    let work =
        (count as u64).saturating_mul((network.entry_count() + 10 * network.node_count()) as u64);
    if with_subgraph && count > 100 && work > MAX_SUBGRAPH_WORK {
        return Err(Error::TooMuchWork {
            what: "subgraph centrality",
            count: count as u64,
            items: "nodes",
        });
    }

    let centralities = analysis.nodes()?;
    let chosen = sort.map_or_else(|| (0..count).collect(), |&sort| centralities.top(sort, count));
    let subgraph = analysis.subgraph(if with_subgraph { &chosen } else { &[] })?;
    let mut listed: Vec<_> =
        chosen.iter().enumerate().map(|(at, &node)| (node, subgraph.get(at))).collect();
    if sort.is_none() {
        let key =
            |row: &(_, Option<&netsens_sensitivity::Estimate>)| row.1.map(|value| value.value());
        listed.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(Ordering::Equal));
        listed.truncate(args.top);
    }
    context.note_size(centralities.get(Centrality::Hub, centralities.top(Centrality::Hub, 1)[0]));
    context.note_delta(centralities.describes_delta());

    let columns =
        ["node"].into_iter().chain(centrality_names()).chain(with_subgraph.then_some("subgraph"));
    let rows = listed.iter().map(|&(node, subgraph)| {
        let values = Centrality::ALL.iter().map(|&centrality| centralities.get(centrality, node));
        let values = values.chain(subgraph.copied()).map(Cell::Estimate);
        std::iter::once(Cell::Text(network.name(node))).chain(values).collect()
    });
    let delta = centralities.delta();
    let regularization =
        if delta > 0.0 { format!("; Perron vectors with delta {delta:e}") } else { String::new() };
    let document = Document {
        headline: format!("Nodes by {}{regularization}.", args.sort),
        fields: vec![("delta", Cell::Number(delta))],
        list: Some(List::new("nodes", columns.collect(), rows)),
        ..Document::default()
    };
    context.print(&subject, document)
}
