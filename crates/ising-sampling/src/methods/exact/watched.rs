//! A job's checkpoint as the watch of a computation of [`ising_hamiltonian`].

use std::ops::ControlFlow;

use ising_hamiltonian::Watch;

use crate::{Checkpoint, Error, Result};

/// Lets `checkpoint` follow, save and stop `work`. If it does stop it, its reason is the error.
pub(super) fn watched<T>(
    checkpoint: &mut dyn Checkpoint,
    work: impl FnOnce(&mut dyn Watch) -> Result<T, ising_hamiltonian::Error>,
) -> Result<T> {
    let mut watch = CheckpointWatch {
        checkpoint,
        reason: None,
    };
    work(&mut watch).map_err(|error| watch.reason.unwrap_or_else(|| error.into()))
}

struct CheckpointWatch<'a> {
    checkpoint: &'a mut dyn Checkpoint,
    reason: Option<Error>,
}

impl Watch for CheckpointWatch<'_> {
    fn saved(&mut self) -> Option<Vec<u8>> {
        let mut state = Vec::new();
        self.checkpoint.saved()?.read_to_end(&mut state).ok()?;
        Some(state)
    }

    fn reach(&mut self, fraction: f64, state: &dyn Fn() -> Vec<u8>) -> ControlFlow<()> {
        let reached = self
            .checkpoint
            .reach(fraction, &|to| to.write_all(&state()));
        self.reason = reached.err();
        match self.reason {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }
}
