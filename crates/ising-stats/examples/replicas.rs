//! Measures τ and ⟨x²⟩ of 64 replicas of a process for which both are known, without storing it.

use ising_stats::{Blocks, Correlator, Mean, Undefined, autocorrelation_time};
use rand::{RngExt, SeedableRng};

const GROUP_SIZE: usize = 4;
const BLOCK_LENGTH: usize = 1000;

fn main() -> Result<(), Undefined> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut step = |x: f64| 0.9 * x + rng.random_range(-1.0..1.0);
    let mut replicas = [0.0; 64];
    for _ in 0..200 {
        replicas = replicas.map(&mut step);
    }

    let mut correlator = Correlator::new(replicas.len(), GROUP_SIZE, 10)?;
    let (mut lag_sums, mut squares) = (Blocks::new(), Blocks::new());
    for time in 0..16 {
        for _ in 0..BLOCK_LENGTH {
            replicas = replicas.map(&mut step);
            correlator.push(&replicas)?;
            for (replica, x) in replicas.iter().enumerate() {
                squares.push_cell(replica / GROUP_SIZE, time, 1.0, &[x * x])?;
            }
        }
        for (group, sums) in correlator.take_sums().iter().enumerate() {
            lag_sums.push_cell(group, time, sums[0], sums)?;
        }
    }

    let time = autocorrelation_time(&lag_sums, Mean::Known(0.0))?;
    println!("τ    = {} (exactly 9.5)", time.tau);
    println!(
        "⟨x²⟩ = {} (exactly 1.7544)",
        squares.jackknife(|mean| mean[0])?
    );
    for warning in time.warnings.into_iter().chain(squares.drift(0)) {
        println!("warning: {warning}");
    }
    Ok(())
}
