//! Processes with known τ, and the checks that an estimate and its error must pass.

use ising_stats::Estimate;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Nearly Gaussian noise of variance 1.
pub struct Noise {
    rng: ChaCha8Rng,
    /// Tests are compiled without optimization, so values are looked up rather than computed.
    table: &'static [f64],
    bits: u64,
    left: u32,
}

impl Noise {
    pub fn new(seed: u64) -> Self {
        static TABLE: std::sync::LazyLock<Vec<f64>> = std::sync::LazyLock::new(|| {
            // The Box–Muller transform of a regular grid.
            let value = |i: u32| {
                let [radius, angle] = [i / 16, i % 16].map(|n| f64::from(n) + 0.5);
                (-2.0 * libm::log(radius / 4096.0)).sqrt()
                    * libm::cos(angle * std::f64::consts::PI / 16.0)
            };
            (0..1 << 16).map(value).collect()
        });
        Self {
            rng: ChaCha8Rng::seed_from_u64(seed),
            table: &TABLE,
            bits: 0,
            left: 0,
        }
    }

    pub fn draw(&mut self) -> f64 {
        if self.left == 0 {
            (self.bits, self.left) = (self.rng.next_u64(), 4);
        }
        self.left -= 1;
        self.table[(self.bits >> (16 * self.left)) as u16 as usize]
    }

    pub fn around(&mut self, value: f64, error: f64) -> Estimate {
        Estimate::new(value + error * self.draw(), error)
    }
}

/// A sum of AR(1) processes, each given as (share of the variance, Γ(1)).
pub type Modes = &'static [(f64, f64)];

pub fn exact_tau(modes: Modes) -> f64 {
    modes
        .iter()
        .map(|(share, r)| share * 0.5 * (1.0 + r) / (1.0 - r))
        .sum()
}

/// A stationary series of mean 0 and variance 1.
pub fn series(modes: Modes, length: usize, noise: &mut Noise) -> Vec<f64> {
    let mut series = vec![0.0; length];
    for &(share, r) in modes {
        let (mut x, kick) = (share.sqrt() * noise.draw(), (share * (1.0 - r * r)).sqrt());
        for sum in &mut series {
            x = r * x + kick * noise.draw();
            *sum += x;
        }
    }
    series
}

/// Allows 4 standard deviations: a false-alarm rate of 10⁻⁴, or 10⁻³ for an error from 16 blocks.
#[track_caller]
pub fn assert_agrees(estimate: Estimate, exact: f64) {
    assert!(
        (estimate.value - exact).abs() < 4.0 * estimate.error,
        "{estimate} against {exact}"
    );
}

pub const SEEDS: u64 = 400;

/// Over [`SEEDS`] runs, scatter divided by the root mean square error must lie in 0.8 to 1.2, and the
/// bias must be below half an error. The ratio is itself uncertain by 3.5%, so the false-alarm rate
/// is 10⁻³ for a true ratio of 0.9 or 1.08, far less between them, and 7% for one of 1.14.
#[track_caller]
pub fn assert_calibrated(name: &str, estimates: &[Estimate], exact: f64) {
    let mean = |of: &dyn Fn(&Estimate) -> f64| {
        estimates.iter().map(of).sum::<f64>() / estimates.len() as f64
    };
    let (centre, error) = (mean(&|e| e.value), mean(&|e| e.error.powi(2)).sqrt());
    let ratio = mean(&|e| (e.value - centre).powi(2)).sqrt() / error;
    let bias = (centre - exact) / error;
    let pulls = mean(&|e| ((e.value - exact) / e.error).powi(2)).sqrt();
    let report = format!(
        "{name}: scatter/error {ratio:.2}, bias/error {bias:+.2}, rms pull {pulls:.2}, error {error:.2e} on {exact:.4}"
    );
    println!("{report}");
    assert!((0.8..1.2).contains(&ratio) && bias.abs() < 0.5, "{report}");
}
