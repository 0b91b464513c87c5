//! Runs the binary in a folder of its own.

use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn with(self, name: &str, content: &str) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command with these space-separated arguments.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netsens"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Standard output and standard error of a run that must end with this status.
    pub(crate) fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, error] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "netsens {arguments}: {error}");
        (out, error)
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --format json"), 0).0).unwrap()
    }
}

pub(crate) fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let error = (found.as_f64().unwrap() / expected - 1.0).abs();
    assert!(error <= tolerance, "{found} is not {expected}");
}

pub(crate) fn keys(object: &Value) -> String {
    object.as_object().unwrap().keys().map(String::as_str).collect::<Vec<_>>().join(",")
}

/// A real network's path.
pub(crate) fn data(name: &str) -> String {
    let folder =
        std::env::var_os("NETSENS_DATA").expect("NETSENS_DATA names the folder of the networks");
    std::path::absolute(folder).unwrap().join(name).display().to_string()
}
