//! Prints how the couplings of the sequential Hamiltonian fall off with the size of a cluster.
//!
//! Run it with `cargo run -p ising-hamiltonian --example coupling_decay`.

use std::error::Error;

use ising_hamiltonian::{Couplings, CriticalLine, Series};

fn main() -> Result<(), Box<dyn Error>> {
    let k = 1.0;
    let j = CriticalLine::SequentialApproximation
        .j_c(k)
        .ok_or("no critical point")?;
    let series = Series::sequential(8)?;
    println!("Order {} at J = {j:.4}, K = {k}", series.order());
    println!("spins  span  leading order  largest coupling");
    for class in series.classes(Couplings::new(j, k)?) {
        println!(
            "{:5}  {:4}  {:13}  {:16.3e}",
            class.spins, class.span, class.leading_order, class.largest
        );
    }
    Ok(())
}
