//! `rank --method` and `compare`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::run::{Folder, assert_near, data, keys};

const METHODS: [&str; 6] =
    ["exact", "arnoldi-block", "arnoldi-difference", "lanczos-block", "lanczos-difference", "kkrs"];

fn rows<'a>(document: &'a Value, key: &str) -> &'a [Value] {
    document[key].as_array().unwrap()
}

fn path(nodes: usize, weight: f64) -> String {
    (1..nodes).map(|node| format!("n{node} n{} {weight}\n", node + 1)).collect()
}

#[test]
fn every_method_honours_the_flags_of_rank() {
    let folder = Folder::new().with("pairs.txt", "1 2\n4 3\n2 4\n");
    let methods =
        METHODS.map(|method| ("total", method)).into_iter().chain([("perron", "difference")]);
    for (measure, method) in methods {
        for flags in ["--top all --beta 0.5", "--by removal --verify", "--pairs pairs.txt --lowest"]
        {
            let call = format!("rank example:paper-3.1 --measure {measure} {flags}");
            let (expected, found) =
                (folder.json(&call), folder.json(&format!("{call} --method {method}")));
            assert_eq!((&found["method"], keys(&found)), (&method.into(), keys(&expected)));
            assert_eq!(rows(&found, "edges").len(), rows(&expected, "edges").len());
            for (found, expected) in rows(&found, "edges").iter().zip(rows(&expected, "edges")) {
                for key in ["source", "target", "after"] {
                    assert_eq!(found[key], expected[key], "{call} --method {method}");
                }
                assert_near(&found["sensitivity"], expected["sensitivity"].as_f64().unwrap(), 1e-3);
            }
        }
    }
}

#[test]
fn the_tolerance_and_the_increment_set_the_error() {
    let error = |flags: &str| {
        let document = Folder::new().json(&format!("rank example:florentine --method {flags}"));
        document["diagnostics"]["error_estimate"].as_f64().unwrap()
    };
    assert!(error("kkrs --tolerance 1e-10") < 1e-9 && error("kkrs") > 1e-7);
    assert!(error("kkrs --tolerance 0.1") > 1e-3);
    assert!(
        error("arnoldi-difference") < 1e-4 && error("arnoldi-difference --increment 0.1") > 1e-2
    );
}

#[test]
fn results_that_are_far_off_are_called_so() {
    let folder = Folder::new().with("heavy.txt", &path(12, 1000.0));
    let (out, error) = folder.run("rank heavy.txt --method arnoldi-block --quiet --format json", 0);
    let document: Value = serde_json::from_str(&out).unwrap();
    assert!(error.contains("warning: arnoldi-block is more than 1% off"), "{error}");
    assert!(document["diagnostics"]["error_estimate"].as_f64().unwrap() > 1.0);
    assert_eq!(document["edges"][0]["below_resolution"], true);
}

#[test]
fn what_a_method_cannot_do_is_an_error_with_a_way_out() {
    let folder =
        Folder::new().with("huge.txt", "a b 5000\nb a 5000\n").with("long.txt", &path(5001, 1.0));
    let cases = [
        ("rank huge.txt --method kkrs", 1, "--normalize"),
        ("compare huge.txt", 1, "--beta"),
        ("rank long.txt --method exact", 1, "--method auto"),
        ("rank example:paper-3.3 --method lanczos-block", 1, "serious breakdown"),
        ("compare example:paper-3.1 --edges absent", 1, "no pair"),
        ("rank example:florentine --method difference", 2, "--measure perron"),
        ("rank example:florentine --measure root --method kkrs", 2, "--measure total"),
        ("compare example:florentine --measure etc", 2, "--measure total"),
        ("compare example:florentine --sample 0", 2, "above 0"),
    ];
    for (call, status, words) in cases {
        let (out, error) = folder.run(call, status);
        assert!(out.is_empty() && error.contains(words), "{call}: {error}");
    }
}

#[test]
fn a_run_of_hours_is_announced_before_it_starts() {
    let folder = Folder::new().with("long.txt", &path(20_000, 1.0));
    let mut child = Command::new(env!("CARGO_BIN_EXE_netsens"))
        .args(["rank", "--undirected", "--threads", "1", "--method", "arnoldi-block"])
        .arg(folder.path("long.txt"))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let first = receiver.recv_timeout(std::time::Duration::from_secs(120));
    child.kill().and_then(|()| child.wait()).unwrap();
    let first = first.unwrap();
    assert!(first.contains("hours") && first.contains("--method auto"), "{first}");
}

#[test]
fn compare_gives_a_row_for_each_method_and_repeats_but_for_the_times() {
    let run = |flags: &str| {
        let mut document =
            Folder::new().json(&format!("compare example:florentine --sample 30 {flags}"));
        for row in document["methods"].as_array_mut().unwrap() {
            assert!(row["seconds"].take().is_f64());
        }
        document
    };
    let document = run("--seed 5 --threads 1");
    let names: Vec<_> =
        rows(&document, "methods").iter().map(|row| row["method"].clone()).collect();
    assert_eq!(names, [&METHODS[..], &["one-pass"]].concat());
    let columns = "method,mean_steps,products,seconds,median_error,max_error,failures,pairs";
    assert_eq!(keys(&document["methods"][0]), columns);
    assert_eq!(document, run("--seed 5 --threads 3"));
    assert_ne!(document["methods"], run("--seed 6")["methods"]);
    assert_eq!(run("--measure perron")["methods"][0]["method"], "difference");
    assert_eq!(rows(&run("--method kkrs,exact"), "methods").len(), 3);
}

#[test]
fn compare_counts_breakdowns_and_goes_on() {
    let document = Folder::new().json("compare example:paper-3.3");
    let (block, kkrs) = (&document["methods"][3], &document["methods"][5]);
    assert_eq!((&block["failures"], &block["max_error"]), (&56.into(), &Value::Null));
    assert_eq!(kkrs["failures"], 0);
}

#[test]
#[ignore = "needs the networks in NETSENS_DATA"]
fn compare_finds_the_papers_steps_on_usair97() {
    let call = format!(
        "compare {} --sample 2000 --method {}",
        data("USAir97.mtx"),
        METHODS[1..].join(",")
    );
    let document = Folder::new().json(&call);
    for (row, steps) in
        rows(&document, "methods").iter().zip([9.4774, 4.9942, 10.9233, 4.9941, 6.7381])
    {
        assert_near(&row["mean_steps"], steps, 0.03);
    }
}
