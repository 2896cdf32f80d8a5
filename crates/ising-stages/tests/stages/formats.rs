//! Tables of real batches that version 1 of the format wrote, which must still count as cache.

use std::fs;
use std::path::Path;

use ising_pipeline::Table;

use crate::run::Run;

#[test]
fn published_runs_on_the_torus_give_the_tables_of_a_fresh_run() {
    let spec = include_str!("../formats/1/units.ron");
    assert_replays(spec, ["times", "both", "clusters", "spins"]);
}

#[test]
fn so_do_runs_on_graphs_and_evolutions() {
    let spec = include_str!("../formats/1/graph-units.ron");
    assert_replays(spec, ["settled", "piloted", "quench"]);
}

fn assert_replays<const N: usize>(spec: &str, stages: [&str; N]) {
    let folder = tempfile::tempdir().unwrap();
    let (old, published) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1"),
        folder.path().join("data/old"),
    );
    fs::create_dir_all(&published).unwrap();
    for file in stages.map(|stage| format!("{stage}.units.parquet")) {
        fs::copy(old.join(&file), published.join(&file)).unwrap();
    }
    let (replayed, fresh) = (Run::within(folder, spec, &[], &[]), Run::of(spec, &[], &[]));
    assert!(replayed.outcome.spin_updates == 0 && fresh.outcome.spin_updates > 0);
    let tables = |run: &Run| -> [Table; N] { stages.map(|stage| run.table(stage)) };
    assert_eq!(tables(&replayed), tables(&fresh));
}
