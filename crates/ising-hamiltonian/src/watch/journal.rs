//! One attempt at a computation, with the results that it and earlier attempts have found.

use super::Watch;
use super::codec::{StateDecoder, StateEncoder};
use crate::Error;

/// Told what fraction of one step is done. Its error must be passed on.
pub(crate) type Tick<'a> = &'a mut dyn FnMut(f64) -> Result<(), Error>;

/// Does a step that can fail only by being stopped.
pub(crate) fn unwatched<T>(step: impl FnOnce(Tick<'_>) -> Result<T, Error>) -> T {
    step(&mut |_| Ok(())).expect("nothing stops it")
}

pub(crate) struct Journal<'a> {
    watch: &'a mut dyn Watch,
    task: &'a str,
    /// The fraction that was last reported. It stays while a resumed attempt rebuilds what it needs.
    furthest: f64,
    /// How many of the computation's steps are done.
    pub steps: usize,
    /// What those steps gave.
    pub numbers: Vec<f64>,
}

impl<'a> Journal<'a> {
    /// Takes up the saved state of `task`, a name that includes all its parameters.
    pub fn open(watch: &'a mut dyn Watch, task: &'a str) -> Self {
        Self::open_with(watch, task, |_| Some(())).0
    }

    /// The same, for a computation that saves more through [`Self::reach_with`].
    pub fn open_with<T: Default>(
        watch: &'a mut dyn Watch,
        task: &'a str,
        read: impl FnOnce(&mut StateDecoder<'_>) -> Option<T>,
    ) -> (Self, T) {
        let saved = watch.saved().and_then(|state| {
            let reader = &mut StateDecoder::new(task, &state)?;
            let (furthest, steps) = (reader.float()?, reader.count()?);
            Some((
                furthest,
                steps,
                reader.list(StateDecoder::float)?,
                read(reader)?,
            ))
        });
        let (furthest, steps, numbers, more) = saved.unwrap_or_default();
        let journal = Self {
            watch,
            task,
            furthest,
            steps,
            numbers,
        };
        (journal, more)
    }

    /// Counts one more step, which gave these numbers.
    pub fn record(&mut self, numbers: &[f64]) {
        self.numbers.extend_from_slice(numbers);
        self.steps += 1;
    }

    /// Lets the watch see the progress, save the state, or stop the work.
    pub fn reach(&mut self, fraction: f64) -> Result<(), Error> {
        self.reach_with(fraction, &|_| ())
    }

    pub fn reach_with(
        &mut self,
        fraction: f64,
        more: &dyn Fn(&mut StateEncoder),
    ) -> Result<(), Error> {
        self.furthest = self.furthest.max(fraction).min(1.0);
        let state = || {
            let mut writer = StateEncoder::new(self.task);
            writer.float(self.furthest);
            writer.count(self.steps);
            writer.count(self.numbers.len());
            self.numbers.iter().for_each(|&x| writer.float(x));
            more(&mut writer);
            writer.finish()
        };
        let flow = self.watch.reach(self.furthest, &state);
        flow.continue_value().ok_or(Error::Stopped)
    }
}
