//! The pipeline as a runner of [`ising_sampling`]: its jobs become work units, and so get the
//! cache, checkpoints and clusters.

use std::io::{self, Read, Write};

use ising_pipeline::{Checkpoint, Error, ErrorKind, Invalid, Result, Unit, Work};
use ising_sampling::{self as sampling, Job, Runner};
use serde::{Deserialize, Serialize};

/// Calls a method with `work` as its runner.
///
/// A bare `?` on the method's result would call every error a failure, Ctrl-C included.
pub(crate) fn sample<T>(
    work: &Work,
    method: impl FnOnce(&Units) -> sampling::Result<T>,
) -> Result<T> {
    method(&Units(work)).map_err(stage_error)
}

/// Asks a [`Work`] for jobs.
pub(crate) struct Units<'a>(&'a Work);

impl Runner for Units<'_> {
    fn run<J: Job>(&self, jobs: &[J]) -> sampling::Result<Vec<Vec<f64>>> {
        let units = Vec::from_iter(jobs.iter().cloned().map(AsUnit));
        self.0.run_units(&units).map_err(method_error)
    }
}

/// A job as a work unit, under the job's own key.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct AsUnit<J>(J);

impl<J: Job> Unit for AsUnit<J> {
    const KIND: &'static str = J::KIND;
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        J::behaviour()
    }

    fn spin_updates(&self) -> u64 {
        self.0.spin_updates()
    }

    fn seconds(&self) -> f64 {
        self.0.seconds()
    }

    fn memory(&self) -> u64 {
        self.0.memory()
    }

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
        self.0
            .run(&mut UnitCheckpoint(checkpoint))
            .map_err(stage_error)
    }
}

/// A job's checkpoint in the pipeline's store.
struct UnitCheckpoint<'a>(&'a mut Checkpoint);

impl sampling::Checkpoint for UnitCheckpoint<'_> {
    fn saved(&mut self) -> Option<Box<dyn Read + '_>> {
        Some(Box::new(self.0.reader()?))
    }

    fn reach(
        &mut self,
        fraction: f64,
        write: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> sampling::Result<()> {
        self.0.progress(fraction);
        if !self.0.due() {
            return Ok(());
        }
        self.0.stream(write).map_err(method_error)
    }
}

/// A method's error as a stage's or a verb's, with the same message and the same blame.
#[doc(hidden)]
pub fn stage_error(error: sampling::Error) -> Error {
    match error {
        sampling::Error::Stopped => Error::interrupted(),
        sampling::Error::Invalid(invalid) => Error::refused(invalid),
        sampling::Error::BadInput(_) => Error::bad_input(error),
        _ => Error::failed(error),
    }
}

fn method_error(error: Error) -> sampling::Error {
    match error.kind() {
        ErrorKind::Interrupted => sampling::Error::Stopped,
        ErrorKind::BadInput => sampling::Error::BadInput(error.to_string()),
        _ => sampling::Error::Failed(error.to_string()),
    }
}

/// Blames the stage's list `ks` where the method has one `k`.
pub(crate) fn in_list_of_k(invalid: Invalid) -> Invalid {
    invalid.renamed(|field| if field == "k" { "ks" } else { field }.to_owned())
}
