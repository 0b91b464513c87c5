//! `cargo bench`, or `cargo bench -- all-pairs` for one group. It needs no data.

mod dense;
mod methods;
mod networks;
mod perron;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    methods::one_pair(&mut criterion);
    methods::all_pairs(&mut criterion);
    perron::solvers(&mut criterion);
    dense::exponentials(&mut criterion);
    criterion.final_summary();
}
