//! Sums over slices that are fast, and the same to the last bit on every machine.

/// Partial sums are kept apart in this many lanes, which lets the compiler use vectors while the
/// order of additions stays the same on every machine.
const LANES: usize = 4;

/// The scalar product of `a` with the start of `b`.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of_pairs(a, b, |a, b| a * b)
}

/// The sum of `values`.
#[inline]
pub(crate) fn sum(values: &[f64]) -> f64 {
    sum_of_pairs(values, values, |value, _| value)
}

#[inline]
fn sum_of_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            lanes[lane] += term(a[lane], b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest);
    rest.fold(lanes.iter().sum(), |sum, (&a, &b)| sum + term(a, b))
}
