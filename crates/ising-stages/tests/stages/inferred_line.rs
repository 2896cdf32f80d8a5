//! The critical lines that `infer` interpolates, beside their sources.

use std::path::Path;

use ising_hamiltonian::Strips;
use ising_infer::{Dynamics, critical_coupling};
use ising_stages::tables::CriticalPoint;
use ising_tables::reader::Reader;

fn measured(table: &str) -> Vec<CriticalPoint> {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../data/beyond/{table}.parquet"));
    let (table, _) = Reader::open(&path, &Default::default())
        .unwrap()
        .table()
        .unwrap();
    table.rows().unwrap()
}

/// When this fails after a new run, copy the table's `j_c_infinite` into `points.csv`.
#[test]
fn the_points_are_those_of_the_committed_tables() {
    let points = include_str!("../../../ising-infer/src/critical/points.csv")
        .lines()
        .skip(1);
    assert!(points.clone().count() > 25);
    for point in points {
        let [dynamics, k, _, _, table] = Vec::from_iter(point.split(','))[..] else {
            panic!("{point}")
        };
        let (dynamics, k) = (dynamics.parse().unwrap(), k.parse().unwrap());
        let source = measured(table)
            .into_iter()
            .find(|row| (row.dynamics, row.k) == (dynamics, k))
            .expect(point);
        let (j_c, error) = (
            source.j_c_infinite.unwrap(),
            source.j_c_infinite_error.unwrap(),
        );
        let ours = critical_coupling(dynamics, k).unwrap();
        assert!(
            (ours.value - j_c).abs() < 3.0 * ours.error.hypot(error),
            "{point}: {j_c} ± {error}"
        );
        assert!(
            (0.3..3.0).contains(&(ours.error / error)),
            "{point}: {j_c} ± {error}"
        );
    }
}

#[test]
fn between_the_points_the_error_covers_the_transfer_matrix() {
    for k in [0.25, -0.4, 0.62, 0.87, 1.4, 1.75, 2.5, 6.0] {
        let exact = Strips::new(k).unwrap().critical_coupling(2e-5).unwrap();
        let ours = critical_coupling(Dynamics::Parallel, k).unwrap();
        assert!(
            (ours.value - exact.j_c).abs() < ours.error + exact.error && ours.error < 1e-4,
            "{k}: {ours}, {exact:?}"
        );
    }
    assert_eq!(critical_coupling(Dynamics::Sequential, -2.1), None);
}
