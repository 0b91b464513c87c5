//! Arithmetic on block triangular matrices `[[A, E], [0, B]]`.
//!
//! One Padé approximant written over this type gives the exponential (no `E`), its Fréchet
//! derivative (`B` is `A`, and is not computed twice) and the general off-diagonal block.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

use crate::Error;

#[derive(Clone)]
pub(crate) struct Blocks<M = Mat<f64>> {
    pub(crate) left: M,
    pub(crate) coupling: Option<M>,
    /// `None` if it equals `left`.
    pub(crate) right: Option<M>,
}

impl<M> Blocks<M> {
    pub(crate) fn right(&self) -> &M {
        self.right.as_ref().unwrap_or(&self.left)
    }

    pub(crate) fn map<N>(self, mut change: impl FnMut(M) -> N) -> Blocks<N> {
        Blocks {
            left: change(self.left),
            coupling: self.coupling.map(&mut change),
            right: self.right.map(change),
        }
    }

    pub(crate) fn into_coupling(self) -> M {
        self.coupling.expect("the input had a coupling block")
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &M> {
        std::iter::once(&self.left).chain(&self.coupling).chain(&self.right)
    }

    fn iter_mut(&mut self) -> impl Iterator<Item = &mut M> {
        std::iter::once(&mut self.left).chain(&mut self.coupling).chain(&mut self.right)
    }
}

impl Blocks {
    pub(crate) fn single(a: MatRef<'_, f64>) -> Result<Self, Error> {
        Ok(Self { left: checked(a, (a.nrows(), a.nrows()))?, coupling: None, right: None })
    }

    pub(crate) fn triangular(
        a: MatRef<'_, f64>,
        e: MatRef<'_, f64>,
        b: Option<MatRef<'_, f64>>,
    ) -> Result<Self, Error> {
        let (rows, columns) = (a.nrows(), b.unwrap_or(a).nrows());
        Ok(Self {
            left: checked(a, (rows, rows))?,
            coupling: Some(checked(e, (rows, columns))?),
            right: b.map(|b| checked(b, (columns, columns))).transpose()?,
        })
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let coupling = self.coupling.as_ref().zip(other.coupling.as_ref()).map(|(own, others)| {
            let mut sum = product(&self.left, others);
            add_product(&mut sum, 1.0, own, other.right());
            sum
        });
        let right = self.right.as_ref().map(|right| product(right, other.right()));
        Self { left: product(&self.left, &other.left), coupling, right }
    }

    pub(crate) fn zeros_like(&self) -> Self {
        let zeros = |block: &Mat<f64>| Mat::zeros(block.nrows(), block.ncols());
        Self {
            left: zeros(&self.left),
            coupling: self.coupling.as_ref().map(zeros),
            right: self.right.as_ref().map(zeros),
        }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.iter_mut().for_each(|block| scale(block, factor));
    }

    /// Adds the sum of `factor * term`, a column at a time so that the sum stays in the cache.
    pub(crate) fn add<'a>(&mut self, terms: impl Iterator<Item = (f64, &'a Self)> + Clone) {
        for (index, block) in self.iter_mut().enumerate() {
            let terms: Vec<_> = terms
                .clone()
                .filter_map(|(factor, term)| Some((factor, term.iter().nth(index)?)))
                .collect();
            in_panels(block, |first, mut panel| {
                for (column, sum) in (first..).zip(panel.as_mut().col_iter_mut()) {
                    let sum =
                        sum.try_as_col_major_mut().expect("columns are contiguous").as_slice_mut();
                    for (factor, term) in &terms {
                        sum.iter_mut()
                            .zip(term.col_as_slice(column))
                            .for_each(|(sum, x)| *sum += factor * x);
                    }
                }
            });
        }
    }

    pub(crate) fn add_identity(&mut self, factor: f64) {
        for block in std::iter::once(&mut self.left).chain(&mut self.right) {
            (0..block.nrows()).for_each(|i| block[(i, i)] += factor);
        }
    }

    /// `self⁻¹ numerator`.
    pub(crate) fn solve(self, mut numerator: Self) -> Self {
        let solve_left = solver(self.left);
        solve_left(&mut numerator.left);
        if let Some((right, numerator)) = self.right.zip(numerator.right.as_mut()) {
            solver(right)(numerator);
        }
        if let Some((own, mut coupling)) = self.coupling.zip(numerator.coupling.take()) {
            add_product(&mut coupling, -1.0, &own, numerator.right());
            solve_left(&mut coupling);
            numerator.coupling = Some(coupling);
        }
        numerator
    }
}

