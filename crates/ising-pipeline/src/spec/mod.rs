//! Specs: RON text in, and out a pipeline whose stages are typed, wired and in order.

mod draft;
mod load;
mod parameters;
mod place;
pub mod spelling;
mod syntax;
mod typed;
mod value_error;
mod wiring;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path;

use include_dir::Dir;
use parameters::StageParameters;
pub(crate) use syntax::Node;
use syntax::{SpecEntry, SpecValue};
pub(crate) use typed::read;

use crate::hash::Key;
use crate::registry::AnyKind;
use crate::{Error, Foresight, Registry, Result, RunOptions, Schema, check_memory, did_you_mean};

/// A checked spec, ready to [plan](Pipeline::plan) or [run](Pipeline::run).
pub struct Pipeline {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) note: String,
    pub(crate) seed: u64,
    /// Each after its inputs.
    pub(crate) steps: Vec<PipelineStep>,
    pub(crate) registry: Registry,
}

/// One named stage of a pipeline.
pub(crate) struct PipelineStep {
    pub name: String,
    pub kind: &'static str,
    pub source: Key,
    pub stage: Box<dyn AnyKind>,
    pub parameters: StageParameters,
    /// The index of the step that each of `parameters.inputs` names.
    pub inputs: Vec<usize>,
    /// `None` if it gives no table.
    pub schema: Option<Schema>,
    /// Whether its table may have columns beyond the schema's.
    open: bool,
    node: Node,
}

impl Pipeline {
    /// Reads and checks a spec, and writes nothing.
    ///
    /// `spec` is a path, or the name of a `.ron` file in `bundled`. Each of `sets` is a
    /// `STAGE.FIELD=VALUE` that is applied on top.
    pub fn load(
        spec: &Path,
        sets: &[String],
        bundled: &Dir<'_>,
        registry: &Registry,
    ) -> Result<Self> {
        let (name, mut draft) = load::load(spec, bundled)?;
        sets.iter()
            .try_for_each(|assignment| draft.set(assignment))?;
        if draft.stages.is_empty() {
            return Err(Error::bad_input(format!(
                "{} has no stages",
                spec.display()
            )));
        }
        let steps = draft
            .stages
            .into_iter()
            .map(|entry| PipelineStep::new(entry, registry));
        Ok(Self {
            steps: wiring::connect(steps.collect::<Result<_>>()?, registry)?,
            title: draft.title.unwrap_or_else(|| name.clone()),
            note: draft.note.unwrap_or_default(),
            seed: draft.seed,
            name,
            registry: registry.clone(),
        })
    }

    /// The name of the spec's file, without `.ron`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The steps of these names and all that they need; every step if there are no names.
    pub(crate) fn select(&self, names: &[String]) -> Result<BTreeSet<usize>> {
        if names.is_empty() {
            return Ok((0..self.steps.len()).collect());
        }
        let find = |name: &String| {
            self.steps
                .iter()
                .position(|step| step.name == *name)
                .ok_or_else(|| {
                    let hint = did_you_mean(name, self.steps.iter().map(|step| &step.name));
                    Error::bad_input(format!(
                        "the pipeline `{}` has no stage `{name}`{hint}",
                        self.name
                    ))
                })
        };
        Ok(self.with_upstream(names.iter().map(find).collect::<Result<_>>()?))
    }

    /// Refuses a step that asks of its inputs what the spec shows that they will not have.
    ///
    /// Only the `selected` steps count, so that one line can be run alone at other values of K.
    pub(crate) fn foresee(&self, selected: &BTreeSet<usize>) -> Result<()> {
        let mut known = Foresight::default();
        for step in selected.iter().map(|&index| &self.steps[index]) {
            let table = step.stage.foresee(&known);
            let table = table.map_err(|invalid| {
                step.error(invalid.field, invalid.reason().spelled(spelling::field))
            })?;
            known
                .0
                .extend(table.map(|table| (step.name.clone(), table)));
        }
        Ok(())
    }

    /// Some steps, their inputs, the inputs of those, and so on.
    pub(crate) fn with_upstream(&self, mut steps: BTreeSet<usize>) -> BTreeSet<usize> {
        for (index, step) in self.steps.iter().enumerate().rev() {
            if steps.contains(&index) {
                steps.extend(&step.inputs);
            }
        }
        steps
    }
}

impl PipelineStep {
    fn new(entry: SpecEntry, registry: &Registry) -> Result<Self> {
        let SpecValue::Struct(Some(kind), _) = &entry.node.value else {
            return Err(entry
                .node
                .at
                .error("a stage has the form `Kind(field: value, …)`"));
        };
        let kind = registry.kind(kind).map_err(|e| entry.node.at.error(e))?;
        let stage = (kind.read)(&entry.node)?;
        let step = Self {
            name: entry.key,
            kind: kind.name,
            source: kind.source(),
            parameters: StageParameters::new(stage.marked()?)?,
            stage,
            inputs: Vec::new(),
            schema: None,
            open: false,
            node: entry.node,
        };
        step.stage.validate().map_err(|invalid| {
            step.error(invalid.field, invalid.reason().spelled(spelling::field))
        })?;
        for (field, path) in &step.parameters.files {
            match std::fs::metadata(path) {
                Ok(found) if found.is_file() => {}
                Ok(_) => {
                    return Err(
                        step.error(field, format!("{} is not a plain file", path.display()))
                    );
                }
                Err(e) => return Err(step.error(field, Error::io("read", path, e))),
            }
        }
        Ok(step)
    }

    /// Refuses a step that this machine cannot hold, unless its units run on a cluster.
    pub fn check_memory(&self, options: &RunOptions) -> Result<()> {
        if options.slurm.is_some() && self.stage.uses_units() {
            return Ok(());
        }
        check_memory(self.stage.memory())
            .map_err(|e| self.node.at.error(format!("`{}`: {e}", self.name)))
    }

    /// An error at the place of one of the step's fields.
    fn error(&self, field: &str, message: impl Display) -> Error {
        self.node
            .locate(field)
            .error(format!("`{}.{field}`: {message}", self.name))
    }

    /// The folder of the spec that defines the step.
    pub fn folder(&self) -> &Path {
        let folder = &self.node.at.document.folder;
        if folder.as_os_str().is_empty() {
            Path::new(".")
        } else {
            folder
        }
    }
}
