//! Files that version 1 of each stored format wrote, which must stay readable.

use std::path::Path;

use include_dir::{Dir, DirEntry, include_dir};

use crate::folder::{Folder, SPEC};
use crate::toy::UPDATES_PER_BATCH;

/// A finished run of [`SPEC`], and the checkpoint of one more batch, half done.
static VERSION_1: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/tests/formats/1");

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
    let sets = ["means.sizes=[5]", "means.batches=1"];
    let (resumed, fresh) = (folder_with(&["cache/checkpoints"]), Folder::new(SPEC));
    assert_eq!(
        resumed.try_run(&sets).unwrap().spin_updates,
        UPDATES_PER_BATCH / 2
    );
    fresh.run(&sets);
    assert_eq!(resumed.published(), fresh.published());
}
