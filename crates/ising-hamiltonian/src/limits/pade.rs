//! The sum of a short power series near or past its radius of convergence, by Padé approximants.

use super::limit::Limit;

/// The series is also rewritten in tanh(aJ)/a for these a: the variables of the Ising model's
/// high-temperature series and of its flip rate.
const TANH_SCALES: [f64; 2] = [1.0, 2.0];

/// Approximants need this many terms from the first that is not 0.
const LEAST_TERMS: usize = 6;

/// Σ cₙ·Jⁿ, for `coefficients` c₀, c₁, …
///
/// It is the median of 18 approximants: in three variables, at each of the last three orders, the
/// two nearest the diagonal. Two thirds of them lie within the error. One with a stray pole near J
/// is far off, which is why the mean will not do.
pub(crate) fn resum(coefficients: &[f64], j: f64) -> Option<Limit> {
    let Some(first) = coefficients.iter().position(|&c| c != 0.0) else {
        return Some(Limit::new(0.0, 0.0));
    };
    if coefficients.len() < first + LEAST_TERMS {
        return None;
    }
    let rewritten =
        TANH_SCALES.map(|a| partial_sums(&in_tanh(coefficients, a), libm::tanh(a * j) / a));
    let mut values = Vec::new();
    for sums in [partial_sums(coefficients, j)].iter().chain(&rewritten) {
        // With the 0 before the first term, a denominator may be the longer polynomial.
        let sums = [&[0.0], &sums[first..]].concat();
        for left_out in 0..3 {
            values.extend(
                approximants(&sums[..sums.len() - left_out])
                    .iter()
                    .rev()
                    .take(2),
            );
        }
    }
    values.retain(|value: &f64| value.is_finite());
    values.sort_by(f64::total_cmp);
    let median = f64::midpoint(
        *values.get(values.len() / 2)?,
        values[(values.len() - 1) / 2],
    );
    let mut distances = Vec::from_iter(values.iter().map(|value| (value - median).abs()));
    distances.sort_by(f64::total_cmp);
    Some(Limit::new(median, distances[2 * distances.len() / 3]))
}

/// The sum up to each order.
pub(crate) fn partial_sums(coefficients: &[f64], x: f64) -> Vec<f64> {
    let sums = coefficients.iter().scan((0.0, 1.0), |(sum, power), c| {
        *sum += c * *power;
        *power *= x;
        Some(*sum)
    });
    sums.collect()
}

/// The same series in v = tanh(aJ)/a, by Horner's rule with J = v + a²v³/3 + a⁴v⁵/5 + …
fn in_tanh(coefficients: &[f64], a: f64) -> Vec<f64> {
    let length = coefficients.len();
    coefficients
        .iter()
        .rev()
        .fold(vec![0.0; length], |higher, &c| {
            let times_j = |n: usize| {
                let odd = (1..=n).step_by(2);
                odd.map(|m| higher[n - m] * libm::pow(a, m as f64 - 1.0) / m as f64)
                    .sum()
            };
            [c].into_iter().chain((1..length).map(times_j)).collect()
        })
}

/// The approximants that use all the `sums`, with denominators of degree 1, 2, …, by Wynn's ε rule.
fn approximants(sums: &[f64]) -> Vec<f64> {
    let (mut before, mut column) = (vec![0.0; sums.len()], sums.to_vec());
    let mut lasts = Vec::new();
    while column.len() > 1 {
        let steps = column.windows(2).zip(&before[1..]);
        let next = Vec::from_iter(steps.map(|(pair, old)| old + 1.0 / (pair[1] - pair[0])));
        lasts.extend(next.last());
        (before, column) = (column, next);
    }
    lasts.into_iter().skip(1).step_by(2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithm_is_summed_outside_its_radius() {
        // log(1 + 3J), whose series converges only up to J = 1/3.
        let terms = (1..=10).map(|n| -(-3.0_f64).powi(n) / f64::from(n));
        let coefficients = Vec::from_iter([0.0].into_iter().chain(terms));
        let exact = 2.2_f64.ln();
        assert!((partial_sums(&coefficients, 0.4)[10] - exact).abs() > 0.1);
        let sum = resum(&coefficients, 0.4).unwrap();
        assert!((sum.value - exact).abs() < 2.0 * sum.error, "{sum:?}");
        assert!(sum.error < 1e-3, "{sum:?}");
        assert_eq!(resum(&coefficients[..6], 0.4), None);
    }
}
