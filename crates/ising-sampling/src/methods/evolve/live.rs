//! A time evolution that is watched as it goes.

use super::pooling::Pooling;
use super::{Evolution, Evolve, Replicas, Row};
use crate::run::{Recorder, SCATTER};
use crate::{Measurement, Result};

/// The bytes that are set aside for a row that is kept: enough for it and for its JSON.
const BYTES_PER_ROW: u64 = 1500;
const BYTES_PER_FURTHER_ENTRY: u64 = 250;

/// The frames and lists of one call take no more bytes than this, unless those of one row do.
const CALL_BYTES: u64 = 1 << 22;

/// What an [`Evolving`] shows and keeps. The default keeps every row, and shows no frames.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Watch {
    /// Whether each [`Step`] has the first replica's spins.
    pub frames: bool,
    /// Thins the result's series evenly to about this many rows. The steps still show every row,
    /// and memory then does not grow with the sweeps.
    pub most_rows: Option<u64>,
    /// The most threads; by default one for each core.
    pub threads: Option<usize>,
}

/// One measurement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The means over the replicas.
    pub row: Row,
    /// The further observables.
    pub also: Vec<Measurement>,
    /// The first replica's [frame](Replicas::frame), or nothing if frames were not asked for.
    pub frame: Vec<i8>,
}

/// An [`Evolve`] under way, with all its replicas in memory. It gives the rows of
/// [`Evolve::run`] to the last bit, and the caller may stop between any two calls.
///
/// ```
/// use ising_sampling::{Dynamics, Evolve, Evolving, Model, Watch};
///
/// let evolve = Evolve::new(Model::new(Dynamics::Parallel, 8, 0.3, 0.5)?, 20);
/// let mut watch = Watch::default();
/// watch.frames = true;
/// let (mut evolving, mut frames) = (Evolving::new(&evolve, watch)?, Vec::new());
/// while let Some(steps) = evolving.advance()? {
///     frames.extend(steps.into_iter().map(|step| step.frame));
/// }
/// assert_eq!((frames.len(), evolving.finish().series.len()), (21, 21));
/// # Ok::<(), ising_sampling::Error>(())
/// ```
pub struct Evolving {
    replicas: Replicas,
    pooling: Pooling,
    frames: bool,
    /// The bytes of one step's frame and further sums.
    step_bytes: u64,
    /// The rows so far.
    rows: u64,
    /// One row in so many is kept, and the latest.
    stride: u64,
    series: Vec<(Row, Vec<Measurement>)>,
}

impl Evolving {
    /// Puts the replicas in their start.
    ///
    /// # Errors
    /// If a field is invalid, or the replicas and the rows to be kept do not fit in memory.
    pub fn new(evolve: &Evolve, watch: Watch) -> Result<Self> {
        let (runs, pooling) = evolve.runs()?;
        // Odd, so that an oscillation of period two still shows.
        let stride = (watch.most_rows).map_or(1, |most| evolve.rows().div_ceil(most.max(1)) | 1);
        let cells: usize = evolve.ensemble.model.graph.shape().iter().product();
        let further = evolve.further_entries();
        let step_bytes =
            (usize::from(watch.frames) * cells + 8 * SCATTER * further * runs.len()) as u64;
        let call = if step_bytes > 0 {
            3 * CALL_BYTES.max(step_bytes)
        } else {
            0
        };
        let row_bytes = BYTES_PER_ROW + BYTES_PER_FURTHER_ENTRY * further as u64;
        let kept = (evolve.rows() / stride).saturating_mul(row_bytes);
        let mut replicas = Replicas::of_runs(&evolve.ensemble, runs, kept.saturating_add(call))?;
        if let Some(threads) = watch.threads {
            replicas.set_threads(threads)?;
        }
        Ok(Self {
            replicas,
            pooling,
            frames: watch.frames,
            step_bytes,
            rows: 0,
            stride,
            series: Vec::new(),
        })
    }

    /// Works for a few milliseconds, or for one sweep if that takes longer, and gives the
    /// measurements that fell due, which may be none. It gives `None` when the run is over.
    pub fn advance(&mut self) -> Result<Option<Vec<Step>>> {
        let first = self.replicas.first_run().clone();
        if self.rows > first.clock.measurements() {
            return Ok(None);
        }
        let (from, to) = (self.sweeps(), self.next_stop());
        let (wants_frames, start) = (self.frames, (self.rows == 0).then_some(0));
        let mut results = self.replicas.each_run(to - from, |run, sampler| {
            let (mut recorder, mut frames) = (Recorder::new(run)?, Vec::new());
            let (mut done, mut due) = (from, start);
            loop {
                if let Some(number) = due {
                    recorder.measure(run, sampler, number)?;
                    if wants_frames && run.index == 0 {
                        frames.push(run.system.graph().frame(&sampler.spins(0)?)?);
                    }
                }
                let left @ 1.. = to - done else {
                    return Ok((recorder.rows, frames));
                };
                due = run.advance(sampler, &mut done, left)?;
            }
        })?;
        let mut frames = std::mem::take(&mut results[0].1).into_iter();
        let width = SCATTER * first.width();
        let steps = (0..results[0].0.len() / width).map(|due| {
            let sums = results
                .iter()
                .map(|(sums, _)| &sums[due * width..][..width]);
            let instants = Vec::from_iter(self.replicas.groups().zip(sums));
            let sweep = first.clock.sweep_of(self.rows);
            let (row, also) =
                self.pooling
                    .row(sweep, first.parameters_leading_to(sweep)?, &instants);
            if self.rows > 0 && !(self.rows - 1).is_multiple_of(self.stride) {
                self.series.pop();
            }
            self.series.push((row, also.clone()));
            self.rows += 1;
            let frame = frames.next().unwrap_or_default();
            Ok(Step { row, also, frame })
        });
        steps.collect::<Result<_>>().map(Some)
    }

    /// The sweeps that are done.
    pub fn sweeps(&self) -> u64 {
        self.replicas.sweeps()
    }

    /// The spin updates that are done.
    pub fn spin_updates(&self) -> u64 {
        let spins = self.replicas.count() * self.replicas.model().graph.sites();
        self.sweeps().saturating_mul(spins as u64)
    }

    /// The result so far.
    pub fn finish(self) -> Evolution {
        self.pooling.finish(self.replicas.sweeps(), self.series)
    }

    /// The sweep at which the next call ends. The first call only measures the start.
    fn next_stop(&self) -> u64 {
        if self.rows == 0 {
            return 0;
        }
        let most_rows = CALL_BYTES.checked_div(self.step_bytes).unwrap_or(u64::MAX);
        let clock = &self.replicas.first_run().clock;
        let last = clock.sweep_of(self.rows.saturating_add(most_rows));
        last.min(self.sweeps() + self.replicas.moment())
    }
}
