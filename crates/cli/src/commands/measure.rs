//! `netsens measure`.

use netsens_sensitivity::{Error as AnalysisError, Estimate, Summary};

use super::Context;
use crate::Error;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, number};
use crate::output::{Cell, Document};
use crate::report::LINEAR_NOISE;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  netsens measure example:florentine --noise 0.1 --between Medici Strozzi"
)]
pub(crate) struct Args {
    /// How far total communicability varies if each weight has an independent relative error S
    #[arg(long, value_name = "S", value_parser = |text: &str| number(text, "a number from 0 up", |s| s >= 0.0))]
    noise: Option<f64>,
    /// The communicability from node U to node V
    #[arg(long, num_args = 2, value_names = ["U", "V"], action = clap::ArgAction::Set)]
    between: Vec<String>,
    #[command(flatten)]
    options: AnalysisArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<(), Error> {
    let subject = context.prepare(&args.input, &args.options)?;
    let ends = args.between.iter().map(|name| subject.node(name)).collect::<Result<Vec<_>, _>>()?;
    let analysis = context.analysis(&subject, &args.options);
    // If only the Perron figures fail, the others are printed before the error.
    let summary = analysis.summary();
    let (total, sensitivity) = match &summary {
        Ok(summary) => (summary.total, summary.total_sensitivity),
        Err(AnalysisError::Perron(_)) => {
            analysis.scores().map(|scores| (scores.value(), scores.sum()))?
        }
        Err(error) => return Err(error.clone().into()),
    };
    context.note_size(total);
    let mut document = Document::default();
    add_total(&mut document, total, sensitivity);
    if let Ok(summary) = &summary {
        context.note_delta(summary.describes_delta);
        add_perron(&mut document, summary);
    }
    if let Some(noise) = args.noise {
        let deviation = analysis.noise(noise)?;
        if deviation.to_f64() > LINEAR_NOISE {
            context.console.note(
                "the noise figure is of first order, and one this large is only a rough guide",
            );
        }
        let meaning = format!("relative standard deviation of C^TN if each weight's is {noise}");
        document.figures.push(("noise", Cell::Estimate(deviation), meaning));
        document.fields.push(("noise", Cell::Estimate(deviation)));
    }
    if let [source, target] = ends[..] {
        let between = analysis.between(source, target)?;
        let meaning = format!("communicability from {} to {}", args.between[0], args.between[1]);
        document.figures.push(("between", Cell::Estimate(between), meaning));
        document.fields.push(("between", Cell::Estimate(between)));
    }
    context.print(&subject, document)?;
    Ok(summary.map(drop)?)
}

fn group(value: Estimate, sensitivity: Estimate) -> Cell<'static> {
    Cell::Group(vec![
        ("value", Cell::Estimate(value)),
        ("log10_value", Cell::log10(value)),
        ("sensitivity", Cell::Estimate(sensitivity)),
        ("log10_sensitivity", Cell::log10(sensitivity)),
    ])
}

fn figure(
    name: &'static str,
    value: Estimate,
    meaning: &str,
) -> (&'static str, Cell<'static>, String) {
    (name, Cell::Estimate(value), meaning.to_owned())
}

fn add_total(document: &mut Document<'_>, value: Estimate, sensitivity: Estimate) {
    document.fields.push(("total", group(value, sensitivity)));
    document.figures.extend([
        figure("total communicability", value, "C^TN, the weighted count of all walks"),
        figure("  sensitivity", sensitivity, "S^TN, its rate of growth if every pair gains weight"),
    ]);
}

fn add_perron(document: &mut Document<'_>, summary: &Summary) {
    document.fields.extend([
        ("perron", group(summary.perron, summary.perron_sensitivity)),
        ("root", Cell::Estimate(summary.root)),
        ("condition", Cell::Estimate(summary.condition)),
        ("delta", Cell::Number(summary.delta)),
    ]);
    let delta_meaning = if summary.delta > 0.0 {
        "added to every pair for the Perron figures"
    } else {
        "none was needed"
    };
    document.figures.extend([
        figure(
            "Perron communicability",
            summary.perron,
            "C^PN, from the leading eigenvectors alone",
        ),
        figure("  sensitivity", summary.perron_sensitivity, "S^PN"),
        figure("Perron root", summary.root, "the rate at which walks multiply"),
        figure("condition", summary.condition, "kappa, which is 1 for an undirected network"),
        ("delta", Cell::Number(summary.delta), delta_meaning.to_owned()),
    ]);
    document.remarks.push(nearness(summary.total_over_perron));
}

fn nearness(ratio: Estimate) -> String {
    if ratio.relative_error() > 0.01 {
        return "C^TN and kappa C^PN have too few known digits to be compared.".to_owned();
    }
    let verdict = match (ratio.to_f64() - 1.0).abs() {
        distance if distance < 0.05 => "the Perron root accounts for nearly all communication",
        distance if distance < 0.5 => "the Perron root accounts for most communication",
        _ => "the Perron figures are a poor stand-in for the total here",
    };
    format!("C^TN is {ratio} times kappa C^PN: {verdict}.")
}
