//! The steps that every command shares: load, analyse, describe, print.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use netsens_graph::Network;
use netsens_sensitivity::{Analysis, Estimate, Measure, Normalization};

use crate::Error;
use crate::console::Console;
use crate::input::InputArgs;
use crate::options::{AnalysisArgs, GlobalArgs};
use crate::output::{Cell, Document, Field, Format, counted};

pub(crate) struct Context {
    global: GlobalArgs,
    pub(super) console: Arc<Console>,
    progress: Box<dyn Fn(usize, usize) + Sync>,
    /// Whether the result is to be marked as describing delta.
    describes_delta: AtomicBool,
}

/// The network that a command is about.
pub(super) struct Subject {
    pub(super) network: Network,
    pub(super) name: String,
    load_time: Duration,
    loaded_at: Instant,
}

impl Context {
    pub(crate) fn new(global: GlobalArgs) -> Self {
        let console = Arc::new(Console::new(global.quiet));
        let shared = Arc::clone(&console);
        Self {
            global,
            console,
            progress: Box::new(move |done, total| shared.advance(done, total)),
            describes_delta: false.into(),
        }
    }

    pub(super) fn load(&self, input: &InputArgs) -> Result<Subject, Error> {
        self.console.begin("reading");
        let start = Instant::now();
        let loaded = input.read()?;
        let load_time = start.elapsed();
        loaded.notes.iter().for_each(|note| self.console.note(note));
        self.console.begin("computing");
        Ok(Subject {
            network: loaded.network,
            name: input.name(),
            load_time,
            loaded_at: Instant::now(),
        })
    }

    /// Loads the network, and replaces its weights if the options say so.
    pub(super) fn prepare(
        &self,
        input: &InputArgs,
        options: &AnalysisArgs,
    ) -> Result<Subject, Error> {
        let mut subject = self.load(input)?;
        if let Some(normalization) = options.normalize {
            subject.network = Normalization::from(normalization).apply(&subject.network)?;
            subject.name += ", normalized";
        }
        Ok(subject)
    }

    pub(super) fn analysis<'a>(
        &'a self,
        subject: &'a Subject,
        options: &AnalysisArgs,
    ) -> Analysis<'a> {
        let analysis = Analysis::new(&subject.network).beta(options.beta).delta(options.delta);
        options
            .tolerance
            .into_iter()
            .fold(analysis.on_progress(&*self.progress), Analysis::tolerance)
    }

    /// Tells the user when a value is so large that the analysis says less than they may think.
    pub(super) fn note_size(&self, value: Estimate) {
        if value.to_f64().is_infinite() {
            self.console.note(
                "these weights take the result past 1e308, where one eigenvector or the longest walks decide \
                 everything; --normalize or a small --beta lets the whole network count",
            );
        }
    }

    pub(super) fn note_delta(&self, describes_delta: bool) {
        if describes_delta {
            self.describes_delta.store(true, Ordering::Relaxed);
            self.console.note(
                "the Perron figures describe delta more than the network, which is acyclic or has cycles \
                 too light for this delta; total communicability needs no delta",
            );
        }
    }

    /// Opens the document with what was read, adds the timings if asked for, and prints it.
    pub(super) fn print(&self, subject: &Subject, mut document: Document<'_>) -> Result<(), Error> {
        let (load, solve) =
            (subject.load_time.as_secs_f64(), subject.loaded_at.elapsed().as_secs_f64());
        let network = &subject.network;
        let size = vec![
            ("nodes", Cell::count(network.node_count())),
            ("edges", Cell::count(network.edge_count())),
            ("directed", Cell::Flag(network.is_directed())),
        ];
        document.fields.insert(0, ("network", Cell::Group(size)));
        document.headline =
            format!("{}. {}", subject.description(), document.headline).trim_end().to_owned();
        if self.describes_delta.load(Ordering::Relaxed) {
            document.fields.push(("describes_delta", Cell::Flag(true)));
        }
        self.console.finish();
        if self.global.timings && self.global.format == Format::Json {
            let seconds = vec![("load", Cell::Number(load)), ("solve", Cell::Number(solve))];
            document.fields.push(("seconds", Cell::Group(seconds)));
        } else if self.global.timings {
            crate::console::say("seconds", &format!("load {load:.6}, solve {solve:.6}"));
        }
        Ok(document.print(self.global.format)?)
    }
}

impl Subject {
    pub(super) fn description(&self) -> String {
        let kind = if self.network.is_directed() { "directed edge" } else { "undirected edge" };
        let (nodes, edges) = (self.network.node_count() as u64, self.network.edge_count() as u64);
        format!("{}: {}, {}", self.name, counted(nodes, "node"), counted(edges, kind))
    }

    pub(super) fn node(&self, name: &str) -> Result<usize, Error> {
        let unknown = || Error::UnknownNode { network: self.name.clone(), name: name.to_owned() };
        self.network.find(name).ok_or_else(unknown)
    }
}

/// A measure's value, for the first line of a table.
pub(super) fn value_phrase(measure: Measure, value: Estimate, delta: Option<f64>) -> String {
    let name = match measure {
        Measure::Total => "Total communicability",
        Measure::Perron => "Perron communicability",
        Measure::Root => "Perron root",
        Measure::Etc => "Summed eTC",
        Measure::Egtc => "Summed egTC",
        other => other.name(),
    };
    match delta.filter(|&delta| delta > 0.0) {
        Some(delta) => format!("{name} {value} with delta {delta:e}"),
        None => format!("{name} {value}"),
    }
}

/// A measure's value, for JSON.
pub(super) fn value_fields(
    measure: Measure,
    value: Estimate,
    delta: Option<f64>,
) -> Vec<Field<'static>> {
    vec![
        ("measure", Cell::Text(measure.name().into())),
        ("delta", delta.map_or(Cell::Null, Cell::Number)),
        ("value", Cell::Estimate(value)),
        ("log10_value", Cell::log10(value)),
    ]
}
