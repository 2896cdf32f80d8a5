//! A pipeline while specs and assignments are still changing it.

use std::path::PathBuf;
use std::sync::Arc;

use ising_diagnostics::{Setting, text};

use super::place::{SpecPlace, SpecText};
use super::syntax::{Node, SpecEntry, SpecValue};
use super::typed;
use crate::{Error, Result, did_you_mean};

const MAX_STAGES: usize = 1000;
const MAX_NAME: usize = 100;
const SETTINGS: [&str; 3] = ["title", "note", "seed"];

/// Settings, and stages that have a name and a kind but whose parameters are not yet checked.
#[derive(Default)]
pub(super) struct Draft {
    pub title: Option<String>,
    pub note: Option<String>,
    pub seed: u64,
    /// Each node is a `SpecValue::Struct` that is named after its kind.
    pub stages: Vec<SpecEntry>,
}

impl Draft {
    /// The value of a spec's `extends`.
    pub fn extends(root: &Node) -> Option<&Node> {
        let SpecValue::Struct(_, fields) = &root.value else {
            return None;
        };
        fields
            .iter()
            .find(|field| field.key == "extends")
            .map(|field| &field.node)
    }

    /// Applies one spec on top of those that it extends.
    pub fn apply(&mut self, root: Node) -> Result<()> {
        let SpecValue::Struct(_, mut fields) = root.value else {
            return Err(root
                .at
                .error(r#"a spec has the form `(stages: {"name": Kind(…), …})`"#));
        };
        fields.sort_by_key(|field| field.key != "remove");
        for field in fields {
            match (field.key.as_str(), field.node.value.clone()) {
                ("extends", _) => {}
                ("stages", SpecValue::Map(stages)) => {
                    stages.into_iter().try_for_each(|stage| self.put(stage))?
                }
                ("stages", _) => {
                    return Err(field
                        .node
                        .at
                        .error(r#"`stages` has the form `{"name": Kind(…), …}`"#));
                }
                ("remove", SpecValue::List(names)) => {
                    for node in names {
                        let index = self.find(&typed::read::<String>(&node)?, &node.at)?;
                        self.stages.remove(index);
                    }
                }
                ("remove", _) => {
                    return Err(field.node.at.error("`remove` is a list of names of stages"));
                }
                _ => self.configure(&field)?,
            }
        }
        Ok(())
    }

    fn configure(&mut self, field: &SpecEntry) -> Result<()> {
        match field.key.as_str() {
            "title" => self.title = typed::read(&field.node)?,
            "note" => self.note = typed::read(&field.node)?,
            "seed" => self.seed = typed::read(&field.node)?,
            other => {
                let hint = did_you_mean(
                    other,
                    SETTINGS.iter().chain(&["extends", "stages", "remove"]),
                );
                return Err(field.at.error(format!("unknown field `{other}`{hint}")));
            }
        }
        Ok(())
    }

    /// `"name": Kind(…)` adds or replaces a stage; `"name": (…)` overrides some of its fields.
    fn put(&mut self, mut stage: SpecEntry) -> Result<()> {
        if let SpecValue::Word(kind) = &stage.node.value {
            stage.node.value = SpecValue::Struct(Some(kind.clone()), Vec::new());
        }
        match &stage.node.value {
            SpecValue::Struct(None, _) => {
                let index = self.find(&stage.key, &stage.at)?;
                merge(&mut self.stages[index].node, stage.node);
            }
            SpecValue::Struct(Some(_), _) => {
                match self.stages.iter_mut().find(|old| old.key == stage.key) {
                    Some(old) => *old = stage,
                    None => {
                        self.check_new(&stage)?;
                        self.stages.push(stage);
                    }
                }
            }
            _ => {
                return Err(stage
                    .node
                    .at
                    .error("a stage has the form `Kind(field: value, …)`"));
            }
        }
        Ok(())
    }

    /// A stage's name becomes a file's, so it is kept to what is safe on every file system.
    fn check_new(&self, stage: &SpecEntry) -> Result<()> {
        let name = &stage.key;
        let plain = name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
        let problem = if !plain || name.is_empty() || name.starts_with('-') || name.len() > MAX_NAME
        {
            format!(
                "a stage's name is 1 to {MAX_NAME} letters, digits, `_` and `-`, and does not start with `-`"
            )
        } else if let Some(twin) = self
            .stages
            .iter()
            .find(|old| old.key.eq_ignore_ascii_case(name))
        {
            format!(
                "`{name}` and `{}` differ only in case, which some file systems ignore",
                twin.key
            )
        } else if self.stages.len() >= MAX_STAGES {
            format!("a pipeline has at most {MAX_STAGES} stages")
        } else {
            return Ok(());
        };
        Err(stage.at.error(problem))
    }

    fn find(&self, name: &str, at: &SpecPlace) -> Result<usize> {
        self.stages
            .iter()
            .position(|stage| stage.key == name)
            .ok_or_else(|| {
                let hint = did_you_mean(name, self.stages.iter().map(|stage| &stage.key));
                at.error(format!("there is no stage `{name}` to change{hint}"))
            })
    }

    /// Applies `STAGE.FIELD=VALUE`, `STAGE=Kind(…)` or `seed=VALUE`.
    pub fn set(&mut self, assignment: &str) -> Result<()> {
        let Some((path, _)) = assignment.split_once('=') else {
            return Err(Error::refused(text![
                Setting::text("set", assignment),
                ": expected STAGE.FIELD=VALUE"
            ]));
        };
        let text = assignment.to_owned();
        let document = Arc::new(SpecText {
            label: Setting::named("set").into(),
            text,
            folder: PathBuf::new(),
        });
        let node = set_value(&document, path.len() + 1)?;
        let mut offset = 0;
        let mut steps = path.split('.').map(|step| {
            let at = SpecPlace {
                document: Arc::clone(&document),
                offset,
            };
            offset += step.len() + 1;
            (step.trim().to_owned(), at)
        });
        let Some((key, at)) = steps.next() else {
            return Ok(());
        };
        if !path.contains('.') {
            let is_stage = matches!(node.value, SpecValue::Struct(..));
            return match (SpecEntry { key, at, node }) {
                entry if is_stage => self.put(entry),
                entry if SETTINGS.contains(&entry.key.as_str()) => self.configure(&entry),
                entry => Err(entry.at.error(
                    "expected STAGE.FIELD=VALUE, STAGE=Kind(…), or `seed`, `title` or `note`",
                )),
            };
        }
        let index = self.find(&key, &at)?;
        let mut target = &mut self.stages[index].node;
        for (step, at) in steps {
            target = child(target, step, at)?;
        }
        merge(target, node);
        Ok(())
    }
}

/// A shell eats quotes, so what is not RON and does not look like it is taken as text.
fn set_value(document: &Arc<SpecText>, offset: usize) -> Result<Node> {
    let text = document.text[offset..].trim();
    Node::parse(document, offset).or_else(|error| {
        let bracketed = text.starts_with(['[', '(', '{', '"']);
        let call = text
            .split_once('(')
            .is_some_and(|(name, _)| name.chars().all(char::is_alphanumeric));
        if bracketed || call {
            return Err(error);
        }
        Ok(Node {
            value: SpecValue::Text(text.to_owned()),
            at: SpecPlace {
                document: Arc::clone(document),
                offset,
            },
        })
    })
}

/// The field or item `step` of a node. A field that is not written yet is added.
fn child(node: &mut Node, step: String, at: SpecPlace) -> Result<&mut Node> {
    match &mut node.value {
        SpecValue::Struct(_, entries) | SpecValue::Map(entries) => {
            let index = entries
                .iter()
                .position(|entry| entry.key == step)
                .unwrap_or_else(|| {
                    let node = Node {
                        value: SpecValue::Struct(None, Vec::new()),
                        at: at.clone(),
                    };
                    entries.push(SpecEntry {
                        key: step,
                        at,
                        node,
                    });
                    entries.len() - 1
                });
            Ok(&mut entries[index].node)
        }
        SpecValue::Tuple(name, items) => match name.as_deref() {
            Some("Some") => child(&mut items[0], step, at),
            _ => item(items, &step, &at),
        },
        SpecValue::List(items) => item(items, &step, &at),
        _ => Err(at.error(format!("there is no field `{step}` in a single value"))),
    }
}

fn item<'a>(items: &'a mut [Node], step: &str, at: &SpecPlace) -> Result<&'a mut Node> {
    let count = items.len();
    let item = step
        .parse()
        .ok()
        .and_then(|index: usize| items.get_mut(index));
    item.ok_or_else(|| {
        at.error(format!(
            "expected the number, counted from 0, of one of this list's {count} items"
        ))
    })
}

/// Fields in bare brackets are merged into the old ones, at any depth. Anything else replaces.
fn merge(old: &mut Node, new: Node) {
    match (&mut old.value, new.value) {
        (SpecValue::Struct(name, fields), SpecValue::Struct(None, changes))
            if name.is_some() || !fields.is_empty() =>
        {
            for change in changes {
                match fields.iter_mut().find(|field| field.key == change.key) {
                    Some(field) => merge(&mut field.node, change.node),
                    None => fields.push(change),
                }
            }
        }
        (SpecValue::Tuple(Some(name), items), value @ SpecValue::Struct(None, _))
            if name == "Some" =>
        {
            merge(&mut items[0], Node { value, at: new.at });
        }
        (_, value) => *old = Node { value, at: new.at },
    }
}
