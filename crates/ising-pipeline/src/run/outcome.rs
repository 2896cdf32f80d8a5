//! The end of a run: what it did, and what becomes of the files that it left out of date.

use std::collections::{BTreeMap, BTreeSet};

use ising_diagnostics::Diagnostics;

use super::pass::Pass;
use crate::codes::OUT_OF_DATE;
use crate::store::StageRecord;
use crate::{Error, ErrorKind, Result};

/// What a successful run did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOutcome {
    /// The stages that were brought up to date, each after its inputs.
    pub stages: Vec<StageOutcome>,
    /// The spin updates of this run alone.
    pub spin_updates: u64,
    /// The lines that the stages want printed last.
    pub closing: Vec<String>,
    /// The warnings that were given on the way, with their codes.
    pub diagnostics: Diagnostics,
}

/// What became of one stage.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct StageOutcome {
    /// The stage's name.
    pub name: String,
    /// Whether it ran.
    pub status: Status,
}

/// Whether a stage ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Its code ran, though all its units may have been cached.
    Ran,
    /// Its result came from the cache.
    Cached,
}

/// What became of each step whose inputs had results, by its index.
pub(super) type Statuses = BTreeMap<usize, Result<Status>>;

/// Tidies the published files once every selected step has ended, and fails if any step did.
pub(super) fn conclude(
    pass: &Pass<'_>,
    selected: &BTreeSet<usize>,
    statuses: Statuses,
    spin_updates: u64,
) -> Result<RunOutcome> {
    let Pass {
        pipeline,
        publisher,
        ..
    } = pass;
    check(pass, selected, &statuses)?;
    let names = pipeline.steps.iter().map(|step| step.name.as_str());
    publisher.retire_all_but(&names.collect())?;
    let figures = publisher.folder("figures").display().to_string();
    let (mut stages, mut closing) = (Vec::new(), Vec::new());
    for (index, status) in statuses {
        stages.push(StageOutcome {
            name: pipeline.steps[index].name.clone(),
            status: status?,
        });
        let lines = pass.result(index)?.closing.iter();
        closing.extend(lines.map(|line| line.replace("{figures}", &figures)));
    }
    let behind = left_behind(pass, selected)?.join(", ");
    if behind.is_empty() {
        publisher.remove_notice();
    } else {
        publisher.post_notice()?;
        let warning = format!("the published files of {behind} are out of date");
        pass.cache.voice.warn(OUT_OF_DATE, warning);
    }
    Ok(RunOutcome {
        stages,
        spin_updates,
        closing,
        diagnostics: pass.cache.voice.warnings(),
    })
}

/// Fails if any step did, after withdrawing the files that could not be brought up to date.
fn check(pass: &Pass<'_>, selected: &BTreeSet<usize>, statuses: &Statuses) -> Result<()> {
    let name = |index: usize| pass.pipeline.steps[index].name.as_str();
    let (failed, kinds): (Vec<_>, Vec<_>) = statuses
        .iter()
        .filter_map(|(&index, status)| Some((name(index), status.as_ref().err()?.kind())))
        .unzip();
    if failed.is_empty() {
        return Ok(());
    }
    // On a full disk even this may fail, and the first error is the one to report.
    let _ = pass.publisher.post_notice();
    if kinds.contains(&ErrorKind::Interrupted) {
        return Err(Error::new(
            ErrorKind::Interrupted,
            "interrupted; run again to go on from here",
        ));
    }
    for &index in selected
        .iter()
        .filter(|&&index| pass.result(index).is_err())
    {
        pass.publisher.withdraw(name(index));
    }
    let mut message = format!("failed: {}", failed.join(", "));
    let undone = selected.len() - statuses.len();
    if undone > 0 {
        message += &format!("; stages left undone for that: {undone}");
    }
    Err(if kinds.contains(&ErrorKind::Failed) {
        Error::failed(message)
    } else {
        Error::bad_input(message)
    })
}

/// The stages that were not selected, but have published something and are not current.
fn left_behind<'a>(pass: &Pass<'a>, selected: &BTreeSet<usize>) -> Result<Vec<&'a str>> {
    let mut behind = Vec::new();
    let steps = pass.pipeline.steps.iter().enumerate();
    for (index, step) in steps.filter(|(index, _)| !selected.contains(index)) {
        let recipe = pass.recipe(index)?;
        let record = pass.cached(index, pass.key(index, &recipe))?;
        let is_current = |record: &StageRecord| {
            let items = pass.items(index, &recipe, record);
            items
                .iter()
                .all(|item| pass.publisher.current(item).is_some())
        };
        if pass.publisher.last(&step.name).is_some() && !record.as_ref().is_some_and(is_current) {
            behind.push(step.name.as_str());
        }
        pass.results[index].get_or_init(|| record);
    }
    Ok(behind)
}
