//! Damaged files, newer formats and failing stages lose nothing.

use ising_pipeline::table::Metadata;
use ising_pipeline::{Action, Column, ErrorKind, Table, clean};

use crate::folder::{Folder, SPEC};

fn truncate(bytes: &mut Vec<u8>) {
    bytes.truncate(bytes.len() - 3);
}

fn alter(bytes: &mut Vec<u8>) {
    let last = bytes.pop().unwrap();
    bytes.push(last ^ 1);
}

#[test]
fn every_damaged_cache_file_is_reported_and_recomputed() {
    let whole = Folder::after_run();
    let cache = whole.files("data/cache");
    for (victim, damage) in cache
        .keys()
        .flat_map(|path| [truncate, alter, Vec::clear].map(|damage| (path, damage)))
    {
        let folder = Folder::new(SPEC);
        for (path, mut bytes) in cache.clone() {
            if path == *victim {
                damage(&mut bytes);
            }
            folder.write(path, bytes);
        }
        folder.run(&[]);
        assert!(
            folder
                .said()
                .contains(&format!("{} is damaged", victim.display())),
            "{victim:?}"
        );
        assert_eq!(folder.published(), whole.published());
        folder.assert_runs(&[], &[], 0);
        assert!(!folder.said().contains("damaged"));
    }
}

#[test]
fn damage_inside_a_pack_costs_only_the_unit_that_it_touches() {
    let folder = Folder::after_run();
    let (path, mut bytes) = folder.files("data/cache/units").pop_first().unwrap();
    bytes[60] ^= 1;
    folder.write(path, bytes);
    folder.remove("data/toy");
    assert_eq!(folder.run(&["means.tuning.scale=3"]).1, 1);
}

#[test]
fn altered_published_units_are_not_believed() {
    let folder = Folder::after_run();
    let (before, path) = (
        folder.published(),
        folder.path("data/toy/means.units.parquet"),
    );
    let file = ising_pipeline::table::ParquetFile::open(&path).unwrap();
    let forge = |(name, column)| match column {
        Column::Floats(sums) => (name, Column::Floats(vec![Some(vec![0.5]); sums.len()])),
        other => (name, other),
    };
    let forged = Table::new(file.table().unwrap().into_columns().into_iter().map(forge)).unwrap();
    forged.write(&path, file.metadata()).unwrap();
    folder.remove("data/cache");
    assert_eq!(folder.run(&[]).1, 8);
    assert!(folder.said().contains("means.units.parquet is damaged"));
    assert_eq!(folder.published(), before);
}

#[test]
fn deleted_and_altered_outputs_are_restored() {
    let folder = Folder::after_run();
    let before = folder.published();
    folder.remove("figures");
    folder.write("data/toy/total.parquet", "scribble");
    assert_eq!(
        folder.actions(&[]),
        [Action::Cached, Action::Restore, Action::Restore]
    );
    folder.assert_runs(&[], &[], 0);
    assert_eq!(folder.published(), before);
}

#[test]
fn a_newer_cache_file_is_refused_by_name_and_left_alone() {
    let whole = Folder::after_run();
    for (victim, mut bytes) in whole.files("data/cache") {
        let folder = Folder::new(SPEC);
        whole
            .files("data")
            .iter()
            .for_each(|(path, bytes)| folder.write(path, bytes));
        bytes["ising-cache ".len()] = b'2';
        folder.write(&victim, &bytes);
        let said = format!("{} {}", folder.try_run(&[]).unwrap_err(), folder.said());
        assert!(
            said.contains(&format!("{} has format version 2", victim.display())),
            "{said}"
        );
        let _ = clean(&folder.options, false);
        assert_eq!(folder.files("data/cache")[&victim], bytes);
    }
}

#[test]
fn a_newer_published_table_is_refused_by_name_and_left_alone() {
    let folder = Folder::after_run();
    let newer = Metadata::from([("ising.format".to_owned(), "2".to_owned())]);
    let table = Table::new([("x", Column::Int(vec![Some(1)]))]).unwrap();
    table
        .write(&folder.path("data/toy/total.parquet"), &newer)
        .unwrap();
    let before = folder.files("");
    assert!(
        folder
            .try_run(&[])
            .unwrap_err()
            .to_string()
            .contains("total.parquet has format version 2")
    );
    assert_eq!(folder.files(""), before);
}

#[test]
fn a_failed_stage_withdraws_what_is_stale_and_spares_the_others() {
    let folder = Folder::after_run();
    let error = folder
        .try_run(&["total.fail=true", "more=Sample(sizes: [5], batches: 2)"])
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Failed);
    assert!(folder.said().contains("total: told to fail"));
    assert!(!folder.path("data/toy/total.parquet").exists());
    assert!(!folder.path("figures/toy/figure.svg").exists());
    assert!(folder.path("data/toy/OUT-OF-DATE.txt").exists());
    assert!(folder.path("data/toy/more.parquet").exists());
    folder.assert_runs(&[], &[], 0);
    assert_eq!(folder.published(), Folder::after_run().published());
}

#[test]
fn a_unit_too_large_for_the_machine_is_refused() {
    let folder = Folder::new(SPEC);
    let error = folder.try_run(&["means.sizes=[4e9]"]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert!(folder.said().contains("GB of memory"));
}

#[test]
fn two_stages_cannot_write_one_file() {
    let folder = Folder::new(SPEC);
    folder
        .try_run(&["a=Page(figures: [])", "b=Page(figures: [])"])
        .unwrap_err();
    assert!(folder.said().contains("also writes figures/toy/index.html"));
}

#[test]
fn no_more_work_is_begun_once_it_cannot_be_stored() {
    let mut folder = Folder::new(SPEC);
    folder.options.threads = 1;
    folder.write("data/cache/units", "a file in the way");
    folder.try_run(&[]).unwrap_err();
    assert!(folder.said().contains("cannot write"));
    let done = folder.options.meter.read().spin_updates;
    assert_eq!(done, crate::toy::UPDATES_PER_BATCH);
}

#[test]
fn what_file_managers_leave_in_every_folder_disturbs_nothing() {
    let folder = Folder::after_run();
    folder.run(&["means.batches=2"]);
    let files = folder.files("");
    let folders = files.keys().flat_map(|path| path.ancestors().skip(1));
    let names = [
        ".DS_Store",
        "Thumbs.db",
        "desktop.ini",
        "._means.units.parquet",
    ];
    let litter: Vec<_> = folders
        .flat_map(|path| names.map(|name| path.join(name)))
        .collect();
    litter
        .iter()
        .for_each(|path| folder.write(path, "\0\0\0\x01Bud1"));
    assert_eq!(clean(&folder.options, false).unwrap().units, 4);
    assert_eq!(folder.run(&[]).1, 4);
    assert!(!folder.said().contains("damaged"));
    assert!(litter.iter().all(|path| folder.path(path).exists()));
}
