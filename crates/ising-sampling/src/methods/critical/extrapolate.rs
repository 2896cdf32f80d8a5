//! The critical coupling at infinite size, from the cumulants of two or three sizes.
//!
//! At J_c, U_L = U* + b₁·L^(−7/4) + b₂·L^(−2) + … in the Ising class. A weighted sum of the
//! cumulants that cancels these corrections equals U* at J_c. Two sizes cancel the first, and three
//! cancel both. Taking U* as known matters: solving for it too leaves a third of the shift behind
//! where the sublattices are weakly coupled.

use ising_core::CRITICAL_BINDER;
use ising_stats::{BinderCurve, Crossing, Estimate, LocalPolynomial, Undefined};

use super::method::Method;

const CORRECTION_EXPONENTS: [f64; 2] = [1.75, 2.0];

/// One size for J_c, and one for each correction.
pub(super) const MOST_SIZES: usize = 1 + CORRECTION_EXPONENTS.len();

/// Further than this from U*, the corrections are not small, and no series in 1/L holds.
const SCALING_REGIME: f64 = 0.03;

/// What is left of a critical point's finite-size error.
#[derive(Clone, Copy, Debug)]
pub(super) struct InfiniteSize {
    /// J_c at infinite size.
    pub j_c: Estimate,
    /// The root less that. The two come from the same runs, which its error allows for.
    pub shift: Estimate,
}

/// Extrapolates `root`, which `method` found on the first of `curves`: (L, U_L), the largest first.
/// Statistical errors are multiplied by `widening`.
pub(super) fn extrapolate(
    method: Method,
    root: &Crossing,
    curves: &[(f64, &BinderCurve)],
    widening: f64,
) -> Result<InfiniteSize, Undefined> {
    if curves.len() < 2 {
        return Err(Undefined::Invalid(
            "there is no torus smaller than L = 2".into(),
        ));
    }
    let parabolas = curves.iter().map(|(_, curve)| curve.polynomial(2));
    let parabolas = parabolas.collect::<Result<Vec<_>, _>>()?;
    let x = root.x.value;
    if (parabolas[1].value(x).value - CRITICAL_BINDER).abs() > SCALING_REGIME {
        return Err(Undefined::Invalid(format!(
            "U of L = {} is {:.3} there, too far from U* to extrapolate; use larger sizes",
            curves[1].0,
            parabolas[1].value(x).value
        )));
    }
    // How far each curve's noise moves the root.
    let moves_root = match method {
        Method::Crossing => [-1.0, 1.0, 0.0],
        Method::UniversalBinder => [-1.0, 0.0, 0.0],
    }
    .map(|sign| sign / root.slope.value);
    let sides: Vec<_> = curves.iter().map(|&(side, _)| side).collect();
    let best = solve(x, &weights(&sides), &parabolas, moves_root);
    // The last correction that was cancelled stands for the first that was not.
    let rougher = solve(
        x,
        &weights(&sides[..sides.len() - 1]),
        &parabolas,
        moves_root,
    );
    let doubt = (best.j_c.value - rougher.j_c.value) * if sides.len() == 2 { 0.5 } else { 1.0 };
    let widened =
        |Estimate { value, error }| Estimate::new(value, libm::hypot(widening * error, doubt));
    Ok(InfiniteSize {
        j_c: widened(best.j_c),
        shift: widened(best.shift),
    })
}

/// Weights, the first of them 1, that cancel a correction for each size after the first.
fn weights(sides: &[f64]) -> Vec<f64> {
    let [p, q] = CORRECTION_EXPONENTS
        .map(|omega| Vec::from_iter(sides.iter().map(|side| libm::pow(sides[0] / side, omega))));
    match sides.len() {
        1 => vec![1.0],
        2 => vec![1.0, -1.0 / p[1]],
        _ => {
            let determinant = p[1] * q[2] - p[2] * q[1];
            vec![
                1.0,
                (p[2] - q[2]) / determinant,
                (q[1] - p[1]) / determinant,
            ]
        }
    }
}

/// Where the weighted sum of U_L − U* vanishes, by Newton's method from the root `x`.
fn solve(
    x: f64,
    weights: &[f64],
    parabolas: &[LocalPolynomial],
    moves_root: [f64; 3],
) -> InfiniteSize {
    let sum = |term: &dyn Fn(&LocalPolynomial) -> f64| -> f64 {
        weights
            .iter()
            .zip(parabolas)
            .map(|(weight, parabola)| weight * term(parabola))
            .sum()
    };
    let slope = |j: f64| sum(&|parabola| parabola.slope(j).value);
    let j_c = (0..3).fold(x, |j, _| {
        j - sum(&|parabola| parabola.value(j).value - CRITICAL_BINDER) / slope(j)
    });
    let (mut error, mut shift_error) = (0.0, 0.0);
    for ((weight, parabola), moves_root) in weights.iter().zip(parabolas).zip(moves_root) {
        let moves_limit = -weight / slope(j_c);
        let (at_root, at_limit) = (parabola.value(x).error, parabola.value(j_c).error);
        // The curve at the limit has its noise at the root, and more from the slope in between.
        let from_slope = (x - j_c) * parabola.slope(x).error;
        error = libm::hypot(error, moves_limit * at_limit);
        shift_error = libm::hypot(
            shift_error,
            libm::hypot(
                (moves_root - moves_limit) * at_root,
                moves_limit * from_slope,
            ),
        );
    }
    InfiniteSize {
        j_c: Estimate::new(j_c, error),
        shift: Estimate::new(x - j_c, shift_error),
    }
}

#[cfg(test)]
mod tests {
    use ising_stats::{BinderPoint, Smoothing, crossing};

    use super::*;

    fn limit(b1: f64, b2: f64) -> Result<InfiniteSize, Undefined> {
        let curves = [60.0f64, 30.0, 16.0].map(|side| {
            let binder = |j: f64| {
                CRITICAL_BINDER
                    + 0.2 * side * (j - 0.3)
                    + b1 * side.powf(-1.75)
                    + b2 / (side * side)
            };
            let points =
                [0.28, 0.3, 0.32].map(|j| BinderPoint::new(j, Estimate::new(binder(j), 1e-4)));
            (side, BinderCurve::new(points).unwrap())
        });
        let root = crossing(&curves[1].1, &curves[0].1, Smoothing::Degree(2)).unwrap();
        let limit = extrapolate(
            Method::Crossing,
            &root,
            &curves.each_ref().map(|(side, curve)| (*side, curve)),
            1.0,
        )?;
        assert!((limit.j_c.value + limit.shift.value - root.x.value).abs() < 1e-15);
        Ok(limit)
    }

    #[test]
    fn both_corrections_are_cancelled() {
        let limit = limit(-5.0, 7.0).unwrap();
        assert!((limit.j_c.value - 0.3).abs() < 1e-12);
        assert!(limit.shift.value < -3e-4);
    }

    #[test]
    fn tori_far_from_scaling_are_not_extrapolated() {
        assert!(
            limit(-20.0, 0.0)
                .unwrap_err()
                .to_string()
                .contains("larger sizes")
        );
    }
}
