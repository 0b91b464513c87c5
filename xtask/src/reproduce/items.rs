//! What the paper shows, and how each item is computed.

use anyhow::Result;
use netsens_sensitivity::{Candidates, Delta};

use super::rankings::Subject;
use super::sheet::Sheet;
use super::study::{Example, Studies};
use super::{data, small, steps};

/// A table, figure or example.
pub(super) struct Item {
    /// Its name for `--only`, for its files and in `printed.toml`.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) compute: Compute,
}

type Compute = fn(&mut Studies) -> Result<Sheet>;

const USAIR97: Example =
    Example { source: &data::USAIR97, candidates: Candidates::All, block_lanczos_beta: 1.0 };
const AIR500: Example = Example {
    source: &data::AIR500,
    candidates: Candidates::Absent,
    block_lanczos_beta: 1.0 / 3.0,
};
const USROADS48: Example =
    Example { source: &data::USROADS48, candidates: Candidates::Absent, block_lanczos_beta: 1.0 };

const fn item(name: &'static str, title: &'static str, compute: Compute) -> Item {
    Item { name, title, compute }
}

fn five_best(studies: &mut Studies, example: Example) -> Result<Subject<'_>> {
    Ok(Subject::new(&studies.of(example)?.data, example.candidates, 5))
}

pub(super) static ITEMS: &[Item] = &[
    item("spr-matrix", "Example 3.1: the matrix S^PR", |_| small::root_matrix()),
    item("table-1", "Table 1: S^TN and S^PN", |_| {
        Subject::new(&small::example("3.1")?, Candidates::All, 12).sensitivities()
    }),
    item("example-3.2", "Example 3.2: the largest S^PR", |_| {
        Subject::new(&small::example("3.2")?, Candidates::All, 3).root_sensitivities()
    }),
    item("table-2", "Table 2: the largest S^TN and S^PN", |_| small::reducible()),
    item("example-3.3", "Example 3.3: a new edge in a path", |_| small::path()),
    item("example-3.4", "Example 3.4: a new edge in a cycle", |_| small::cycle()),
    item("table-3", "Table 3: the new edge that each measure chooses", |_| small::choices()),
    item("table-4", "Table 4: the largest S^PR", |s| five_best(s, USAIR97)?.root_sensitivities()),
    item("table-5", "Table 5: the largest S^TN and S^PN", |s| {
        five_best(s, USAIR97)?.sensitivities()
    }),
    item("table-6", "Table 6: steps and times", |s| steps::table(s.of(USAIR97)?)),
    item("figure-7", "Figure 7: S^TN by five methods", |s| steps::methods_figure(s.of(USAIR97)?)),
    item("table-7", "Table 7: the largest S^PR", |s| five_best(s, AIR500)?.root_sensitivities()),
    item("table-8", "Table 8: the largest S^TN and S^PN", |s| {
        five_best(s, AIR500)?.sensitivities()
    }),
    item("table-9", "Table 9: steps and times", |s| steps::table(s.of(AIR500)?)),
    item("table-10", "Table 10: the airports", |s| five_best(s, AIR500)?.airports()),
    item("figure-8", "Figure 8: S^TN by five methods", |s| steps::methods_figure(s.of(AIR500)?)),
    item("figure-9", "Figure 9: S^TN at two tolerances", |s| {
        steps::tolerances_figure(s.of(AIR500)?)
    }),
    item("table-11", "Table 11: the largest S^PR", |studies| {
        // The network is connected, but the paper regularizes it all the same.
        let mut subject = five_best(studies, USROADS48)?;
        subject.analysis = subject.analysis.delta(Delta::Ladder);
        subject.root_sensitivities()
    }),
];

#[test]
fn every_printed_table_belongs_to_an_item() {
    for name in super::printed::load().unwrap().keys() {
        assert!(ITEMS.iter().any(|item| item.name == name), "{name}");
    }
}
