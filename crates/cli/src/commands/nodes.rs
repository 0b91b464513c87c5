//! `netsens nodes`.

use std::cmp::Ordering;

use clap::builder::PossibleValuesParser;
use netsens_sensitivity::{Centrality, Estimate};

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
        let advice = "sort by another column, and add --subgraph for a short --top";
        return Err(Error::TooMuchWork {
            what: "subgraph centrality",
            count: count as u64,
            items: "nodes",
            advice,
        });
    }

    let centralities = analysis.nodes()?;
    let chosen = match sort {
        Some(&sort) => centralities.by(sort)?.top(count),
        None => (0..count).collect(),
    };
    let subgraph = analysis.subgraph(if with_subgraph { &chosen } else { &[] })?;
    let mut listed: Vec<_> =
        chosen.iter().enumerate().map(|(at, &node)| (node, subgraph.get(at).copied())).collect();
    if sort.is_none() {
        let key = |row: &(usize, Option<Estimate>)| row.1.map(Estimate::value);
        listed.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(Ordering::Equal));
        listed.truncate(args.top);
    }
    if let Ok(broadcast) = centralities.by(Centrality::Broadcast) {
        context.note_size(broadcast.get(broadcast.top(1)[0]));
    }
    context.note_delta(centralities.describes_delta());

    let computed =
        |&centrality: &Centrality| Some((centrality.name(), centralities.by(centrality).ok()?));
    let (names, columns): (Vec<_>, Vec<_>) = Centrality::ALL.iter().filter_map(computed).unzip();
    let names = ["node"].into_iter().chain(names).chain(with_subgraph.then_some("subgraph"));
    let rows = listed.iter().map(|&(node, subgraph)| {
        let values = columns.iter().map(|column| column.get(node)).chain(subgraph);
        std::iter::once(Cell::Text(network.name(node))).chain(values.map(Cell::Estimate)).collect()
    });
    let delta = centralities.delta();
    let regularization = delta
        .filter(|&delta| delta > 0.0)
        .map(|delta| format!("; Perron vectors with delta {delta:e}"));
    let document = Document {
        headline: format!("Nodes by {}{}.", args.sort, regularization.unwrap_or_default()),
        fields: vec![("delta", delta.map_or(Cell::Null, Cell::Number))],
        list: Some(List::new("nodes", names.collect(), rows)),
        ..Document::default()
    };
    context.print(&subject, document)?;
    // A column that failed is left out above, and is the run's error.
    Ok(Centrality::ALL.iter().try_for_each(|&centrality| centralities.by(centrality).map(drop))?)
}
