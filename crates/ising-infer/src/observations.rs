//! Takes frames one at a time, and fits them.

use std::ops::ControlFlow;

use crate::error::Error;
use crate::fit::statistics::Bins;
use crate::inference::Inference;
use crate::input::spins::Coder;
use crate::input::tally::Tally;
use crate::layout::Layout;
use crate::observed::Observed;
use crate::options::{Edges, Options, Spins};
use crate::watch::{Progress, Watch};
use crate::{conclusion, exact, simulated};

/// The frames that have been seen so far.
///
/// An exact fit with at most one field keeps counts and a few frames. Any other keeps a byte for
/// each spin. All work is done on the caller's thread.
pub struct Observations {
    layout: Layout,
    options: Options,
    coder: Coder,
    tally: Tally,
    /// The time of the next frame.
    time: u64,
    frames: u64,
}

impl Observations {
    /// No frames yet.
    pub fn new(layout: Layout, options: &Options) -> Self {
        Self {
            coder: Coder::new(&layout, options),
            tally: Tally::new(&layout, options),
            layout,
            options: *options,
            time: 0,
            frames: 0,
        }
    }

    /// Adds the next frame: a value for each site, with NaN where it was not seen.
    ///
    /// # Errors
    /// If the frame has the wrong length, or if a value in it or in an earlier one gives no spin.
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
        let (frame, found, sites) = (self.time, values.len(), self.layout.sites());
        if found != sites {
            return Err(Error::FrameSize {
                frame,
                found,
                sites,
            });
        }
        self.coder.push(&self.layout, self.time, values)?;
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
    /// If a value gives no spin, or no update was observed.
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
        let Self {
            layout,
            options,
            coder,
            tally,
            ..
        } = &*self;
        if tally.steps == 0 {
            let needed = if options.spins == Spins::TwoCycle {
                3
            } else {
                2
            };
            return Err(Error::NoStep {
                frames: self.frames,
                needed,
            });
        }
        let total = tally.total();
        if total.is_empty() {
            let cropped = options.edges == Edges::Cropped && layout.is_grid();
            return Err(Error::NoUpdates { cropped });
        }
        let observed = Observed {
            layout,
            options,
            tally,
            bins: Bins::of(&total),
            total,
            ties: coder.ties as f64 / coder.differences.max(1) as f64,
        };
        let outcome = if options.is_exact() {
            exact::fit(&observed, watch)?
        } else {
            simulated::fit(&observed, watch)?
        };
        conclusion::conclude(&observed, &outcome, watch)
    }

    fn count_waiting(&mut self) -> Result<(), Error> {
        let Self { layout, tally, .. } = self;
        self.coder
            .drain(layout, |time, spins| tally.push(layout, time, spins))
    }
}
