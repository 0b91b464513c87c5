//! Loops over long vectors: vectorized, threaded, and with the same bits for any number of threads.
//!
//! Sums run over fixed lanes and fixed blocks, so their order depends on the length alone.

use netsens_expm::scaled::{binary_exponent, times_power_of_two};
use rayon::prelude::*;

/// The entries that a loop takes at a time, so that a piece of each basis vector stays in cache.
pub(crate) const PIECE: usize = 1024;
/// The entries that make one task for a thread.
pub(crate) const BLOCK: usize = 16 * PIECE;
/// From this length on, a run of steps on two bases is worth a thread for each.
const SHARED: usize = 400;
const LANES: usize = 16;

/// Whether work on vectors of this length is worth waking other threads for.
pub(crate) fn is_long(length: usize) -> bool {
    length >= 2 * BLOCK
}

/// Runs `work` with the widest vector instructions that the processor has. Only code inlined into
/// it gains, so the closure and the loops that it calls need `#[inline(always)]`.
// The bound matters: a closure handed straight to pulp is called through a shim that is not inlined.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// `array::from_fn` for loops inside [`vectorized`]. That one is not always inlined, and then runs several
/// times as slowly.
#[inline(always)]
pub fn by_lanes<const N: usize>(entry: impl Fn(usize) -> f64) -> [f64; N] {
    let mut lanes = [0.0; N];
    for (lane, place) in lanes.iter_mut().enumerate() {
        *place = entry(lane);
    }
    lanes
}

/// Ends a pass of a loop over short rows. The compiler then vectorizes along each row, and not
/// across rows, which takes shuffles and is several times as slow.
#[inline(always)]
pub(crate) fn keep_rows_apart() {
    std::hint::black_box(());
}

/// Calls `work(first_row, block)` for each block of `BLOCK` rows of `width` entries, and returns
/// the results in order.
pub(crate) fn map_blocks<R: Send>(
    entries: &mut [f64],
    width: usize,
    work: impl Fn(usize, &mut [f64]) -> R + Sync,
) -> Vec<R> {
    let run = |(index, block)| work(index * BLOCK, block);
    if is_long(entries.len() / width) {
        entries.par_chunks_mut(BLOCK * width).enumerate().map(run).collect()
    } else {
        entries.chunks_mut(BLOCK * width).enumerate().map(run).collect()
    }
}

/// Runs both closures, at once unless their vectors are very short.
pub(crate) fn both<A: Send, B: Send>(
    length: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if length >= SHARED { rayon::join(first, second) } else { (first(), second()) }
}

