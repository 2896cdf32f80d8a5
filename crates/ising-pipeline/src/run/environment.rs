//! The answers that a step's context gives.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::OnceLock;

use serde_json::json;

use super::pass::{Pass, file_name};
use crate::context::{Environment, Fact};
use crate::hash::Key;
use crate::spec::PipelineStep;
use crate::work::Finished;
use crate::{Error, InputOrigin, Result, Schema, Table};

/// One step's view of a [`Pass`].
pub(super) struct StepEnvironment<'a> {
    pass: &'a Pass<'a>,
    step: &'a PipelineStep,
    seed: String,
    upstream: OnceLock<String>,
}

impl<'a> StepEnvironment<'a> {
    pub fn new(pass: &'a Pass<'a>, index: usize) -> Self {
        let pipeline = pass.pipeline;
        Self {
            pass,
            step: &pipeline.steps[index],
            seed: pipeline.seed.to_string(),
            upstream: OnceLock::new(),
        }
    }

    fn input(&self, stage: &str) -> Result<usize> {
        let mut inputs = self.step.inputs.iter().copied();
        let input = inputs.find(|&index| self.pass.pipeline.steps[index].name == stage);
        input.ok_or_else(|| Error::failed(format!("`{stage}` is not among the stage's parameters")))
    }

    fn upstream(&self) -> BTreeSet<usize> {
        self.pass
            .pipeline
            .with_upstream(self.step.inputs.iter().copied().collect())
    }

    /// A hash of all that origins and provenance are made of.
    fn upstream_key(&self) -> Key {
        let pipeline = self.pass.pipeline;
        let inputs = |step: &'a PipelineStep| {
            step.parameters
                .inputs
                .iter()
                .map(|port| &port.stage)
                .collect::<Vec<_>>()
        };
        let describe = |index: usize| {
            let step = &pipeline.steps[index];
            let record = self.pass.result(index).ok();
            let files =
                record.map(|record| (record.units, record.files.keys().collect::<Vec<_>>()));
            (&step.name, json!([step.kind, inputs(step), files]))
        };
        let steps: BTreeMap<_, _> = self.upstream().into_iter().map(describe).collect();
        Key::of_json(json!([
            pipeline.name,
            crate::VERSION,
            inputs(self.step),
            steps
        ]))
    }

    fn origin_of(&self, index: usize) -> Result<InputOrigin> {
        let pipeline = self.pass.pipeline;
        let (step, record) = (&pipeline.steps[index], self.pass.result(index)?);
        Ok(InputOrigin {
            name: step.name.clone(),
            kind: step.kind.to_owned(),
            table: record
                .table
                .map(|_| format!("../../data/{}/{}.parquet", pipeline.name, step.name)),
            files: record
                .files
                .keys()
                .map(|name| file_name(&step.name, name))
                .collect(),
            inputs: step
                .inputs
                .iter()
                .map(|&input| self.origin_of(input))
                .collect::<Result<_>>()?,
        })
    }
}

impl Environment for StepEnvironment<'_> {
    fn text(&self, fact: Fact) -> &str {
        let pipeline = self.pass.pipeline;
        match fact {
            Fact::Name => &self.step.name,
            Fact::Pipeline => &pipeline.name,
            Fact::Title => &pipeline.title,
            Fact::Note => &pipeline.note,
            Fact::Seed => &self.seed,
            Fact::Upstream => self
                .upstream
                .get_or_init(|| self.upstream_key().to_string()),
        }
    }

    fn seed(&self) -> u64 {
        self.pass.pipeline.seed
    }

    fn folder(&self) -> &Path {
        self.step.folder()
    }

    fn schema(&self) -> Option<&Schema> {
        self.step.schema.as_ref()
    }

    fn table(&self, stage: &str) -> Result<Table> {
        match self.pass.result(self.input(stage)?)?.table {
            Some(key) => Table::decode(&self.pass.object(key)?),
            None => Ok(Table::default()),
        }
    }

    fn file(&self, stage: &str, extension: &str) -> Result<Vec<u8>> {
        let key = self
            .pass
            .result(self.input(stage)?)?
            .files
            .get(&format!(".{extension}"));
        let key =
            key.ok_or_else(|| Error::bad_input(format!("`{stage}` writes no {extension} file")))?;
        Ok(self.pass.object(*key)?.to_vec())
    }

    fn origin(&self, stage: &str) -> Result<InputOrigin> {
        self.origin_of(self.input(stage)?)
    }

    fn spin_updates(&self) -> Result<u64> {
        let mut units = BTreeMap::new();
        for index in self.upstream() {
            if let Some(key) = self.pass.result(index)?.units {
                let rows = Table::decode(&self.pass.object(key)?)?.rows::<Finished>()?;
                units.extend(
                    rows.into_iter()
                        .map(|unit| (unit.key, unit.spin_updates.unsigned_abs())),
                );
            }
        }
        Ok(units.into_values().fold(0, u64::saturating_add))
    }
}
