//! Finding and reading a spec and those that it extends.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use include_dir::Dir;

use super::draft::Draft;
use super::place::SpecText;
use super::syntax::Node;
use super::typed;
use crate::{BadInput, Error, Result, did_you_mean};

const MAX_BYTES: u64 = 1 << 20;
const MAX_EXTENDS: usize = 32;

/// A spec's text, and what tells it from every other spec.
struct FoundSpec {
    document: Arc<SpecText>,
    /// `None` for a bundled spec.
    path: Option<PathBuf>,
}

/// The name of the pipeline that `spec` names, and its stages with every `extends` applied.
pub(super) fn load(spec: &Path, bundled: &Dir<'_>) -> Result<(String, Draft)> {
    let mut found = find(spec, Some(Path::new("")), bundled)?;
    let name = pipeline_name(&found.document.label.to_string())?;
    let mut chain: Vec<(FoundSpec, Node)> = Vec::new();
    loop {
        let root = Node::parse(&found.document, 0)?;
        let extends = Draft::extends(&root).cloned();
        let folder = found.path.as_ref().map(|_| found.document.folder.clone());
        chain.push((found, root));
        let Some(node) = extends else { break };
        let parent: PathBuf = typed::read(&node)?;
        found = find(&parent, folder.as_deref(), bundled).map_err(|e| node.at.error(e))?;
        if chain.iter().any(|(earlier, _)| earlier.is(&found)) {
            return Err(node
                .at
                .error(format!("{} extends itself", found.document.label)));
        }
        if chain.len() >= MAX_EXTENDS {
            return Err(node
                .at
                .error(format!("more than {MAX_EXTENDS} specs extend one another")));
        }
    }
    let mut draft = Draft::default();
    for (_, root) in chain.into_iter().rev() {
        draft.apply(root)?;
    }
    Ok((name, draft))
}

impl FoundSpec {
    fn is(&self, other: &Self) -> bool {
        self.path == other.path
            && (self.path.is_some() || self.document.label == other.document.label)
    }
}

/// Looks among the bundled specs, then in `folder`; a bundled spec has none, and extends only its like.
fn find(spec: &Path, folder: Option<&Path>, bundled: &Dir<'_>) -> Result<FoundSpec> {
    let is_spec =
        |file: &&include_dir::File<'_>| file.path().extension().is_some_and(|e| e == "ron");
    let stem = |file: &include_dir::File<'_>| file.path().with_extension("");
    let mut specs = bundled.files().filter(is_spec);
    if let Some(file) =
        specs.find(|file| stem(file) == spec || (folder.is_none() && file.path() == spec))
    {
        let text = String::from_utf8_lossy(file.contents()).into_owned();
        let document = SpecText {
            label: file.path().display().to_string().into(),
            text,
            folder: PathBuf::new(),
        };
        return Ok(FoundSpec {
            document: Arc::new(document),
            path: None,
        });
    }
    let candidates = folder.map(|folder| {
        [
            folder.join(spec),
            folder.join(spec).with_added_extension("ron"),
        ]
    });
    match candidates
        .into_iter()
        .flatten()
        .find(|path| path.exists() && !path.is_dir())
    {
        Some(path) => read(&path),
        None => {
            let names = bundled
                .files()
                .filter(is_spec)
                .map(|file| stem(file).display().to_string());
            let spec = spec.display().to_string();
            let hint = did_you_mean(&spec, names);
            Err(Error::bad_input(format!(
                "`{spec}` is neither a bundled pipeline nor a file{hint}"
            )))
        }
    }
}

fn read(path: &Path) -> Result<FoundSpec> {
    let label = path.display().to_string();
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|e| Error::io("read", path, e)).bad_input()?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::bad_input(format!(
            "{label} is larger than the limit of 1 MiB for a spec"
        )));
    }
    let text = crate::reader::plain_text(&bytes);
    if text.contains('\0') {
        return Err(Error::bad_input(format!(
            "{label} is not text in UTF-8, UTF-16 or Windows-1252"
        )));
    }
    let folder = path.parent().map(Path::to_owned).unwrap_or_default();
    let path = Some(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
    Ok(FoundSpec {
        document: Arc::new(SpecText {
            label: label.into(),
            text,
            folder,
        }),
        path,
    })
}

/// A pipeline is named after its file, and gives that name to two folders.
fn pipeline_name(label: &str) -> Result<String> {
    let name = Path::new(label)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    if name.is_empty() || name.starts_with('.') || name.eq_ignore_ascii_case("cache") {
        return Err(Error::bad_input(format!(
            "a pipeline cannot be named `{name}`; rename {label}"
        )));
    }
    Ok(name.into_owned())
}
