//! Bisection to the last bit, so that a result depends on no tolerance.

/// The lowest number between `below` and `above` from which on `holds` is true.
pub(crate) fn bisect(mut below: f64, mut above: f64, holds: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = f64::midpoint(below, above);
        if !(below < middle && middle < above) {
            return above;
        }
        if holds(middle) {
            above = middle;
        } else {
            below = middle;
        }
    }
}
