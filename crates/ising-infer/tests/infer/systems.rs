//! Frames to fit: from the model itself, from the Ricker lattice, and from noise.

use std::num::NonZeroU32;

use ising_core::{Backend, GraphModel, Model, Plain, Replicas, Stream};
use ising_infer::{Arrangement, Dynamics, Edges, Error, Inference, Observations, Options, Spins};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Square frames, row by row.
pub type Frames = Vec<Vec<f64>>;

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.edges = Edges::Periodic;
    change(&mut options);
    options
}

pub fn two_cycle() -> Options {
    options(|options| options.spins = Spins::TwoCycle)
}

pub fn try_fit(frames: &[Vec<f64>], options: &Options) -> Result<Inference, Error> {
    let side = frames[0].len().isqrt();
    fit_on(Arrangement::grid(side, side)?, frames, options)
}

pub fn fit_on(
    layout: Arrangement,
    frames: &[Vec<f64>],
    options: &Options,
) -> Result<Inference, Error> {
    let mut observations = Observations::new(layout, options);
    frames
        .iter()
        .try_for_each(|frame| observations.push(frame))?;
    observations.fit()
}

pub fn fit(frames: &[Vec<f64>], options: &Options) -> Inference {
    try_fit(frames, options).unwrap()
}

pub fn warns(inference: &Inference, words: &str) -> bool {
    inference
        .warnings
        .iter()
        .any(|warning| warning.contains(words))
}

/// The model on a torus, seen every `gap` sweeps.
#[derive(Clone, Copy, Debug)]
pub struct Torus {
    pub dynamics: Dynamics,
    pub side: usize,
    pub truth: [f64; 2],
    pub frames: usize,
    pub gap: u32,
}

pub const PARALLEL: Torus = Torus {
    dynamics: Dynamics::Parallel,
    side: 16,
    truth: [0.282, 0.5],
    frames: 20,
    gap: 1,
};

pub const SEQUENTIAL: Torus = Torus {
    dynamics: Dynamics::Sequential,
    truth: [0.28, 0.5],
    ..PARALLEL
};

impl Torus {
    pub fn frames(self, seed: u64) -> Frames {
        let model = Model::new(self.dynamics, self.side, self.truth[0], self.truth[1]).unwrap();
        let mut system = Plain::new(model, Stream::new(seed).of_model(model));
        system.sweep(100);
        let frame = |_| {
            system.sweep(self.gap.into());
            system.spins().iter().map(|&spin| spin.into()).collect()
        };
        (0..self.frames).map(frame).collect()
    }

    /// The same from a random start, which is the first frame.
    pub fn quench(self, seed: u64) -> Frames {
        let model = Model::new(self.dynamics, self.side, self.truth[0], self.truth[1]).unwrap();
        let stream = Stream::new(seed).of_model(model);
        let mut system = Replicas::new(model.into(), 1, stream, Backend::best()).unwrap();
        system.randomize();
        let frame = |_| {
            let spins = system.spins(0).unwrap();
            system.sweep(self.gap.into());
            spins.into_iter().map(f64::from).collect()
        };
        (0..self.frames).map(frame).collect()
    }

    pub fn options(self) -> Options {
        options(|options| {
            options.dynamics = self.dynamics;
            options.gap = NonZeroU32::new(self.gap).unwrap();
        })
    }
}

/// The top left corner of each frame.
pub fn window(frames: &[Vec<f64>], side: usize) -> Frames {
    let corner = |frame: &Vec<f64>| {
        let rows = frame.chunks(frame.len().isqrt()).take(side);
        rows.flat_map(|row| &row[..side]).copied().collect()
    };
    frames.iter().map(corner).collect()
}

/// Changes each value with the chance `share`.
pub fn spoiled(mut frames: Frames, share: f64, seed: u64, spoil: fn(f64) -> f64) -> Frames {
    let mut rng = rng(seed);
    let values = frames.iter_mut().flatten();
    values
        .filter(|_| rng.random_bool(share))
        .for_each(|value| *value = spoil(*value));
    frames
}

pub fn normal(rng: &mut ChaCha8Rng) -> f64 {
    loop {
        let (x, y): (f64, f64) = (rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0));
        let square = x * x + y * y;
        if square < 1.0 && square > 0.0 {
            return x * (-2.0 * square.ln() / square).sqrt();
        }
    }
}

/// Independent values, plus `shock` times one that all sites of a frame share.
pub fn noise(side: usize, frames: usize, shock: f64, seed: u64) -> Frames {
    let mut rng = rng(seed);
    let frame = |_| {
        let common = shock * normal(&mut rng);
        (0..side * side)
            .map(|_| common + normal(&mut rng))
            .collect()
    };
    (0..frames).map(frame).collect()
}

/// The populations of a torus of Ricker maps at its critical noise, frame after frame.
pub fn ricker(side: usize, seed: u64) -> impl Iterator<Item = Vec<f64>> {
    let mut rng = rng(seed);
    std::iter::successors(Some(vec![0.5_f64; side * side]), move |populations| {
        let grown: Vec<f64> = populations
            .iter()
            .map(|x| x * (2.2 * (1.0 - x)).exp())
            .collect();
        let rows: Vec<&[f64]> = grown.chunks(side).collect();
        let beside = |at: usize| {
            [
                if at == 0 { side } else { at } - 1,
                if at + 1 == side { 0 } else { at + 1 },
            ]
        };
        let mut next = Vec::with_capacity(side * side);
        for (y, row) in rows.iter().enumerate() {
            let [above, below] = beside(y).map(|y| rows[y]);
            next.extend((0..side).map(|x| {
                let [left, right] = beside(x);
                let around = above[x] + below[x] + row[left] + row[right];
                (0.9 * row[x] + 0.025 * around) * (0.1162 * normal(&mut rng)).exp()
            }));
        }
        Some(next)
    })
}

/// Any model from a random start, in the frames of its graph.
pub fn evolve(model: GraphModel, frames: usize, gap: u64) -> Frames {
    let graph = model.graph.clone();
    let mut system = Replicas::new(model, 1, Stream::new(1), Backend::best()).unwrap();
    system.randomize();
    let frame = |_| {
        system.sweep(gap);
        let frame = graph.frame(&system.spins(0).unwrap()).unwrap();
        frame.into_iter().map(f64::from).collect()
    };
    (0..frames).map(frame).collect()
}

/// J and K are within 3.5 errors of the truth.
#[track_caller]
pub fn assert_finds(inference: &Inference, truth: [f64; 2]) {
    for (found, truth) in [inference.j, inference.k].into_iter().zip(truth) {
        let found = found.unwrap_or_else(|| panic!("{:?}", inference.warnings));
        assert!(
            (found.value - truth).abs() < 3.5 * found.error,
            "{found} for {truth}"
        );
    }
}
