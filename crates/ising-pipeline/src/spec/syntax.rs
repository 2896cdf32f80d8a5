//! RON text as a tree in which every value knows its place.
//!
//! `ron::Value` forgets both places and names such as `Concat`, so `ron` is asked only to check
//! the syntax and to cut each value into its parts.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::place::{SpecPlace, SpecText};
use crate::{Error, Result};

/// The most brackets that may be open at once.
const MAX_NESTING: usize = 24;

/// A value and its place.
#[derive(Clone)]
pub(crate) struct Node {
    pub(super) value: SpecValue,
    pub(super) at: SpecPlace,
}

#[derive(Clone)]
pub(super) enum SpecValue {
    Int(i128),
    Float(f64),
    Text(String),
    /// A bare identifier: `true`, `None`, `sequential`.
    Word(String),
    List(Vec<Node>),
    /// `(1, 2)` or `Name(1, 2)`.
    Tuple(Option<String>, Vec<Node>),
    /// `(a: 1)` or `Name(a: 1)`; also `()`.
    Struct(Option<String>, Vec<SpecEntry>),
    Map(Vec<SpecEntry>),
}

#[derive(Clone)]
pub(super) struct SpecEntry {
    pub key: String,
    pub at: SpecPlace,
    pub node: Node,
}

impl Node {
    /// Parses a document from `start` to its end.
    pub(super) fn parse(document: &Arc<SpecText>, start: usize) -> Result<Self> {
        let text = &document.text[start..];
        let whole = ron::from_str::<&RawValue>(text)
            .map_err(|error| syntax_error(document, text, &error))?;
        Self::build(document, whole, 0)
    }

    fn build(document: &Arc<SpecText>, raw: &RawValue, depth: usize) -> Result<Self> {
        let text = raw.get_ron().trim();
        // Only ron knows where a comment ends, but asking it costs another pass.
        let text = if depth == 0 || text.starts_with('/') || !is_tidy(text) {
            raw.trim().get_ron()
        } else {
            text
        };
        let at = SpecPlace::of(document, text);
        if depth > MAX_NESTING {
            return Err(at.error(format!("values are nested more than {MAX_NESTING} deep")));
        }
        let name_length = text
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len());
        let (name, rest) = text.split_at(name_length);
        let is_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let value = if text.ends_with([')', ']', '}']) {
            let name = is_name.then(|| name.to_owned());
            Self::compound(&at, name, rest, depth)?
        } else if is_name && rest.is_empty() {
            SpecValue::Word(name.to_owned())
        } else {
            scalar(text).ok_or_else(|| {
                at.error("expected a finite number, a name or text in double quotes")
            })?
        };
        Ok(Self { value, at })
    }

    fn compound(
        at: &SpecPlace,
        name: Option<String>,
        text: &str,
        depth: usize,
    ) -> Result<SpecValue> {
        let document = &at.document;
        let build = |raw| Self::build(document, raw, depth + 1);
        let broken = |error| syntax_error(document, text, &error);
        let mut entries: Vec<SpecEntry> = Vec::new();
        if text.ends_with('}') {
            for (key, raw) in ron::from_str::<BracketParts<&RawValue>>(text)
                .map_err(broken)?
                .named
            {
                let Node {
                    value: SpecValue::Text(key) | SpecValue::Word(key),
                    at,
                } = build(key)?
                else {
                    return Err(SpecPlace::of(document, key.get_ron())
                        .error("expected a name in double quotes"));
                };
                entries.push(SpecEntry {
                    key,
                    at,
                    node: build(raw)?,
                });
            }
            return unique(entries).map(SpecValue::Map);
        }
        let parts = ron::from_str::<BracketParts<String>>(text).map_err(broken)?;
        let items = parts
            .items
            .into_iter()
            .map(build)
            .collect::<Result<Vec<_>>>()?;
        if text.ends_with(']') {
            return Ok(SpecValue::List(items));
        } else if !items.is_empty() {
            return Ok(SpecValue::Tuple(name, items));
        }
        for (key, raw) in parts.named {
            let before = &document.text[..SpecPlace::of(document, raw.get_ron()).offset];
            let at = SpecPlace {
                offset: before.rfind(&key).unwrap_or(before.len()),
                ..at.clone()
            };
            entries.push(SpecEntry {
                key,
                at,
                node: build(raw)?,
            });
        }
        Ok(SpecValue::Struct(name, unique(entries)?))
    }

    /// The place of a path such as `sizes.1`, or of as much of it as is written.
    pub(super) fn locate(&self, path: &str) -> &SpecPlace {
        let (step, rest) = path.split_once('.').unwrap_or((path, ""));
        let child = match &self.value {
            SpecValue::Tuple(Some(name), items) if name == "Some" => return items[0].locate(path),
            SpecValue::Struct(_, entries) | SpecValue::Map(entries) => entries
                .iter()
                .find(|entry| entry.key == step)
                .map(|entry| &entry.node),
            SpecValue::List(items) | SpecValue::Tuple(_, items) => {
                step.parse().ok().and_then(|i: usize| items.get(i))
            }
            _ => None,
        };
        child.map_or(&self.at, |child| child.locate(rest))
    }
}

