//! Takes frames one at a time, and fits them.

use std::ops::ControlFlow;

use ising_diagnostics::{Diagnosed, Setting, text};

use crate::arrangement::Arrangement;
use crate::error::Error;
use crate::fit::statistics::Bins;
use crate::inference::Inference;
use crate::input::counts::flips_in;
use crate::input::spins::Coder;
use crate::input::tally::Tally;
use crate::memory::Allowance;
use crate::observed::Observed;
use crate::options::{Edges, Field, Options, Spins};
use crate::watch::{Progress, Watch};
use crate::{codes, conclusion, exact, simulated};

/// The frames that have been seen so far.
///
/// An exact fit with at most one field keeps counts and a few frames, unless a graph has many
/// different weights. Any other keeps a byte for each spin. All work is done on the caller's thread.
pub struct Observations {
    arrangement: Arrangement,
    options: Options,
    coder: Coder,
    /// It is made with the first frame, once its memory has been counted.
    tally: Option<Tally>,
    memory: Allowance,
    /// The time of the next frame.
    time: u64,
    frames: u64,
}

impl Observations {
    /// No frames yet.
    pub fn new(arrangement: Arrangement, options: &Options) -> Self {
        Self {
            coder: Coder::new(&arrangement, options),
            tally: None,
            memory: Allowance::new(),
            arrangement,
            options: *options,
            time: 0,
            frames: 0,
        }
    }

    /// Adds the next frame: a value for each site, with NaN where it was not seen.
    ///
    /// # Errors
    /// If the frame has the wrong length, if a value in it or in an earlier one gives no spin, if
    /// the options contradict each other, or if memory is short.
    pub fn push(&mut self, values: &[f64]) -> Result<(), Error> {
        self.add(values)
    }

    /// The same for bytes, as a sampler gives them, which is faster.
    ///
    /// # Errors
    /// As [`push`](Self::push).
    pub fn push_i8(&mut self, values: &[i8]) -> Result<(), Error> {
        self.add(values)
    }

    // Private, so that it is compiled here, optimized, and not in a caller that may not be.
    fn add<V: Copy + Into<f64>>(&mut self, values: &[V]) -> Result<(), Error> {
        let (frame, found, sites) = (self.time, values.len(), self.arrangement.sites());
        if found != sites {
            return Err(Error::FrameSize {
                frame,
                found,
                sites,
            });
        }
        if self.options.one_way && !self.options.is_exact() {
            return Err(Error::OneWayNotExact);
        }
        if self.tally.is_none() {
            self.memory.claim(self.arrangement.bytes(), 1)?;
        }
        let tally =
            (self.tally).get_or_insert_with(|| Tally::new(&self.arrangement, &self.options.used()));
        self.memory
            .claim(self.coder.bytes(sites) + tally.bytes(), 1)?;
        self.coder.push(&self.arrangement, self.time, values)?;
        self.frames += 1;
        self.skip(1);
        if self.coder.is_ready() {
            self.count_waiting()?;
        }
        Ok(())
    }

    /// Passes over frames that are missing. No step is taken across them.
    pub fn skip(&mut self, frames: u64) {
        // Times are compared with those a little later, which must not overflow.
        self.time = self.time.saturating_add(frames).min(u64::MAX / 2);
    }

    /// Fits J and K, and checks the fit.
    ///
    /// # Errors
    /// If a value gives no spin, no update was observed, or memory is short.
    pub fn fit(self) -> Result<Inference, Error> {
        self.fit_watched(|_| ControlFlow::Continue(()))
    }

    /// The same as [`fit`](Self::fit), but calls `watcher` often, which may stop it.
    ///
    /// # Errors
    /// As [`fit`](Self::fit), and [`Error::Stopped`].
    pub fn fit_watched(
        mut self,
        mut watcher: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Inference, Error> {
        self.conclude(&mut Watch::new(&mut watcher))
    }

    fn conclude(&mut self, watch: &mut Watch) -> Result<Inference, Error> {
        self.count_waiting()?;
        let (arrangement, coder, options) = (&self.arrangement, &self.coder, &self.options.used());
        let Some(tally) = self.tally.as_ref().filter(|tally| tally.steps > 0) else {
            let needed = if options.spins == Spins::TwoCycle {
                3
            } else {
                2
            };
            return Err(Error::NoStep {
                frames: self.frames,
                needed,
            });
        };
        let total = tally.total();
        let are_all_up = || {
            tally
                .kept_steps()
                .all(|(_, step)| !step.start.contains(&-1))
        };
        if options.one_way && flips_in(&total) == 0.0 && (tally.recoveries > 0 || are_all_up()) {
            return Err(Error::OneWayDown);
        }
        if total.is_empty() {
            let cropped = options.edges == Edges::Cropped && arrangement.is_grid();
            return Err(Error::NoUpdates { cropped });
        }
        let observed = Observed {
            arrangement,
            options,
            tally,
            bins: Bins::of(&total, tally.is_rounded),
            total,
            ties: coder.ties as f64 / coder.differences.max(1) as f64,
        };
        let outcome = if options.is_exact() {
            exact::fit(&observed, watch)?
        } else {
            simulated::fit(&observed, watch)?
        };
        let mut inference = conclusion::conclude(&observed, &outcome, watch)?;
        if options.field != self.options.field {
            let mut found = inference.diagnostics.clone();
            found.push(codes::ONE_WAY_FIELDS.says(text![
                "each step has a field of its own, as with ",
                Setting::choice("field", Field::EachFrame),
                ", since a risk that changes with time would pass for contagion"
            ]));
            inference.set_diagnostics(found);
        }
        Ok(inference)
    }

    fn count_waiting(&mut self) -> Result<(), Error> {
        let (arrangement, Some(tally)) = (&self.arrangement, &mut self.tally) else {
            return Ok(());
        };
        self.coder.drain(arrangement, |time, spins| {
            tally.push(arrangement, time, spins)
        })
    }
}
