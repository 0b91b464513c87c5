//! The project's own tasks, run as `cargo xtask TASK`.

mod peers;
mod reproduce;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

/// The project's own tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Recompute the paper's tables and figures, and compare them with the printed values
    Reproduce(reproduce::Options),
    /// Time netsens beside the same algorithms on SciPy
    BenchPeers(peers::Options),
}

/// The folder of the real networks: the one given, or else the one in `NETSENS_DATA`.
fn data_folder(given: Option<&Path>) -> Option<PathBuf> {
    let from_environment = std::env::var_os("NETSENS_DATA").filter(|folder| !folder.is_empty());
    given.map(PathBuf::from).or(from_environment.map(PathBuf::from))
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Reproduce(options) => reproduce::run(&options),
        Task::BenchPeers(options) => peers::run(&options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