fn checked(matrix: MatRef<'_, f64>, expected: (usize, usize)) -> Result<Mat<f64>, Error> {
    if matrix.shape() != expected {
        return Err(Error::Shape { found: matrix.shape(), expected });
    }
    let matrix = matrix.to_owned();
    if crate::norms::one_norm(&matrix).is_finite() { Ok(matrix) } else { Err(Error::NotFinite) }
}

/// Threads pay only for large matrices.
fn parallelism(size: usize) -> Par {
    if size < 200 { Par::Seq } else { Par::rayon(0) }
}

/// Calls `work(first_column, panel)` on panels that cover the matrix, at once if it is large.
fn in_panels(matrix: &mut Mat<f64>, work: impl Fn(usize, MatMut<'_, f64>) + Sync) {
    const WIDTH: usize = 128;
    if parallelism(matrix.nrows()) == Par::Seq {
        return work(0, matrix.as_mut());
    }
    matrix
        .par_col_chunks_mut(WIDTH)
        .enumerate()
        .for_each(|(index, panel)| work(index * WIDTH, panel));
}

pub(crate) fn product(a: &Mat<f64>, b: &Mat<f64>) -> Mat<f64> {
    let mut result = Mat::zeros(a.nrows(), b.ncols());
    add_product(&mut result, 1.0, a, b);
    result
}

pub(crate) fn add_product(sum: &mut Mat<f64>, factor: f64, a: &Mat<f64>, b: &Mat<f64>) {
    matmul(sum.as_mut(), Accum::Add, a, b, factor, parallelism(a.nrows().min(b.ncols())));
}

pub(crate) fn scale(matrix: &mut Mat<f64>, factor: f64) {
    if factor != 1.0 {
        for column in 0..matrix.ncols() {
            matrix.col_as_slice_mut(column).iter_mut().for_each(|x| *x *= factor);
        }
    }
}

/// Factors a matrix, and returns the function that multiplies by its inverse.
fn solver(mut matrix: Mat<f64>) -> impl Fn(&mut Mat<f64>) {
    let n = matrix.nrows();
    let par = parallelism(n);
    let with_stack = |size: StackReq, job: &mut dyn FnMut(&mut MemStack)| {
        job(MemStack::new(&mut MemBuffer::new(size)))
    };
    let (mut forward, mut inverse) = (vec![0_usize; n], vec![0_usize; n]);
    with_stack(
        factor::lu_in_place_scratch::<usize, f64>(n, n, par, Default::default()),
        &mut |stack| {
            factor::lu_in_place(
                matrix.as_mut(),
                &mut forward,
                &mut inverse,
                par,
                stack,
                Default::default(),
            );
        },
    );
    // Threads do better on panels of the right side than inside one triangular solve.
    move |right_side| {
        let rows = faer::perm::PermRef::new_checked(&forward, &inverse, n);
        in_panels(right_side, |_, mut panel| {
            let size = solve::solve_in_place_scratch::<usize, f64>(n, panel.ncols(), Par::Seq);
            with_stack(size, &mut |stack| {
                solve::solve_in_place(
                    matrix.as_ref(),
                    matrix.as_ref(),
                    rows,
                    panel.as_mut(),
                    Par::Seq,
                    stack,
                );
            });
        });
    }
}
