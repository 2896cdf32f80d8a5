//! Where an axis has its ticks, and what they say.

use super::axis::Scale;
use crate::Label;

/// The ticks of one axis, placed by their fraction of its length.
#[derive(Debug, Default)]
pub(super) struct Ticks {
    pub major: Vec<(f64, Label)>,
    pub minor: Vec<f64>,
    /// A power of ten that multiplies every label, or nothing.
    pub factor: Label,
}

impl Ticks {
    /// The densest ticks whose labels do not crowd. `room` is the fraction of the axis that a
    /// label needs.
    pub fn choose(scale: &Scale, room: impl Fn(&Label) -> f64) -> Self {
        let roomy = |ticks: &Self| {
            let apart = |pair: &[(f64, Label)]| {
                pair[1].0 - pair[0].0 >= room(&pair[0].1).midpoint(room(&pair[1].1))
            };
            ticks.major.windows(2).all(apart)
        };
        let decades = if scale.log {
            libm::log10(scale.max) - libm::log10(scale.min)
        } else {
            0.0
        };
        let mut candidates = Vec::new();
        if (0.7..2.1).contains(&decades) {
            candidates.push(logarithmic(scale, &[1, 2, 5], 1));
            candidates.push(logarithmic(scale, &[1, 3], 1));
        }
        if decades >= 1.0 {
            let strides = [1, 2, 3, 5, 10, 20, 50, 100, 200].into_iter();
            let strides = strides.filter(|&stride| decades / f64::from(stride) < 10.0);
            candidates.extend(strides.map(|stride| logarithmic(scale, &[1], stride)));
        }
        if decades < 2.0 {
            candidates.extend(steps(scale).map(|step| linear(scale, step)));
        }
        candidates.retain(|ticks| ticks.major.len() >= 2);
        // Crowded labels are better than a scale that cannot be read off.
        let sparsest = candidates.pop().unwrap_or_default();
        candidates.into_iter().find(roomy).unwrap_or(sparsest)
    }
}

/// `digits × 10^exponent`, kept exact so that labels show no rounding error.
#[derive(Clone, Copy)]
struct ExactDecimal {
    digits: i64,
    exponent: i32,
}

impl ExactDecimal {
    fn value(self) -> f64 {
        self.digits as f64 * libm::exp10(self.exponent.into())
    }

    fn plain(self) -> String {
        let sign = if self.digits < 0 { "−" } else { "" };
        let digits = self.digits.unsigned_abs();
        let places = self.exponent.unsigned_abs() as usize;
        if digits == 0 {
            "0".into()
        } else if self.exponent >= 0 {
            format!("{sign}{digits}{}", "0".repeat(places))
        } else {
            let padded = format!("{digits:0width$}", width = places + 1);
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{sign}{whole}.{fraction}")
        }
    }

    fn scientific(self) -> Label {
        match self.digits {
            1 => power_of_ten(self.exponent),
            digits => Label::from(format!("{digits}×")) + power_of_ten(self.exponent),
        }
    }

    /// Its fraction of the axis, if it is on the axis.
    fn on(self, scale: &Scale) -> Option<f64> {
        (scale.fraction(self.value())).filter(|fraction| (-1e-6..=1.0 + 1e-6).contains(fraction))
    }
}

fn power_of_ten(exponent: i32) -> Label {
    Label::markup(&format!("$10^{{{exponent}}}$"))
}

fn order_of_magnitude(value: f64) -> i32 {
    libm::log10(value).floor() as i32
}

/// Round steps that cut the axis into at most eight, from the shortest up.
fn steps(scale: &Scale) -> impl Iterator<Item = ExactDecimal> {
    let shortest = (scale.max - scale.min) / 8.0;
    let first = order_of_magnitude(shortest);
    (first..first + 3)
        .flat_map(|exponent| [1, 2, 5].map(|digits| ExactDecimal { digits, exponent }))
        .filter(move |step| step.value() >= shortest)
        .take(4)
}

fn multiples(scale: &Scale, step: ExactDecimal) -> impl Iterator<Item = (f64, ExactDecimal)> {
    let count = |end: f64| (end / step.value()).round() as i64;
    (count(scale.min)..=count(scale.max)).filter_map(move |n| {
        let tick = ExactDecimal {
            digits: n * step.digits,
            ..step
        };
        Some((tick.on(scale)?, tick))
    })
}

