//! Where a series converges.

use super::limit::Limit;

/// The radius of convergence of a series whose coefficients have these `sizes`, from order 0 on,
/// by the ratio test over the last four orders. It takes eight orders or more.
///
/// A power of n in the coefficients biases it as 1/n. Its error is what extrapolating that drift
/// would add, or its distance from the test over two orders if that is larger.
pub fn radius_of_convergence(sizes: &[f64]) -> Option<Limit> {
    // Odd and even orders hold different clusters, so they are taken in pairs.
    let log_pair = |order: usize| libm::log(sizes[order]) + libm::log(sizes[order - 1]);
    let last = sizes.len().checked_sub(1).filter(|&last| last >= 7)?;
    let all = [(last, 4), (last - 2, 4), (last, 2)].map(|(end, steps)| {
        libm::exp((log_pair(end - steps) - log_pair(end)) / (2 * steps) as f64)
    });
    let [latest, earlier, short] = all;
    let earlier_middle = last as f64 - 4.5;
    let drift = (latest - earlier) * earlier_middle / 2.0;
    all.iter()
        .all(|radius| radius.is_normal())
        .then(|| Limit::new(latest, drift.abs().max((short - latest).abs())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_geometric_series_has_its_radius_even_if_odd_and_even_orders_differ() {
        let sizes = (0..=10).map(|n| f64::from(1 + n % 2) / 0.4_f64.powi(n));
        let found = radius_of_convergence(&Vec::from_iter(sizes)).unwrap();
        assert!((found.value - 0.4).abs() < 1e-14 && found.error < 1e-14);
        assert_eq!(radius_of_convergence(&[0.0; 11]), None);
        assert_eq!(radius_of_convergence(&[1.0; 7]), None);
    }

    #[test]
    fn the_error_is_the_bias_from_a_power_of_the_order() {
        let sizes = (0..=12).map(|n| f64::from(n) / 0.4_f64.powi(n));
        let found = radius_of_convergence(&Vec::from_iter(sizes)).unwrap();
        let bias = 0.4 - found.value;
        assert!((found.error / bias - 1.0).abs() < 0.1, "{found:?}");
    }
}
