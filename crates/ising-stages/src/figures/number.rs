//! Numbers as a legend or a report writes them, in the mathematics of label markup.

use crate::tables::Claim;

impl Claim {
    /// The stated value as it is printed, with its relation: `0.555(1)`, `< 2`, `≈ 20`.
    #[doc(hidden)]
    pub fn stated(&self) -> Option<String> {
        let sign = match self.relation.as_deref() {
            Some("at least") => "≥\u{a0}",
            Some("less than") => "<\u{a0}",
            Some("about") => "≈\u{a0}",
            _ => "",
        };
        // Anything else, such as `4e-4`, would not read as mathematics.
        let is_plain = |text: &&String| text.chars().all(|c| "0123456789.-/()".contains(c));
        let printed = self.printed.as_ref().filter(is_plain).cloned();
        Some(format!("{sign}{}", printed.or(self.paper.map(short))?))
    }
}

/// A value with its error in the last digits: `2.15(3)`, `0.1672(14)`, `-4.4(2)×10^{-4}`.
///
/// The error has two digits when its first is 1, and otherwise one.
pub(super) fn estimate(value: f64, error: Option<f64>) -> String {
    let Some(error) = error.filter(|&error| error.is_normal() && error > 0.0 && value.is_finite())
    else {
        return short(value);
    };
    let (two_digits, order) = leading_digits(error, 2);
    let ((digits, order), count) = match two_digits {
        ..20 => ((two_digits, order), 2),
        95.. => ((10, order + 1), 2),
        _ => (leading_digits(error, 1), 1),
    };
    let last_place = order + 1 - count;
    let size = leading_digits(value.abs().max(error), 17).1.max(order);
    if size - last_place > 14 {
        return short(value);
    }
    let plain = (-3..=4).contains(&size) && last_place <= 0;
    let power = if plain { 0 } else { size };
    let places = (power - last_place) as usize;
    let mantissa = format!("{:.places$}", value / libm::exp10(power.into()));
    // An error that straddles the decimal point keeps it, as in 16.0(1.2).
    let error = match (count, places) {
        (2, 1) => format!("{}.{}", digits / 10, digits % 10),
        _ => digits.to_string(),
    };
    format!(
        "{}({error}){}",
        without_negative_zero(&mantissa),
        times_ten_to(power)
    )
}

/// A result as the report and the manual write it: as exact, if only arithmetic has rounded it.
pub fn written_value(value: f64, error: Option<f64>) -> String {
    match error {
        Some(rounding) if rounding <= 1e-10 => {
            short(if value.abs() <= rounding { 0.0 } else { value })
        }
        _ => estimate(value, error),
    }
}

/// A value to at most six digits, without trailing zeros: `16`, `0.123`, `4×10^{-4}`.
pub(super) fn short(value: f64) -> String {
    if !value.is_finite() {
        return value.to_string();
    }
    let (digits, order) = leading_digits(value.abs(), 6);
    let power = if (-3..=5).contains(&order) { 0 } else { order };
    let places = (5 + power - order) as usize;
    let mantissa = digits as f64 / libm::exp10(places as f64);
    let sign = if value < 0.0 { "-" } else { "" };
    format!("{sign}{mantissa}{}", times_ten_to(power))
}

/// A value rounded to `count` digits, which must be at least 1.
pub fn to_digits(value: f64, count: usize) -> f64 {
    format!("{value:.*e}", count - 1).parse().unwrap_or(value)
}

/// The first `count` digits of a finite magnitude after rounding, and the place of the first.
fn leading_digits(magnitude: f64, count: usize) -> (u64, i32) {
    let text = format!("{magnitude:.*e}", count - 1).replace('.', "");
    let parts = text.split_once('e');
    let parsed =
        parts.and_then(|(digits, order)| Some((digits.parse().ok()?, order.parse().ok()?)));
    parsed.expect("a finite magnitude is written as digits and an exponent")
}

fn without_negative_zero(number: &str) -> &str {
    let zero = number
        .strip_prefix('-')
        .filter(|rest| rest.chars().all(|c| "0.".contains(c)));
    zero.unwrap_or(number)
}

fn times_ten_to(power: i32) -> String {
    match power {
        0 => String::new(),
        _ => format!("×10^{{{power}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_sets_the_last_digit() {
        for (value, error, written) in [
            (2.1512, 0.031, "2.15(3)"),
            (0.16724, 0.00141, "0.1672(14)"),
            (0.5, 0.0097, "0.500(10)"),
            (16.04, 1.2, "16.0(1.2)"),
            (-4.41e-4, 2e-5, "-4.4(2)×10^{-4}"),
            (-1e-5, 0.03, "0.00(3)"),
            (12345.0, 340.0, "1.23(3)×10^{4}"),
            (0.0, 4e-5, "0(4)×10^{-5}"),
            (2.16, 0.0, "2.16"),
            (1.0, 1e-300, "1"),
        ] {
            assert_eq!(estimate(value, Some(error)), written);
        }
    }

    #[test]
    fn rounding_is_not_shown_as_an_error() {
        let written = [(0.5, 1e-12), (3e-16, 1e-12), (0.5, 0.03)]
            .map(|(value, error)| written_value(value, Some(error)));
        assert_eq!(written, ["0.5", "0", "0.50(3)"]);
    }

    #[test]
    fn a_plain_value_has_no_trailing_zeros() {
        let written = [16.0, 0.1 + 0.2, -4e-4, 0.0, 0.001, 7e12, 0.99999999].map(short);
        assert_eq!(
            written,
            ["16", "0.3", "-4×10^{-4}", "0", "0.001", "7×10^{12}", "1"]
        );
    }
}
