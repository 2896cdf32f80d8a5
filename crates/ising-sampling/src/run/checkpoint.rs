//! A run under way, and the checkpoint that it can be saved as.

use std::io::{self, BufRead, BufReader, Read, Write};

use serde::de::DeserializeOwned;

use super::{Chain, Recorder, Run, sweep_seconds, sweeps_between_looks};
use crate::{Checkpoint, Result, released};

/// The layout of a checkpoint: this byte, the length of the head in 8 bytes, the head (the sweeps
/// done and the recorder, by postcard), and the chain. `tests/formats/` keeps files of each.
const VERSION: u8 = 2;

struct UnderWay {
    chain: Box<dyn Chain>,
    /// The sweeps so far, burn-in included.
    done: u64,
    recorder: Recorder,
}

/// Runs to the end, from the checkpoint if there is one.
pub(super) fn run(run: &Run, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
    // A checkpoint that cannot be read is no loss: the run starts again.
    let resumed = (checkpoint.saved()).and_then(|file| resume(run, &mut BufReader::new(file)));
    let mut state = resumed.map_or_else(|| start(run), Ok)?;
    let (total, between_looks) = (run.clock.total(), sweeps_between_looks(sweep_seconds(run)));
    while state.done < total {
        state.advance_to(run, total.min(state.done + between_looks))?;
        if state.done < total {
            checkpoint.reach(state.done as f64 / total as f64, &|file| state.save(file))?;
        }
    }
    if run.measures_nothing() {
        return Ok(state.chain.spins(0).into_iter().map(f64::from).collect());
    }
    Ok(state.recorder.rows)
}

fn start(run: &Run) -> Result<UnderWay> {
    let (chain, mut recorder) = (run.begin()?, Recorder::new(run)?);
    if run.clock.blocks.is_none() {
        recorder.rows.push(chain.groups() as f64);
        recorder.measure(run, &*chain, 0)?;
    }
    Ok(UnderWay {
        chain,
        done: 0,
        recorder,
    })
}

fn resume(run: &Run, file: &mut dyn BufRead) -> Option<UnderWay> {
    let mut version = [0];
    file.read_exact(&mut version).ok()?;
    let (done, recorder) = match version {
        [VERSION] => read_head(file)?,
        [1] => released::head_of_version_1(run, file)?,
        _ => return None,
    };
    let chain = run.begin().ok()?.restore(file)?;
    (done <= run.clock.total()).then_some(UnderWay {
        chain,
        done,
        recorder,
    })
}

/// What follows its length.
pub(crate) fn read_head<T: DeserializeOwned>(file: &mut dyn BufRead) -> Option<T> {
    let (mut length, mut head) = ([0; 8], Vec::new());
    file.read_exact(&mut length).ok()?;
    let mut part = file.take(u64::from_le_bytes(length));
    part.read_to_end(&mut head).ok()?;
    postcard::from_bytes(&head).ok()
}

impl UnderWay {
    fn advance_to(&mut self, run: &Run, sweep: u64) -> Result<()> {
        while self.done < sweep {
            let most = sweep - self.done;
            if let Some(number) = run.advance(&mut *self.chain, &mut self.done, most)? {
                self.recorder.measure(run, &*self.chain, number)?;
            }
        }
        Ok(())
    }

    fn save(&self, file: &mut dyn Write) -> io::Result<()> {
        let head = postcard::to_stdvec(&(self.done, &self.recorder)).map_err(io::Error::other)?;
        file.write_all(&[VERSION])?;
        file.write_all(&(head.len() as u64).to_le_bytes())?;
        file.write_all(&head)?;
        self.chain.save(file)
    }
}

#[cfg(test)]
mod tests {
    use ising_core::{Dynamics, Model, Rates};

    use super::*;
    use crate::Observable;
    use crate::run::behaviour::trial_runs;
    use crate::run::{Clock, Grouping, Kernel, Lags, Probe};
    use crate::runner::Unwatched;

    /// The runs of the stored checkpoints, each saved after 83 sweeps: in its second time block,
    /// and between two measurements.
    fn stored() -> [(Run, &'static str); 2] {
        let run = |dynamics, kernel| {
            let model = Model::new(dynamics, 4, 0.3, 0.5).unwrap();
            let mut run = Run::new(model, kernel, 1, 0, Clock::new(40, 2, 32));
            run.clock.blocks = Some(2);
            run
        };
        let dynamics = Run {
            replicas: 3,
            grouping: Grouping::Consecutive(2),
            lags: Some(Lags::both(2, 1)),
            ..run(Dynamics::Sequential, Kernel::Torus(Rates::Literal))
        };
        let clusters = run(Dynamics::Parallel, Kernel::Cluster);
        [(dynamics, "dynamics"), (clusters, "clusters")]
    }

    /// Checks that a run goes on from `done` sweeps, to the sums of an unbroken one.
    fn assert_resumes(whole: &Run, saved: &[u8], done: u64) {
        let mut state = resume(whole, &mut &saved[..]).unwrap();
        assert_eq!(state.done, done);
        while state.done < whole.clock.total() {
            let next = whole.clock.total().min(state.done + 5);
            state.advance_to(whole, next).unwrap();
        }
        assert_eq!(state.recorder.rows, run(whole, &mut Unwatched).unwrap());
    }

    fn saved_after(run: &Run, sweeps: u64) -> Vec<u8> {
        let (mut state, mut saved) = (start(run).unwrap(), Vec::new());
        (1..=sweeps).for_each(|sweep| state.advance_to(run, sweep).unwrap());
        state.save(&mut saved).unwrap();
        saved
    }

    #[test]
    fn stored_checkpoints_are_resumed_unless_they_are_cut_short_or_newer() {
        for (run, name) in stored() {
            for version in 1..=VERSION {
                let folder = env!("CARGO_MANIFEST_DIR");
                let path = format!("{folder}/tests/formats/{version}/{name}.checkpoint");
                let saved = std::fs::read(path).unwrap();
                assert_resumes(&run, &saved, 83);
                assert!(resume(&run, &mut &saved[..saved.len() - 1]).is_none());
                let newer = [&[VERSION + 1], &saved[1..]].concat();
                assert!(resume(&run, &mut &newer[..]).is_none());
            }
        }
    }

    #[test]
    fn no_sum_of_any_kernel_or_probe_depends_on_how_the_sweeps_are_cut() {
        for mut run in trial_runs() {
            let more = Observable::on_request().filter_map(Observable::probe);
            run.probes = Vec::from_iter([Probe::MOMENTS].into_iter().chain(more));
            assert_resumes(&run, &saved_after(&run, 23), 23);
        }
    }
}
