//! The exponentials against closed forms, eigendecompositions and the Taylor series.

use netsens_expm::faer::{Mat, Scale, Side, mat};
use netsens_expm::{Error, exp, exp0, frechet, frechet_by_block, off_diagonal, scaled};

fn random(rng: &mut fastrand::Rng, rows: usize, columns: usize, size: f64) -> Mat<f64> {
    Mat::from_fn(rows, columns, |_, _| size * (2.0 * rng.f64() - 1.0) / rows as f64)
}

#[track_caller]
fn assert_close(found: &Mat<f64>, expected: &Mat<f64>, tolerance: f64) {
    let error = (found - expected).norm_max() / expected.norm_max();
    assert!(error <= tolerance, "relative error {error:e}");
}

fn taylor_exp0(a: &Mat<f64>) -> Mat<f64> {
    let (mut sum, mut term) = (a.clone(), a.clone());
    for k in 2..80 {
        term = &term * a * Scale(1.0 / f64::from(k));
        sum += &term;
    }
    sum
}

#[test]
fn every_degree_agrees_with_the_taylor_series() {
    let mut rng = fastrand::Rng::with_seed(1);
    for size in [1e-200, 1e-9, 0.02, 0.3, 1.0, 3.0, 6.0, 15.0] {
        for n in [1, 2, 7, 60] {
            let a = random(&mut rng, n, n, size / 8.0 * (n.min(8) as f64));
            let expected = taylor_exp0(&a);
            assert_close(&exp0(a.as_ref()).unwrap(), &expected, 1e-13);
            assert_close(
                &scaled::exp0(a.as_ref()).unwrap().into_matrix().unwrap(),
                &expected,
                1e-13,
            );
            assert_close(
                &exp(a.as_ref()).unwrap(),
                &(expected + Mat::<f64>::identity(n, n)),
                1e-13,
            );
        }
    }
}

#[test]
fn symmetric_matrices_agree_with_their_eigendecomposition() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (n, size, shift) in
        [(5, 100.0, 0.0), (70, 900.0, 0.0), (9, 10.0, -200.0), (6, 1e5, 0.0), (210, 50.0, 0.0)]
    {
        let half = random(&mut rng, n, n, size);
        let a = &half + half.transpose() + Scale(shift) * Mat::<f64>::identity(n, n);
        let eigen = a.self_adjoint_eigen(Side::Lower).unwrap();
        let found = scaled::exp(a.as_ref()).unwrap();
        let log_scale = found.exponent() as f64 * std::f64::consts::LN_2;
        let weighted =
            Mat::from_fn(n, n, |i, k| eigen.U()[(i, k)] * (eigen.S()[k] - log_scale).exp());
        assert_close(
            &found.matrix().to_owned(),
            &(weighted * eigen.U().transpose()),
            1e-14 * (size - shift),
        );
    }
}

#[test]
fn a_large_norm_with_small_powers_is_not_overscaled() {
    let found = exp(mat![[1.0, 1e8], [0.0, -1.0]].as_ref()).unwrap();
    assert!((found[(0, 0)] / 1_f64.exp() - 1.0).abs() < 1e-15);
    assert!((found[(0, 1)] / (1e8 * 1_f64.sinh()) - 1.0).abs() < 1e-15);
}

#[test]
fn both_derivatives_agree_with_the_series_of_the_block_matrix() {
    let mut rng = fastrand::Rng::with_seed(3);
    for size in [1e-9, 0.1, 0.9, 2.0, 12.0] {
        let (a, b) = (random(&mut rng, 6, 6, size), random(&mut rng, 4, 4, size));
        for (b, same) in [(&a, true), (&b, false)] {
            let (n, m) = (a.nrows(), b.nrows());
            let e = random(&mut rng, n, m, 1e40);
            let mut block = Mat::zeros(n + m, n + m);
            block.submatrix_mut(0, 0, n, n).copy_from(&a);
            block.submatrix_mut(0, n, n, m).copy_from(&e);
            block.submatrix_mut(n, n, m, m).copy_from(b);
            let expected = taylor_exp0(&block).submatrix(0, n, n, m).to_owned();
            assert_close(
                &off_diagonal(a.as_ref(), e.as_ref(), b.as_ref()).unwrap(),
                &expected,
                1e-13,
            );
            let blocks = scaled::exp0_triangular(a.as_ref(), e.as_ref(), Some(b.as_ref())).unwrap();
            assert_close(&blocks.upper_right.into_matrix().unwrap(), &expected, 1e-13);
            assert_close(&blocks.lower_right.into_matrix().unwrap(), &taylor_exp0(b), 1e-13);
            if same {
                assert_close(&frechet(a.as_ref(), e.as_ref()).unwrap(), &expected, 1e-13);
                assert_close(&frechet_by_block(a.as_ref(), e.as_ref()).unwrap(), &expected, 1e-13);
            }
        }
    }
}

#[test]
fn the_derivative_of_a_nilpotent_matrix_keeps_its_highest_term() {
    // A⁴ = 0, yet A³ E A³ / 7! is part of the derivative.
    let path = Mat::from_fn(4, 4, |i, j| if j == i + 1 { 3.0 } else { 0.0 });
    let closing = Mat::from_fn(4, 4, |i, j| f64::from((i, j) == (3, 0)));
    let found = frechet(path.as_ref(), closing.as_ref()).unwrap()[(0, 3)];
    assert!((found / (729.0 / 5040.0) - 1.0).abs() < 1e-14);
}

#[test]
fn bad_input_and_overflow_are_errors() {
    assert!(matches!(exp(Mat::zeros(2, 3).as_ref()), Err(Error::Shape { found: (2, 3), .. })));
    assert!(matches!(
        frechet(Mat::zeros(2, 2).as_ref(), Mat::zeros(3, 3).as_ref()),
        Err(Error::Shape { .. })
    ));
    assert_eq!(exp0(mat![[f64::NAN]].as_ref()), Err(Error::NotFinite));
    assert_eq!(exp(mat![[710.0]].as_ref()), Err(Error::Overflow));
    assert_eq!(scaled::exp(mat![[1e300]].as_ref()).unwrap_err(), Error::Overflow);
    assert_eq!(scaled::exp(mat![[-1e300]].as_ref()).unwrap().into_matrix().unwrap(), mat![[0.0]]);
    assert_eq!(exp0(Mat::zeros(0, 0).as_ref()).unwrap().nrows(), 0);
    assert_eq!(exp(Mat::zeros(3, 3).as_ref()).unwrap(), Mat::<f64>::identity(3, 3));
}
