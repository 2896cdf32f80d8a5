//! The flips that the sliced kernel makes, counted one by one.
//!
//! Every comparison allows 5 standard deviations, so each test has a false-alarm rate below 10⁻⁴.

use ising_core::{Backend, Dynamics, Model, Rates, Sliced, Stream};

const SIDE: usize = 16;

/// The updates of one neighbourhood, and how many of them flipped the spin.
#[derive(Default, Clone, Copy)]
struct Tally {
    visits: f64,
    flips: f64,
}

impl Tally {
    fn deviations(self, probability: f64) -> f64 {
        let variance = self.visits * probability * (1.0 - probability);
        // The 1 keeps a single flip, where none was expected, from counting as many deviations.
        (self.flips - self.visits * probability).abs() / (variance + 1.0).sqrt()
    }
}

/// Counts one parallel sweep at (J, K) from disordered states, in which all neighbourhoods occur.
fn tallies(j: f64, k: f64, rounds: u64) -> [Tally; 5] {
    let sampler = |j, k, seed| {
        let model = Model::new(Dynamics::Parallel, SIDE, j, k).unwrap();
        Sliced::new(model, Rates::Literal, Stream::new(seed), Backend::best()).unwrap()
    };
    let (mut coins, mut tested) = (sampler(0.0, 0.0, 1), sampler(j, k, 2));
    let mut tallies = [Tally::default(); 5];
    for _ in 0..rounds {
        coins.sweep(2);
        tested.restore(&coins.save()).unwrap();
        tested.sweep(1);
        for replica in 0..Sliced::REPLICAS {
            let (old, new) = (coins.spins(replica), tested.spins(replica));
            for (site, (&spin, &next)) in old.iter().zip(&new).enumerate() {
                let (x, y) = (site % SIDE, site / SIDE);
                let neighbours = [(x + 1, y), (x + SIDE - 1, y), (x, y + 1), (x, y + SIDE - 1)];
                let unlike = neighbours
                    .iter()
                    .filter(|(x, y)| old[y % SIDE * SIDE + x % SIDE] != spin)
                    .count();
                tallies[unlike].visits += 1.0;
                tallies[unlike].flips += f64::from(u8::from(spin != next));
            }
        }
    }
    tallies
}

fn probability(j: f64, k: f64, unlike: usize) -> f64 {
    1.0 / (1.0 + (2.0 * (j * (4.0 - 2.0 * unlike as f64) + k)).exp())
}

#[test]
fn each_neighbourhood_flips_with_its_probability() {
    // The last four have probabilities from 10⁻⁵ to 1 − 10⁻⁵, and of exactly 0 and 1.
    let points = [
        (0.3, 0.5),
        (-0.35, -0.4),
        (0.0, 0.2),
        (1.4, 0.0),
        (0.1, 5.0),
        (-0.1, -5.0),
        (400.0, 0.0),
    ];
    for (j, k) in points {
        for (unlike, tally) in tallies(j, k, 100).into_iter().enumerate() {
            let deviations = tally.deviations(probability(j, k, unlike));
            assert!(
                deviations < 5.0,
                "J = {j}, K = {k}, {unlike} unlike: {deviations} σ"
            );
        }
    }
}

#[test]
fn one_percent_in_any_probability_would_be_seen() {
    let (j, k) = (0.1, -0.2);
    for (unlike, tally) in tallies(j, k, 200).into_iter().enumerate() {
        assert!(tally.deviations(probability(j, k, unlike)) < 5.0);
        assert!(tally.deviations(1.01 * probability(j, k, unlike)) > 5.0);
    }
}

/// Replicas that shared their noise would make error bars too small. The number of them that flip
/// at a site must scatter as a binomial does, also where flips are rarer than a ring is long.
#[test]
fn replicas_do_not_flip_together() {
    for k in [0.5, 2.0, 3.7, 5.5] {
        let model = Model::new(Dynamics::Parallel, SIDE, 0.0, k).unwrap();
        let p = probability(0.0, k, 0);
        let (mut squares, mut expected) = (0.0, 0.0);
        for seed in 0..150 {
            let mut sampler =
                Sliced::new(model, Rates::Literal, Stream::new(seed), Backend::best()).unwrap();
            let old: Vec<i8> = (0..Sliced::REPLICAS)
                .map(|replica| sampler.spins(replica)[0])
                .collect();
            sampler.sweep(1);
            let mut flips = [0.0; SIDE * SIDE];
            for (replica, &old) in old.iter().enumerate() {
                for (flips, new) in flips.iter_mut().zip(sampler.spins(replica)) {
                    *flips += f64::from(u8::from(new != old));
                }
            }
            squares += flips
                .iter()
                .map(|flips| (flips - 512.0 * p).powi(2))
                .sum::<f64>();
            expected += flips.len() as f64 * 512.0 * p * (1.0 - p);
        }
        // The ratio is 0.94 to 1.03 by design, and measured here to ±0.02, or ±0.06 at the last K.
        let ratio = squares / expected;
        let allowed = if k < 5.0 { 0.84..1.13 } else { 0.7..1.33 };
        assert!(allowed.contains(&ratio), "K = {k}: variance ratio {ratio}");
    }
}
