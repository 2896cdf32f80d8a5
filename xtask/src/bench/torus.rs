//! The rows of the samplers for the torus.

use std::hint::black_box;
use std::time::Instant;

use ising_core::{
    Backend, Cluster, Dynamics, Model, Moment, MomentSums, Plain, Rates, Sliced, Stream,
};
use ising_pipeline::{Error, Result};

use super::row::{BenchRow, RATE, SAMPLE, nanoseconds};

pub const K: f64 = 0.5;

/// J on the critical line at [`K`].
pub fn critical_j(dynamics: Dynamics) -> f64 {
    match dynamics {
        Dynamics::Sequential => 0.3209,
        Dynamics::Parallel => 0.28224,
    }
}

/// That of the row of 512 replicas on one core.
pub fn name(dynamics: Dynamics, side: usize, backend: Backend) -> String {
    format!("{dynamics}, L = {side}, {backend}")
}

pub fn rows(dynamics: Dynamics) -> Vec<BenchRow> {
    let best = Backend::best();
    let row = |side, backend| {
        BenchRow::new(name(dynamics, side, backend), RATE, move || {
            sliced(dynamics, side, backend)
        })
    };
    let mut rows = Vec::from_iter(Backend::available().map(|backend| row(60, backend)));
    rows.extend(
        [200, 600, 1000, 2000].map(|side| row(side, best).against(name(dynamics, 60, best))),
    );
    rows.extend([
        BenchRow::new(
            format!("{dynamics}, L = 60, {best}, two threads"),
            RATE,
            move || two_threads(dynamics),
        ),
        BenchRow::new(
            format!("{dynamics}, L = 60, plain sampler"),
            RATE,
            move || plain(dynamics),
        ),
        BenchRow::new(
            format!("{dynamics}, L = 30, one measurement"),
            "sweeps",
            move || measurement(dynamics),
        ),
    ]);
    rows
}

pub fn cluster_row() -> BenchRow {
    BenchRow::new("cluster sampler, L = 64", SAMPLE, cluster)
}

fn model(dynamics: Dynamics, side: usize) -> Result<Model> {
    Ok(Model::new(dynamics, side, critical_j(dynamics), K)?)
}

fn replicas(dynamics: Dynamics, side: usize, backend: Backend) -> Result<Sliced> {
    Ok(Sliced::new(
        model(dynamics, side)?,
        Rates::Literal,
        Stream::new(1),
        backend,
    )?)
}

fn sliced(dynamics: Dynamics, side: usize, backend: Backend) -> Result<f64> {
    let mut sampler = replicas(dynamics, side, backend)?;
    let sweeps = if side <= 200 { 16 } else { 1 };
    Ok((sweeps * Sliced::REPLICAS * side * side) as f64
        / nanoseconds(|| sampler.sweep(sweeps as u64)))
}

fn two_threads(dynamics: Dynamics) -> Result<f64> {
    let rate = move || sliced(dynamics, 60, Backend::best());
    let other = std::thread::spawn(rate);
    Ok(rate()?
        + other
            .join()
            .map_err(|_| Error::failed("a timing thread panicked"))??)
}

fn plain(dynamics: Dynamics) -> Result<f64> {
    let mut sampler = Plain::new(model(dynamics, 60)?, Stream::new(1));
    Ok(3600.0 / nanoseconds(|| sampler.sweep(1)))
}

/// The cost of all the moments of all replicas, in sweeps.
fn measurement(dynamics: Dynamics) -> Result<f64> {
    let (mut sampler, mut sums) = (replicas(dynamics, 30, Backend::best())?, MomentSums::new());
    let sweep = nanoseconds(|| sampler.sweep(16)) / 16.0;
    Ok(nanoseconds(|| sums.add(&sampler.magnetizations(), &sampler.bonds())) / sweep)
}

/// The time of 2τ measured sweeps.
fn cluster() -> Result<f64> {
    let mut sampler = Cluster::new(
        model(Dynamics::Parallel, 64)?,
        Stream::new(1),
        Backend::best(),
    )?;
    (0..100).for_each(|_| sampler.settle());
    let mut squares = Vec::new();
    let start = Instant::now();
    for _ in 0..30_000 {
        sampler.sweep(1);
        squares.push(black_box(sampler.moments())[Moment::M2]);
    }
    let microseconds = start.elapsed().as_secs_f64() * 1e6 / squares.len() as f64;
    Ok(2.0 * ising_stats::analyze(&squares)?.autocorrelation?.tau.value * microseconds)
}
