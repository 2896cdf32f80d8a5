//! The entropy production rate: half the sum of (F − F′)·log(F/F′) over all moves, where F is a
//! move's stationary flow and F′ that of its reverse.

use ising_core::{Dynamics, Model};
use rayon::prelude::*;

use super::chain::log_probabilities;
use super::states::States;

/// The entropy produced in one sweep. `log_weights` is the log probability of one state of each pair.
pub(super) fn production(model: Model, states: &States, log_weights: &[f64]) -> f64 {
    let rates = log_probabilities(model.couplings);
    let local_rates = |state: usize| -> Vec<[f64; 2]> {
        (0..states.sites())
            .map(|site| rates[states.disagreements(state, site)])
            .collect()
    };
    let sources: Vec<_> = states
        .pairs
        .iter()
        .map(|pair| local_rates(pair.state))
        .collect();
    let into = |target: usize| -> f64 {
        let (back, log_weight) = (local_rates(target), log_weights[states.pair(target)]);
        let moves = states.pairs.iter().zip(&sources).zip(log_weights);
        let terms = moves.map(|((pair, forth), &log_source)| {
            let flips = pair.state ^ target;
            let log_rate = |rates: &[[f64; 2]]| match model.dynamics {
                Dynamics::Sequential => rates[flips.ilog2() as usize][1],
                Dynamics::Parallel => rates
                    .iter()
                    .enumerate()
                    .map(|(i, r)| r[flips >> i & 1])
                    .sum(),
            };
            if model.dynamics == Dynamics::Sequential && flips.count_ones() != 1 {
                return 0.0;
            }
            let (flow, reverse) = (log_source + log_rate(forth), log_weight + log_rate(&back));
            let affinity = (flow - reverse).abs();
            pair.size as f64 * libm::exp(flow.max(reverse)) * -libm::expm1(-affinity) * affinity
        });
        terms.sum()
    };
    let by_target: Vec<f64> = (0..states.count()).into_par_iter().map(into).collect();
    by_target.iter().sum::<f64>() / 2.0
}
