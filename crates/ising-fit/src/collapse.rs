//! The finite-size collapse of √(χ·χ_s) in two scaling variables.
//!
//! ln f is a polynomial in x and in ln(1 + y²), which is even in K, smooth at 0, and turns the
//! power law at large y into a line. Only the ratios of the sizes enter x and y, so that the
//! exponents cannot serve to reshape the polynomial.

use libm::{exp, log, log1p};

use crate::data::check;
use crate::{Error, Fit, FitData, Parameter, fit};

/// The exponents, and the values from which the search starts.
const EXPONENTS: [(&str, f64); 3] = [("a", 1.0), ("b", 2.0), ("gamma_over_nu", 1.75)];

/// The corrections to scaling. With δ = J − J_c(0), the scaling fields are δ + c₀·δ² + c₁·K² and
/// K·(1 + c₂·δ), the amplitude has a factor e^(c₃·δ), and χ and χ_s have a regular part c₄.
const CORRECTIONS: usize = 5;

/// The degree of ln f in x.
const X_DEGREE: usize = 4;

/// Where the susceptibilities χ = N⟨m²⟩ and χ_s = N⟨m_s²⟩ of parallel dynamics were measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScalingPoint {
    size: f64,
    distance: f64,
    k: f64,
    chis: [f64; 2],
}

impl ScalingPoint {
    /// A torus of side `size`, at J − J_c(0) = `distance` and at `k`, with its measured χ and χ_s.
    pub fn new(size: f64, distance: f64, k: f64, chis: [f64; 2]) -> Self {
        Self {
            size,
            distance,
            k,
            chis,
        }
    }
}

/// Fits √(χ·χ_s) = L^(γ/ν)·f((J − J_c(0))·L^a, K·L^b) to `data` that hold its logarithm.
///
/// The first three parameters are `a`, `b` and `gamma_over_nu`. The others are the leading nonlinear
/// terms of the scaling fields, a constant in χ and χ_s, and the coefficients of ln f, which has
/// this `degree` in ln(1 + y²).
///
/// # Errors
/// As for [`fit`], or if the degree is below 2, a size or a χ is not positive, or every K is 0.
pub fn collapse_susceptibilities(data: &FitData<ScalingPoint>, degree: u8) -> Result<Fit, Error> {
    let points = data.x();
    for (index, name) in ["χ", "χ_s"].into_iter().enumerate() {
        let chis: Vec<_> = points.iter().map(|point| point.chis[index]).collect();
        check(name, &chis, chis.len(), "above 0", |chi| chi > 0.0)?;
    }
    let middle = geometric_mean(points.iter().map(|point| point.size));
    // ln(1 + y²) should bend among the weaker couplings, where f does.
    let unit_k = 0.5 * geometric_mean(points.iter().map(|p| p.k.abs()).filter(|&k| k > 0.0));
    if !(degree >= 2 && middle > 0.0 && unit_k > 0.0) {
        return Err(Error::Invalid(
            "a collapse takes a degree of 2 or more, positive sizes, and some K ≠ 0".into(),
        ));
    }
    let log_sizes = points.iter().map(|point| log(point.size / middle));
    let data = data.with_x(points.iter().zip(log_sizes).collect());

    // The highest mixed terms are left out.
    let terms_with = |power: usize| usize::from(degree) + 1 - power.saturating_sub(2);
    let model = |&(point, log_size): &(&ScalingPoint, f64), p: &[f64]| {
        let (c, mut coefficients) = p[EXPONENTS.len()..].split_at(CORRECTIONS);
        let ScalingPoint { distance, k, .. } = *point;
        // The couplings that give the middle size the same x and y. What the corrections are there
        // would only reshape f, so it is taken off.
        let (for_j, for_k) = (exp(p[0] * log_size), exp(p[1] * log_size));
        let (like_distance, like_k) = (distance * for_j, k * for_k);
        let excess = distance - like_distance;
        let from_k = k * k * for_j - like_k * like_k;
        let x = (like_distance * (1.0 + c[0] * excess) + c[1] * from_k) * middle;
        let y = like_k * (1.0 + c[2] * excess) / unit_k;
        let v = log1p(y * y);
        let (mut log_f, mut x_power) = (0.0, 1.0);
        for power in 0..=X_DEGREE {
            let (in_v, rest) = coefficients.split_at(terms_with(power));
            log_f += x_power * in_v.iter().rfold(0.0, |sum, c| sum * v + c);
            (coefficients, x_power) = (rest, x_power * x);
        }
        let [singular, staggered_singular] = point.chis.map(|chi| 1.0 - c[4] / chi);
        p[2] * log_size + log_f + c[3] * excess - 0.5 * log(singular * staggered_singular)
    };

    // With all else held the fit is linear in the coefficients, and gives them a start.
    let count = CORRECTIONS + (0..=X_DEGREE).map(terms_with).sum::<usize>();
    let exponents = EXPONENTS.map(|(name, value)| Parameter::fixed(name, value));
    let others = (0..count).map(|index| match index {
        ..CORRECTIONS => Parameter::fixed(format!("c{index}"), 0.0),
        _ => Parameter::free(format!("c{index}"), 0.0),
    });
    let start: Vec<_> = exponents.into_iter().chain(others).collect();
    let rough = fit(model, &data, &start)?.parameters.into_iter();
    let start: Vec<_> = rough.map(|p| Parameter::free(p.name, p.value)).collect();
    fit(model, &data, &start)
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let logs: Vec<_> = values.map(log).collect();
    exp(logs.iter().sum::<f64>() / logs.len() as f64)
}

