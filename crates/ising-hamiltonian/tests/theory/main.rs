//! Every exact route against closed forms, independent values and the other routes.

mod census;
mod couplings;
mod series;
mod strips;
mod torus;
mod watch;

use ising_hamiltonian::Couplings;

fn at(j: f64, k: f64) -> Couplings {
    Couplings::new(j, k).unwrap()
}

#[track_caller]
fn assert_close(value: f64, expected: f64, relative: f64) {
    assert!(
        (value - expected).abs() <= relative * expected.abs(),
        "{value:e} is not {expected:e}"
    );
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}
