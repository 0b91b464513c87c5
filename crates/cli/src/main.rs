//! The `netsens` command: arguments in, tables, JSON and pages out.

mod allocator;
mod arguments;
mod console;
mod error;
mod input;
mod matrix;
mod output;
mod run;
mod save;

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, FromArgMatches};
use faer::Mat;
use netsens_sensitivity::ask::Question;

use arguments::GlobalArgs;
use error::Error;

fn start_threads(count: Option<u16>) -> Result<(), Error> {
    // The main thread joins the pool, so that handing over work never has to wake it.
    let pool = rayon::ThreadPoolBuilder::new().use_current_thread();
    pool.num_threads(count.map_or(0, usize::from)).build_global()?;
    // faer's first matrix product looks up the caches of every core, which takes as long as ranking
    // a small network. It can do so while the file is read.
    rayon::spawn(|| {
        drop(std::hint::black_box(Mat::<f64>::ones(24, 24) * Mat::<f64>::ones(24, 24)))
    });
    Ok(())
}

fn complete(matches: &ArgMatches) -> Result<(), Error> {
    let shell: clap_complete::Shell = *matches.get_one("shell").expect("the shell is required");
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut arguments::command(), "netsens", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}

fn dispatch(matches: &ArgMatches) -> Result<(), Error> {
    let global = GlobalArgs::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    let (name, matches) = matches.subcommand().expect("a command is required");
    let Some(&question) = Question::ALL.iter().find(|question| question.name() == name) else {
        return complete(matches);
    };
    start_threads(global.threads)?;
    run::run(question, matches, &global)
}

fn main() -> ExitCode {
    allocator::keep_freed_memory();
    match dispatch(&arguments::command().get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Print(error)) if error.kind() == std::io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            console::say("error", &error.to_string());
            if let Some(advice) = error.advice() {
                console::say("hint", &advice);
            }
            ExitCode::from(error.status())
        }
    }
}
