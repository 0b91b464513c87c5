//! The page of `netsens report` in headless Chromium.

use std::time::Duration;

use assert_cmd::Command;
use serde_json::{Value, json};

use crate::report::{ODD_NAMES, page};
use crate::run::Folder;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync \
    --enable-logging=stderr --window-size=1000,800 --dump-dom";

/// Chromium's sandbox refuses to run as root.
fn is_root() -> bool {
    std::process::Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}

/// Opens the page with `browser.js` appended. Gives what that saw, and the console's messages.
fn open(page: &str) -> (Value, Vec<String>) {
    let driven = format!("{page}<script>{}</script>", include_str!("browser.js"));
    let folder = Folder::new().with("driven.html", &driven);
    let output = Command::new("chromium")
        .args(FLAGS.split_whitespace().chain(is_root().then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(folder.path("driven.html"))
        .timeout(Duration::from_secs(120))
        .output()
        .expect("chromium is on the PATH");
    let [dom, log] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let (_, seen) = dom.rsplit_once("<!--seen ").unwrap_or_else(|| panic!("no result: {log}"));
    let console = log.lines().filter(|line| line.contains(":CONSOLE")).map(String::from);
    (serde_json::from_str(seen.split("-->").next().unwrap()).unwrap(), console.collect())
}

#[test]
#[ignore = "needs Chromium"]
fn a_click_sorts_by_value_even_past_f64() {
    // Lone edges, whose scores 2 exp(w) are in the order of their weights, but not as text.
    let edges = "source,target,weight\nn9,a,1002\nn10,b,1000\nn2,c,1001\n";
    let (seen, console) =
        open(&page(&Folder::new().with("net.csv", edges), "net.csv --undirected"));
    assert_eq!(console, [""; 0]);
    assert_eq!(seen["loaded"], json!(["n9", "n2", "n10"]));
    assert_eq!(seen["byScore"], json!(["ascending", "n10", "n2", "n9"]));
    assert_eq!(seen["again"], json!(["descending", "n9", "n2", "n10"]));
    assert_eq!(seen["byName"], json!(["ascending", "n2", "n9", "n10"]));
    assert_eq!(seen["takesFocus"], true);
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_loads_silently_and_requests_nothing() {
    let page = page(&Folder::new().with("net.csv", ODD_NAMES), "net.csv --directed");
    let (seen, console) = open(&page);
    assert_eq!(console, [""; 0]);
    assert_eq!(seen["requests"], 0);
    assert!(seen["loaded"].as_array().unwrap().contains(&json!("</script><img src=x>")));

    // The same checks notice a page that does ask for a file, or whose script fails.
    let (seen, console) = open(&format!("{page}<img src=absent.png><script>broken()</script>"));
    assert_ne!(seen["requests"], 0);
    for message in ["absent.png", "broken is not defined"] {
        assert!(console.iter().any(|line| line.contains(message)), "{console:?}");
    }
}
