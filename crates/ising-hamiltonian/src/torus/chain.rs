//! One sweep of either dynamics as a Markov chain on the classes of states.

use ising_core::{Couplings, Dynamics};
use rayon::prelude::*;

use super::elimination::{MatrixRow, TriangularFactors};
use super::states::States;
use super::wide::Wide;
use crate::couplings::softplus;

/// The logarithms of an updated spin's probabilities to stay and to flip, by the number of
/// neighbours that differ from it.
pub(super) fn log_probabilities(at: Couplings) -> [[f64; 2]; 5] {
    [4.0, 2.0, 0.0, -2.0, -4.0].map(|x| {
        let cost = 2.0 * (at.j() * x + at.k());
        [-softplus(-cost), -softplus(cost)]
    })
}

/// The probability that one sweep leads from each pair's first class to each class.
#[derive(Debug)]
pub(super) struct MarkovChain {
    pub(super) states: States,
    pub(super) sweep: Vec<Vec<Wide>>,
}

impl MarkovChain {
    pub(super) fn new(states: States, dynamics: Dynamics, at: Couplings) -> Self {
        let rates = log_probabilities(at).map(|logs| logs.map(Wide::exp));
        let sweep = match dynamics {
            Dynamics::Sequential => sequential_sweep(&states, &rates),
            Dynamics::Parallel => parallel_sweep(&states, &rates),
        };
        Self { states, sweep }
    }

    /// The stationary probability of each pair.
    pub(super) fn stationary(&self) -> Vec<Wide> {
        // Probabilities are in proportion to the visits between two returns to pair 0.
        let mut departures = vec![Wide::ZERO; self.sweep.len()];
        for (&pair, &probability) in self.states.pair_of_class.iter().zip(&self.sweep[0]) {
            departures[pair] += probability;
        }
        departures[0] = Wide::ONE;
        let visits = self.even_factors(0).solve_left(departures);
        let total: Wide = visits.iter().copied().sum();
        visits.into_iter().map(|visits| visits / total).collect()
    }

    /// 1 − P on functions that are even under flipping every spin and 0 at the pair `pinned`.
    pub(super) fn even_factors(&self, pinned: usize) -> TriangularFactors {
        self.factors(|class| (self.states.pair_of_class[class] != pinned).then_some(Wide::ONE))
    }

    /// 1 − P on functions that are odd under flipping every spin.
    pub(super) fn odd_factors(&self) -> TriangularFactors {
        self.factors(|class| {
            let pair = self.states.pairs[self.states.pair_of_class[class]];
            let sign = if class == pair.class {
                Wide::ONE
            } else {
                -Wide::ONE
            };
            (pair.class != pair.image).then_some(sign)
        })
    }

    /// `sign` gives a function's value at a class over that at its pair's first class, or `None`
    /// where the function is 0. The row of such a pair is that of the identity.
    fn factors(&self, sign: impl Fn(usize) -> Option<Wide>) -> TriangularFactors {
        let rows = self.states.pairs.iter().enumerate().map(|(i, pair)| {
            let mut row = MatrixRow::new(self.sweep.len());
            if sign(pair.class).is_none() {
                row.absorb(Wide::ONE);
                return row;
            }
            for (class, &probability) in self.sweep[i].iter().enumerate() {
                match sign(class) {
                    Some(sign) => row.link(i, self.states.pair_of_class[class], sign * probability),
                    None => row.absorb(probability),
                }
            }
            row
        });
        TriangularFactors::new(rows.collect())
    }
}

fn sequential_sweep(states: &States, rates: &[[Wide; 2]; 5]) -> Vec<Vec<Wide>> {
    let choice = Wide::from(1.0 / states.sites() as f64);
    let moves = |&state: &usize| {
        let mut moves = vec![(states.class(state), Wide::ZERO)];
        for site in 0..states.sites() {
            let [stay, flip] = rates[states.disagreements(state, site)];
            moves[0].1 += choice * stay;
            moves.push((states.class(state ^ 1 << site), choice * flip));
        }
        moves
    };
    let step: Vec<_> = states.representatives.iter().map(moves).collect();
    let rows = states.pairs.par_iter().map(|pair| {
        let mut now = vec![Wide::ZERO; step.len()];
        now[pair.class] = Wide::ONE;
        for _ in 0..states.sites() {
            let mut next = vec![Wide::ZERO; step.len()];
            for (&here, moves) in now.iter().zip(&step) {
                for &(class, probability) in moves {
                    next[class] += here * probability;
                }
            }
            now = next;
        }
        now
    });
    rows.collect()
}

fn parallel_sweep(states: &States, rates: &[[Wide; 2]; 5]) -> Vec<Vec<Wide>> {
    let half = states.sites() / 2;
    let rows = states.pairs.par_iter().map(|pair| {
        // The probability of each pattern of flips on one half of the sites.
        let patterns = |first: usize| {
            (first..first + half).fold(vec![Wide::ONE], |fewer, site| {
                let outcomes = rates[states.disagreements(pair.state, site)];
                outcomes
                    .iter()
                    .flat_map(|&p| fewer.iter().map(move |&q| p * q))
                    .collect()
            })
        };
        let lower = patterns(0);
        let mut row = vec![Wide::ZERO; states.representatives.len()];
        for (high, p) in patterns(half).into_iter().enumerate() {
            for (low, &q) in lower.iter().enumerate() {
                row[states.class(pair.state ^ (high << half | low))] += p * q;
            }
        }
        row
    });
    rows.collect()
}
