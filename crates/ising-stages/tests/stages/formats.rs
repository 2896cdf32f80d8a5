//! Tables of real batches that version 1 of the format wrote, which must still count as cache.

use std::fs;
use std::path::Path;

use ising_pipeline::Table;

use crate::run::Run;

const SPEC: &str = include_str!("../formats/1/units.ron");

#[test]
fn published_batches_of_version_1_give_the_tables_of_a_fresh_run() {
    let stages = ["times", "both", "clusters", "spins"];
    let folder = tempfile::tempdir().unwrap();
    let (old, published) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1"),
        folder.path().join("data/old"),
    );
    fs::create_dir_all(&published).unwrap();
    for file in stages.map(|stage| format!("{stage}.units.parquet")) {
        fs::copy(old.join(&file), published.join(&file)).unwrap();
    }
    let (replayed, fresh) = (Run::within(folder, SPEC, &[], &[]), Run::of(SPEC, &[], &[]));
    assert!(replayed.outcome.spin_updates == 0 && fresh.outcome.spin_updates > 0);
    let tables = |run: &Run| -> [Table; 4] { stages.map(|stage| run.table(stage)) };
    assert_eq!(tables(&replayed), tables(&fresh));
}
