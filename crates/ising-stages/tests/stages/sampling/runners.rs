//! The library's own runner and the pipeline's give the same bits.

use ising_core::{Dynamics, Model, Size};
use ising_pipeline::{Meter, Work};
use ising_sampling::{Local, Method, Point, Search, Snapshot, Times};
use ising_stages::tables::{CriticalPoint, Moments, SnapshotSpin, Time};

use crate::run::Run;

const SPEC: &str = r#"(seed: 1, stages: {
    "point": Simulate(dynamics: sequential, sizes: [6], js: [0.3], ks: [0.5], times: true, sweeps: 2000, also: ["bond_variance"]),
    "line": Binder(dynamics: parallel, ks: [0.5], sizes: [6, 12], error: 1e-3),
    "times": Times(line: "line", sizes: [6], error: 0.02),
    "state": Snapshot(dynamics: sequential, size: 8, j: 0.3, k: 0.5),
})"#;

#[test]
fn a_spec_gives_the_bits_of_the_library_on_its_own() {
    let (run, local) = (Run::of(SPEC, &[], &[]), Local::with_threads(3).unwrap());
    let sequential = |side| Model::new(Dynamics::Sequential, side, 0.3, 0.5).unwrap();

    let mut point = Point::new(sequential(6));
    (point.sweeps, point.also) = (Some(2000), vec!["bond_variance".to_owned()]);
    let averages = point.measure(&local).unwrap();
    assert_eq!(
        run.rows::<Moments>("point")[0].estimates(),
        // A table lists the signed m last.
        [&averages.estimates[1..10], &averages.estimates[..1]].concat()
    );
    let variance = averages.get("bond_variance").unwrap();
    let cell = |name| run.table("point").floats(name).unwrap()[0].unwrap();
    assert_eq!(
        (cell("bond_variance"), cell("bond_variance_error")),
        (variance.value, variance.error)
    );

    let mut search = Search::new(Dynamics::Parallel, 0.5);
    (search.sizes, search.error) = (vec![6, 12], 1e-3);
    let (j_c, row) = (
        search.run(&local).unwrap().j_c.unwrap(),
        &run.rows::<CriticalPoint>("line")[0],
    );
    assert_eq!((row.j_c, row.j_c_error), (Some(j_c.value), Some(j_c.error)));

    let row = &run.rows::<Time>("times")[0];
    let model = Model::new(Dynamics::Parallel, 6, row.j, 0.5).unwrap();
    let tau = Times::new(0.02)
        .measure(&local, model)
        .unwrap()
        .tau
        .unwrap();
    assert_eq!((row.tau, row.tau_error), (Some(tau.value), Some(tau.error)));

    let spins = run
        .rows::<SnapshotSpin>("state")
        .into_iter()
        .map(|row| row.spin as i8);
    assert_eq!(
        Vec::from_iter(spins),
        Snapshot::new(sequential(8)).draw(&local).unwrap().spins
    );
}

#[test]
fn a_work_gives_the_bits_and_the_count_of_the_local_runner() {
    let work = Work::in_memory(2, &Meter::default()).unwrap();
    let sizes = [6, 12].map(|side| Size::new(side).unwrap());
    let (dynamics, method) = (Dynamics::Sequential, Method::Crossing);
    let wrapped = ising_stages::critical::Search::new(dynamics, 0.5, method, &sizes, None, 1e-3);
    let row = wrapped.unwrap().with_seed(1).run(&work).unwrap();
    let mut search = Search::new(dynamics, 0.5);
    (search.sizes, search.error) = (vec![6, 12], 1e-3);
    let point = search.run(&Local::with_threads(1).unwrap()).unwrap();
    assert_eq!(row.j_c_infinite.unwrap(), point.j_c_infinite.unwrap().value);
    assert_eq!(work.spin_updates(), point.spin_updates);
}
