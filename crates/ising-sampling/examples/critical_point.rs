//! Finds the critical coupling of sequential dynamics at K = 0.5. Run it with `--release`.

use ising_sampling::{Dynamics, Local, Search};

fn main() -> Result<(), ising_sampling::Error> {
    let mut search = Search::new(Dynamics::Sequential, 0.5);
    search.sizes = vec![16, 32];
    search.error = 2e-4;
    let point = search.run(&Local::new()?)?;
    if let Some(j_c) = point.j_c_infinite {
        println!("J_c = {j_c}");
    }
    for warning in &point.warnings {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
