//! A matrix as two thin factors, `P Qᵀ`.

use netsens_expm::Real;

/// A pass over fewer rows than this is over before another thread has woken.
const THREADED_NODES: usize = 20_000;
const GROUPED_ROWS: usize = 32;

/// The least and the greatest entry of each column, over some rows of a factor.
#[derive(Debug, Clone)]
pub struct ColumnRanges<T>(pub Vec<(T, T)>);

impl<T: Real> ColumnRanges<T> {
    /// Of these rows.
    pub fn of<'a>(rows: impl Iterator<Item = &'a [T]>) -> Self
    where
        T: 'a,
    {
        let (lows, highs) = extremes(rows);
        Self(lows.into_iter().zip(highs).collect())
    }

    /// The largest magnitude in each column.
    pub fn magnitudes(&self) -> impl Iterator<Item = T> + '_ {
        self.0.iter().map(|&(low, high)| high.larger(-low))
    }
}

/// The least and the greatest entry of each column.
fn extremes<'a, T: Real + 'a>(mut rows: impl Iterator<Item = &'a [T]>) -> (Vec<T>, Vec<T>) {
    let first = rows.next().unwrap_or(&[]);
    let (mut lows, mut highs) = (first.to_vec(), first.to_vec());
    for row in rows {
        for ((low, high), &x) in lows.iter_mut().zip(&mut highs).zip(row) {
            (*low, *high) = (low.smaller(x), high.larger(x));
        }
    }
    (lows, highs)
}

/// One factor, stored row by row: a row for each node.
#[derive(Debug, Clone)]
pub struct Factor<T> {
    entries: Vec<T>,
    rank: usize,
    ranges: ColumnRanges<T>,
}

impl<T: Real> Factor<T> {
    fn new(entries: Vec<T>, rank: usize) -> Self {
        // Rows are too short for vector instructions, so several are taken as one.
        let groups = entries.chunks_exact(GROUPED_ROWS * rank);
        let rest = groups.remainder();
        let (lows, highs) = extremes(groups);
        let parts = [&lows, &highs, rest].into_iter().flat_map(|part| part.chunks_exact(rank));
        Self { ranges: ColumnRanges::of(parts), entries, rank }
    }

    /// The number of columns.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// All entries, row by row.
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// The range of each column.
    pub fn ranges(&self) -> &ColumnRanges<T> {
        &self.ranges
    }

    /// The row of a node.
    #[inline]
    pub fn row(&self, node: usize) -> &[T] {
        &self.entries[node * self.rank..][..self.rank]
    }

    /// Every row.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, T> {
        self.entries.chunks_exact(self.rank)
    }

    fn column_sums(&self) -> Vec<T> {
        (0..self.rank).map(|column| self.rows().map(|row| row[column]).sum()).collect()
    }
}

/// The matrix `left rightᵀ`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LowRank<T> {
    /// `P`.
    pub left: Factor<T>,
    /// `Q`.
    pub right: Factor<T>,
}

impl<T: Real> LowRank<T> {
    /// Takes two factors of `rank` columns, at least one, each row by row.
    pub fn new(left: Vec<T>, right: Vec<T>, rank: usize) -> Self {
        let nodes = left.len() / rank;
        let (left, right) = (|| Factor::new(left, rank), || Factor::new(right, rank));
        let (left, right) =
            if nodes > THREADED_NODES { rayon::join(left, right) } else { (left(), right()) };
        Self { left, right }
    }

    /// Does a job for each factor with its partner, at once if they are long enough for two threads.
    pub fn for_both<R: Send>(&self, job: impl Fn(&Factor<T>, &Factor<T>) -> R + Sync) -> (R, R) {
        let (left, right) = (|| job(&self.left, &self.right), || job(&self.right, &self.left));
        if self.left.rows().len() > THREADED_NODES {
            rayon::join(left, right)
        } else {
            (left(), right())
        }
    }

    /// The mean of the matrix and its transpose, in twice the rank.
    pub fn symmetrized(&self) -> Self {
        let joined = |own: &Factor<T>, other: &Factor<T>, share: T| {
            let mut entries = Vec::with_capacity(2 * own.entries.len());
            for (own, other) in own.rows().zip(other.rows()) {
                entries.extend(own.iter().chain(other).map(|&entry| share * entry));
            }
            Factor::new(entries, 2 * own.rank)
        };
        let half = |own: &Factor<T>| if std::ptr::eq(own, &self.left) { 0.5 } else { 1.0 };
        let (left, right) = self.for_both(|own, other| joined(own, other, half(own).into()));
        Self { left, right }
    }

    /// One entry.
    #[inline]
    pub fn product(&self, row: usize, column: usize) -> T {
        T::dot(self.left.row(row), self.right.row(column))
    }

    /// A bound on the entries' magnitudes, within a small factor of the largest.
    pub fn size(&self) -> T {
        self.left.ranges.magnitudes().zip(self.right.ranges.magnitudes()).map(|(p, q)| p * q).sum()
    }

    /// The sum of all entries.
    pub fn sum(&self) -> T {
        T::dot(&self.left.column_sums(), &self.right.column_sums())
    }
}
