//! One module a command, each with its arguments and a `run`.

mod compare;
mod context;
mod edge_rows;
mod info;
mod measure;
mod nodes;
mod per_pair;
mod plan;
mod rank;
mod report;
mod simplify;

use std::io::Write;

use clap::{CommandFactory, Subcommand};
pub(crate) use context::Context;

use crate::{Cli, Error};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Which edges, present or absent, matter most?
    Rank(rank::Args),
    /// How communicable is this network, and how much would errors in the data change that?
    Measure(measure::Args),
    /// What was read?
    Info(info::Args),
    /// Which nodes broadcast and receive best?
    Nodes(nodes::Args),
    /// Which few changes raise or lower communicability most?
    Plan(plan::Args),
    /// Which edges can go while most of the communicability stays?
    Simplify(simplify::Args),
    /// How do the paper's methods differ in steps, time and error here?
    Compare(compare::Args),
    /// All of that, as a page to look at and pass on
    Report(report::Args),
    /// Print a script that completes netsens's arguments in a shell
    #[command(
        after_help = "Example:\n  netsens completions bash > ~/.local/share/bash-completion/completions/netsens"
    )]
    Completions {
        #[arg(value_enum)]
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Result<(), Error> {
        match self {
            Self::Rank(args) => rank::run(&args, context),
            Self::Measure(args) => measure::run(&args, context),
            Self::Info(args) => info::run(&args, context),
            Self::Nodes(args) => nodes::run(&args, context),
            Self::Plan(args) => plan::run(&args, context),
            Self::Simplify(args) => simplify::run(&args, context),
            Self::Report(args) => report::run(&args, context),
            Self::Compare(args) => compare::run(&args, context),
            Self::Completions { shell } => {
                // The generator panics on a closed pipe, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "netsens", &mut script);
                Ok(std::io::stdout().write_all(&script)?)
            }
        }
    }
}
