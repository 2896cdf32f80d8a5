//! The limit of a sequence that approaches it as a power of the order.

use super::limit::Limit;

/// The limit of `values`, one for each order from 0, of which those from `least` on count. Its error
/// is the larger of its change with the last order and half of what the extrapolation adds.
pub(crate) fn extrapolate(values: &[f64], least: usize) -> Option<Limit> {
    let (&last, earlier) = values.split_last()?;
    let (value, before) = (
        power_law_limit(values, least)?,
        power_law_limit(earlier, least)?,
    );
    let error = (value - before).abs().max((value - last).abs() / 2.0);
    Some(Limit::new(value, error))
}

/// The a of a + b·n^(−p) through the last three orders n, if there is one with p ≥ 1.
fn power_law_limit(values: &[f64], least: usize) -> Option<f64> {
    let &[first, second, third] = values.get(least..)?.last_chunk()?;
    if first == second && second == third {
        return Some(third);
    }
    let n = (values.len() - 1) as f64;
    // The last two steps of m^(−p), in units of n^(−p).
    let steps = |p: f64| {
        let [two_back, one_back] = [2.0, 1.0].map(|back| libm::pow(n / (n - back), p));
        [two_back - one_back, one_back - 1.0]
    };
    let is_steeper = |p: f64| steps(p)[0] / steps(p)[1] > (first - second) / (second - third);
    let (mut low, mut high) = (1.0, 64.0);
    if is_steeper(low) || !is_steeper(high) {
        return None;
    }
    for _ in 0..64 {
        let middle = f64::midpoint(low, high);
        *(if is_steeper(middle) {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    Some(third - (second - third) / steps(high)[1])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(values: &[f64]) -> Option<Limit> {
        extrapolate(values, 3)
    }

    fn sequence(term: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..=7).map(|n| term(f64::from(n))).collect()
    }

    #[test]
    fn a_power_law_is_extrapolated_exactly() {
        let values = sequence(|n| -0.05 + 9.0 * n.powf(-2.5));
        let found = limit(&values).unwrap();
        assert!((found.value + 0.05).abs() < 1e-12, "{found:?}");
        assert!((found.error - 4.5 * 7f64.powf(-2.5)).abs() < 1e-12);
        assert_eq!(limit(&values[..6]), None);
    }

    #[test]
    fn the_error_covers_other_approaches_to_a_limit() {
        let terms: [fn(f64) -> f64; 3] = [
            |n| 0.4_f64.powf(n),
            |n| (n - 1.5).powi(-2),
            |n| n.powi(-2) + 8.0 * n.powi(-4),
        ];
        for term in terms {
            let found = limit(&sequence(term)).unwrap();
            assert!(found.value.abs() < found.error, "{found:?}");
        }
    }

    #[test]
    fn a_sequence_that_swings_or_drifts_has_no_limit() {
        assert_eq!(limit(&sequence(|n| (-0.5_f64).powf(n))), None);
        assert_eq!(limit(&sequence(f64::ln)), None);
    }
}
