//! Direction, repeats, self-loops, components and labels.

use netsens_graph::Direction::{Directed, Undirected};
use netsens_graph::{Format, Network, Reader};

use crate::{ERROR, check, edges, names, temporary};

#[test]
fn direction() {
    let symmetric = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n";
    check(
        &Reader::new(),
        &[
            ("a b 2\nb a 2\n", "a-b:2", ""),
            ("a b 2\nb a 3\n", "a>b:2 b>a:3", ""),
            ("# Directed graph\na b\nb a\n", "a-b", ""),
            ("a b\nb c\n", "a>b b>c", "give --undirected"),
        ],
    );
    for file in ["a b\nb a\nb c\n", "% asym unweighted\n1 2\n"] {
        assert_eq!(Reader::new().read(file.as_bytes(), "file").unwrap().notes, []);
    }
    check(
        &Reader::new().direction(Directed),
        &[
            ("a b\nb a\n", "a>b b>a", ""),
            ("% sym unweighted\n1 2\n", "1>2", ""),
            (symmetric, "1>2 2>1", ""),
        ],
    );
    check(
        &Reader::new().direction(Undirected),
        &[
            ("a b 2\nb a 2\nc b 1\n", "a-b:2 b-c", ""),
            ("a b 2\nb a 3\n", "a-b:5", "added up"),
            ("from,to,type\na,b,Directed\n", "a-b", ""),
        ],
    );
}

#[test]
fn repeats_loops_and_zeros() {
    check(
        &Reader::new(),
        &[
            (
                "a b 1\na b 1\n",
                "a>b:2",
                "1 pair is listed more than once; the weights were added up",
            ),
            ("a b\na b\n", "a>b", "counts once"),
            ("a a 2\na b 1\n", "a>a:2 a>b", "--drop-self-loops"),
            ("a b 0\n", ERROR, "no edges with a weight above 0"),
            ("# nothing\n\n", ERROR, "no edges"),
        ],
    );
    check(
        &Reader::new().drop_self_loops(true),
        &[("a a 2\na b 1\n", "a>b", ""), ("a a\n", ERROR, "self-loops")],
    );
    check(
        &Reader::new().unweighted(true),
        &[("a b -2\na b x\nb c 0\nd d 0\n", "a>b b>c", "turns into 1")],
    );
    let network = Reader::new().read(&b"a b 1\nc d 0\n"[..], "file").unwrap().network;
    assert_eq!(names(&network), ["a", "b", "c", "d"]);
}

#[test]
fn random_lists_agree_with_a_dense_matrix() {
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (nodes, weighted, directed) = (rng.usize(1..7), rng.bool(), rng.bool());
        let mut sums = vec![vec![0.0_f64; nodes]; nodes];
        let mut file = String::new();
        for _ in 0..rng.usize(1..20) {
            let (source, target, weight) = (rng.usize(..nodes), rng.usize(..nodes), rng.u8(1..4));
            sums[source][target] += f64::from(weight);
            file += &format!("{source} {target} {weight}\n");
        }
        let reader = Reader::new().format(Format::Edges).unweighted(!weighted);
        let reader = reader.direction(if directed { Directed } else { Undirected });
        let network = reader.read(file.as_bytes(), "file").unwrap().network;
        for (i, j) in (0..nodes).flat_map(|i| (0..nodes).map(move |j| (i, j))) {
            let (there, back) = (sums[i][j], sums[j][i]);
            let sum = if directed || there == back { there } else { there + back };
            let ends = network.find(&i.to_string()).zip(network.find(&j.to_string()));
            let found = ends.map_or(0.0, |(source, target)| network.weight(source, target));
            assert_eq!(found, if weighted { sum } else { sum.min(1.0) }, "seed {seed}");
        }
    }
}

#[test]
fn largest_component() {
    check(
        &Reader::new().largest_component(true),
        &[
            ("a b\nb c\nc d\nd b\nd e\n", "b>c c>d d>b", "3 of 5 nodes"),
            ("a b\nb c\n", ERROR, "no cycle"),
        ],
    );
}

#[test]
fn labels() {
    let labels = temporary("\u{feff}x\r\n\"y, z\"\r\n w \r\n\r\n");
    let market =
        |size| format!("%%MatrixMarket matrix coordinate pattern general\n{size} {size} 1\n1 2\n");
    check(
        &Reader::new().labels(&labels),
        &[
            (&*market(3), "x>y, z", ""),
            ("3 1\n", "w>x", ""),
            ("2 0\n", "w>x", ""),
            ("*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n1 3\n", "x>w", ""),
            (&market(4), ERROR, "3 labels for 4 nodes"),
            ("1 2\n", ERROR, "3 labels for 2 nodes"),
            ("1 2\n2 9\n9 1\n", ERROR, "3 labels for 9 nodes"),
            ("a b\n", ERROR, "--labels is for numbered nodes"),
        ],
    );
    let error = Reader::new().labels("no-labels").read(&b"1 2\n"[..], "file").unwrap_err();
    assert_eq!(error.file(), "no-labels");
}

#[test]
fn examples_take_options() {
    for name in Network::example_names() {
        let (read, built) = (Reader::new().example(name).unwrap(), Network::example(name).unwrap());
        assert_eq!((edges(&read.network), read.notes), (edges(&built), Vec::new()));
    }
    let reader = Reader::new().unweighted(true).direction(Undirected);
    assert_eq!(edges(&reader.example("paper-3.1").unwrap().network), "1-2 1-3 1-4 2-3 2-4 3-4");
    assert!(reader.example("atlantis").unwrap_err().to_string().contains("florentine"));
}
