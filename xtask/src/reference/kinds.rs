//! The parameters of every kind of stage, read from the source as rustfmt lays it out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ising_pipeline::{Error, Result};

use super::row;

const INTRODUCTION: &str = "# Kinds of stage

The fields of each kind, then the groups of fields and the choices that they use. `?` marks a field
that may be left out. An `Input<…>` is the name of a stage that gives such a [table](tables.md), a
`Vec<…>` is a list, and a `BTreeMap<…>` is written `{\"name\": value}`. [specs.md](specs.md) has the syntax.
";

/// A struct or enum that a spec can hold.
struct SpecType {
    file: PathBuf,
    name: String,
    doc: String,
    members: Vec<SpecMember>,
}

/// A field, or one choice of an enum.
struct SpecMember {
    name: String,
    /// Empty for a choice that holds nothing.
    holds: String,
    optional: bool,
    doc: String,
}

/// The page for the kinds in `crates/ising-stages`.
pub fn page(crates: &Path) -> Result<String> {
    let mut sources = BTreeMap::new();
    read_sources(&crates.join("ising-stages/src"), &mut sources)?;
    read_sources(&crates.join("ising-sampling/src"), &mut sources)?;
    read_sources(&crates.join("ising-core/src"), &mut sources)?;
    let items: Vec<SpecType> = sources
        .iter()
        .flat_map(|(file, text)| items(file, text))
        .collect();
    let mut shown: Vec<(&str, &SpecType)> = Vec::new();
    for (file, text) in &sources {
        for implementation in text.split("\nimpl Stage for ").skip(1) {
            let name = implementation.split(' ').next().unwrap_or_default();
            let kind = implementation
                .split_once("const KIND")
                .and_then(|(_, rest)| rest.split('"').nth(1));
            let unreadable = || {
                Error::failed(format!(
                    "cannot find the parameters of {name} in {}",
                    file.display()
                ))
            };
            shown.push(
                kind.zip(nearest(&items, name, file))
                    .ok_or_else(unreadable)?,
            );
        }
    }
    shown.sort_by_key(|(kind, _)| *kind);
    let mut page = INTRODUCTION.to_owned();
    let kinds = shown.len();
    let mut next = 0;
    while let Some(&(title, item)) = shown.get(next) {
        if next == kinds {
            page += "\n## Groups of fields, and choices\n";
        }
        page += &section(if next < kinds { "##" } else { "###" }, title, item);
        let words = item
            .members
            .iter()
            .flat_map(|member| member.holds.split(|c: char| !c.is_alphanumeric()));
        for part in words.filter_map(|word| nearest(&items, word, &item.file)) {
            if !shown.iter().any(|(_, other)| std::ptr::eq(*other, part)) {
                shown.push((&part.name, part));
            }
        }
        next += 1;
    }
    // Users know a table by its name in a spec, and not by the type of its rows.
    for line in sources.values().flat_map(|text| text.lines()) {
        let declared = line.trim().strip_prefix("pub struct ");
        if let Some((rows, table)) = declared.and_then(|rest| rest.split_once(" in ")) {
            let table = table.trim_matches(['"', ' ', '{']);
            page = page.replace(&format!("Input<{rows}>"), &format!("Input<{table}>"));
        }
    }
    Ok(page)
}

fn section(level: &str, title: &str, item: &SpecType) -> String {
    let mut text = format!("\n{level} {title}\n");
    if !item.doc.is_empty() {
        text += &format!("\n{}\n", item.doc);
    }
    if !item.members.is_empty() {
        text += "\n| name | holds | meaning |\n|---|---|---|\n";
    }
    for member in &item.members {
        let name = format!(
            "`{}`{}",
            member.name,
            if member.optional { "?" } else { "" }
        );
        let holds = if member.holds.is_empty() {
            String::new()
        } else {
            format!("`{}`", member.holds)
        };
        text += &row(&[&name, &holds, &member.doc]);
    }
    text
}

