use fastrand::Rng;
use netsens_krylov::faer::{Mat, Scale, mat};
use netsens_krylov::{Arnoldi, Error, FnOp, Lanczos, Step};

use crate::common::{random_matrix, random_vector, second_difference};

fn assert_relation_and_orthogonality(matrix: &Mat<f64>, arnoldi: &Arnoldi<'_>) {
    let (basis, steps) = (arnoldi.basis(), arnoldi.dimension());
    let all = Mat::from_fn(matrix.nrows(), basis.len(), |i, j| basis.vector(j)[i]);
    let gram = all.transpose() * &all - Mat::<f64>::identity(basis.len(), basis.len());
    assert!(gram.norm_max() < 2e-14, "orthogonality {:e}", gram.norm_max());
    let space = all.subcols(0, steps);
    let mut defect = matrix * space - space * arnoldi.hessenberg();
    if !arnoldi.is_invariant() {
        let mut last = defect.col_mut(steps - 1);
        last -= Scale(arnoldi.residual_norm()) * all.col(steps);
    }
    assert!(defect.norm_max() <= 1e-13 * matrix.norm_max(), "relation {:e}", defect.norm_max());
}

#[test]
fn the_relation_and_orthogonality_hold_at_any_scale() {
    let mut rng = Rng::with_seed(2);
    for case in 0..60 {
        let (order, symmetric) = (rng.usize(1..70), case % 2 == 0);
        let matrix = random_matrix(&mut rng, order, [1.0, 1e-250, 1e250][case % 3], symmetric);
        let (start, steps) = (random_vector(&mut rng, order), rng.usize(1..80));
        let mut arnoldi = Arnoldi::new(&matrix, &start).unwrap();
        while arnoldi.dimension() < steps && arnoldi.expand() == Step::Grew {}
        assert_eq!(arnoldi.dimension(), steps.min(order));
        assert_relation_and_orthogonality(&matrix, &arnoldi);
        if symmetric {
            let mut lanczos = Lanczos::new(&matrix, &start).unwrap();
            while lanczos.dimension() < steps && lanczos.expand() == Step::Grew {}
            assert_relation_and_orthogonality(&matrix, &lanczos);
            assert_eq!(lanczos.hessenberg(), lanczos.hessenberg().transpose());
        }
    }
}

#[test]
fn an_eigenvector_ends_the_process_happily() {
    let cycle = FnOp::new(9, |x, y| (0..9).for_each(|i| y[i] = x[(i + 1) % 9] + x[(i + 8) % 9]));
    let mut lanczos = Lanczos::new(&cycle, &[1.0; 9]).unwrap();
    assert_eq!([lanczos.expand(), lanczos.expand()], [Step::Invariant; 2]);
    assert_eq!(lanczos.dimension(), 1);
    assert!((lanczos.hessenberg()[(0, 0)] - 2.0).abs() < 1e-15);
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let operator = FnOp::new(100_000, second_difference);
    let start = random_vector(&mut Rng::with_seed(3), 100_000);
    let run = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut arnoldi = Arnoldi::new(&operator, &start).unwrap();
            while arnoldi.dimension() < 6 && arnoldi.expand() == Step::Grew {}
            arnoldi.basis().vector(6).to_vec()
        })
    };
    assert!(run(1) == run(3));
}

#[test]
fn bad_input_is_refused() {
    let square = mat![[1.0, 0.0], [f64::INFINITY, 1.0]];
    let error = |matrix, start: &[f64]| Arnoldi::new(matrix, start).err().unwrap();
    assert_eq!(error(&square, &[0.0, 0.0]), Error::ZeroStart);
    assert_eq!(error(&square, &[f64::NAN, 0.0]), Error::NotFinite);
    assert!(matches!(error(&square, &[1.0]), Error::Length { expected: 2, found: 1, .. }));
    let wide = mat![[1.0, 2.0]];
    assert!(matches!(error(&wide, &[1.0]), Error::NotSquare { rows: 1, columns: 2, .. }));
    assert_eq!(Arnoldi::new(&square, &[1.0, 1.0]).unwrap().expand(), Step::NotFinite);
}

#[cfg(feature = "sprs")]
#[test]
fn sparse_matrices_are_operators_in_either_storage() {
    use netsens_krylov::{LinOp, TransposeOp};

    let rows = sprs::CsMat::new((2, 2), vec![0, 2, 3], vec![0, 1, 1], vec![1.0, 2.0, 3.0]);
    for matrix in [rows.to_csc(), rows] {
        let mut y = [f64::NAN; 2];
        matrix.apply(&[1.0, 10.0], &mut y);
        assert_eq!(y, [21.0, 30.0]);
        matrix.apply_transpose(&[1.0, 10.0], &mut y);
        assert_eq!(y, [1.0, 32.0]);
        assert!(!matrix.is_symmetric());
    }
}
