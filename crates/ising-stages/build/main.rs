//! Works out the source text on which each kind of stage rests, so that nobody has to list it.
//!
//! A file rests on the files that define what it names, on the libraries that it names, and on
//! whatever those rest on. `src/sources/mod.rs` hands out the result.

mod outline;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::{Path, PathBuf};

use outline::{Outline, Segments};

/// Each library, with those that it calls in turn.
///
/// Of `ising-pipeline` only the reader counts. The rest is the engine, and a new engine must not
/// run a user's `External` program again.
const LIBRARIES: [(&[&str], &[&str]); 6] = [
    (&["ising_core"], &[]),
    (&["ising_figures"], &[]),
    (&["ising_fit"], &[]),
    (&["ising_hamiltonian"], &["ising_core"]),
    (&["ising_pipeline", "reader"], &[]),
    (&["ising_stats"], &[]),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    let mut modules = Modules::default();
    modules.read(Segments::new(), "src/lib.rs".into())?;
    let mut table = String::from("&[\n");
    for (name, _) in modules.0.iter().filter(|(_, module)| module.is_kind()) {
        let (files, libraries) = modules.under(name);
        table += &format!("(\"ising_stages::{}\", &[\n", name.join("::"));
        for file in files {
            let file = format!("/{}", file.display());
            table += &format!(
                "Source::Text(include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {file:?}))),\n"
            );
        }
        for library in libraries {
            table += &format!("Source::Dir(&{library}::SOURCE),\n");
        }
        table += "]),\n";
    }
    let path = Path::new(&std::env::var("OUT_DIR")?).join("sources.rs");
    Ok(std::fs::write(path, table + "]\n")?)
}

/// The crate's modules, by their paths from its root.
#[derive(Default)]
struct Modules(BTreeMap<Segments, Module>);

struct Module {
    file: PathBuf,
    outline: Outline,
}

impl Module {
    fn is_kind(&self) -> bool {
        self.outline.implemented.contains("Stage")
    }
}

impl Modules {
    /// Reads a module and all below it.
    fn read(&mut self, name: Segments, file: PathBuf) -> Result<(), Box<dyn Error>> {
        let outline = Outline::of(&std::fs::read_to_string(&file)?);
        for child in &outline.children {
            let name = [&name[..], std::slice::from_ref(child)].concat();
            let stem = format!("src/{}", name.join("/"));
            let files = [".rs", "/mod.rs"].map(|end| PathBuf::from(format!("{stem}{end}")));
            let file = files.into_iter().find(|file| file.is_file());
            self.read(
                name,
                file.ok_or(format!("{stem} must be a file of its own"))?,
            )?;
        }
        self.0.insert(name, Module { file, outline });
        Ok(())
    }

    /// The files and the libraries on which a module rests.
    fn under(&self, start: &Segments) -> (BTreeSet<PathBuf>, BTreeSet<&'static str>) {
        let (mut files, mut libraries) = (BTreeSet::new(), BTreeSet::new());
        // A macro needs no path, so its users cannot be told.
        let macros = self.0.iter().filter(|(_, m)| m.outline.defines_macros);
        let mut pending = Vec::from_iter(macros.map(|(name, _)| name).chain([start]));
        while let Some(name) = pending.pop() {
            let Module { file, outline } = &self.0[name];
            if !files.insert(file.clone()) {
                continue;
            }
            let beside = |included: &String| file.with_file_name(included);
            files.extend(outline.included.iter().map(beside));
            for path in &outline.paths {
                pending.extend(self.definers(name, path));
                for (prefix, called) in LIBRARIES {
                    if path.iter().take(prefix.len()).eq(prefix) {
                        libraries.extend(prefix[..1].iter().chain(called));
                    }
                }
            }
            pending.extend(self.extenders(name));
        }
        (files, libraries)
    }

    /// The module that defines what `path` names in the module `from`. If that is a module or a
    /// glob, it is taken with all below it. What lies outside the crate has none.
    fn definers(&self, from: &Segments, path: &[String]) -> Vec<&Segments> {
        let is_own = |first: &String| {
            ["crate", "super", "self"].contains(&first.as_str())
                || self.0[from].outline.children.contains(first)
        };
        if !path.first().is_some_and(is_own) {
            return Vec::new();
        }
        let mut at = from.clone();
        for (index, segment) in path.iter().enumerate() {
            let outline = &self.0[&at].outline;
            match segment.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" | "*" => {}
                _ if outline.children.contains(segment) => at.push(segment.clone()),
                item => {
                    let further = outline
                        .imports
                        .get(item)
                        .map(|source| self.definers(&at, &[source, &path[index + 1..]].concat()));
                    let here = || Vec::from_iter(self.0.keys().filter(|name| **name == at));
                    return further
                        .filter(|found| !found.is_empty())
                        .unwrap_or_else(here);
                }
            }
        }
        Vec::from_iter(self.0.keys().filter(|name| name.starts_with(&at)))
    }

    /// The modules with an `impl` that names a type of this one, since a method needs no path.
    fn extenders(&self, name: &Segments) -> impl Iterator<Item = &Segments> {
        self.0.iter().filter_map(move |(other, module)| {
            let Outline {
                implementers,
                imports,
                ..
            } = &module.outline;
            let mut paths = implementers
                .iter()
                .map(|path| imports.get(&path[0]).unwrap_or(path));
            paths
                .any(|path| self.definers(other, path).contains(&name))
                .then_some(other)
        })
    }
}
