//! Starting values for the named forms: exponents are guessed, and amplitudes follow by linear regression.

use libm::{exp, log, pow};
use nalgebra::{DMatrix, DVector};

use crate::solver::solve_linear;
use crate::{FitData, Form};

/// Poor starts take many steps, so among more points than this they are tried on a sample.
const SAMPLE: usize = 200;

/// One or more starts, the most plausible first. `fixed` has an entry for each parameter.
pub(crate) fn starting_values(form: Form, data: &FitData, fixed: &[Option<f64>]) -> Vec<Vec<f64>> {
    let mut starts = guessed(form, data, fixed);
    if starts.len() > 1 && data.y().len() > SAMPLE {
        match form.fit_holding(&data.sample(SAMPLE), fixed) {
            Ok(fit) => return vec![fit.values()],
            Err(_) => starts.truncate(1),
        }
    }
    starts
}

fn guessed(form: Form, data: &FitData, fixed: &[Option<f64>]) -> Vec<Vec<f64>> {
    let guesses = |index: usize, values: &[f64]| fixed[index].map_or(values.to_vec(), |x| vec![x]);
    let amplitudes =
        |terms: usize, term: &dyn Fn(f64, usize) -> f64| regress(data, terms, term, |_, y| y);
    match form {
        Form::PowerLaw => {
            let slope = log_log_slope(data);
            // The logarithms of noisy data near 0 can mislead, so try plain exponents too.
            let start = |z| vec![amplitudes(1, &|x, _| pow(x, z))[0], z];
            guesses(1, &[slope, 1.0, -1.0])
                .into_iter()
                .map(start)
                .collect()
        }
        Form::FixedPower => {
            let z = fixed[1].unwrap_or(1.0);
            let linear = amplitudes(2, &|x, term| [pow(x, z), 1.0][term]);
            vec![vec![linear[0], z, linear[1]]]
        }
        Form::CorrectedPowerLaw => {
            let slope = log_log_slope(data);
            let mut starts = Vec::new();
            for omega in guesses(3, &[-1.0, -2.0, 1.0]) {
                for z in guesses(1, &[slope, slope - 0.25 * omega]) {
                    let linear = amplitudes(2, &|x, term| pow(x, [z, z + omega][term]));
                    starts.push(vec![linear[0], z, ratio(linear[1], linear[0]), omega]);
                }
            }
            starts
        }
        Form::Activated => {
            let linear = amplitudes(2, &|x, term| [1.0, exp(2.0 * x)][term]);
            vec![vec![linear[0], ratio(linear[1], linear[0])]]
        }
        Form::TwoTanh => {
            let mut starts = Vec::new();
            for a in guesses(0, &[1.0, 2.0]) {
                for b in guesses(1, &[1.0, 3.0]) {
                    let c = fixed[2].unwrap_or(0.5);
                    let with = |d, x| form.evaluate(x, &[a, b, c, d]);
                    let cusp = |x, _| with(1.0, x) - with(0.0, x);
                    let d = regress(data, 1, &cusp, |x, y| y - with(0.0, x))[0];
                    starts.push(vec![a, b, c, d]);
                }
            }
            starts
        }
        Form::Line | Form::Polynomial(_) => {
            vec![amplitudes(fixed.len(), &|x, term| pow(x, term as f64))]
        }
    }
}

/// The coefficients of the `terms` that best give `target(x, y)`, or ones if the data do not tell.
fn regress(
    data: &FitData,
    terms: usize,
    term: &dyn Fn(f64, usize) -> f64,
    target: impl Fn(f64, f64) -> f64,
) -> Vec<f64> {
    let (x, y) = (data.x(), data.y());
    let design = DMatrix::from_fn(x.len(), terms, |i, j| term(x[i], j) / data.sigma(i));
    let target = DVector::from_fn(x.len(), |i, _| target(x[i], y[i]) / data.sigma(i));
    solve_linear(design, target).map_or(vec![1.0; terms], |solution| solution.as_slice().to_vec())
}

/// The slope of ln|y| against ln x, or 1 if the data do not tell.
fn log_log_slope(data: &FitData) -> f64 {
    let points = data.x().iter().zip(data.y());
    let logs: Vec<_> = points
        .map(|(&x, &y)| (log(x), log(y.abs())))
        .filter(|(x, y)| x.is_finite() && y.is_finite())
        .collect();
    let design = DMatrix::from_fn(logs.len(), 2, |i, j| [1.0, logs[i].0][j]);
    let target = DVector::from_fn(logs.len(), |i, _| logs[i].1);
    let slope = solve_linear(design, target).map(|line| line[1]);
    // Rounding alone gives a huge slope when all x are equal.
    slope.filter(|slope| slope.abs() < 100.0).unwrap_or(1.0)
}

fn ratio(numerator: f64, denominator: f64) -> f64 {
    Some(numerator / denominator)
        .filter(|ratio| ratio.is_finite())
        .unwrap_or(0.0)
}
