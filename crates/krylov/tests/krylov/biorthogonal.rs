//! Lanczos biorthogonalization: its relations and its three kinds of breakdown.

use fastrand::Rng;
use netsens_krylov::faer::{Mat, mat};
use netsens_krylov::{Biorthogonal, Error, Step};

use crate::common::{random_matrix, random_vector, relative_error};

fn bases(lanczos: &Biorthogonal<'_>) -> (Mat<f64>, Mat<f64>) {
    let (order, steps) = (lanczos.right(0).len(), lanczos.dimension());
    (
        Mat::from_fn(order, steps, |i, j| lanczos.right(j)[i]),
        Mat::from_fn(order, steps, |i, j| lanczos.left(j)[i]),
    )
}

#[test]
fn the_bases_are_biorthogonal_and_project_to_the_tridiagonal() {
    let mut rng = Rng::with_seed(4);
    for (case, size) in [1.0, 1e-180, 1e180, 30.0].into_iter().cycle().take(40).enumerate() {
        let order = rng.usize(2..60);
        let matrix = random_matrix(&mut rng, order, size, case % 3 == 0);
        let mut lanczos = Biorthogonal::new(&matrix, &random_vector(&mut rng, order)).unwrap();
        while lanczos.dimension() < 25 && lanczos.expand().unwrap() == Step::Grew {}
        let steps = lanczos.dimension();
        assert_eq!(steps, order.min(25));
        let (v, w) = bases(&lanczos);
        let allowed = 1e-13 * v.norm_l2() * w.norm_l2();
        assert!(relative_error(&(w.transpose() * &v), &Mat::identity(steps, steps)) < allowed);
        let projected = w.transpose() * &matrix * &v;
        assert!(relative_error(&lanczos.projection().to_owned(), &projected) < allowed);
    }
}

#[test]
fn an_eigenvector_ends_the_process_at_once() {
    let matrix = mat![[1.0, 2.0], [3.0, 0.0]];
    let mut lanczos = Biorthogonal::new(&matrix, &[1.0, 1.0]).unwrap();
    assert_eq!((lanczos.expand(), lanczos.expand()), (Ok(Step::Invariant), Ok(Step::Invariant)));
    assert!(relative_error(&lanczos.projection().to_owned(), &mat![[3.0]]) < 1e-15);
}

#[test]
fn the_right_space_grows_on_after_the_left_one_is_invariant() {
    let matrix = mat![[1.0, 0.0, 0.0], [2.0, 3.0, 1.0], [1.0, 5.0, 4.0]];
    let mut lanczos = Biorthogonal::new(&matrix, &[1.0, 0.0, 0.0]).unwrap();
    while lanczos.expand().unwrap() == Step::Grew {}
    let (v, _) = bases(&lanczos);
    assert_eq!(lanczos.dimension(), 3);
    assert!(relative_error(&(&v * lanczos.projection()), &(&matrix * &v)) < 1e-14);
}

#[test]
fn a_serious_breakdown_is_named_and_keeps_the_steps_before_it() {
    let cycle = mat![[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]];
    let mut lanczos = Biorthogonal::new(&cycle, &[1.0, 0.0, 0.0]).unwrap();
    assert_eq!(lanczos.expand(), Ok(Step::Grew));
    assert!(matches!(lanczos.expand(), Err(Error::SeriousBreakdown { steps: 1, .. })));
    assert_eq!(lanczos.projection(), mat![[0.0]]);
}

#[test]
fn one_sided_steps_pass_a_breakdown() {
    let cycle = Mat::from_fn(5, 5, |i, j| f64::from((i + 1) % 5 == j));
    let mut lanczos = Biorthogonal::new(&cycle, &[1.0, 0.0, 0.0, 0.0, 0.0]).unwrap();
    assert!(lanczos.expand().is_ok() && lanczos.expand().is_err());
    assert_eq!(lanczos.residual(), Some(&[0.0, 0.0, 0.0, 0.0, 1.0][..]));
    lanczos.go_one_sided();
    while lanczos.expand().unwrap() == Step::Grew {}
    assert_eq!(lanczos.projection(), cycle.transpose());
}

#[test]
fn bad_input_is_an_error() {
    let matrix = mat![[f64::NAN, 0.0], [0.0, 1.0]];
    let error = |start: &[f64]| Biorthogonal::new(&matrix, start).and_then(|mut l| l.expand());
    assert_eq!(error(&[0.0, 0.0]), Err(Error::ZeroStart));
    assert_eq!(error(&[f64::INFINITY, 0.0]), Err(Error::NotFinite));
    assert_eq!(error(&[1.0, 0.0]), Err(Error::NotFinite));
    assert!(matches!(error(&[1.0]), Err(Error::Length { .. })));
}
