//! A batch under way, and the checkpoint that it can be saved as.

use std::io::{self, BufReader, Read, Write};

use super::chain::Chain;
use super::layout::Batch;
use super::recorder::Recorder;
use crate::{Checkpoint, Result};

/// Site updates between reports to the checkpoint: a few milliseconds.
const UPDATES_PER_LOOK: u64 = 1 << 20;

/// The layout of a checkpoint. `tests/formats/` keeps files of each, which must still resume.
const CHECKPOINT_VERSION: u8 = 1;

/// Runs a batch to its end, from its checkpoint if it has one.
pub(super) fn run(batch: &Batch, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
    let mut progress = match checkpoint.saved() {
        Some(mut saved) => Progress::resume(batch, &mut saved)?,
        None => Progress::start(batch)?,
    };
    let total = batch.schedule.sweeps();
    let between_looks = UPDATES_PER_LOOK / (batch.model.size.sites() as u64 + 512) + 1;
    let mut next_look = progress.done + between_looks;
    while progress.done < total {
        progress.advance(between_looks)?;
        if progress.done >= next_look {
            next_look = progress.done + between_looks;
            let fraction = progress.done as f64 / total as f64;
            checkpoint.reach(fraction, &|file| progress.save(file))?;
        }
    }
    Ok(progress.finish())
}

/// A batch under way.
struct Progress<'a> {
    batch: &'a Batch,
    chain: Chain,
    /// The sweeps so far, burn-in included.
    done: u64,
    recorder: Recorder,
}

impl<'a> Progress<'a> {
    fn start(batch: &'a Batch) -> Result<Self> {
        Ok(Self {
            batch,
            chain: batch.start()?,
            done: 0,
            recorder: Recorder::new(batch)?,
        })
    }

    /// Goes on by 1 to `most` sweeps, and measures if that is then due.
    fn advance(&mut self, most: u64) -> Result<()> {
        if let Some(number) = self.batch.advance(&mut self.chain, &mut self.done, most) {
            self.recorder.measure(self.batch, &self.chain, number)?;
        }
        Ok(())
    }

    fn finish(self) -> Vec<f64> {
        self.recorder.finish(&self.chain, self.batch.record)
    }

    fn save(&self, file: &mut dyn Write) -> io::Result<()> {
        let head = postcard::to_stdvec(&(CHECKPOINT_VERSION, self.done, &self.recorder));
        file.write_all(&head.map_err(io::Error::other)?)?;
        // As many as the batch's `also` calls for, and so none in a batch without.
        for sum in &self.recorder.own_sums {
            file.write_all(&sum.to_le_bytes())?;
        }
        self.chain.write_state(file)
    }

    /// Takes up a checkpoint. One that cannot be read is no loss: the batch starts again.
    fn resume(batch: &'a Batch, file: &mut dyn Read) -> Result<Self> {
        let restored = Self::start(batch)?.restored(BufReader::new(file));
        restored.map_or_else(|| Self::start(batch), Ok)
    }

    fn restored(self, mut file: BufReader<&mut dyn Read>) -> Option<Self> {
        // postcard reads floats and names through this.
        let scratch = &mut [0; 64];
        let head = postcard::from_io::<(u8, u64, Recorder), _>((&mut file, scratch));
        let (version, done, mut recorder) = head.ok()?.0;
        if version != CHECKPOINT_VERSION || done > self.batch.schedule.sweeps() {
            return None;
        }
        recorder.own_sums = self.recorder.own_sums;
        for sum in &mut recorder.own_sums {
            let mut bytes = [0; 8];
            file.read_exact(&mut bytes).ok()?;
            *sum = f64::from_le_bytes(bytes);
        }
        Some(Self {
            batch: self.batch,
            chain: self.chain.restored(file)?,
            done,
            recorder,
        })
    }
}

#[cfg(test)]
mod tests {
    use ising_core::{Dynamics, Model, Rates};

    use super::*;
    use crate::Observable;
    use crate::batch::{Record, Schedule};
    use crate::runner::Unwatched;
    use crate::sampler::Algorithm;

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
        let mut progress = Progress::resume(batch, &mut &saved[..]).unwrap();
        assert_eq!(progress.done, done);
        while progress.done < batch.schedule.sweeps() {
            progress.advance(5).unwrap();
        }
        assert_eq!(progress.finish(), run(batch, &mut Unwatched).unwrap());
    }

    #[test]
    fn checkpoints_of_version_1_are_resumed() {
        for (batch, saved) in stored() {
            assert_resumes(&batch, saved, 83);
        }
    }

    #[test]
    fn an_observables_own_sums_are_resumed() {
        for (mut batch, _) in stored() {
            batch.also = Observable::on_request()
                .filter_map(Observable::own_sum)
                .collect();
            let (mut progress, mut saved) = (Progress::start(&batch).unwrap(), Vec::new());
            (0..83).for_each(|_| progress.advance(1).unwrap());
            progress.save(&mut saved).unwrap();
            assert_resumes(&batch, &saved, 83);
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
