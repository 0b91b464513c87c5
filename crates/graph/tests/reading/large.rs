//! Files of many blocks, which are streamed and parsed on several threads.

use std::collections::BTreeMap;

use netsens_graph::{Direction, Edge, Reader};

#[test]
fn a_long_file_gives_the_same_network_on_any_number_of_threads() {
    let (nodes, entries) = (5000, 300_000);
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut body, mut sums) = (String::new(), BTreeMap::new());
    for _ in 0..entries {
        let (source, target, weight) = (rng.usize(..nodes), rng.usize(..nodes), rng.f64());
        *sums.entry((source, target)).or_insert(0.0) += weight;
        body += &format!("{} {} {weight:.25}\n", source + 1, target + 1);
    }
    let expected: Vec<Edge> =
        sums.into_iter().map(|((source, target), sum)| (source, target, sum)).collect();
    let market =
        format!("%%MatrixMarket matrix coordinate real general\n{nodes} {nodes} {entries}\n{body}");
    for (threads, file) in [(1, &market), (3, &market), (2, &body)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let network = pool.install(|| Reader::new().read(file.as_bytes(), "file")).unwrap().network;
        assert!(network.edges().eq(expected.iter().copied()));
    }

    // The first fault is the one reported, whichever thread finds it.
    let mut lines: Vec<&str> = market.lines().collect();
    (lines[200_000], lines[210_000]) = ("1 2 x", "0 0 0");
    assert_eq!(
        Reader::new().read(lines.join("\n").as_bytes(), "file").unwrap_err().line(),
        Some(200_001)
    );
}

#[test]
fn a_table_larger_than_the_sample_is_still_a_matrix() {
    let nodes = 400;
    let cells = |row: usize| {
        (0..nodes).map(move |column| if column == (row + 1) % nodes { "2.5" } else { "0.0" })
    };
    let rows: Vec<String> =
        (0..nodes).map(|row| cells(row).collect::<Vec<_>>().join(",")).collect();
    let numbers = (0..nodes).map(|node| node.to_string()).collect::<Vec<_>>().join(",");
    let named: String =
        rows.iter().enumerate().map(|(node, row)| format!("{node},{row}\n")).collect();
    let plain = rows.join("\n");
    for file in [&plain, &format!("{numbers}\n{plain}"), &format!(",{numbers}\n{named}"), &named] {
        let network = Reader::new().read(file.as_bytes(), "file").unwrap().network;
        assert_eq!(network.direction(), Direction::Directed);
        assert!(network.edges().eq((0..nodes).map(|node| (node, (node + 1) % nodes, 2.5))));
    }
    let error = Reader::new().read(rows[1..].join("\n").as_bytes(), "file").unwrap_err();
    assert!(error.to_string().contains("399 x 400 is not square"), "{error}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_count_past_the_memory_is_refused_before_the_entries_are_read() {
    let file = format!(
        "%%MatrixMarket matrix coordinate pattern general\n9 9 {}\n{}",
        1_u64 << 50,
        "1 2\n".repeat(100_000)
    );
    let error = Reader::new().read(file.as_bytes(), "file").unwrap_err();
    assert!(
        error.to_string().contains("line 2: the network is above the limit on memory"),
        "{error}"
    );
}
