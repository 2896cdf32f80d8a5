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
