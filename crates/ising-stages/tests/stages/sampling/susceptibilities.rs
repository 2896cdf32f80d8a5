//! The susceptibilities around the decoupling point, against the exact 4×4 torus.

use include_dir::Dir;
use ising_pipeline::{Options, Pipeline, Table};
use ising_stages::tables::{Moments, Susceptibility};

use super::*;

/// J = J_c(0) − 0.4/4 and K = ±1.6/4².
const SPEC: &str = r#"(stages: {
    "sampled": Susceptibilities(sizes: [4], sweeps: 65536, at: Grid(xs: [-0.4], ys: [-1.6, 1.6], b: 2)),
    "exact": ExactTorus(dynamics: parallel, sizes: [4], js: [0.3406867935097715], ks: [-0.1, 0.1]),
})"#;

#[test]
fn both_signs_of_k_give_the_exact_susceptibilities() {
    let folder = tempfile::tempdir().unwrap();
    let spec = folder.path().join("chi.ron");
    std::fs::write(&spec, SPEC).unwrap();
    let pipeline = Pipeline::load(&spec, &[], &Dir::new("", &[]), &ising_stages::registry());
    pipeline.unwrap().run(&Options::new(folder.path())).unwrap();
    let read = |name| Table::read(&folder.path().join(format!("data/chi/{name}.parquet"))).unwrap();
    let sampled: Vec<Susceptibility> = read("sampled").rows().unwrap();
    let exact: Vec<Moments> = read("exact").rows().unwrap();
    assert_eq!((sampled.len(), exact.len()), (2, 2));
    for (row, exact) in sampled.iter().zip(exact) {
        let [chi, staggered] = [exact.m2, exact.staggered_m2].map(|m2| 16.0 * m2.unwrap());
        for (value, error, expected) in [
            (row.chi, row.chi_error, chi),
            (row.staggered_chi, row.staggered_chi_error, staggered),
            (row.mean_chi, row.mean_chi_error, (chi * staggered).sqrt()),
        ] {
            assert_agree(Estimate::new(value, error), Estimate::exact(expected), row);
        }
    }
}