fn linear(scale: &Scale, step: ExactDecimal) -> Ticks {
    let order = order_of_magnitude(scale.min.abs().max(scale.max.abs()));
    let factored = if (-2..=4).contains(&order) { 0 } else { order };
    let label = |tick: ExactDecimal| {
        ExactDecimal {
            exponent: tick.exponent - factored,
            ..tick
        }
        .plain()
    };
    let minor_step = ExactDecimal {
        digits: if step.digits == 2 { 5 } else { 2 * step.digits },
        exponent: step.exponent - 1,
    };
    Ticks {
        major: multiples(scale, step)
            .map(|(at, tick)| (at, label(tick).into()))
            .collect(),
        minor: multiples(scale, minor_step).map(|(at, _)| at).collect(),
        factor: match factored {
            0 => Label::default(),
            _ => Label::from("×") + power_of_ten(factored),
        },
    }
}

/// Labels at these leading digits, in every `stride`-th decade.
fn logarithmic(scale: &Scale, leading: &[i64], stride: i32) -> Ticks {
    let exponents = order_of_magnitude(scale.min)..=order_of_magnitude(scale.max) + 1;
    let ticks = |leading: &[i64], stride: i32| -> Vec<_> {
        (exponents.clone().filter(|exponent| exponent % stride == 0))
            .flat_map(|exponent| {
                leading
                    .iter()
                    .map(move |&digits| ExactDecimal { digits, exponent })
            })
            .filter_map(|tick| Some((tick.on(scale)?, tick)))
            .collect()
    };
    let major = ticks(leading, stride);
    let minor = match stride {
        1 => ticks(&[2, 3, 4, 5, 6, 7, 8, 9], 1),
        2..=5 => ticks(&[1], 1),
        _ => Vec::new(),
    };
    let plain_exponents = if leading.len() > 1 { -3..=4 } else { -2..=3 };
    let plain = major
        .iter()
        .all(|(_, tick)| plain_exponents.contains(&tick.exponent));
    let label = |tick: ExactDecimal| {
        if plain {
            tick.plain().into()
        } else {
            tick.scientific()
        }
    };
    Ticks {
        major: major
            .into_iter()
            .map(|(at, tick)| (at, label(tick)))
            .collect(),
        minor: minor.into_iter().map(|(at, _)| at).collect(),
        factor: Label::default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(min: f64, max: f64, log: bool) -> String {
        let ticks = Ticks::choose(&Scale { min, max, log }, |_| 0.1);
        let labels = ticks
            .major
            .iter()
            .map(|(_, label)| label)
            .chain([&ticks.factor]);
        labels
            .map(|label| format!("{label} "))
            .collect::<String>()
            .trim()
            .into()
    }

    #[test]
    fn linear_labels_are_round_and_exact() {
        assert_eq!(labels(9.0, 21.0, false), "10 12 14 16 18 20");
        assert_eq!(labels(-0.3, 0.3, false), "−0.3 −0.2 −0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(-5e-4, 2e-4, false), "−5 −4 −3 −2 −1 0 1 2 ×10^{−4}");
        assert_eq!(
            labels(0.4406, 0.4409, false).split(' ').next(),
            Some("0.44060")
        );
    }

    #[test]
    fn log_labels_suit_the_width_of_the_range() {
        assert_eq!(labels(29.0, 62.0, true), "30 35 40 45 50 55 60");
        assert_eq!(labels(9.0, 110.0, true), "10 20 50 100");
        assert_eq!(labels(1e-4, 0.2, true), "10^{−4} 10^{−3} 10^{−2} 10^{−1}");
        assert_eq!(labels(1e-12, 1e12, true).split(' ').count(), 9);
    }

    proptest::proptest! {
        #[test]
        fn every_axis_can_be_read_off(start in -200.0..200.0_f64, width in -9.0..1.9_f64, log: bool) {
            let (min, max) = (libm::exp10(start), libm::exp10(start + libm::exp10(width)));
            let ticks = Ticks::choose(&Scale { min, max, log }, |_| 0.15);
            proptest::prop_assert!((2..=10).contains(&ticks.major.len()), "{ticks:?}");
            proptest::prop_assert!(ticks.major.windows(2).all(|pair| pair[0].1 != pair[1].1));
        }
    }
}
