//! The fixed ladders to which every length and coupling that the program chooses is snapped, so
//! that a difference in a last digit cannot start a new random stream.

/// The lowest of … 3/4, 1, 3/2, 2, 3, 4, 6, 8, 12 … that is not below a positive `x`.
pub(crate) fn rung(x: f64) -> f64 {
    let (mantissa, exponent) = libm::frexp(x);
    libm::ldexp((4.0 * mantissa).ceil() / 4.0, exponent)
}

/// The lowest of 1, 2, 3, 4, 6, 8, 12 … that is not below `x`.
pub(crate) fn count(x: f64) -> u64 {
    rung(x.max(1.0).ceil()) as u64
}

/// The multiple of `step` nearest to `x`.
///
/// A run's random stream follows from its couplings. Snap a J that was measured, and its last
/// digits cannot start another run.
pub fn snap(x: f64, step: f64) -> f64 {
    (x / step).round() * step
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rungs_are_one_or_one_and_a_half_times_a_power_of_two() {
        assert_eq!(
            [0.7, 1.0, 1.01, 5.0, 6.1].map(rung),
            [0.75, 1.0, 1.5, 6.0, 8.0]
        );
        assert_eq!([0.0, 1.2, 3.0, 4.5, 1000.0].map(count), [1, 2, 3, 6, 1024]);
        assert_eq!(snap(0.3209, 0.125), 0.375);
    }
}
