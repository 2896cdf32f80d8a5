//! An axis as it is asked for, and the scale that it becomes once the data are known.

use crate::{Error, Label};

/// Ends beyond this would overflow in the arithmetic of ticks.
const LARGEST: f64 = 1e300;
/// A range narrower than this fraction of its ends is lost in rounding.
const NARROWEST: f64 = 1e-12;

/// A labelled axis, linear or logarithmic. An end that is not set follows the data.
#[derive(Clone, Debug)]
#[must_use]
pub struct Axis {
    pub(super) label: Label,
    pub(super) log: bool,
    min: Option<f64>,
    max: Option<f64>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<Label>) -> Self {
        Self {
            label: label.into(),
            log: false,
            min: None,
            max: None,
        }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<Label>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    /// Fixes the lower end. Data beyond it are clipped.
    pub fn min(mut self, min: f64) -> Self {
        self.min = Some(min);
        self
    }

    /// Fixes the upper end. Data beyond it are clipped.
    pub fn max(mut self, max: f64) -> Self {
        self.max = Some(max);
        self
    }

    /// Whether some range of this axis could show `value`.
    pub(super) fn admits(&self, value: f64) -> bool {
        stretch(value, self.log).is_finite()
    }

    /// Whether `value` will be within the range.
    pub(super) fn shows(&self, value: f64) -> bool {
        self.admits(value)
            && self.min.is_none_or(|min| value >= min)
            && self.max.is_none_or(|max| value <= max)
    }

    /// The scale that shows `values`, with these fractions of their range free below and above.
    pub(super) fn fit(
        &self,
        values: impl Iterator<Item = f64>,
        padding: [f64; 2],
    ) -> Result<Scale, Error> {
        let shown = values.filter(|&value| self.shows(value));
        let (least, most) = (shown.chain(self.min).chain(self.max))
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((1.0, 1.0));
        let (low, high) = (stretch(least, self.log), stretch(most, self.log));
        let margins = if is_resolved(least, most) {
            padding.map(|fraction| fraction * (high - low))
        } else if self.log || low.abs() < 1.0 / LARGEST {
            [1.0; 2]
        } else {
            [0.1 * low.abs(); 2]
        };
        let scale = Scale {
            min: self.min.unwrap_or(unstretch(low - margins[0], self.log)),
            max: self.max.unwrap_or(unstretch(high + margins[1], self.log)),
            log: self.log,
        };
        let Some(reason) = self.fault(&scale) else {
            return Ok(scale);
        };
        Err(Error::Range {
            label: self.label.to_string(),
            min: self.min.unwrap_or(least),
            max: self.max.unwrap_or(most),
            reason,
        })
    }

    fn fault(&self, scale: &Scale) -> Option<&'static str> {
        let mut fixed_ends = self.min.into_iter().chain(self.max);
        if fixed_ends.clone().any(|end| !end.is_finite()) {
            Some("its ends must be finite")
        } else if self.log && fixed_ends.any(|end| end <= 0.0) {
            Some("a log axis must be positive")
        } else if scale.min < -LARGEST || scale.max > LARGEST {
            Some("the numbers are too large to draw")
        } else if self.log && scale.min < 1.0 / LARGEST {
            Some("the numbers are too small to draw")
        } else if scale.min >= scale.max {
            Some("its lower end must be below its upper end")
        } else if !is_resolved(scale.min, scale.max) {
            Some("its ends are too close to tell apart")
        } else {
            None
        }
    }
}

fn is_resolved(min: f64, max: f64) -> bool {
    max - min > (NARROWEST * min.abs().max(max.abs())).max(1.0 / LARGEST)
}

/// A value in the coordinate along which an axis is uniform.
pub(super) fn stretch(value: f64, log: bool) -> f64 {
    if log { libm::log10(value) } else { value }
}

pub(super) fn unstretch(coordinate: f64, log: bool) -> f64 {
    if log {
        libm::exp10(coordinate)
    } else {
        coordinate
    }
}

/// An axis with a range that can be drawn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub min: f64,
    pub max: f64,
    pub log: bool,
}

impl Scale {
    /// How far along the axis `value` lies: 0 at the lower end and 1 at the upper.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        // So far out that a line to the point leaves the frame in the same place.
        const FAR: f64 = 1e9;
        let [at, low, high] = [value, self.min, self.max].map(|value| stretch(value, self.log));
        (at.is_finite()).then(|| ((at - low) / (high - low)).clamp(-FAR, FAR))
    }

    /// As [`fraction`](Self::fraction) for the end of an error bar or the edge of a band, which
    /// on a log axis may reach zero, far below the frame.
    pub fn fraction_of_bound(&self, value: f64) -> f64 {
        self.fraction(value)
            .unwrap_or(if value > 0.0 { 2.0 } else { -1.0 })
    }
}
