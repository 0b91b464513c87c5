//! The fast route: projection on Krylov spaces.

use netsens_graph::{Adjacency, memory_limit};
use netsens_krylov::vector::dot;
use netsens_krylov::{
    Action, Cancellable, Exponential, FnOp, LinOp, Report, TransposeOp, Transposed,
};

use super::{TRUSTED, half_and_start, is_joined, no_walks, without_dead_ends};
use crate::results::summation_error;
use crate::{
    Derivatives, Diagnostics, End, Error, Estimate, LowRank, NodeValues, ThinFactors, Walks, Wide,
};

/// The length of the vectors times the square of their number that takes about a minute.
const ORTHOGONALIZATION_WORK: f64 = 1e11;

/// Runs `solve` with bases that have `length` entries in each step, as large as time allows. Free
/// memory may end the run sooner, which is an error and never another way to the result.
fn within_limits<T>(
    walks: &Walks<'_>,
    length: usize,
    solve: impl FnOnce(Exponential) -> Result<T, netsens_krylov::Error>,
) -> Result<T, Error> {
    let (matrix_bytes, step_bytes) = (Adjacency::bytes(walks.network), 8 * length.max(1) as u64);
    let by_time = (ORTHOGONALIZATION_WORK / length as f64).sqrt().max(80.0) as u64;
    let by_time = by_time.min(walks.thresholds.krylov_basis as u64);
    // A quarter is left for the result.
    let needed = matrix_bytes + by_time * step_bytes / 3 * 4;
    let available = memory_limit(needed);
    let by_memory = (available.saturating_sub(matrix_bytes) / step_bytes / 4 * 3).max(2);
    let options = Exponential::new().time(walks.beta).tolerance(walks.tolerance);
    let result = solve(options.max_restarts(0).max_basis(by_time.min(by_memory) as usize));
    walks.check_cancelled()?;
    result.map_err(|error| match error {
        netsens_krylov::Error::NotConverged { .. } if by_memory < by_time => {
            Error::Memory { needed, available }
        }
        error => error.into(),
    })
}

fn diagnostics(symmetric: bool, report: Report) -> Diagnostics {
    let method = if symmetric { "lanczos" } else { "arnoldi" };
    Diagnostics::new(method, report.steps, report.products, report.error_estimate)
}

pub(super) fn gradient(walks: &Walks<'_>) -> Result<Derivatives<ThinFactors>, Error> {
    let (network, nodes) = (walks.network, walks.network.node_count());
    let length = if walks.is_symmetric() { nodes } else { 2 * nodes };
    let (senders, receivers) = (&*walks.start(End::Arriving), &*walks.start(End::Leaving));
    let adjacency = Adjacency::new(network);
    let (longest_sum, operator) =
        (adjacency.longest_sum(), Cancellable::new(adjacency, walks.cancel));
    let gradient = within_limits(walks, length, move |options| {
        options.gradient(&operator, senders, receivers)
    })?;
    let mut diagnostics = diagnostics(!network.is_directed(), gradient.report());
    let value = Wide::shifted(gradient.value().0, gradient.value().1);
    let (mut scale, scale_error) =
        (Wide::shifted(1.0, gradient.exponent()), gradient.scale_error());
    let rank = gradient.rank();
    let (left, right) = gradient.into_factors();
    let factors = LowRank::new(left, right, rank);

    let resolution = Wide::from(factors.size()) * diagnostics.error_estimate.into();
    if walks.has_sides() && !is_joined(walks) {
        let (entries, ratio_error) = (ThinFactors::Plain(factors), scale_error);
        return Ok(Derivatives {
            value: no_walks(),
            entries,
            scale,
            resolution,
            ratio_error,
            diagnostics,
        });
    }
    // The trace of the gradient is the derivative along the identity, β (C + uᵀ v).
    let trace = dot(factors.left.entries(), factors.right.entries());
    let fit =
        (value + Wide::from(dot(senders, receivers))) * walks.beta.into() / (scale * trace.into());
    let spread = (factors.size() / trace.abs()).max(1.0);
    let mut ratio_error = (fit - Wide::ONE).abs().to_f64();
    if scale_error > TRUSTED / 10.0 {
        // So large an exponential has few right digits, but the trace restores the ratios to it.
        scale = scale * fit;
        ratio_error = diagnostics.error_estimate * spread;
    }
    if walks.has_sides() {
        // Between far sides the value is tiny beside the gradient, whose error it shares.
        ratio_error += (resolution * scale / (value.abs() * walks.beta.into())).to_f64();
    }
    let trusted = TRUSTED.max(100.0 * walks.tolerance);
    if !(ratio_error <= trusted && value > Wide::ZERO && fit > Wide::ZERO) {
        return Err(Error::Inconsistent { mismatch: ratio_error });
    }
    diagnostics.error_estimate += ratio_error;
    let error = scale_error.max(summation_error(longest_sum, value)) + ratio_error;
    let (value, entries) = (Estimate::relative(value, error), ThinFactors::Plain(factors));
    Ok(Derivatives { value, entries, scale, resolution, ratio_error, diagnostics })
}

pub(super) fn action(walks: &Walks<'_>, end: End, start: &[f64]) -> Result<NodeValues, Error> {
    let adjacency = Adjacency::new(walks.network);
    let operator = Cancellable::new(&adjacency, walks.cancel);
    let action = within_limits(walks, start.len(), |options| match end {
        End::Leaving => options.exp0(&operator, start),
        End::Arriving => options.exp0(&Transposed::new(&operator), start),
    })?;
    Ok(node_values(&adjacency, &action, adjacency.is_symmetric()))
}

pub(super) fn hub_and_authority(walks: &Walks<'_>) -> Result<[NodeValues; 2], Error> {
    let (network, nodes) = (walks.network, walks.network.node_count());
    let adjacency = Adjacency::new(network);
    let bipartite = FnOp::new(2 * nodes, |x, y| {
        // Each Lanczos vector lies in one half, so one product a step is enough.
        let ((hubs, authorities), is_used) =
            (x.split_at(nodes), |x: &[f64]| x.iter().any(|&x| x != 0.0));
        y.fill(0.0);
        if is_used(authorities) {
            adjacency.apply(authorities, &mut y[..nodes]);
        }
        if is_used(hubs) {
            adjacency.apply_transpose(hubs, &mut y[nodes..]);
        }
    })
    .symmetric();
    let bipartite = Cancellable::new(bipartite, walks.cancel);
    let odd_walks = |end: End| -> Result<NodeValues, Error> {
        let (half, start) = half_and_start(end, nodes);
        let action = within_limits(walks, 2 * nodes, |options| options.exp0(&bipartite, &start))?;
        let mut values = node_values(&adjacency, &action, true);
        values.entries = values.entries[half].to_vec();
        Ok(without_dead_ends(values, network, end))
    };
    let hubs = odd_walks(End::Leaving)?;
    Ok(if network.is_directed() { [hubs, odd_walks(End::Arriving)?] } else { hubs.for_both_ends() })
}

fn node_values(adjacency: &Adjacency, action: &Action, symmetric: bool) -> NodeValues {
    let scale = Wide::shifted(1.0, action.exponent());
    let rounding = summation_error(adjacency.longest_sum(), scale);
    let diagnostics = diagnostics(symmetric, action.report());
    NodeValues::normwise(action.entries(), scale, diagnostics, action.scale_error().max(rounding))
}
