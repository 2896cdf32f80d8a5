//! Files that version 1 of each stored format wrote, which must stay readable.

use std::path::Path;
use std::sync::Arc;

use include_dir::{Dir, DirEntry, include_dir};
use ising_pipeline::table::Metadata;
use ising_pipeline::{Result, Table, run_slurm_task};

use crate::folder::{Folder, SPEC};
use crate::toy::UPDATES_PER_BATCH;

/// A finished run of [`SPEC`], the checkpoint of [`ONE_MORE`] batch, half done, and the job array
/// of that batch, not begun.
static VERSION_1: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/tests/formats/1");

const ONE_MORE: [&str; 2] = ["means.sizes=[5]", "means.batches=1"];
const ARRAY: &str = "data/cache/slurm/toy/b9709cf66098475c";
const CHECKPOINT: &str = "data/cache/checkpoints/374e741b4350f2e72ec109ea62406695";

fn folder_with(parts: &[&str]) -> Folder {
    fn copy(dir: &Dir<'_>, folder: &Folder) {
        for entry in dir.entries() {
            match entry {
                DirEntry::Dir(inner) => copy(inner, folder),
                DirEntry::File(file) => {
                    folder.write(Path::new("data").join(file.path()), file.contents())
                }
            }
        }
    }
    let folder = Folder::new(SPEC);
    parts
        .iter()
        .for_each(|part| copy(VERSION_1.get_dir(part).unwrap(), &folder));
    folder
}

fn run_task(folder: &Folder) -> Result<()> {
    run_slurm_task(&folder.registry, &folder.path(ARRAY), 0, Arc::new(drop))
}

#[test]
fn tables_of_version_1_are_read() {
    let (old, new) = (folder_with(&["toy"]), Folder::after_run());
    for name in ["means", "means.units", "total"] {
        let read = |folder: &Folder| Table::read(&folder.path(format!("data/toy/{name}.parquet")));
        assert_eq!(read(&old).unwrap(), read(&new).unwrap());
    }
}

#[test]
fn results_objects_and_manifests_of_version_1_are_reused() {
    let folder = folder_with(&["cache"]);
    assert_eq!(
        folder.plan(&["means.batches=3"]).stages[0].reasons,
        ["batches: 4 → 3"]
    );
    folder.assert_runs(&[], &[], 0);
    assert_eq!(folder.published(), Folder::after_run().published());
}

#[test]
fn packs_and_published_units_of_version_1_are_reused() {
    for part in ["cache/units", "toy"] {
        folder_with(&[part]).assert_runs(&[], &["means", "total", "figure"], 0);
    }
}

#[test]
fn a_checkpoint_of_version_1_is_resumed() {
    let (resumed, fresh) = (folder_with(&["cache/checkpoints"]), Folder::new(SPEC));
    assert_eq!(
        resumed.try_run(&ONE_MORE).unwrap().spin_updates,
        UPDATES_PER_BATCH / 2
    );
    fresh.run(&ONE_MORE);
    assert_eq!(resumed.published(), fresh.published());
}

#[test]
fn a_job_array_of_version_1_is_run_and_its_units_are_found() {
    let folder = folder_with(&["cache/slurm"]);
    run_task(&folder).unwrap();
    assert_eq!(folder.run(&ONE_MORE).1, 0);
}

/// The files that a finished run leaves are tried in `damage`.
#[test]
fn newer_checkpoints_and_job_arrays_are_refused_by_name_and_left_alone() {
    for victim in [
        CHECKPOINT,
        &format!("{ARRAY}/orders"),
        &format!("{ARRAY}/0.pack"),
    ] {
        let folder = folder_with(&["cache/checkpoints", "cache/slurm"]);
        let mut bytes = std::fs::read(folder.path(victim)).unwrap();
        bytes["ising-cache ".len()] = b'2';
        folder.write(victim, bytes);
        let before = folder.files("");
        let said = run_task(&folder).unwrap_err().to_string();
        assert!(
            said.contains(&format!("{victim} has format version 2")),
            "{said}"
        );
        assert_eq!(folder.files(""), before);
    }
}

#[test]
fn newer_units_of_another_pipeline_are_refused_by_name() {
    let folder = Folder::new(SPEC);
    let newer = Metadata::from([("ising.format".to_owned(), "2".to_owned())]);
    let units = Table::read(&folder_with(&["toy"]).path("data/toy/means.units.parquet")).unwrap();
    units
        .write(&folder.path("data/other/means.units.parquet"), &newer)
        .unwrap();
    folder.try_run(&[]).unwrap_err();
    assert!(
        folder
            .said()
            .contains("other/means.units.parquet has format version 2")
    );
}

#[test]
fn a_damaged_checkpoint_is_reported_and_its_unit_starts_again() {
    for place in [3, 20, 60, 100] {
        let folder = folder_with(&["cache/checkpoints"]);
        let mut bytes = std::fs::read(folder.path(CHECKPOINT)).unwrap();
        bytes[place] ^= 1;
        folder.write(CHECKPOINT, bytes);
        let updates = folder.try_run(&ONE_MORE).unwrap().spin_updates;
        assert_eq!(updates, UPDATES_PER_BATCH);
        assert!(folder.said().contains("is damaged"));
    }
}
