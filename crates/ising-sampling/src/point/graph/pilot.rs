//! Pilot runs on a graph: how long the replicas take to relax, and whether they forget their start.

use ising_core::Replicas;

use super::job::GraphBatch;
use super::starts::Landscape;
use super::tally::GraphTally;
use crate::batch::Schedule;
use crate::{Result, Runner, ladder};

/// A pilot run is believed once it is this many of its own relaxation times long.
const TRUSTED_LENGTH: f64 = 8.0;

const SHORTEST: u64 = 16;

/// Pilot runs stop growing at this many visits to sites and edges, some seconds each. Those from
/// rival starts get a quarter, since in an ordered phase they always take all that they get.
const PILOT_VISITS: u64 = 1 << 30;

/// What pilot runs found.
#[derive(Default)]
pub(crate) struct Piloted {
    /// The relaxation time in sweeps, or a lower bound.
    pub relaxation: Option<f64>,
    /// Why the run may not be in the stationary state.
    pub warning: Option<String>,
}

/// The last of a series of ever longer pilot runs.
struct Last {
    length: u64,
    time: f64,
    m: f64,
    starts_differ: bool,
}

/// The relaxation time of a run like `batch`, which is still to be scheduled.
pub(crate) fn relaxation(runner: &impl Runner, batch: &GraphBatch) -> Result<Piloted> {
    let longest = longest(batch);
    let home = lengthen(runner, batch, false, SHORTEST, longest)?;
    let mut piloted = Piloted {
        relaxation: Some(home.time),
        warning: None,
    };
    let landscape = Landscape::of(&batch.model);
    if landscape.has_rivals(home.m) {
        let longest = (longest / 4).max(4 * home.length).min(longest);
        let rivals = lengthen(runner, batch, true, home.length, longest)?;
        if rivals.starts_differ {
            piloted.warning = Some(warning(&landscape, &rivals));
        } else {
            // A rare phase hardly shows in the scatter, but it set the time that the rivals took.
            let meeting = rivals.length as f64 / (2.0 * TRUSTED_LENGTH);
            piloted.relaxation = Some(home.time.max(rivals.time).max(meeting));
        }
    }
    Ok(piloted)
}

/// Tries rival starts for as long as the run of `batch` was, which found this `m`.
pub(crate) fn check_run(runner: &impl Runner, batch: &GraphBatch, m: f64) -> Result<Piloted> {
    let landscape = Landscape::of(&batch.model);
    if !landscape.has_rivals(m) {
        return Ok(Piloted::default());
    }
    let longest = (longest(batch) / 4).min(batch.schedule.sweeps());
    let rivals = lengthen(runner, batch, true, SHORTEST, longest)?;
    let warning = rivals.starts_differ.then(|| warning(&landscape, &rivals));
    let relaxation = (!rivals.starts_differ).then_some(rivals.time);
    Ok(Piloted {
        relaxation,
        warning,
    })
}

fn warning(landscape: &Landscape, rivals: &Last) -> String {
    format!(
        "not equilibrated, perhaps: pilot runs from different starts still disagree after {} sweeps, \
         so these are the averages that follow a start {}, and the errors do not cover other phases",
        rivals.length,
        landscape.home_in_words()
    )
}

fn longest(batch: &GraphBatch) -> u64 {
    let graph = &batch.model.graph;
    PILOT_VISITS / (graph.sites() + graph.edge_count() + 256) as u64
}

/// Runs pilots of `length` sweeps and more, until one can be believed or the next would be too long.
fn lengthen(
    runner: &impl Runner,
    batch: &GraphBatch,
    rivals: bool,
    mut length: u64,
    longest: u64,
) -> Result<Last> {
    // On a large graph, a run of few replicas must not wait for pilots of 512.
    let is_light = batch.replicas <= Replicas::FEW && batch.model.graph.sites() > 1 << 16;
    let replicas = if is_light {
        Replicas::FEW / 2
    } else {
        Replicas::MAX
    };
    loop {
        let measurements = length.min(128);
        // An odd stride sees both halves of an oscillation of period two.
        let stride = (length / measurements - 1) | 1;
        let schedule = Schedule {
            burn_in: length / 2,
            stride,
            measurements,
        };
        // Counted from the top, so that no pilot is one of the run's own batches.
        let pilots = [u64::MAX, u64::MAX - 1].map(|index| GraphBatch {
            rivals,
            backend: batch.backend,
            ..GraphBatch::new(batch.model.clone(), batch.seed, index, schedule, replicas)
        });
        let sums = runner.run(&pilots)?;
        let tally = GraphTally::of(&pilots, &sums)?;
        let starts_differ = rivals && tally.starts_differ();
        let time = match tally.drift() {
            None if !starts_differ => tally.relaxation_time(),
            _ => Some(length as f64 / 4.0),
        };
        let wanted = match time {
            Some(time) => TRUSTED_LENGTH * time,
            // Nothing has moved in any replica.
            None => 256.0,
        };
        if wanted <= length as f64 || 2 * length > longest {
            let (time, m) = (time.unwrap_or(1.0), tally.rough_m());
            return Ok(Last {
                length,
                time,
                m,
                starts_differ,
            });
        }
        let next = ladder::count(1.25 * wanted).next_power_of_two();
        length = next.min(1 << longest.ilog2()).max(2 * length);
    }
}
