//! A batch under way, and the checkpoint that it can be saved as.

use ising_pipeline::Result;

use super::Batch;
use super::chain::Chain;
use super::recorder::Recorder;

/// The layout of a checkpoint. `tests/formats/` keeps files of each, which must still resume.
const CHECKPOINT_VERSION: u8 = 1;

/// A batch under way.
pub(super) struct Progress<'a> {
    batch: &'a Batch,
    chain: Chain,
    done: u64,
    recorder: Recorder,
}

impl<'a> Progress<'a> {
    pub fn start(batch: &'a Batch) -> Result<Self> {
        Ok(Self {
            batch,
            chain: batch.start()?,
            done: 0,
            recorder: Recorder::new(batch)?,
        })
    }

    /// The sweeps so far, burn-in included.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// Goes on by 1 to `most` sweeps, and measures if that is then due.
    pub fn advance(&mut self, most: u64) -> Result<()> {
        if let Some(number) = self.batch.advance(&mut self.chain, &mut self.done, most) {
            self.recorder.measure(self.batch, &self.chain, number)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Vec<f64> {
        self.recorder.finish(&self.chain, self.batch.record)
    }

    pub fn save(&self) -> Result<Vec<u8>> {
        let mut saved = postcard::to_stdvec(&(CHECKPOINT_VERSION, self.done, &self.recorder))?;
        saved.extend(self.chain.save());
        Ok(saved)
    }

    /// Takes up a checkpoint. One that cannot be read is no loss: the batch starts again.
    pub fn resume(&mut self, saved: &[u8]) {
        if let Ok(((CHECKPOINT_VERSION, done, recorder), chain)) =
            postcard::take_from_bytes::<(u8, u64, Recorder)>(saved)
            && done <= self.batch.schedule.sweeps()
            && self.chain.restore(chain).is_ok()
        {
            (self.done, self.recorder) = (done, recorder);
        }
    }
}

#[cfg(test)]
mod tests {
    use ising_core::{Dynamics, Model, Rates};
    use ising_pipeline::{Checkpoint, Unit};

    use super::*;
    use crate::sampling::recorder::Record;
    use crate::sampling::{Algorithm, Schedule};

    /// The batches of the stored checkpoints, each saved after 83 sweeps: in its second time block,
    /// and between two measurements.
    fn stored() -> [(Batch, &'static [u8]); 2] {
        let schedule = Schedule {
            burn_in: 40,
            stride: 2,
            measurements: 32,
        };
        let batch = |dynamics, algorithm| {
            let model = Model::new(dynamics, 4, 0.3, 0.5).unwrap();
            Batch {
                time_blocks: 2,
                ..Batch::new(model, algorithm, 1, 0, schedule)
            }
        };
        let dynamics = Batch {
            replicas: 3,
            group_size: 2,
            record: Record::MomentsAndTimes {
                levels: 2,
                every: 1,
            },
            ..batch(Dynamics::Sequential, Algorithm::Dynamics(Rates::Literal))
        };
        let clusters = batch(Dynamics::Parallel, Algorithm::Cluster);
        [
            (
                dynamics,
                include_bytes!("../../tests/formats/1/dynamics.checkpoint"),
            ),
            (
                clusters,
                include_bytes!("../../tests/formats/1/clusters.checkpoint"),
            ),
        ]
    }

    /// Checks that a batch goes on from `done` sweeps, to the sums of an unbroken run.
    fn assert_resumes(batch: &Batch, saved: &[u8], done: u64) {
        let mut progress = Progress::start(batch).unwrap();
        progress.resume(saved);
        assert_eq!(progress.done(), done);
        while progress.done() < batch.schedule.sweeps() {
            progress.advance(5).unwrap();
        }
        assert_eq!(
            progress.finish(),
            batch.run(&mut Checkpoint::default()).unwrap()
        );
    }

    #[test]
    fn checkpoints_of_version_1_are_resumed() {
        for (batch, saved) in stored() {
            assert_resumes(&batch, saved, 83);
        }
    }

    #[test]
    fn after_a_checkpoint_that_cannot_be_read_the_batch_starts_again() {
        for (batch, saved) in stored() {
            assert_resumes(&batch, &saved[..saved.len() - 1], 0);
            let newer = [&[CHECKPOINT_VERSION + 1], &saved[1..]].concat();
            assert_resumes(&batch, &newer, 0);
        }
    }
}
