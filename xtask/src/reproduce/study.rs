//! A large network with the runs of the per-pair methods on it, each made only once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::time::Instant;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use netsens_sensitivity::methods::{self, Approximation, Failure, Method, PerPair};
use netsens_sensitivity::{Analysis, Candidates, Query};

use super::data::{Data, Places, Source};

const SAMPLE: usize = 2000;
/// The dense method is only timed, and even with `--full` all pairs would take it days.
const EXACT_SAMPLE: usize = 3;

/// One of the paper's large examples.
#[derive(Clone, Copy)]
pub(super) struct Example {
    pub(super) source: &'static Source,
    pub(super) candidates: Candidates,
    /// The paper runs block Lanczos on this multiple of its matrix.
    pub(super) block_lanczos_beta: f64,
}

/// A method with its options.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setup {
    pub(super) method: Method,
    pub(super) tolerance: f64,
    pub(super) beta: f64,
}

pub(super) struct Run {
    pub(super) setup: Setup,
    pub(super) pairs: Vec<(usize, usize)>,
    pub(super) results: Vec<Result<Approximation, Failure>>,
    pub(super) seconds: f64,
}

pub(super) struct Study {
    pub(super) data: Data,
    pub(super) example: Example,
    sample: usize,
    runs: Vec<Rc<Run>>,
}

/// The studies so far. A network is fetched only when an item needs it.
pub(super) struct Studies {
    places: Places,
    sample: usize,
    begun: HashMap<&'static str, Study>,
}

impl Studies {
    pub(super) fn new(places: Places, is_full: bool) -> Self {
        Self { places, sample: if is_full { usize::MAX } else { SAMPLE }, begun: HashMap::new() }
    }

    pub(super) fn of(&mut self, example: Example) -> Result<&mut Study> {
        Ok(match self.begun.entry(example.source.name) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let data = example.source.obtain(&self.places)?;
                entry.insert(Study { data, example, sample: self.sample, runs: Vec::new() })
            }
        })
    }
}

impl Study {
    pub(super) fn query(&self) -> Query {
        Query::new().candidates(self.example.candidates)
    }

    /// A method as the paper runs it on this example.
    pub(super) fn setup(&self, method: Method) -> Setup {
        let beta =
            if method == Method::LanczosBlock { self.example.block_lanczos_beta } else { 1.0 };
        Setup { method, tolerance: 1e-4, beta }
    }

    pub(super) fn run(&mut self, setup: Setup) -> Result<Rc<Run>> {
        if let Some(run) = self.runs.iter().find(|run| run.setup == setup) {
            return Ok(run.clone());
        }
        let count = if setup.method == Method::Exact { EXACT_SAMPLE } else { self.sample };
        let mut pairs = methods::sample(&self.data.network, &self.query(), count, 1)?;
        pairs.sort_unstable();
        let bar = ProgressBar::new(pairs.len() as u64)
            .with_style(ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left")?)
            .with_message(format!("{} on {}", setup.method, self.data.origin.name));
        let progress = |_, _| bar.inc(1);
        let analysis = Analysis::new(&self.data.network).beta(setup.beta).on_progress(&progress);
        let start = Instant::now();
        let scorer = PerPair::new().tolerance(setup.tolerance).prepare(&analysis, setup.method)?;
        let results = scorer.score(&pairs)?;
        let run = Rc::new(Run { setup, pairs, results, seconds: start.elapsed().as_secs_f64() });
        bar.finish_and_clear();
        self.runs.push(run.clone());
        Ok(run)
    }
}
