//! Pilot runs: how long the replicas take to relax, and whether they forget their start.

use ising_core::GraphSampler;
use ising_diagnostics::Diagnostic;

use super::ladder;
use crate::codes::DEPENDS_ON_START;
use crate::run::{Beginning, Clock, Kernel, Landscape, Run, Tally};
use crate::{Result, Runner};

/// A pilot run is believed once it is this many of its own relaxation times long.
const TRUSTED_LENGTH: f64 = 8.0;

const SHORTEST: u64 = 16;

/// The length by which nothing may have moved, before the replicas count as frozen.
const FROZEN: u64 = 256;

/// Pilot runs stop growing at this many visits to sites and edges, some seconds each. Those from
/// rival starts get a quarter, since in an ordered phase they always take all that they get.
const PILOT_VISITS: u64 = 1 << 30;

/// What pilot runs found.
#[derive(Default)]
pub(super) struct Piloted {
    /// The relaxation time in sweeps, or a lower bound.
    pub relaxation: Option<f64>,
    /// Whether even the longest was too short, or saw nothing move.
    pub is_lower_bound: bool,
    /// Why the run may not be in the stationary state.
    pub doubt: Option<Diagnostic>,
}

/// The last of a series of ever longer pilot runs.
struct Last {
    length: u64,
    time: f64,
    is_lower_bound: bool,
    m: f64,
    starts_differ: bool,
}

/// The relaxation time of a run like `run`, whose lengths are still to be chosen.
pub(super) fn before(runner: &impl Runner, run: &Run) -> Result<Piloted> {
    let longest = longest(run);
    let home = lengthen(runner, run, Beginning::Home, SHORTEST, longest)?;
    let mut piloted = Piloted {
        relaxation: Some(home.time),
        is_lower_bound: home.is_lower_bound,
        doubt: None,
    };
    if let Some(landscape) = with_rivals(run, home.m) {
        let longest = (longest / 4).max(4 * home.length).min(longest);
        let rivals = lengthen(runner, run, Beginning::Rivals, home.length, longest)?;
        piloted.doubt = doubt(&landscape, &rivals);
        if !rivals.starts_differ {
            // A rare phase hardly shows in the scatter, but it set the time that the rivals took.
            let meeting = rivals.length as f64 / (2.0 * TRUSTED_LENGTH);
            piloted.relaxation = Some(home.time.max(rivals.time).max(meeting));
        }
    }
    Ok(piloted)
}

/// Tries rival starts for as long as `run` was, which gave this `tally`.
pub(super) fn after(runner: &impl Runner, run: &Run, tally: &Tally) -> Result<Piloted> {
    let Some(landscape) = with_rivals(run, tally.rough_m()) else {
        return Ok(Piloted::default());
    };
    let longest = (longest(run) / 4).min(run.clock.total());
    let rivals = lengthen(runner, run, Beginning::Rivals, SHORTEST, longest)?;
    Ok(Piloted {
        relaxation: (!rivals.starts_differ).then_some(rivals.time),
        is_lower_bound: rivals.is_lower_bound,
        doubt: doubt(&landscape, &rivals),
    })
}

/// The torus without a field has none, which is why its kernels need no other start.
fn with_rivals(run: &Run, m: f64) -> Option<Landscape<'_>> {
    let landscape = (run.kernel == Kernel::Graph).then(|| Landscape::of(&run.system));
    landscape.filter(|landscape| landscape.has_rivals(m))
}

fn doubt(landscape: &Landscape, rivals: &Last) -> Option<Diagnostic> {
    rivals.starts_differ.then(|| {
        DEPENDS_ON_START.says(format!(
            "not equilibrated, perhaps: pilot runs from different starts still disagree after {} sweeps, \
             so these are the averages that follow a start {}, and the errors do not cover other phases",
            rivals.length,
            landscape.home_in_words()
        ))
    })
}

fn longest(run: &Run) -> u64 {
    PILOT_VISITS / run.kernel.visits(&run.system)
}

/// Runs pilots of `length` sweeps and more, until one can be believed or the next would be too long.
fn lengthen(
    runner: &impl Runner,
    run: &Run,
    start: Beginning,
    mut length: u64,
    longest: u64,
) -> Result<Last> {
    // On a large graph, a run of few replicas must not wait for pilots of 512.
    let is_light = run.replicas <= GraphSampler::FEW && run.system.graph().sites() > 1 << 16;
    let replicas = match run.kernel {
        Kernel::Graph if is_light => GraphSampler::FEW / 2,
        kernel => kernel.replicas(),
    };
    loop {
        let measurements = length.min(128);
        let clock = Clock::new(
            length / 2,
            run.kernel.stride(length / measurements),
            measurements,
        );
        // Counted from the top, so that no pilot is one of the run's own.
        let pilots = [u64::MAX, u64::MAX - 1].map(|index| Run {
            start: start.clone(),
            replicas,
            backend: run.backend,
            ..Run::new(
                run.system.clone(),
                run.kernel,
                run.seed,
                index,
                clock.clone().in_blocks(4),
            )
        });
        let tally = Tally::of_grid(&pilots, &Run::all(runner, &pilots)?)?;
        let starts_differ = start == Beginning::Rivals && tally.starts_differ();
        // In a large system the replicas leave their start in step. Their scatter then shows no
        // relaxation time, and only the drift of their mean does.
        let time = match tally.drift() {
            None if !starts_differ => tally.relaxation_time(),
            _ => Some(length as f64 / 4.0),
        };
        let is_enough = time.map_or(length >= FROZEN, |time| {
            TRUSTED_LENGTH * time <= length as f64
        });
        if is_enough || 2 * length > longest {
            return Ok(Last {
                length,
                time: time.unwrap_or(1.0),
                is_lower_bound: !is_enough || time.is_none(),
                m: tally.rough_m(),
                starts_differ,
            });
        }
        let next = time.map_or(FROZEN, |time| {
            ladder::count(1.25 * (TRUSTED_LENGTH * time)).next_power_of_two()
        });
        length = next.min(1 << longest.ilog2()).max(2 * length);
    }
}
