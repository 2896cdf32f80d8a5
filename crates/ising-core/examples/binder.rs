//! The Binder cumulant of two sizes across the critical point of sequential dynamics at K = 0.5.

use ising_core::{Backend, Dynamics, Error, Model, Moment, MomentSums, Rates, Sliced, Stream};

fn main() -> Result<(), Error> {
    println!("J      U(8)    U(16)");
    for j in [0.30, 0.31, 0.32, 0.33, 0.34] {
        println!("{j:.2}   {:.4}  {:.4}", binder(8, j)?, binder(16, j)?);
    }
    Ok(())
}

fn binder(side: usize, j: f64) -> Result<f64, Error> {
    let model = Model::new(Dynamics::Sequential, side, j, 0.5)?;
    let stream = Stream::new(1).of_model(model);
    let mut replicas = Sliced::new(model, Rates::Rescaled, stream, Backend::best())?;
    replicas.sweep(2000);
    let mut sums = MomentSums::new();
    for _ in 0..1000 {
        replicas.sweep(20);
        sums.add(&replicas.magnetizations(), &replicas.bonds());
    }
    let mean = sums.of_replicas(0..Sliced::REPLICAS).mean();
    Ok(1.0 - mean[Moment::M4] / (3.0 * mean[Moment::M2].powi(2)))
}