#[inline(always)]
pub(crate) fn piece_dot(x: &[f64], y: &[f64]) -> f64 {
    let ((x_groups, x_rest), (y_groups, y_rest)) = (x.as_chunks::<LANES>(), y.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (x, y) in x_groups.iter().zip(y_groups) {
        sums = plus_products(sums, x, y);
    }
    let rest: f64 = x_rest.iter().zip(y_rest).map(|(x, y)| x * y).sum();
    add_lanes(sums) + rest
}

/// Sums go by value. Behind a reference the compiler keeps them in memory, and adds one at a time.
#[inline(always)]
pub(crate) fn plus_products<const N: usize>(
    sums: [f64; N],
    x: &[f64; N],
    y: &[f64; N],
) -> [f64; N] {
    by_lanes(|lane| sums[lane] + x[lane] * y[lane])
}

/// Inlined, this would lead the compiler to keep the lanes in narrow registers.
#[inline(never)]
fn add_lanes<const N: usize>(sums: [f64; N]) -> f64 {
    sums.as_chunks::<4>().0.iter().map(|[a, b, c, d]| (a + b) + (c + d)).sum()
}

/// `y += factor x`.
#[inline(always)]
pub(crate) fn piece_add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

/// `y` plus four multiples, in one pass. Four streams from memory also arrive faster than one.
#[inline(always)]
pub(crate) fn add_four_multiples(y: &mut [f64], factors: [f64; 4], x: [&[f64]; 4]) {
    let [a, b, c, d] = x.map(|x| &x[..y.len()]);
    for i in 0..y.len() {
        y[i] += (factors[0] * a[i] + factors[1] * b[i]) + (factors[2] * c[i] + factors[3] * d[i]);
    }
}

/// The inner products of `y` with four vectors, in one pass.
#[inline(always)]
pub(crate) fn four_dots(x: [&[f64]; 4], y: &[f64]) -> [f64; 4] {
    const WIDTH: usize = LANES / 2;
    let (groups, rest) = y.as_chunks::<WIDTH>();
    let [a, b, c, d] = x.map(|x| x.as_chunks::<WIDTH>().0);
    let [mut p, mut q, mut r, mut s] = [[0.0; WIDTH]; 4];
    for ((((y, a), b), c), d) in groups.iter().zip(a).zip(b).zip(c).zip(d) {
        (p, q) = (plus_products(p, a, y), plus_products(q, b, y));
        (r, s) = (plus_products(r, c, y), plus_products(s, d, y));
    }
    let sums = [add_lanes(p), add_lanes(q), add_lanes(r), add_lanes(s)];
    let tail =
        |x: &[f64]| x[y.len() - rest.len()..].iter().zip(rest).map(|(x, y)| x * y).sum::<f64>();
    std::array::from_fn(|index| sums[index] + tail(x[index]))
}

/// The largest magnitude, which is not finite if any entry is not.
#[inline(always)]
pub(crate) fn piece_peak(x: &[f64]) -> f64 {
    // The bits of magnitudes order as the numbers do, and an integer maximum vectorizes.
    f64::from_bits(x.iter().map(|x| x.abs().to_bits() as i64).fold(0, i64::max) as u64)
}

/// Whether a sum of squares lost nothing to overflow or underflow.
pub(crate) fn is_safe_square(square: f64) -> bool {
    (1e-200..1e200).contains(&square)
}

/// A power of two near the largest magnitude, by which a vector can be divided without rounding.
pub(crate) fn binary_scale(x: &[f64]) -> f64 {
    let largest = piece_peak(x);
    // The reciprocal must be finite too.
    let exponent = binary_exponent(largest).clamp(-1000, 1000);
    if largest.is_finite() { times_power_of_two(1.0, exponent) } else { largest }
}

/// Multiplies by `factor`, and returns the largest magnitude after that.
pub(crate) fn scale(x: &mut [f64], factor: f64) -> f64 {
    let peaks = map_blocks(x, 1, |_, block| {
        vectorized(
            #[inline(always)]
            || {
                block.iter_mut().for_each(|x| *x *= factor);
                piece_peak(block)
            },
        )
    });
    piece_peak(&peaks)
}

/// Runs `work` on one of rayon's threads if its vectors are long enough to be shared out. From
/// outside the pool, each of its parallel loops would put the caller to sleep and wake it again.
pub(crate) fn in_pool<R: Send>(length: usize, work: impl FnOnce() -> R + Send) -> R {
    if length >= SHARED { rayon::scope(|_| work()) } else { work() }
}

/// Writes a nonzero `x` as `mantissa 2^exponent`, with a mantissa near 1.
pub(crate) fn split(x: f64) -> (f64, i64) {
    let exponent = binary_exponent(x);
    (times_power_of_two(x, -exponent), exponent)
}

/// Entries between 0.5 and 1.5, with no symmetry that an operator is likely to share. Each `draw`
/// gives other ones.
pub(crate) fn irregular(length: usize, draw: usize) -> Vec<f64> {
    let entry = |index: u64| {
        let mixed = (index + (draw * length) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        0.5 + (mixed >> 32) as f64 / 2_f64.powi(32)
    };
    (1..=length as u64).map(entry).collect()
}
