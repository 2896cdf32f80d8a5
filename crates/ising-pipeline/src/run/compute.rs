//! Getting a step's result: from the cache, or by running its code.

use std::sync::Mutex;

use super::environment::StepEnvironment;
use super::pass::Pass;
use crate::context::Environment;
use crate::hash::Key;
use crate::store::StageRecord;
use crate::work::{Ledger, lock};
use crate::{Context, Result, Table, Work};

impl Pass<'_> {
    /// The cached result under `key` that holds in the step's present circumstances, if it is intact.
    pub fn cached(&self, index: usize, key: Key) -> Result<Option<StageRecord>> {
        if self.options.fresh {
            return Ok(None);
        }
        let environment = StepEnvironment::new(self, index);
        let holds = |record: &StageRecord| {
            record
                .facts
                .iter()
                .all(|(fact, answer)| environment.text(*fact) == answer)
                && self.changed_unit(record).is_none()
        };
        let Some(record) = self.cache.records(key)?.into_iter().find(holds) else {
            return Ok(None);
        };
        for object in record.objects() {
            if self.cache.object(object)?.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(record))
    }

    /// A kind of unit behind a result that now behaves differently.
    pub fn changed_unit<'r>(&self, record: &'r StageRecord) -> Option<&'r str> {
        let now = |kind: &str| {
            self.pipeline
                .registry
                .unit_kind(kind)
                .ok()
                .map(|kind| (kind.behaviour)())
        };
        record
            .behaviours
            .iter()
            .find(|(kind, then)| now(kind) != Some(**then))
            .map(|(kind, _)| kind.as_str())
    }

    /// Runs a step's code, and says which units it asked for even if it did not finish.
    pub fn compute(&self, index: usize, turn: usize) -> (Result<StageRecord>, Ledger) {
        let step = &self.pipeline.steps[index];
        let environment = StepEnvironment::new(self, index);
        let cx = Context {
            environment: &environment,
            work: Work::new(&self.board, turn),
            effects: Mutex::default(),
        };
        let table = step.stage.run(&cx);
        let ledger = cx.work.take_ledger();
        (
            table.and_then(|table| self.record(&cx, table, &ledger)),
            ledger,
        )
    }

    fn record(&self, cx: &Context, table: Table, ledger: &Ledger) -> Result<StageRecord> {
        if let Some(failure) = &ledger.failure {
            return Err(failure.clone());
        }
        ledger
            .behaviours
            .keys()
            .try_for_each(|kind| self.pipeline.registry.unit_kind(kind).map(drop))?;
        let effects = std::mem::take(&mut *lock(&cx.effects));
        let table = cx.schema().map(|schema| {
            let table = table
                .conform(schema)
                .map_err(|e| e.within("its table is not what it declares"))?;
            self.keep(table.encode()?)
        });
        let units: Vec<_> = ledger.used.values().map(|unit| (**unit).clone()).collect();
        let units = (!units.is_empty()).then(|| self.keep(Table::from_rows(&units).encode()?));
        let files = effects
            .files
            .into_iter()
            .map(|(name, bytes)| Ok((name, self.keep(bytes)?)));
        Ok(StageRecord {
            facts: effects
                .facts
                .iter()
                .map(|&fact| (fact, cx.environment.text(fact).to_owned()))
                .collect(),
            behaviours: ledger.behaviours.clone(),
            table: table.transpose()?,
            units: units.transpose()?,
            files: files.collect::<Result<_>>()?,
            warnings: effects.warnings.into_iter().collect(),
            closing: effects.closing,
        })
    }
}
