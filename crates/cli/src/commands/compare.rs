//! `netsens compare`.

use netsens_sensitivity::methods::{Compare, Comparison, Method, Statistics, Trial};
use netsens_sensitivity::{Measure, Query};

use super::context::Context;
use super::per_pair::{PerPairArgs, announce, check_fit, method_parser};
use super::rank::EdgesArg;
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, MeasureArg, count_or_all};
use crate::output::{Cell, Document, List, counted};

const COLUMNS: [&str; 8] = [
    "method",
    "mean_steps",
    "products",
    "seconds",
    "median_error",
    "max_error",
    "failures",
    "pairs",
];

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  netsens compare example:florentine
  netsens compare flights.csv --sample 2000 --method kkrs,arnoldi-difference --tolerance 1e-5"
)]
pub(crate) struct Args {
    /// How many pairs to try, or all [default: up to 200, as many as take a few seconds]
    #[arg(long, value_name = "N", value_parser = count_or_all)]
    sample: Option<usize>,
    /// The seed that draws them
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The pairs to draw from
    #[arg(long, value_enum, default_value_t)]
    edges: EdgesArg,
    /// Whose methods to compare: total or perron
    #[arg(long, value_enum, default_value_t, hide_possible_values = true)]
    measure: MeasureArg,
    /// Only these methods; exact runs on the whole of --sample only if it is named
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = method_parser(&[]))]
    method: Vec<Option<Method>>,
    #[command(flatten)]
    per_pair: PerPairArgs,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let (measure, methods) = (Measure::from(args.measure), args.method.iter().flatten().copied());
    if Method::ALL.iter().all(|method| method.measure() != measure) {
        return Err(Error::Usage("only --measure total and perron have methods to compare"));
    }
    methods.clone().try_for_each(|method| check_fit(method, measure))?;
    let subject = context.prepare(&args.input, &args.options)?;
    let analysis = context.analysis(&subject, &args.options).measure(measure);
    let (options, analysis) = args.per_pair.resolve(analysis, &args.options);
    let candidates = Query::new().candidates(args.edges.into());
    let compare =
        Compare::new().options(options).methods(methods).candidates(candidates).seed(args.seed);
    let compare = args.sample.into_iter().fold(compare, Compare::sample);
    let instead =
        "choose a smaller --sample, or rank all pairs in one pass with the default --method auto";
    context.console.begin("comparing");
    let comparison =
        compare.run(&analysis, |time| announce(context, "this comparison", time, instead))?;

    let Comparison { pairs, reference, trials, skipped_exact, .. } = &comparison;
    if *skipped_exact {
        context.console.note(
            "exact is left out, since it is slow at this size; --method exact runs it on up to 5,000 nodes",
        );
    }
    let headline = format!("{} drawn with seed {}.", counted(*pairs as u64, "pair"), args.seed);
    let remarks = vec![
        "Products and seconds are totals for a row's pairs. Those of one-pass cover all pairs."
            .into(),
        format!(
            "Errors are relative, against one-pass scores at a tolerance of 1e-14 ({reference})."
        ),
    ];
    let fields = vec![
        ("measure", Cell::Text(measure.name().into())),
        ("sample", Cell::count(*pairs)),
        ("seed", Cell::Count(args.seed)),
        ("reference", Cell::Text((*reference).into())),
    ];
    let list = Some(List::unranked("methods", COLUMNS.to_vec(), trials.iter().map(row), false));
    context.print(&subject, Document { headline, remarks, fields, list, ..Document::default() })
}

fn row(trial: &Trial) -> Vec<Cell<'_>> {
    let Statistics { pairs, failures, mean_steps, products, median_error, max_error, .. } =
        trial.statistics;
    let rounded = |number: Option<f64>, digits: usize| {
        let rounded = number.and_then(|number| format!("{number:.*e}", digits - 1).parse().ok());
        rounded.map_or(Cell::Null, Cell::Number)
    };
    vec![
        Cell::Text(trial.method.map_or("one-pass", Method::name).into()),
        rounded(mean_steps, 5),
        Cell::count(products),
        rounded(Some(trial.time.as_secs_f64()), 3),
        rounded(median_error, 3),
        rounded(max_error, 3),
        Cell::count(failures),
        Cell::count(pairs),
    ]
}
