//! `netsens rank`.

use std::path::PathBuf;

use clap::ValueEnum;
use netsens_sensitivity::methods::Method;
use netsens_sensitivity::{Candidates, Change, Measure, Query, Ranking, Scores, Wide};

use super::context::{Context, Subject, value_fields, value_phrase};
use super::edge_rows::EdgeRows;
use super::per_pair::{self, PerPairArgs, method_parser};
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, MeasureArg, count_or_all, file_or_input, positive};
use crate::output::{Cell, Document, List, counted};

/// With more candidates than this, `--top all` streams them in node order instead of sorting them.
const MAX_SORTED: u64 = 10_000_000;
/// The most rows times matrix entries that `--verify` takes on.
const MAX_VERIFY_WORK: u64 = 500_000_000_000;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  netsens rank example:florentine --edges absent --verify    # the best new edges
  netsens rank flights.csv --by removal --top 20             # the most vulnerable ones"
)]
pub(crate) struct Args {
    /// What to score pairs by
    #[arg(long, value_enum, default_value_t)]
    measure: MeasureArg,
    /// The candidates
    #[arg(long, value_enum, default_value_t)]
    edges: EdgesArg,
    /// Only these candidates, as an edge list of node names
    #[arg(long, value_name = "FILE", value_parser = file_or_input)]
    pairs: Option<PathBuf>,
    /// How many to list, or all; above ten million, all come in node order
    #[arg(long, value_name = "K", default_value = "10", value_parser = count_or_all)]
    top: usize,
    /// List the smallest scores first
    #[arg(long)]
    lowest: bool,
    /// The kind of change to rank for
    #[arg(long, value_enum, default_value_t)]
    by: ByArg,
    /// Recompute the measure with each listed change made
    #[arg(long)]
    verify: bool,
    /// How much --verify raises a weight
    #[arg(long, value_name = "WEIGHT", default_value_t = 1.0, value_parser = positive)]
    step: f64,
    /// auto scores all pairs in one pass. The others are the paper's, which run once for each pair
    /// and stop at a --tolerance of 1e-4; difference is for perron, and the rest for total
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = method_parser(&["auto"]))]
    // The full path keeps clap from reading `None` as a flag that was left out.
    method: std::option::Option<Method>,
    #[command(flatten)]
    per_pair: PerPairArgs,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum EdgesArg {
    #[default]
    All,
    Existing,
    Absent,
}

impl From<EdgesArg> for Candidates {
    fn from(argument: EdgesArg) -> Self {
        match argument {
            EdgesArg::All => Self::All,
            EdgesArg::Existing => Self::Existing,
            EdgesArg::Absent => Self::Absent,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum ByArg {
    /// Raising a weight: by score
    #[default]
    Increase,
    /// Removing an existing edge: by weight times score, the first-order loss
    Removal,
}

impl Args {
    fn is_by_removal(&self) -> bool {
        self.by == ByArg::Removal
    }

    fn query(&self, subject: &Subject) -> Result<Query, Error> {
        let query = Query::new().top(self.top).lowest(self.lowest).by_removal(self.is_by_removal());
        let query = query.candidates(self.edges.into());
        Ok(match &self.pairs {
            Some(path) => query.pairs(subject.network.read_pairs(path)?),
            None => query,
        })
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    if args.is_by_removal() && args.edges == EdgesArg::Absent {
        return Err(Error::Usage(
            "--by removal ranks existing edges, so it cannot go with --edges absent",
        ));
    }
    if let Some(method) = args.method {
        per_pair::check_fit(method, args.measure.into())?;
    }
    let subject = context.prepare(&args.input, &args.options)?;
    let network = &subject.network;
    let analysis = context.analysis(&subject, &args.options).measure(args.measure.into());
    let query = args.query(&subject)?;
    let with_loss = args.is_by_removal() && Measure::from(args.measure).is_derivative();
    let layout = EdgeRows { network, with_loss, with_outcome: args.verify };

    let listed =
        if args.top > 10_000 { query.candidate_count(network)?.min(args.top as u64) } else { 0 };
    if args.verify && listed.saturating_mul(network.entry_count() as u64 + 5000) > MAX_VERIFY_WORK {
        return Err(Error::TooMuchWork {
            what: "--verify",
            count: listed,
            items: "pairs",
            advice: "choose fewer with --top",
        });
    }
    if args.top == usize::MAX && listed > MAX_SORTED && !args.verify && args.method.is_none() {
        context.console.note(format!(
            "{} are too many to sort, and come in node order",
            counted(listed, "pair")
        ));
        // The smallest score shows whether any needs more care, or a mark.
        let Ranking { scores, edges, .. } = analysis.rank(&query.clone().top(1).lowest(true))?;
        let has_unresolved = edges
            .iter()
            .any(|edge| !edge.sensitivity.is_resolved() || edge.sensitivity.value() <= Wide::ZERO);
        let rows = scores.each(&query)?.map(|edge| layout.row(&edge, None));
        let list = List::unranked("edges", layout.columns(), rows, has_unresolved);
        return context.print(&subject, document(context, &scores, list));
    }

    let Ranking { scores, edges, .. } = match args.method {
        Some(method) => {
            let options = args.per_pair.resolve(analysis, &args.options);
            per_pair::rank(context, network, options, method, &query)?
        }
        None => analysis.rank(&query)?,
    };
    if edges.is_empty() {
        context.console.note("there is no such pair to rank");
    }
    let mut outcomes = Vec::new();
    if args.verify {
        context.console.begin("verifying");
        let change = if args.is_by_removal() { Change::Remove } else { Change::Raise(args.step) };
        outcomes = scores.verify(&edges, change)?;
    }
    let rows = edges.iter().enumerate().map(|(index, edge)| layout.row(edge, outcomes.get(index)));
    context.print(&subject, document(context, &scores, List::new("edges", layout.columns(), rows)))
}

fn document<'a>(context: &Context, scores: &Scores<'_>, list: List<'a>) -> Document<'a> {
    context.note_size(scores.value());
    context.note_delta(scores.describes_delta());
    let (measure, value, diagnostics) = (scores.measure(), scores.value(), scores.diagnostics());
    let mut fields = value_fields(measure, value, scores.delta());
    fields.insert(1, ("method", Cell::Text(diagnostics.method.into())));
    let work = vec![
        ("steps", Cell::count(diagnostics.steps)),
        ("products", Cell::count(diagnostics.products)),
        ("error_estimate", Cell::Number(diagnostics.error_estimate)),
    ];
    fields.push(("diagnostics", Cell::Group(work)));
    let (phrase, steps) =
        (value_phrase(measure, value, scores.delta()), counted(diagnostics.steps as u64, "step"));
    let headline = format!("{phrase} ({}, {steps}).", diagnostics.method);
    Document { headline, fields, list: Some(list), ..Document::default() }
}
