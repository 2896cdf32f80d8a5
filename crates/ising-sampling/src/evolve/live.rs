//! A time evolution that is watched as it goes.

use super::job::Clock;
use super::plan::Evolve;
use super::replicas::Replicas;
use super::scatter::{COLUMNS, measure};
use super::series::{Evolution, Pooling, Row};
use crate::Result;
use crate::resumable::spin_updates;

/// The bytes that are set aside for a row that is kept: enough for it and for its JSON.
const BYTES_PER_ROW: u64 = 1500;

/// The frames of one call take no more bytes than this, unless one frame does.
const FRAME_BYTES: u64 = 1 << 22;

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
    clock: Clock,
    pooling: Pooling,
    frames: bool,
    /// The rows so far.
    rows: u64,
    /// One row in so many is kept, and the latest.
    stride: u64,
    series: Vec<Row>,
}

impl Evolving {
    /// Puts the replicas in their start.
    ///
    /// # Errors
    /// If a field is invalid, or the replicas and the rows to be kept do not fit in memory.
    pub fn new(evolve: &Evolve, watch: Watch) -> Result<Self> {
        evolve.validate()?;
        let clock = evolve.clock();
        // Odd, so that an oscillation of period two still shows.
        let stride = watch
            .most_rows
            .map_or(1, |most| clock.rows().div_ceil(most.max(1)) | 1);
        let cells: usize = evolve.ensemble.model.graph.shape().iter().product();
        let frames = u64::from(watch.frames) * 3 * FRAME_BYTES.max(cells as u64);
        let room = (clock.rows() / stride).saturating_mul(BYTES_PER_ROW);
        let mut replicas = Replicas::with_room(&evolve.ensemble, room.saturating_add(frames))?;
        if let Some(threads) = watch.threads {
            replicas.set_threads(threads)?;
        }
        Ok(Self {
            replicas,
            clock,
            pooling: Pooling::new(evolve.ensemble.clone()),
            frames: watch.frames,
            rows: 0,
            stride,
            series: Vec::new(),
        })
    }

    /// Works for a few milliseconds, or for one sweep if that takes longer, and gives the
    /// measurements that fell due, which may be none. It gives `None` when the run is over.
    pub fn advance(&mut self) -> Result<Option<Vec<Step>>> {
        if self.rows == self.clock.rows() {
            return Ok(None);
        }
        let (from, to) = (self.sweeps(), self.next_stop());
        let (clock, wants_frames, is_first) = (&self.clock, self.frames, self.rows == 0);
        let mut batches = self.replicas.each_batch(to - from, |index, batch| {
            let (mut sums, mut frames, mut done, mut is_due) =
                (Vec::new(), Vec::new(), from, is_first);
            loop {
                if is_due {
                    sums.extend(measure(batch));
                    if wants_frames && index == 0 {
                        frames.push(batch.model().graph.frame(&batch.spins(0)?)?);
                    }
                }
                if done == to {
                    return Ok((sums, frames));
                }
                let sweeps;
                (sweeps, is_due) = clock.advance(batch, done, to - done)?;
                done += sweeps;
            }
        })?;
        let mut frames = std::mem::take(&mut batches[0].1).into_iter();
        let steps = (0..batches[0].0.len() / COLUMNS).map(|due| {
            let columns = batches
                .iter()
                .map(|(sums, _)| &sums[due * COLUMNS..][..COLUMNS]);
            let row = self.add_row(columns)?;
            let frame = frames.next().unwrap_or_default();
            Ok(Step { row, frame })
        });
        steps.collect::<Result<_>>().map(Some)
    }

    /// The sweeps that are done.
    pub fn sweeps(&self) -> u64 {
        self.replicas.sweeps()
    }

    /// The spin updates that are done.
    pub fn spin_updates(&self) -> u64 {
        spin_updates(self.replicas.model(), self.replicas.count(), self.sweeps())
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
        let cells: usize = self.replicas.model().graph.shape().iter().product();
        let most_rows = if self.frames {
            FRAME_BYTES / cells as u64
        } else {
            u64::MAX
        };
        let last = self.clock.sweep_of(self.rows.saturating_add(most_rows));
        last.min(self.sweeps() + self.replicas.moment())
    }

    fn add_row<'a>(&mut self, columns: impl Iterator<Item = &'a [f64]>) -> Result<Row> {
        let sweep = self.clock.sweep_of(self.rows);
        let batches = Vec::from_iter(self.replicas.groups().zip(columns));
        let row = self
            .pooling
            .row(sweep, self.clock.leading_to(sweep)?, &batches);
        if self.rows > 0 && !(self.rows - 1).is_multiple_of(self.stride) {
            self.series.pop();
        }
        self.series.push(row);
        self.rows += 1;
        Ok(row)
    }
}
