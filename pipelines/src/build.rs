//! Lists the specs in this folder, and the tables of units in `../data` if that is there.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The pipelines whose tables are committed.
const PUBLISHED: [&str; 2] = ["paper", "beyond"];

fn main() -> Result<(), Box<dyn Error>> {
    let (here, out) = (env::var("CARGO_MANIFEST_DIR")?, env::var("OUT_DIR")?);
    let (here, out) = (Path::new(&here), Path::new(&out));
    watch(here);
    let specs = files(here, ".ron").into_iter().map(|(name, path)| {
        format!("DirEntry::File(File::new({name:?}, include_bytes!({path:?})))")
    });
    fs::write(out.join("specs.rs"), slice(specs))?;

    let is_for_installing = env::var("PROFILE")? == "release";
    let published = PUBLISHED.into_iter().map(|pipeline| {
        let folder = here.with_file_name("data").join(pipeline);
        // A run touches the folder, so with this each `cargo xtask run` would build again.
        if is_for_installing && folder.exists() {
            watch(&folder);
        }
        let tables = files(&folder, ".units.parquet")
            .into_iter()
            .map(|(name, path)| {
                watch(&path);
                let name = format!("the program's own data/{pipeline}/{name}");
                format!("({name:?}, include_bytes!({path:?}))")
            });
        format!("({pipeline:?}, {})", slice(tables))
    });
    Ok(fs::write(out.join("published.rs"), slice(published))?)
}

/// The names and paths of a folder's files whose names end so, sorted. Hidden files are left out.
fn files(folder: &Path, ending: &str) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
        .filter(|(name, _)| name.ends_with(ending) && !name.starts_with('.'))
        .collect();
    files.sort();
    files
}

fn slice(items: impl Iterator<Item = String>) -> String {
    format!("&[{}]", items.collect::<Vec<_>>().join(",\n"))
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}
