//! Turns frames of values into frames of spins.

use crate::arrangement::Arrangement;
use crate::error::{Error, NoSpin};
use crate::options::{Edges, Options, Spins};

/// Beside ±1, a site in a frame of spins may be unseen, or a hole: a site that does not exist.
pub(crate) const UNSEEN: i8 = 16;
pub(crate) const HOLE: i8 = 0;

/// What 0 means, and which sites are holes, is judged from this many spins, or this many frames
/// if that is more. They wait until then.
const WAITING_SPINS: usize = 1 << 18;
const WAITING_FRAMES: usize = 8;

/// Makes the spins, and passes them on with their times.
pub(crate) struct Coder {
    rule: Spins,
    /// Whether a site that is never seen is a hole.
    open: bool,
    /// The values of the last frame and its time, for two-cycle spins.
    last: Option<(u64, Vec<f64>)>,
    /// The sites that have had no value yet, if those are holes. A two-cycle spin needs two values
    /// in a row, so the spins cannot tell.
    never_seen: Option<Vec<usize>>,
    /// The frames that have not been passed on, one after another, with 0 for a value of 0.
    waiting: Vec<i8>,
    times: Vec<u64>,
    settled: Option<Settled>,
    /// The share of two-cycle spins that were ties is `ties / differences`.
    pub ties: u64,
    pub differences: u64,
}

struct Settled {
    /// What the value 0 stands for, once the frames have held 0 or −1.
    zero: Option<Zero>,
    /// The sites that were 0 among ±1, and those that have never been seen.
    zeros: Vec<usize>,
    unseen: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Zero {
    Down,
    Hole,
}

impl Coder {
    pub fn new(arrangement: &Arrangement, options: &Options) -> Self {
        Self {
            rule: options.spins,
            open: options.edges == Edges::Open && arrangement.is_grid(),
            last: None,
            never_seen: None,
            waiting: Vec::new(),
            times: Vec::new(),
            settled: None,
            ties: 0,
            differences: 0,
        }
    }

    /// Takes the values at `time`.
    pub fn push<V: Copy + Into<f64>>(
        &mut self,
        arrangement: &Arrangement,
        time: u64,
        values: &[V],
    ) -> Result<(), Error> {
        let given_values = values;
        // Plain comparisons with constants stay bytewise where the values are bytes.
        let values = values.iter().map(|&value| -> f64 { value.into() });
        let given = self.rule == Spins::Given;
        let is_bad = |x: f64| {
            if given {
                (x != 1.0) & (x != -1.0) & ((x > 0.0) | (x < 0.0))
            } else {
                x.is_infinite()
            }
        };
        // Without an early exit, the first pass is vectorized.
        if values.clone().fold(false, |any, value| any | is_bad(value))
            && let Some((site, value)) = values.clone().enumerate().find(|&(_, x)| is_bad(x))
        {
            let cause = match value {
                value if value.is_finite() => NoSpin::Other(value),
                _ => NoSpin::Infinite,
            };
            return Err(no_spin(arrangement, time, site, cause));
        }
        let sign = |x: f64| {
            if x.is_nan() {
                UNSEEN
            } else {
                2 * i8::from(x > 0.0) - 1
            }
        };
        match self.rule {
            Spins::Given => self
                .waiting
                .extend(values.map(|x| {
                    i8::from(x > 0.0) - i8::from(x < 0.0) + UNSEEN * i8::from(x.is_nan())
                })),
            Spins::Sign => self.waiting.extend(values.map(sign)),
            Spins::TwoCycle => {
                if self.open {
                    self.never_seen = Some(still_unseen(self.never_seen.take(), given_values));
                }
                let last = self.last.replace((time, values.clone().collect()));
                let Some((earlier, last)) = last.filter(|(earlier, _)| earlier + 1 == time) else {
                    return Ok(());
                };
                let phase = if earlier.is_multiple_of(2) { 1.0 } else { -1.0 };
                let changes = values.zip(&last).map(|(new, old)| phase * (new - old));
                self.ties += changes.clone().filter(|&change| change == 0.0).count() as u64;
                self.differences +=
                    changes.clone().filter(|change| !change.is_nan()).count() as u64;
                self.waiting.extend(changes.map(sign));
                self.times.push(earlier);
                return Ok(());
            }
        }
        self.times.push(time);
        Ok(())
    }

