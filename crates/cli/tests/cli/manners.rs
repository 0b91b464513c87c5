//! Exit statuses, messages, pipes, files and awkward names.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::run::Folder;

#[test]
fn a_bad_file_is_named_with_its_line() {
    let banner = "%%MatrixMarket matrix coordinate real general\n";
    let folder = Folder::new()
        .with("empty.csv", "")
        .with("short.mtx", &format!("{banner}3 3 3\n1 2 1\n"))
        .with("bad.mtx", &format!("{banner}3 3 2\n1 2 1\n2 3 x\n"));
    for (file, cause) in [
        ("missing.csv", "missing.csv"),
        ("empty.csv", "empty"),
        ("short.mtx", "3"),
        ("bad.mtx", "line 4"),
    ] {
        let (out, message) = folder.run(&format!("rank {file}"), 1);
        assert!(out.is_empty() && message.contains(file) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_wrong_call_exits_with_2() {
    let calls = [
        "rank",
        "rank example:florentine --top 0",
        "rank example:florentine --beta -1",
        "rank example:florentine --tolerance nan",
        "rank example:florentine --by removal --edges absent",
        "rank example:florentine --directed --undirected",
        "plan example:florentine",
        "plan example:florentine --add 1 --remove 1",
        "plan example:florentine --add 1 -o out.graphml",
        "simplify example:florentine --keep 90",
    ];
    for call in calls {
        assert!(Folder::new().run(call, 2).1.starts_with("error:"), "{call}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let content = "a,b\nb,c\nc,a\n";
    let folder = Folder::new().with("net.csv", content).with("pairs.csv", "b,a\n");
    for out in ["./net.csv", "pairs.csv"] {
        assert!(
            folder
                .run(&format!("plan net.csv --add 1 --pairs pairs.csv -o {out}"), 1)
                .1
                .contains("input")
        );
    }
    assert_eq!(std::fs::read_to_string(folder.path("net.csv")).unwrap(), content);
    assert!(
        folder.run("simplify net.csv --keep 0.5 -o nowhere/out.csv", 1).1.contains("cannot write")
    );
}

#[test]
fn names_stay_text() {
    let folder = Folder::new()
        .with("net.csv", "source,target\n=1+1,\u{1b}[31mred\n\u{1b}[31mred,\"x,\u{9b}y\"\n");
    let (table, _) = folder.run("rank net.csv", 0);
    assert!(table.contains("[31mred") && !table.contains(['\u{1b}', '\u{9b}']), "{table}");
    let (csv, _) = folder.run("rank net.csv --format csv", 0);
    assert!(csv.contains("\n'=1+1,") && !csv.contains("\n=1+1"), "{csv}");
    assert!(!folder.run("rank net.csv --format json", 0).0.contains(['\u{1b}', '\u{9b}']));
    let folder = folder.with("ranked.csv", &csv);
    assert_eq!(folder.json("rank net.csv --pairs ranked.csv"), folder.json("rank net.csv"));
}

#[test]
fn a_closed_pipe_ends_a_stream_of_pairs_quietly() {
    let ring: String = (0..6000).map(|node| format!("{node} {}\n", (node + 1) % 6000)).collect();
    let folder = Folder::new().with("ring.txt", &ring);
    for format in ["table", "csv", "json"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netsens"));
        command
            .arg("rank")
            .arg(folder.path("ring.txt"))
            .args(["--top", "all", "--quiet", "--format", format]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{format}: {output:?}");
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let folder = Folder::new();
    let (help, _) = folder.run("--help", 0);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|&name| name != "help").collect();
    assert!(names.len() >= 7);
    for name in names {
        assert!(
            folder.run(&format!("{name} --help"), 0).0.contains(&format!("\n  netsens {name} ")),
            "{name}"
        );
    }
    assert!(folder.run("completions bash", 0).0.contains("--keep-connected"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_that_cannot_fit_in_memory_is_refused_for_every_measure() {
    let banner = "%%MatrixMarket matrix coordinate pattern general";
    let folder = Folder::new().with("big.mtx", &format!("{banner}\n15000000 15000000 1\n1 2\n"));
    for flags in ["", "--measure root", "--measure egtc", "--normalize spectral"] {
        let script = format!("ulimit -v 4000000; exec \"$0\" rank \"$1\" --threads 2 {flags}");
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_netsens")]).arg(folder.path("big.mtx"));
        let output = command.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && message.contains("memory"),
            "{flags}: {message}"
        );
    }
}
