//! Integrated autocorrelation times, from 2τ·⟨f²⟩ = ⟨f (1 − P)⁻¹ (1 + P) f⟩ for f of mean 0.
//!
//! Every sum is done twice, once with the sizes of its terms, to see how much has cancelled.

use super::NoValue;
use super::chain::MarkovChain;
use super::elimination::TriangularFactors;
use super::wide::Wide;

/// Rounding is some 10⁻¹⁴ of the terms' sizes, so this much cancellation leaves 10⁻⁸ of τ.
const MAX_CANCELLATION: f64 = 1e6;

/// A sum, and the sum of its terms' sizes.
#[derive(Clone, Copy)]
struct SizedSum {
    value: Wide,
    size: Wide,
}

impl SizedSum {
    fn exact(value: f64) -> Self {
        Self {
            value: value.into(),
            size: value.abs().into(),
        }
    }

    fn weighted(weights: &[Wide], term: impl Fn(usize) -> Self) -> Self {
        weights
            .iter()
            .enumerate()
            .fold(Self::exact(0.0), |sum, (i, &weight)| {
                let Self { value, size } = term(i);
                Self {
                    value: sum.value + weight * value,
                    size: sum.size + weight * size,
                }
            })
    }
}

pub(super) fn tau_m(chain: &MarkovChain, stationary: &[Wide]) -> Result<f64, NoValue> {
    let states = &chain.states;
    let m: Vec<_> = states
        .representatives
        .iter()
        .map(|&s| states.magnetization(s))
        .collect();
    let f: Vec<_> = states
        .pairs
        .iter()
        .map(|pair| SizedSum::exact(m[pair.class]))
        .collect();
    // Adding the two magnetizations first keeps τ accurate where M alternates and τ is tiny.
    let source = states.pairs.iter().zip(&chain.sweep).map(|(pair, row)| {
        if pair.class == pair.image {
            SizedSum::exact(0.0)
        } else {
            SizedSum::weighted(row, |class| SizedSum::exact(m[pair.class] + m[class]))
        }
    });
    tau(
        &chain.odd_factors(),
        stationary,
        &f,
        &source.collect::<Vec<_>>(),
    )
}

pub(super) fn tau_abs_m(chain: &MarkovChain, stationary: &[Wide]) -> Result<f64, NoValue> {
    let states = &chain.states;
    let m: Vec<_> = states
        .pairs
        .iter()
        .map(|p| states.magnetization(p.state).abs())
        .collect();
    // As a mean of differences, |m| − ⟨|m|⟩ stays accurate where one value dominates.
    let centred =
        |&here: &f64| SizedSum::weighted(stationary, |pair| SizedSum::exact(here - m[pair]));
    let f: Vec<_> = m.iter().map(centred).collect();
    // The solution is free up to a constant. Pinning it at the likeliest pair cancels least.
    let pinned = (0..f.len()).fold(0, |best, pair| {
        if stationary[best].is_smaller_in_size(stationary[pair]) {
            pair
        } else {
            best
        }
    });
    let source = chain.sweep.iter().enumerate().map(|(pair, row)| {
        if pair == pinned {
            return SizedSum::exact(0.0);
        }
        let next = SizedSum::weighted(row, |class| f[states.pair_of_class[class]]);
        SizedSum {
            value: f[pair].value + next.value,
            size: f[pair].size + next.size,
        }
    });
    tau(
        &chain.even_factors(pinned),
        stationary,
        &f,
        &source.collect::<Vec<_>>(),
    )
}

pub(super) fn abs_m_autocorrelation(
    chain: &MarkovChain,
    stationary: &[Wide],
) -> impl Iterator<Item = f64> {
    let states = &chain.states;
    let mean = |f: &dyn Fn(usize) -> f64| {
        stationary
            .iter()
            .enumerate()
            .map(|(pair, p)| p.to_f64() * f(pair))
            .sum::<f64>()
    };
    let abs_m = |pair: usize| states.magnetization(states.pairs[pair].state).abs();
    let centre = mean(&abs_m);
    let start: Vec<_> = (0..stationary.len())
        .map(|pair| abs_m(pair) - centre)
        .collect();
    let variance = mean(&|pair| start[pair] * start[pair]);
    let one_sweep_on = |f: &Vec<f64>| {
        let expected = |row: &Vec<Wide>| {
            row.iter()
                .zip(&states.pair_of_class)
                .map(|(p, &pair)| p.to_f64() * f[pair])
                .sum()
        };
        Some(chain.sweep.iter().map(expected).collect())
    };
    std::iter::successors(Some(start.clone()), one_sweep_on)
        .map(move |later| mean(&|pair| start[pair] * later[pair]) / variance)
}

fn tau(
    factors: &TriangularFactors,
    stationary: &[Wide],
    f: &[SizedSum],
    source: &[SizedSum],
) -> Result<f64, NoValue> {
    let values = factors.solve(source.iter().map(|sum| sum.value).collect());
    let sizes = factors.bound(source.iter().map(|sum| sum.size).collect());
    let overlap = SizedSum::weighted(stationary, |i| SizedSum {
        value: f[i].value * values[i],
        size: f[i].size * sizes[i],
    });
    if (overlap.value * MAX_CANCELLATION.into()).is_smaller_in_size(overlap.size) {
        return Err(NoValue::LostToRounding);
    }
    let variance: Wide = stationary
        .iter()
        .zip(f)
        .map(|(&p, f)| p * f.value * f.value)
        .sum();
    NoValue::check_range(overlap.value / (variance + variance))
}
