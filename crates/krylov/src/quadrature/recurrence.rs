//! Lanczos's recurrence from several unit vectors at once.

use crate::kernels::{by_lanes, keep_rows_apart, plus_products};

/// The rows that stay in the fastest cache from one loop to the next.
pub(super) const PIECE: usize = 64;

/// The last two Lanczos vectors of `N` recurrences, row by row. They are stored without their scale.
#[derive(Debug, Clone)]
pub(super) struct Recurrences<const N: usize> {
    previous: Vec<[f64; N]>,
    pub(super) current: Vec<[f64; N]>,
    /// The product with `current`, which the caller fills in before each step.
    pub(super) image: Vec<[f64; N]>,
    /// What makes `current` a unit vector, and the multiple of `previous` to take from its image.
    scale: [f64; N],
    coupling: [f64; N],
}

impl<const N: usize> Recurrences<N> {
    pub(super) fn new() -> Self {
        let (previous, current, image) = Default::default();
        Self { previous, current, image, scale: [1.0; N], coupling: [0.0; N] }
    }

    /// Starts from the first `count` unit vectors, in the same memory.
    pub(super) fn restart(&mut self, count: usize) {
        self.previous.clear();
        self.current.clear();
        self.current.extend((0..count).map(|row| by_lanes(|k| f64::from(k == row))));
        (self.scale, self.coupling) = ([1.0; N], [0.0; N]);
    }

    /// Turns `image` into the next vector, and copies as much of the current one to `kept` as that
    /// has room for. Returns the new diagonal entry, and the one below it.
    #[inline(always)]
    pub(super) fn step(&mut self, kept: &mut [[f32; N]]) -> ([f64; N], [f64; N]) {
        let Self { previous, current, image, scale, coupling } = self;
        previous.resize(image.len(), [0.0; N]);
        current.resize(image.len(), [0.0; N]);
        let overlap = combine_and_measure(previous, coupling.map(|of| -of), *scale, image, current);
        let diagonal: [f64; N] = by_lanes(|k| overlap[k] * scale[k]);
        let (share, mut square) = (by_lanes(|k| diagonal[k] * scale[k]), [0.0; N]);
        let mut kept = kept.chunks_mut(PIECE);
        for (y, x) in previous.chunks_mut(PIECE).zip(current.chunks(PIECE)) {
            square = subtract_and_measure(y, share, x, square);
            store(kept.next().unwrap_or_default(), *scale, x);
        }
        std::mem::swap(previous, current);
        let below = square.map(f64::sqrt);
        *coupling = by_lanes(|k| below[k] * scale[k]);
        *scale = below.map(|norm| if norm > 0.0 { norm.recip() } else { 0.0 });
        (diagonal, below)
    }
}

/// `y ← keep y + scale x`, and the inner products of that with `other`.
#[inline(always)]
fn combine_and_measure<const N: usize>(
    y: &mut [[f64; N]],
    keep: [f64; N],
    scale: [f64; N],
    x: &[[f64; N]],
    other: &[[f64; N]],
) -> [f64; N] {
    let mut overlap = [0.0; N];
    for ((y, x), other) in y.chunks_mut(PIECE).zip(x.chunks(PIECE)).zip(other.chunks(PIECE)) {
        for (y, &x) in y.iter_mut().zip(x) {
            let old = *y;
            *y = by_lanes(|k| keep[k] * old[k] + scale[k] * x[k]);
        }
        for (y, other) in y.iter().zip(other) {
            overlap = plus_products(overlap, y, other);
        }
    }
    overlap
}

/// `y ← y - share x`, and its squared norms added to `square`.
#[inline(always)]
fn subtract_and_measure<const N: usize>(
    y: &mut [[f64; N]],
    share: [f64; N],
    x: &[[f64; N]],
    mut square: [f64; N],
) -> [f64; N] {
    for (y, x) in y.iter_mut().zip(x) {
        *y = by_lanes(|k| y[k] - share[k] * x[k]);
        square = plus_products(square, y, y);
    }
    square
}

#[inline(always)]
fn store<const N: usize>(rows: &mut [[f32; N]], scale: [f64; N], vector: &[[f64; N]]) {
    for (row, &x) in rows.iter_mut().zip(vector) {
        for k in 0..N {
            row[k] = (scale[k] * x[k]) as f32;
        }
        keep_rows_apart();
    }
}
