//! What one task of a job array does on its node.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::array::{JobArray, SlurmJob, UnitErrors};
use crate::event::Voice;
use crate::store::Cache;
use crate::store::pack::{self, Appender, Packed};
use crate::work::{Failure, UnitRunner};
use crate::{Error, ErrorKind, Event, Meter, Registry, Result, Stop};

/// Runs task `index` of the job array in `folder`, resuming from any checkpoints.
pub fn run_slurm_task(
    registry: &Registry,
    folder: &Path,
    index: usize,
    listener: Arc<dyn Fn(Event) + Send + Sync>,
) -> Result<()> {
    let no_task = || Error::bad_input(format!("{} has no task {index}", folder.display()));
    // The folder is ROOT/data/cache/slurm/PIPELINE/ARRAY.
    let root = folder.ancestors().nth(5).ok_or_else(no_task)?;
    let cache = Arc::new(Cache::new(
        root,
        Voice::new(listener, ToString::to_string),
        true,
    ));
    let array = JobArray::open(&cache, folder, SlurmJob::default())?.ok_or_else(no_task)?;
    let orders = array.tasks.get(index).ok_or_else(no_task)?;
    // Slurm itself starts a task again after a node fails.
    let done: BTreeSet<_> = pack::read(&array.pack(index))?
        .units
        .iter()
        .map(|unit| unit.key)
        .collect();
    let mut appender = Appender::open(array.pack(index))?;
    let runner = UnitRunner::new(Some(cache.clone()), true);
    let (mut outcome, mut errors) = (Ok(()), UnitErrors::new());
    for order in orders.iter().filter(|order| !done.contains(&order.key)) {
        cache
            .voice
            .note(format!("{} {}", order.kind, order.parameters));
        let task = (registry.unit_kind(&order.kind)?.task)(order)?;
        match runner.run(&task, &Meter::default(), &Stop::default()) {
            Ok(unit) => appender.append(&Packed::new(&unit)?)?,
            Err(Failure::OfRun(error)) if error.kind() == ErrorKind::Interrupted => {
                outcome = Err(error);
                break;
            }
            Err(Failure::OfRun(error)) => outcome = outcome.and(Err(error)),
            Err(Failure::OfUnit(error)) => {
                errors.insert(order.key, error.to_string());
                cache.write_json(&array.errors(index), &errors)?;
                outcome = outcome.and(Err(error));
            }
        }
    }
    outcome.inspect_err(|_| array.knock(index))
}
