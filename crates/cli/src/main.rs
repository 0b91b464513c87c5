//! The `netsens` command: arguments in, tables, JSON and pages out.

mod allocator;
mod commands;
mod console;
mod error;
mod input;
mod options;
mod output;
mod report;
mod save;

use std::process::ExitCode;

use clap::Parser;
use faer::Mat;

use commands::{Command, Context};
use error::Error;
use options::GlobalArgs;

/// Find the links of a network that matter most: which to add, strengthen, protect or drop.
#[derive(Parser)]
#[command(name = "netsens", version, max_term_width = 100, allow_negative_numbers = true)]
#[command(after_help = "Example:\n  netsens rank example:florentine --edges absent")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

fn run(cli: Cli) -> Result<(), Error> {
    // The main thread joins the pool, so that handing over work never has to wake it.
    let pool = rayon::ThreadPoolBuilder::new().use_current_thread();
    pool.num_threads(cli.global.threads.map_or(0, usize::from)).build_global()?;
    // faer's first matrix product looks up the caches of every core, which takes as long as ranking
    // a small network. It can do so while the file is read.
    rayon::spawn(|| {
        drop(std::hint::black_box(Mat::<f64>::ones(24, 24) * Mat::<f64>::ones(24, 24)))
    });
    cli.command.run(&Context::new(cli.global))
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Print(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            console::say("error", &error.to_string());
            if let Some(advice) = error.advice() {
                console::say("hint", advice);
            }
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}
