//! Bounds on J and K where the data give no finite estimate.

use serde::Serialize;

/// What the data say of a coupling that they do not fix. It holds with at least 95% confidence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The coupling is above this, if the data rule out any low value.
    pub lower: Option<f64>,
    /// The coupling is below this, if the data rule out any high value.
    pub upper: Option<f64>,
}

/// The bounds on the couplings that have no estimate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// On J, whatever K is.
    pub j: Bound,
    /// On K, whatever J is.
    pub k: Bound,
    /// On K if J is 0. It is given where neither coupling has a bound of its own.
    pub k_at_zero_j: Bound,
}

/// Walks one coupling away from a point that the data allow, until they no longer do.
pub(crate) struct Walk {
    /// The first stride, which is negative to walk down, and the factor from each to the next.
    pub stride: f64,
    pub growth: f64,
    /// There is no bound if the walk gets this far from 0.
    pub end: f64,
    pub halvings: usize,
}

impl Walk {
    /// The first value that is ruled out, from the point `inside`, where the coupling is `value`.
    ///
    /// `allowed` moves the other parameters of a point to their best at a new value, and gives that
    /// point unless the data rule it out.
    pub fn bound<P, E>(
        mut self,
        (mut inside, mut value): (P, f64),
        mut allowed: impl FnMut(&P, f64) -> Result<Option<P>, E>,
    ) -> Result<Option<f64>, E> {
        let direction = self.stride.signum();
        let mut outside = loop {
            if direction * value >= self.end {
                return Ok(None);
            }
            let next = direction * (direction * (value + self.stride)).min(self.end);
            match allowed(&inside, next)? {
                Some(point) => (inside, value) = (point, next),
                None => break next,
            }
            self.stride *= self.growth;
        };
        for _ in 0..self.halvings {
            let middle = f64::midpoint(value, outside);
            match allowed(&inside, middle)? {
                Some(point) => (inside, value) = (point, middle),
                None => outside = middle,
            }
        }
        Ok(Some(outside))
    }
}

impl Bound {
    /// Such as "K > 1.520", if the coupling with this `name` is bounded at all.
    #[doc(hidden)]
    pub fn in_words(&self, name: &str) -> Option<String> {
        match (self.lower, self.upper) {
            (Some(lower), Some(upper)) => Some(format!("{lower:.3} < {name} < {upper:.3}")),
            (Some(lower), None) => Some(format!("{name} > {lower:.3}")),
            (None, upper) => upper.map(|upper| format!("{name} < {upper:.3}")),
        }
    }
}

impl Bounds {
    /// Such as "K > 1.52 and J < 0.31", or nothing.
    pub(crate) fn in_words(&self) -> String {
        let named = [
            ("J", self.j, ""),
            ("K", self.k, ""),
            ("K", self.k_at_zero_j, " if J is 0"),
        ];
        let sides = named
            .iter()
            .filter_map(|(name, bound, condition)| Some(bound.in_words(name)? + condition));
        Vec::from_iter(sides).join(" and ")
    }
}
