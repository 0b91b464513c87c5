//! Reference values from NumPy and SciPy, for small hard networks and for real ones.

use std::path::{Path, PathBuf};

use netsens_sensitivity::{Analysis, Candidates, Delta, Measure, Network, Query};
use serde_json::Value;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/expected").join(name)
}

fn check(references: &str, folder: &Path) {
    let references: Value =
        serde_json::from_slice(&std::fs::read(stored(references)).unwrap()).unwrap();
    for (file, reference) in references.as_object().unwrap() {
        let network = Network::read(folder.join(file)).unwrap();
        for measure in [Measure::Total, Measure::Perron, Measure::Root] {
            let Some(expected) = reference.get(measure.name()) else { continue };
            let case = format!("{file}, {}", measure.name());
            let delta = reference["delta"].as_f64().map_or(Delta::Auto, Delta::Fixed);
            let analysis = Analysis::new(&network).measure(measure).delta(delta);
            for (key, candidates) in
                [("existing", Candidates::Existing), ("absent", Candidates::Absent)]
            {
                let list = expected[key].as_array().unwrap();
                let ranking =
                    analysis.rank(&Query::new().top(list.len()).candidates(candidates)).unwrap();
                let log10 = expected["value"]
                    .as_f64()
                    .map_or_else(|| expected["log10_value"].as_f64(), |v| Some(v.log10()));
                let error = (ranking.scores.value().value().log10() - log10.unwrap()).abs();
                // The reference has eleven digits, even of a logarithm.
                assert!(error < 4e-8 + 5e-11 * log10.unwrap().abs(), "{case}: {error:e}");
                assert_eq!(ranking.edges.len(), list.len(), "{case}");
                for (edge, row) in ranking.edges.iter().zip(list) {
                    let node = |column: usize| row[column].as_u64().unwrap() as usize - 1;
                    let allowed = 1e-7 * list[0][2].as_f64().unwrap();
                    for found in [*edge, ranking.scores.edge(node(0), node(1))] {
                        let error = (found.relative.to_f64() - row[2].as_f64().unwrap()).abs();
                        assert!(error < allowed, "{case}, {key}: {found:?} is not {row}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_hard_networks_give_their_reference_values() {
    check("hard.json", &stored("hard"));
}

fn data() -> PathBuf {
    std::env::var_os("NETSENS_DATA").expect("NETSENS_DATA names the folder of the networks").into()
}

#[test]
#[ignore = "needs NETSENS_DATA"]
fn the_real_networks_give_their_reference_values() {
    check("data.json", &data());
}

#[test]
#[ignore = "needs NETSENS_DATA"]
fn the_real_networks_take_few_products() {
    for (file, products) in
        [("USAir97", 12), ("usroads-48", 18), ("soc-Epinions1", 38), ("Journals", 16)]
    {
        let network = Network::read(data().join(format!("{file}.mtx"))).unwrap();
        assert_eq!(
            Analysis::new(&network).scores().unwrap().diagnostics().products,
            products,
            "{file}"
        );
    }
}
