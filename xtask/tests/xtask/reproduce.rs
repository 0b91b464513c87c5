//! `cargo xtask reproduce`.

use std::net::TcpListener;
use std::process::Command;

use tempfile::TempDir;

struct Run {
    folder: TempDir,
    status: Option<i32>,
    error: String,
}

impl Run {
    fn new(folder: TempDir, arguments: &[&str]) -> Self {
        let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
            .env_clear()
            .current_dir(folder.path())
            .args(["reproduce", "--out", "out", "--mirror", &format!("http://{closed}")])
            .args(arguments)
            .output()
            .unwrap();
        Self {
            folder,
            status: output.status.code(),
            error: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn passing(arguments: &[&str]) -> Self {
        let run = Self::new(TempDir::new().unwrap(), arguments);
        assert_eq!(run.status, Some(0), "{}", run.error);
        run
    }

    fn file(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join("out").join(name)).unwrap()
    }
}

#[test]
fn the_small_examples_agree_with_the_paper_and_need_no_data() {
    let items = "spr-matrix,table-1,example-3.2,table-2,example-3.3,example-3.4,table-3";
    let run = Run::passing(&["--only", items]);
    assert_eq!(run.error, "");
    assert!(run.file("report.md").contains("agreeing: 148, known misprints: 11, mismatches: 0"));
    assert!(run.file("table-1.csv").lines().nth(1).unwrap().starts_with("1,\"(1, 3)\",22614."));
}

#[test]
fn with_no_connection_a_stand_in_is_named_in_every_output_and_judged_in_none() {
    let run = Run::passing(&["--only", "table-5,table-6,figure-7"]);
    assert!(run.error.contains("pass that folder as --data"), "{}", run.error);
    for name in ["table-5.csv", "table-6.csv", "figure-7.csv"] {
        assert!(run.file(name).lines().skip(1).all(|row| row.ends_with(",stand-in for USAir97")));
    }
    assert_eq!(run.file("figure-7.csv").lines().count(), 1 + 5 * 2000);
    assert!(run.file("figure-7.svg").contains("stand-in for USAir97"));
    let report = run.file("report.md");
    assert!(report.contains("agreeing: 0, known misprints: 0, mismatches: 0"));
    assert!(
        report.contains("**Stand-in.**") && report.contains("scaled up from 2000 of 54946 pairs")
    );
}

#[test]
fn a_wrong_network_or_a_missing_folder_is_an_error() {
    for (data, words) in [(".", "is not the paper's USAir97"), ("nowhere", "does not exist")] {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("USAir97.mtx"), "1 2\n2 3\n").unwrap();
        let run = Run::new(folder, &["--data", data, "--only", "table-4"]);
        assert!(run.status == Some(1) && run.error.contains(words), "{}", run.error);
    }
}

#[test]
#[ignore = "needs the networks in NETSENS_DATA"]
fn a_mismatch_is_marked_and_fails_the_run() {
    let (folder, data) = (TempDir::new().unwrap(), std::env::var("NETSENS_DATA").unwrap());
    std::fs::copy(format!("{data}/Air500.mtx"), folder.path().join("Air500.mtx")).unwrap();
    let labels = std::fs::read_to_string(format!("{data}/Air500.labels")).unwrap();
    std::fs::write(folder.path().join("Air500.labels"), labels.replace("JFK", "Idlewild")).unwrap();
    let run = Run::new(folder, &["--data", ".", "--only", "table-10"]);
    assert_eq!(run.status, Some(1));
    assert!(run.file("report.md").contains("| 224 | Idlewild [JFK: **MISMATCH**] |"));
}
