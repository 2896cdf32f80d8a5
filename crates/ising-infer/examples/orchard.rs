//! Writes the manual's example, `pipelines/examples/orchard.csv`: made-up yields of 12 × 15 trees
//! that alternate between heavy and light years, with phases that follow J = 0.15 and K = 0.8.

use ising_core::{
    Backend, Boundary, Dynamics, Geometry, Graph, GraphModel, Lattice, Replicas, Stream,
};
use rand::{RngExt, SeedableRng};

const ROWS: usize = 12;
const COLUMNS: usize = 15;

fn main() -> Result<(), ising_core::Error> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let graph = Graph::new(Geometry::Lattice {
        lattice: Lattice::Square,
        shape: vec![ROWS, COLUMNS],
        boundary: Boundary::Open,
        mask: Some((0..ROWS * COLUMNS).map(|_| rng.random_bool(0.96)).collect()),
    })?;
    let model = GraphModel::new(Dynamics::Parallel, graph.clone(), 0.15, 0.8, 0.0)?;
    let mut orchard = Replicas::new(model, 1, Stream::new(1), Backend::best())?;
    orchard.randomize();
    orchard.sweep(100);

    println!("year,row,col,yield");
    let mut yields = vec![50.0_f64; ROWS * COLUMNS];
    for year in 2010..2020 {
        let spins = graph.frame(&orchard.spins(0)?)?;
        for (tree, &spin) in spins.iter().enumerate().filter(|&(_, &spin)| spin != 0) {
            println!(
                "{year},{},{},{:.1}",
                tree / COLUMNS + 1,
                tree % COLUMNS + 1,
                yields[tree]
            );
            // The spin says whether the next crop is heavier or lighter.
            let limit = if (spin > 0) == (year % 2 == 0) {
                100.0
            } else {
                0.0
            };
            yields[tree] += rng.random_range(0.4..0.7) * (limit - yields[tree]);
        }
        orchard.sweep(1);
    }
    Ok(())
}