    /// The most bytes that the next frame takes on its way to the counts.
    pub fn bytes(&self, sites: usize) -> usize {
        let values = 8 * usize::from(self.rule == Spins::TwoCycle);
        let holes = 8 * usize::from(self.open);
        sites * (3 + values + holes) + 2 * self.waiting.len()
    }

    /// Whether enough is known to pass frames on.
    pub fn is_ready(&self) -> bool {
        self.settled.is_some()
            || (self.waiting.len() >= WAITING_SPINS && self.times.len() >= WAITING_FRAMES)
    }

    /// Hands the waiting frames to `take`.
    pub fn drain(
        &mut self,
        arrangement: &Arrangement,
        mut take: impl FnMut(u64, &[i8]),
    ) -> Result<(), Error> {
        let sites = arrangement.sites();
        let mut settled = self.settled.take().unwrap_or_else(|| self.settle(sites));
        if let Some(never_seen) = &self.never_seen {
            settled.unseen.clone_from(never_seen);
        }
        let mut frames = self.waiting.chunks_exact_mut(sites).zip(&self.times);
        let done = frames.try_for_each(|(spins, &time)| {
            let mixed = |site| no_spin(arrangement, time, site, NoSpin::Mixed);
            settled.finish(spins).map_err(mixed)?;
            take(time, spins);
            Ok(())
        });
        self.settled = Some(settled);
        self.waiting.clear();
        self.times.clear();
        done
    }

    fn settle(&self, sites: usize) -> Settled {
        let always = |state: i8| {
            let first = self.waiting.iter().take(sites).enumerate();
            let stays = |&site: &usize| {
                self.waiting[site..]
                    .iter()
                    .step_by(sites)
                    .all(|&s| s == state)
            };
            let found = first
                .filter(|&(_, &spin)| spin == state)
                .map(|(site, _)| site);
            found.filter(stays).collect()
        };
        let zero = Zero::of(&self.waiting);
        Settled {
            zero,
            zeros: if zero == Some(Zero::Hole) {
                always(0)
            } else {
                Vec::new()
            },
            unseen: if self.open {
                always(UNSEEN)
            } else {
                Vec::new()
            },
        }
    }
}

impl Zero {
    fn of(spins: &[i8]) -> Option<Self> {
        let down = spins.contains(&-1).then_some(Self::Hole);
        down.or_else(|| spins.contains(&0).then_some(Self::Down))
    }
}

impl Settled {
    /// Gives 0 its meaning and marks the holes, or else finds the site at fault.
    fn finish(&mut self, spins: &mut [i8]) -> Result<(), usize> {
        self.zero = self.zero.or_else(|| Zero::of(spins));
        if self.zero == Some(Zero::Down) {
            if spins.contains(&-1) {
                return Err(spins.iter().take_while(|&&spin| spin != -1).count());
            }
            spins
                .iter_mut()
                .for_each(|spin| *spin -= i8::from(*spin == 0));
        } else {
            if let Some(&filled) = self.zeros.iter().find(|&&site| spins[site] != 0) {
                return Err(filled);
            }
            let zeros: u32 = spins.iter().map(|&spin| u32::from(spin == 0)).sum();
            if zeros as usize > self.zeros.len() {
                let is_stray =
                    |site: &usize| spins[*site] == 0 && self.zeros.binary_search(site).is_err();
                return Err((0..spins.len()).find(is_stray).unwrap_or(0));
            }
        }
        // A site that turns up late, as a tree that is planted does, is a hole until then.
        self.unseen.retain(|&site| spins[site] == UNSEEN);
        self.unseen.iter().for_each(|&site| spins[site] = HOLE);
        Ok(())
    }
}

/// Those of the `sites`, or of all, that have no value in this frame.
fn still_unseen<V: Copy + Into<f64>>(sites: Option<Vec<usize>>, values: &[V]) -> Vec<usize> {
    let is_unseen = |&site: &usize| values[site].into().is_nan();
    match sites {
        Some(sites) => sites.into_iter().filter(is_unseen).collect(),
        None => (0..values.len()).filter(is_unseen).collect(),
    }
}

fn no_spin(arrangement: &Arrangement, frame: u64, site: usize, cause: NoSpin) -> Error {
    Error::Value {
        frame,
        site,
        place: arrangement.place(site),
        cause,
    }
}
