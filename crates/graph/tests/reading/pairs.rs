//! Finding nodes by name, and lists of pairs.

use netsens_graph::{Direction, Network};

use crate::temporary;

fn named(names: &[&str]) -> Network {
    let network = Network::from_edges(names.len(), Direction::Directed, []).unwrap();
    network.with_names(names.iter().copied()).unwrap()
}

fn pairs(network: &Network, file: &str) -> Result<Vec<(usize, usize)>, String> {
    network.read_pairs(temporary(file)).map_err(|error| error.to_string())
}

#[test]
fn find() {
    let numbered = Network::example("paper-3.1").unwrap();
    assert_eq!(
        ["1", "4", "0", "5", "01", "+1"].map(|name| numbered.find(name)),
        [Some(0), Some(3), None, None, None, None]
    );
    assert_eq!(["b", "B"].map(|name| named(&["a", "b"]).find(name)), [Some(1), None]);
}

#[test]
fn lists_with_and_without_a_header() {
    let network = named(&["Ann", "=B", "C, D", "#e", "from", "to"]);
    for (file, expected) in [
        (
            "source,target,weight,sensitivity,relative\nAnn,'=B,0,3.1e+21158,1\n#e,\"C, D\",0,,1\n",
            &[(0, 1), (3, 2)][..],
        ),
        ("Target\tSource\nAnn\tC, D\n", &[(2, 0)]),
        ("Leaves;Lands\nAnn;to\n", &[(0, 5)]),
        ("# chosen\nAnn =B\n=B Ann 7\n", &[(0, 1), (1, 0)]),
        ("from,to\nAnn,to\n", &[(4, 5), (0, 5)]),
        ("#e,Ann\n", &[(3, 0)]),
    ] {
        assert_eq!(pairs(&network, file).as_deref(), Ok(expected), "{file}");
    }
    let numbered = Network::example("paper-3.1").unwrap();
    assert_eq!(pairs(&numbered, "1 2\n4 3\n"), Ok(vec![(0, 1), (3, 2)]));
    assert_eq!(pairs(&numbered, "i,j\n1,2\n"), Ok(vec![(0, 1)]));
}

#[test]
fn faults() {
    let network = named(&["a", "b", "twin", "twin"]);
    for (file, part) in [
        ("a,b\na,z\n", "line 2: the network has no node named 'z'"),
        ("a,z\na,b\n", "line 1: the network has no node named 'z'"),
        ("a twin\n", "several nodes named 'twin'"),
        ("a b\na\n", "line 2: expected 2 fields"),
        ("source,target\n", "no pairs"),
        ("", "no pairs"),
    ] {
        let message = pairs(&network, file).unwrap_err();
        assert!(message.contains(part), "{message}");
    }
}