#[cfg(test)]
mod tests {
    use libm::{pow, tanh};

    use super::*;

    /// Points placed by other exponents than those of their scaling form, which is no polynomial.
    fn synthetic(ys: &[f64], [a, b, gamma_over_nu]: [f64; 3]) -> FitData<ScalingPoint> {
        let (mut points, mut logs) = (Vec::new(), Vec::new());
        for size in [16.0, 32.0, 64.0, 128.0] {
            for distance in [-0.5, -0.25, 0.0, 0.25, 0.5].map(|x| x / size) {
                for k in ys.iter().map(|y| y / pow(size, 1.875)) {
                    let (x, y) = (distance * pow(size, a), k * pow(size, b));
                    let f = (1.2 + tanh(x)) / pow(1.0 + y * y * exp(x), 0.25);
                    let chi = pow(size, gamma_over_nu) * f * (1.0 + distance) + 0.5;
                    points.push(ScalingPoint::new(size, distance, k, [chi; 2]));
                    logs.push(log(chi));
                }
            }
        }
        FitData::new(points, logs).unwrap()
    }

    #[test]
    fn the_exponents_of_a_known_scaling_form_are_found() {
        for truth in [[1.0, 1.75, 1.75], [0.9, 2.0, 1.6]] {
            let data = synthetic(&[0.0, 1.0, -2.0, 4.0, -8.0, 16.0], truth);
            let [low, middle, high] =
                [6, 7, 8].map(|d| collapse_susceptibilities(&data, d).unwrap().values());
            for (i, truth) in truth.into_iter().enumerate() {
                // The polynomial leaves a bias, which falls with its degree and which the change
                // between degrees must show.
                let change = (low[i] - middle[i]).abs().max((high[i] - middle[i]).abs());
                assert!((middle[i] - truth).abs() < change + 0.001, "{middle:?}");
                assert!((high[i] - truth).abs() < 0.005, "{high:?}");
            }
        }
    }

    #[test]
    fn data_at_zero_k_alone_are_refused() {
        let error = collapse_susceptibilities(&synthetic(&[0.0], [1.0; 3]), 7).unwrap_err();
        assert!(error.to_string().contains("some K ≠ 0"));
    }

    #[test]
    fn a_negative_susceptibility_is_named() {
        let point = ScalingPoint::new(16.0, 0.0, 0.1, [1.0, -2.0]);
        let data = FitData::new(vec![point], vec![0.0]).unwrap();
        let error = collapse_susceptibilities(&data, 7).unwrap_err();
        assert!(error.to_string().contains("χ_s of point 1 is -2"));
    }
}