/// The item of this name whose file shares the longest path with `file`.
fn nearest<'a>(items: &'a [SpecType], name: &str, file: &Path) -> Option<&'a SpecType> {
    let shared = |item: &&SpecType| {
        item.file
            .iter()
            .zip(file)
            .take_while(|(a, b)| a == b)
            .count()
    };
    items
        .iter()
        .filter(|item| item.name == name)
        .max_by_key(shared)
}

fn read_sources(folder: &Path, sources: &mut BTreeMap<PathBuf, String>) -> Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            read_sources(&path, sources)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.insert(path.clone(), std::fs::read_to_string(path)?);
        }
    }
    Ok(())
}

/// The structs and enums of a file that derive `Deserialize`.
fn items(file: &Path, text: &str) -> Vec<SpecType> {
    let mut items = Vec::new();
    let mut lines = text.lines();
    while let Some((doc, attributes, line)) = declaration(&mut lines) {
        let mut words = line
            .split([' ', '(', ';'])
            .skip_while(|word| !["struct", "enum"].contains(word));
        let Some(name) = words.nth(1).filter(|_| attributes.contains("Deserialize")) else {
            continue;
        };
        let mut members = Vec::new();
        if line.ends_with('{') {
            let mut body = lines.by_ref().take_while(|line| *line != "}");
            while let Some(declared) = declaration(&mut body) {
                members.extend(member(declared, &attributes));
            }
        }
        if attributes.contains("try_from") || attributes.contains("untagged") {
            // Such a type is not written the way that it is declared.
            members.clear();
        }
        items.push(SpecType {
            file: file.to_owned(),
            name: name.to_owned(),
            doc,
            members,
        });
    }
    items
}

/// The next line of code, after its doc comment and its attributes.
fn declaration<'a>(lines: &mut impl Iterator<Item = &'a str>) -> Option<(String, String, &'a str)> {
    let (mut doc, mut attributes) = (String::new(), String::new());
    for line in lines.map(str::trim) {
        if let Some(text) = line.strip_prefix("///") {
            doc += text;
        } else if line.starts_with("#[") || !(attributes.is_empty() || attributes.ends_with(']')) {
            attributes += line;
        } else if !line.starts_with("//") {
            return Some((
                doc.trim().replace("[`", "`").replace("`]", "`"),
                attributes,
                line,
            ));
        }
    }
    None
}

fn member((doc, attributes, line): (String, String, &str), of_item: &str) -> Option<SpecMember> {
    let line = line
        .strip_prefix("pub")
        .and_then(|rest| rest.split_once(' '))
        .map_or(line, |(_, rest)| rest);
    let (name, rest) = line.split_at(
        line.find([':', '(', ' ', ','])
            .filter(|&end| end > 0 && !line.starts_with('}'))?,
    );
    let holds = rest
        .trim_start_matches([':', '(', ' '])
        .trim_end_matches([',', ')', '{', ' ']);
    let optional = holds
        .strip_prefix("Option<")
        .and_then(|inner| inner.strip_suffix('>'));
    let renamed = attributes
        .split_once("rename = \"")
        .and_then(|(_, rest)| rest.split('"').next());
    let is_choice = name.starts_with(char::is_uppercase);
    let has_default = |attributes: &str| attributes.contains("default") && !is_choice;
    Some(SpecMember {
        name: match renamed {
            Some(renamed) => renamed.to_owned(),
            None if is_choice && of_item.contains("rename_all") && holds.is_empty() => {
                hyphenated(name)
            }
            None => name.to_owned(),
        },
        holds: optional.unwrap_or(holds).to_owned(),
        optional: optional.is_some() || has_default(&attributes) || has_default(of_item),
        doc: if attributes.contains("#[default]") {
            format!("{doc} The default.").trim().to_owned()
        } else {
            doc
        },
    })
}

/// `TransferMatrix` as `transfer-matrix`, which a spec accepts under any `rename_all`.
fn hyphenated(name: &str) -> String {
    let words = name.chars().flat_map(|c| {
        c.is_uppercase()
            .then_some('-')
            .into_iter()
            .chain(c.to_lowercase())
    });
    words.skip(1).collect()
}
