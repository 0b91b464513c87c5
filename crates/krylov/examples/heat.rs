//! Cools a square plate whose rim is held at 0, and finds the mode that fades last.

use std::f64::consts::PI;

use netsens_krylov::{Eigensolver, Error, Exponential, LinOp};

/// The five-point Laplacian on the inner points of the unit square. No matrix is stored.
struct Plate {
    side: usize,
}

impl Plate {
    fn spacing(&self) -> f64 {
        1.0 / (self.side + 1) as f64
    }

    /// The rate at which the `k`-th sine along one direction fades.
    fn rate(&self, k: usize) -> f64 {
        -(2.0 * (k as f64 * PI * self.spacing() / 2.0).sin() / self.spacing()).powi(2)
    }
}

impl LinOp for Plate {
    fn dim(&self) -> usize {
        self.side * self.side
    }

    fn apply(&self, u: &[f64], change: &mut [f64]) {
        let side = self.side;
        let at = |row: usize, column: usize| {
            if row < side && column < side { u[row * side + column] } else { 0.0 }
        };
        for (point, change) in change.iter_mut().enumerate() {
            let (row, column) = (point / side, point % side);
            let vertical = at(row.wrapping_sub(1), column) + at(row + 1, column);
            let horizontal = at(row, column.wrapping_sub(1)) + at(row, column + 1);
            *change = (vertical + horizontal - 4.0 * u[point]) / self.spacing().powi(2);
        }
    }

    fn is_symmetric(&self) -> bool {
        true
    }
}

fn main() -> Result<(), Error> {
    let (plate, time) = (Plate { side: 99 }, 0.05);
    let cooled = Exponential::new().time(time).exp(&plate, &vec![1.0; plate.dim()])?;
    let products = cooled.report().products;
    let centre = cooled.into_vector()?[plate.dim() / 2];
    let term = |k: usize| {
        let share = 2.0 * plate.spacing() / (k as f64 * PI * plate.spacing() / 2.0).tan();
        share * (k as f64 * PI / 2.0).sin() * (plate.rate(k) * time).exp()
    };
    let series = (1..=plate.side).step_by(2).map(term).sum::<f64>().powi(2);
    println!(
        "centre at time {time}: {centre:.10} after {products} products; the series gives {series:.10}"
    );

    let slowest = Eigensolver::new().leading(&plate)?;
    let (rate, products) = (slowest.value(), slowest.report().products);
    println!(
        "slowest rate: {rate:.9} after {products} products; the closed form is {:.9}",
        2.0 * plate.rate(1)
    );
    Ok(())
}
