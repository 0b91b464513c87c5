//! The built-in networks.

use crate::Direction::{Directed, Undirected};
use crate::{Direction, Error, Network};

type Build = fn() -> Result<Network, Error>;

const EXAMPLES: [(&str, Build); 6] = [
    ("florentine", florentine),
    ("paper-3.1", weighted_complete),
    ("paper-3.2", || {
        let targets: [&[usize]; 8] =
            [&[5, 7, 8], &[1, 8], &[1, 6], &[5, 7], &[3], &[5, 7], &[4, 5], &[4, 5, 7]];
        from_targets(Directed, &targets)
    }),
    ("paper-3.3", || from_targets(Directed, &[&[2], &[3], &[4], &[5], &[6], &[7], &[8], &[]])),
    ("paper-3.4", || from_targets(Undirected, &[&[2], &[3], &[4], &[5], &[6], &[7], &[8], &[1]])),
    ("paper-3.5", || {
        let targets: [&[usize]; 7] =
            [&[2, 4], &[1, 3, 5, 7], &[4, 5, 7], &[], &[1, 2, 6, 7], &[2, 3, 4], &[2, 3, 6]];
        from_targets(Directed, &targets)
    }),
];

impl Network {
    /// A built-in network.
    ///
    /// `florentine` is the 20 marriage ties among 15 families of Renaissance Florence, from
    /// J. Padgett and C. Ansell, American Journal of Sociology 98 (1993). `paper-3.1` to
    /// `paper-3.5` are the examples of O. De la Cruz Cabrera, J. Jin, S. Noschese and L. Reichel,
    /// "Communication in complex networks", Applied Numerical Mathematics 172 (2022), 186-205.
    ///
    /// # Errors
    /// If no example has this name.
    pub fn example(name: &str) -> Result<Self, Error> {
        let found = EXAMPLES.iter().find(|example| example.0 == name);
        found.ok_or_else(|| Error::UnknownExample { name: name.to_owned() })?.1()
    }

    /// The names that [`Network::example`] knows.
    pub fn example_names() -> impl Iterator<Item = &'static str> {
        EXAMPLES.iter().map(|example| example.0)
    }
}

/// An unweighted network from each node's targets, numbered from 1.
fn from_targets(direction: Direction, targets: &[&[usize]]) -> Result<Network, Error> {
    let edges = targets
        .iter()
        .enumerate()
        .flat_map(|(source, row)| row.iter().map(move |target| (source, target - 1, 1.0)));
    Network::from_edges(targets.len(), direction, edges)
}

fn weighted_complete() -> Result<Network, Error> {
    let matrix = [[0, 2, 4, 2], [5, 0, 1, 1], [5, 4, 0, 5], [3, 4, 3, 0]];
    let edges = (0..4).flat_map(|i| (0..4).map(move |j| (i, j, f64::from(matrix[i][j]))));
    Network::from_edges(4, Directed, edges)
}

fn florentine() -> Result<Network, Error> {
    let families: [(&str, &[usize]); 15] = [
        ("Acciaiuoli", &[9]),
        ("Albizzi", &[6, 7, 9]),
        ("Barbadori", &[5, 9]),
        ("Bischeri", &[7, 11, 14]),
        ("Castellani", &[11, 14]),
        ("Ginori", &[]),
        ("Guadagni", &[8, 15]),
        ("Lamberteschi", &[]),
        ("Medici", &[12, 13, 15]),
        ("Pazzi", &[13]),
        ("Peruzzi", &[14]),
        ("Ridolfi", &[14, 15]),
        ("Salviati", &[]),
        ("Strozzi", &[]),
        ("Tornabuoni", &[]),
    ];
    from_targets(Undirected, &families.map(|family| family.1))?
        .with_names(families.map(|family| family.0))
}
