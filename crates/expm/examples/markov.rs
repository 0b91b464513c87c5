//! A machine that wears, fails and is repaired: how likely is it to be down after ten days, and
//! how much would faster repairs help?

use netsens_expm::faer::{Scale, mat};
use netsens_expm::{Error, exp, frechet};

fn main() -> Result<(), Error> {
    let days = Scale(10.0);
    // Rates a day between the states new, worn and down.
    let rates = days * mat![[-0.1, 0.1, 0.0], [0.0, -0.3, 0.3], [0.5, 0.0, -0.5]];
    let faster_repair = days * mat![[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [1.0, 0.0, -1.0]];

    println!("chance of being down: {:.4}", exp(rates.as_ref())?[(0, 2)]);
    let slope = frechet(rates.as_ref(), faster_repair.as_ref())?[(0, 2)];
    println!("its derivative in the repair rate: {slope:.4}");
    Ok(())
}
