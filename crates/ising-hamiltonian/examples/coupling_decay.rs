//! Prints how the couplings of the sequential Hamiltonian fall off with the range of a cluster.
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
    println!("range  largest coupling  spins");
    let mut reached = 0.0;
    // The couplings come largest first, so a new range is the largest at or beyond that range.
    for (shape, value) in series.couplings(Couplings::new(j, k)?) {
        if shape.range() > reached {
            reached = shape.range();
            println!("{reached:5.2}  {value:16.3e}  {:5}", shape.spins());
        }
    }
    Ok(())
}