/// Whether a value surely has no comment after it.
fn is_tidy(text: &str) -> bool {
    !text.ends_with('/')
        && !text
            .rsplit('\n')
            .next()
            .is_some_and(|line| line.contains("//"))
}

fn scalar(text: &str) -> Option<SpecValue> {
    if text.contains('"') {
        return ron::from_str(text).ok().map(SpecValue::Text);
    }
    let whole = ron::from_str::<u64>(text)
        .map(i128::from)
        .or_else(|_| ron::from_str::<i64>(text).map(i128::from));
    // Adding 0 turns −0 into 0, so that the two have one key.
    let float = || {
        ron::from_str::<f64>(text)
            .ok()
            .filter(|x| x.is_finite())
            .map(|x| SpecValue::Float(x + 0.0))
    };
    whole.ok().map(SpecValue::Int).or_else(float)
}

fn unique(entries: Vec<SpecEntry>) -> Result<Vec<SpecEntry>> {
    let mut seen = std::collections::HashSet::new();
    match entries.iter().find(|entry| !seen.insert(&entry.key)) {
        Some(again) => Err(again.at.error(format!("`{}` is given twice", again.key))),
        None => Ok(entries),
    }
}

fn syntax_error(document: &Arc<SpecText>, text: &str, error: &ron::error::SpannedError) -> Error {
    let position = error.span.end;
    let lines = text
        .split_inclusive('\n')
        .take(position.line.saturating_sub(1));
    let line = &text[lines.map(str::len).sum::<usize>()..];
    let column = line.char_indices().nth(position.col.saturating_sub(1));
    let at = SpecPlace::of(
        document,
        &line[column.map_or(line.len(), |(offset, _)| offset)..],
    );
    match &error.code {
        ron::Error::ExceededRecursionLimit => {
            at.error(format!("values are nested more than {MAX_NESTING} deep"))
        }
        other => at.error(format!("this is not valid RON: {other}")),
    }
}

/// The parts of a value in brackets, each still as text.
struct BracketParts<'a, K> {
    items: Vec<&'a RawValue>,
    named: Vec<(K, &'a RawValue)>,
}

impl<'de, K: Deserialize<'de>> Deserialize<'de> for BracketParts<'de, K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Splitter(PhantomData))
    }
}

struct Splitter<K>(PhantomData<K>);

impl<'de, K: Deserialize<'de>> Visitor<'de> for Splitter<K> {
    type Value = BracketParts<'de, K>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value in brackets")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(BracketParts {
            items: Vec::new(),
            named: Vec::new(),
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let items =
            std::iter::from_fn(|| seq.next_element().transpose()).collect::<Result<_, _>>()?;
        Ok(BracketParts {
            items,
            named: Vec::new(),
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let named =
            std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>()?;
        Ok(BracketParts {
            items: Vec::new(),
            named,
        })
    }
}
