//! Observations in which no site acts on another, so that a J found in them is a false finding.

use rand::RngExt;

use crate::systems::{Frames, normal, rng};

/// Plants fall ill independently, and stay ill. `ill` is the expected share at each date.
pub fn no_recovery(side: usize, ill: &[f64], seed: u64) -> Frames {
    let mut rng = rng(seed);
    let frailties = Vec::from_iter((0..side * side).map(|_| rng.random::<f64>()));
    let frame = |share: &f64| frailties.iter().map(|x| f64::from(x < share)).collect();
    ill.iter().map(frame).collect()
}

/// The yields of independent alternate bearers, under weather of some `strength` that is smooth
/// over about `patch` sites.
pub fn patchy_weather(side: usize, years: usize, [patch, strength]: [f64; 2], seed: u64) -> Frames {
    let mut rng = rng(seed);
    let mut white = || Vec::from_iter((0..side * side).map(|_| normal(&mut rng)));
    let kernel = (0..side).map(|d| (-0.5 * (d.min(side - d) as f64 / patch).powi(2)).exp());
    let kernel = Vec::from_iter(kernel);
    let norm = kernel
        .iter()
        .map(|weight| weight * weight)
        .sum::<f64>()
        .sqrt();
    // Smooths the rows, and makes them columns.
    let smooth = |values: Vec<f64>| {
        let at = |site: usize| {
            let (x, row) = (site / side, &values[site % side * side..][..side]);
            (0..side)
                .map(|d| kernel[d] * row[(x + d) % side])
                .sum::<f64>()
                / norm
        };
        Vec::from_iter((0..side * side).map(at))
    };
    let mut yields = white();
    let year = |_| {
        let (weather, luck) = (smooth(smooth(white())), white());
        for (site, crop) in yields.iter_mut().enumerate() {
            *crop = -0.5 * *crop + strength * weather[site] + luck[site];
        }
        yields.clone()
    };
    (0..years).map(year).collect()
}

/// White noise on a trend.
pub fn growing(side: usize, years: usize, growth: f64, seed: u64) -> Frames {
    let mut rng = rng(seed);
    let year = |year| {
        (0..side * side)
            .map(|_| normal(&mut rng) + growth * year as f64)
            .collect()
    };
    (0..years).map(year).collect()
}
