//! The diagonal of `exp0(B)`, node by node: by Gauss-Radau quadrature if `B` is symmetric, and else
//! by the series. Both give bounds.

use netsens_krylov::vector::vectorized;
use netsens_krylov::{GaussRadau, RoughColumns};

use super::ball::Ball;
use super::{BlockSeries, Resolved, SeriesRows, each_block, in_neighborhoods};
use crate::cost::{self, LANES};
use crate::power_norms::{PowerNorms, weight_range};
use crate::{Certainty, Error, Estimate, Walks};

/// Quadrature squares the weights and their products along a walk, which must stay inside `f64`.
const LIGHTEST: f64 = 1e-100;

pub(crate) fn suits_quadrature(walks: &Walks<'_>) -> bool {
    !walks.network.is_directed() && weight_range(walks.network).0 * walks.beta > LIGHTEST
}

/// The time for the entry of one node. The norms must [fit](PowerNorms::fits_f64).
pub(crate) fn diagonal_cost(walks: &Walks<'_>, norms: &PowerNorms) -> f64 {
    let terms = norms.terms(walks.tolerance);
    let lanczos_steps = (terms / 2).min(6 + (1.4 * norms.rate().sqrt()) as usize);
    cost::sweep(walks.network, if suits_quadrature(walks) { lanczos_steps } else { terms })
}

/// The entries of these nodes, each accurate relative to itself.
pub(crate) fn diagonal(
    walks: &Walks<'_>,
    norms: &PowerNorms,
    nodes: &[usize],
) -> Result<Vec<Estimate>, Error> {
    let network = walks.network;
    let mut seeds = in_neighborhoods(network, nodes);
    let found = if suits_quadrature(walks) {
        let block =
            |ball: &mut _, seeds: &mut [_]| by_quadrature(walks, norms.rate(), ball, seeds, None);
        each_block(walks, &mut seeds, || Ball::new(network), block)?
    } else {
        let series = BlockSeries::new(walks, norms, Resolved::Diagonal);
        let block = |rows: &mut SeriesRows, seeds: &mut [usize]| {
            let error = series.run(walks, seeds, rows)?.error;
            let entry =
                |lane| Estimate::new(rows.diagonal(lane).into(), rows.errors()[lane].into(), error);
            Ok((0..seeds.len()).map(entry).collect())
        };
        each_block(walks, &mut seeds, || SeriesRows::new(network), block)?
    };
    let (found, mut places) = (found.concat(), vec![0; network.node_count()]);
    seeds.iter().enumerate().for_each(|(place, &node)| places[node] = place);
    Ok(nodes.iter().map(|&node| found[places[node]].with_certainty(Certainty::Bound)).collect())
}

/// The entries of up to [`LANES`] seeds, and in `columns` their whole rows with about half the digits, by
/// the places of the `ball`. The network must [suit quadrature](suits_quadrature), and `root` bound the
/// spectral radius of `B`.
pub(crate) fn by_quadrature(
    walks: &Walks<'_>,
    root: f64,
    ball: &mut Ball,
    seeds: &[usize],
    columns: Option<&mut RoughColumns<LANES>>,
) -> Result<Vec<Estimate>, Error> {
    let nodes = walks.network.node_count() as f64;
    let tolerance = (walks.tolerance / 2.0).max(8.0 * f64::EPSILON * (2.0 + root));
    let rounding = f64::EPSILON * (8.0 + nodes.sqrt().min(8.0 * root)) * (2.0 + root);
    ball.restart(seeds);
    (0..seeds.len()).for_each(|place| ball.open(place));
    let product = |x: &[[f64; LANES]], y: &mut Vec<[f64; LANES]>| {
        vectorized(
            #[inline(always)]
            || ball.multiply(walks.beta, x, y),
        );
        walks.check_cancelled().map_err(|_| netsens_krylov::Error::Cancelled)
    };
    let rules = GaussRadau::new(root, tolerance)?;
    let [lower, upper] = match columns {
        Some(columns) => rules.diagonal_and_columns(seeds.len(), product, columns)?,
        None => rules.diagonal(seeds.len(), product)?,
    };
    let entry = |lane: usize| {
        Estimate::new(lower[lane].into(), (upper[lane] - lower[lane]).abs().into(), rounding)
    };
    Ok((0..seeds.len()).map(entry).collect())
}
