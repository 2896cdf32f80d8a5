//! Why a step would run, in words.

use std::collections::BTreeSet;

use serde_json::Value;

use ising_diagnostics::Setting;

use super::environment::StepEnvironment;
use super::pass::Pass;
use crate::context::{Environment, Fact};
use crate::store::{KeyRecipe, Publication};
use crate::table::ParquetFile;

/// What differs between a step and what it last published. The list is never empty.
pub(super) fn explain(pass: &Pass<'_>, index: usize, now: &KeyRecipe) -> Vec<String> {
    if pass.options.fresh {
        return vec![(pass.options.spelling)(&Setting::switch("fresh", true))];
    }
    let step = &pass.pipeline.steps[index];
    let mut reasons = Vec::new();
    let last = pass.publisher.last(&step.name);
    match &last {
        Some(last) if last.recipe.kind != now.kind => {
            reasons.push(format!("kind: {} → {}", last.recipe.kind, now.kind))
        }
        Some(last) => changes(pass, index, last, now, &mut reasons),
        None => match published_parameters(pass, &step.name, now) {
            Some(then) if then != now.parameters => {
                differences("", &then, &now.parameters, &mut reasons)
            }
            Some(_) => reasons.push("published, but not in the cache".to_owned()),
            None => reasons.push("not run yet".to_owned()),
        },
    }
    let pending = step
        .inputs
        .iter()
        .filter(|&&input| pass.result(input).is_err());
    let pending: Vec<_> = pending
        .map(|&input| pass.pipeline.steps[input].name.as_str())
        .collect();
    match pending[..] {
        _ if last.is_none() => {}
        [] if reasons.is_empty() => {
            reasons.push("its cached result is missing or damaged".to_owned())
        }
        [] => {}
        [only] => reasons.push(format!("if {only} changes")),
        [first, ..] => reasons.push(format!(
            "if {first} or {} more of its inputs change",
            pending.len() - 1
        )),
    }
    reasons
}

fn changes(
    pass: &Pass<'_>,
    index: usize,
    last: &Publication,
    now: &KeyRecipe,
    reasons: &mut Vec<String>,
) {
    let step = &pass.pipeline.steps[index];
    differences("", &last.recipe.parameters, &now.parameters, reasons);
    if last.recipe.source != now.source {
        reasons.push("its code changed".to_owned());
    }
    reasons.extend(
        pass.changed_unit(&last.record)
            .map(|kind| format!("`{kind}` units now give other results")),
    );
    let inputs = step
        .parameters
        .inputs
        .iter()
        .map(|port| (&port.field, port.stage.clone()));
    let files = step
        .parameters
        .files
        .iter()
        .map(|(field, path)| (field, path.display().to_string()));
    for (field, name) in inputs.chain(files) {
        if now
            .contents
            .get(field)
            .zip(last.recipe.contents.get(field))
            .is_some_and(|(now, then)| now != then)
        {
            reasons.push(format!("{name} changed"));
        }
    }
    let environment = StepEnvironment::new(pass, index);
    for (&fact, then) in last
        .record
        .facts
        .iter()
        .filter(|(fact, then)| environment.text(**fact) != *then)
    {
        let now = environment.text(fact);
        match fact {
            Fact::Upstream if pass.is_ready(index) => {
                reasons.push("the names or the units of the stages before it changed".to_owned())
            }
            Fact::Upstream => {}
            Fact::Seed => reasons.push(format!("seed: {then} → {now}")),
            _ => reasons.push(format!(
                "{}: {then:?} → {now:?}",
                format!("{fact:?}").to_lowercase()
            )),
        }
    }
}

/// The parameters in the metadata of a step's published table, if that is of the same kind.
fn published_parameters(pass: &Pass<'_>, stage: &str, now: &KeyRecipe) -> Option<Value> {
    let file = ParquetFile::open(
        &pass
            .publisher
            .folder("data")
            .join(format!("{stage}.parquet")),
    )
    .ok()?;
    file.metadata()
        .get("ising.kind")
        .filter(|kind| **kind == now.kind)?;
    serde_json::from_str(file.metadata().get("ising.parameters")?).ok()
}

/// Adds a line such as `sizes: [30, 60] → [30, 90]` for each field that differs.
fn differences(field: &str, then: &Value, now: &Value, reasons: &mut Vec<String>) {
    const LONG: usize = 100;
    let path = |step: &str| {
        if field.is_empty() {
            step.to_owned()
        } else {
            format!("{field}.{step}")
        }
    };
    match (then, now) {
        _ if then == now => {}
        (Value::Object(a), Value::Object(b)) => {
            for name in a.keys().chain(b.keys()).collect::<BTreeSet<_>>() {
                differences(&path(name), &then[name], &now[name], reasons);
            }
        }
        (Value::Array(a), Value::Array(b)) if show(now).len() > LONG => {
            let only_in = |a: &[Value], b: &[Value]| {
                let items = Vec::from_iter(a.iter().filter(|item| !b.contains(item)).cloned());
                let count = items.len();
                // A changed scorecard would fill the screen.
                Some(show(&items.into()))
                    .filter(|text| text.len() <= 2 * LONG)
                    .unwrap_or_else(|| format!("{count} of its items"))
            };
            reasons.push(match (only_in(b, a).as_str(), only_in(a, b).as_str()) {
                ("[]", "[]") => format!("{field}: its order changed"),
                (added, "[]") => format!("{field}: adds {added}"),
                ("[]", dropped) => format!("{field}: drops {dropped}"),
                (added, dropped) => format!("{field}: adds {added}, drops {dropped}"),
            });
        }
        _ => reasons.push(format!("{field}: {} → {}", show(then), show(now))),
    }
}

/// A value as a spec would have it.
fn show(value: &Value) -> String {
    match value {
        Value::Null => "None".to_owned(),
        Value::Array(items) => format!(
            "[{}]",
            items.iter().map(show).collect::<Vec<_>>().join(", ")
        ),
        Value::Object(fields) => {
            let fields: Vec<_> = fields
                .iter()
                .map(|(name, value)| format!("{name}: {}", show(value)))
                .collect();
            format!("({})", fields.join(", "))
        }
        scalar => scalar.to_string(),
    }
}
