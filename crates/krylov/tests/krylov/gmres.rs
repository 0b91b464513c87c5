//! GMRES, on systems whose solution is known.

use fastrand::Rng;
use netsens_krylov::faer::{Mat, mat};
use netsens_krylov::{Error, FnOp, Gmres};

use crate::common::{column, random_matrix, random_vector, relative_error, second_difference};

#[test]
fn random_systems_are_solved_at_any_scale_and_basis_size() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..60 {
        let (order, size) = (rng.usize(1..80), 10_f64.powi(rng.i32(-150..150)));
        let matrix = random_matrix(&mut rng, order, size, false)
            + Mat::<f64>::identity(order, order) * (2.0 * size);
        let exact = column(&random_vector(&mut rng, order));
        let right_side = &matrix * &exact;
        let solver = Gmres::new().max_basis(rng.usize(1..40));
        let found = solver.solve(&matrix, right_side.col_as_slice(0)).unwrap();
        assert!(relative_error(&column(found.vector()), &exact) < 1e-9);
        let residual = (&matrix * column(found.vector()) - &right_side).norm_l2();
        assert!((residual / right_side.norm_l2() - found.report().error_estimate).abs() < 1e-14);
    }
}

#[test]
fn a_loaded_string_hangs_in_a_parabola() {
    let operator = FnOp::new(40, second_difference).symmetric();
    let found = Gmres::new().solve(&operator, &[2.0; 40]).unwrap();
    for (k, entry) in (1..).zip(found.vector()) {
        assert!((entry - f64::from(k * (k - 41))).abs() < 1e-9);
    }
    // The load is symmetric, and so excites half of the modes.
    assert_eq!((found.report().steps, found.report().products), (20, 21));
    let again = Gmres::new().start(found.vector()).solve(&operator, &[2.0; 40]).unwrap();
    assert_eq!(again.report().steps, 0);
}

#[test]
fn failure_carries_the_best_approximation() {
    let Err(Error::SystemNotSolved { last, .. }) =
        Gmres::new().solve(&mat![[1.0, 0.0], [0.0, 0.0]], &[3.0, 4.0])
    else {
        panic!("the system has no solution");
    };
    assert!((last.report().error_estimate - 0.8).abs() < 1e-14);
    let operator = FnOp::new(40, second_difference);
    let short = Gmres::new().max_steps(7).solve(&operator, &[2.0; 40]).unwrap_err();
    assert!(short.to_string().contains("after 7 steps"), "{short}");
    assert_eq!(Gmres::new().solve(&operator, &[0.0; 40]).unwrap().vector(), [0.0; 40]);
    assert_eq!(Gmres::new().solve(&operator, &[f64::NAN; 40]), Err(Error::NotFinite));
    assert!(matches!(Gmres::new().solve(&operator, &[1.0]), Err(Error::Length { .. })));
}
