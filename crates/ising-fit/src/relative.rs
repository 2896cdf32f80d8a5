//! Fits with errors in proportion to y, and tells when the residuals call for that.

use libm::log;
use nalgebra::DMatrix;

use crate::fit::require_points;
use crate::{Curve, Error, Fit, FitData, Form};

/// The most passes in which the weights are renewed. A few are usual.
const PASSES: usize = 20;

/// The two kinds of noise are compared on at most this many points.
const SAMPLE: usize = 2000;

/// Unless the largest y is so many times the smallest, the weights make little difference.
const WIDE_RANGE: f64 = 3.0;

/// Relative noise is reported when the data make it so many times as probable as equal noise.
const ODDS: f64 = 3.0;

/// The fit of `data`, which has no errors and no y of 0, and the data with the errors that it implies.
///
/// The weights come from the fitted curve. From y itself they would favour the points that fell low.
pub(crate) fn fit(
    form: Form,
    data: &FitData,
    fixed: &[Option<f64>],
) -> Result<(Fit, FitData), Error> {
    require_points(data, fixed.iter().filter(|value| value.is_none()).count())?;
    let mut sizes: Vec<f64> = data.y().iter().map(|y| y.abs()).collect();
    let mut fit = form.fit_holding(&data.clone().with_errors(sizes.clone())?, fixed)?;
    for _ in 0..PASSES {
        let curve = Curve::from_fit(form, &fit)?;
        let fitted: Vec<f64> = data.x().iter().map(|&x| curve.at(x).abs()).collect();
        let is_settled = |(new, old): (&f64, &f64)| (new / old - 1.0).abs() < 1e-6;
        if fitted.iter().zip(&sizes).all(is_settled) || !fitted.iter().all(|y| y.is_normal()) {
            break;
        }
        sizes = fitted;
        fit = form.fit_holding(&data.clone().with_errors(sizes.clone())?, fixed)?;
    }
    let variance = fit.chi2 / fit.dof as f64;
    for parameter in &mut fit.parameters {
        parameter.error *= variance.sqrt();
    }
    for covariance in fit.covariance.iter_mut().flatten() {
        *covariance *= variance;
    }
    fit.warnings.clear();
    let share = variance.sqrt().max(f64::EPSILON);
    let errors = sizes.iter().map(|size| share * size).collect();
    Ok((fit, data.clone().with_errors(errors)?))
}

/// Whether noise in proportion to y explains the residuals of `data` better than equal noise does.
pub(crate) fn is_called_for(form: Form, data: &FitData, fixed: &[Option<f64>]) -> bool {
    let data = data.sample(SAMPLE);
    let sizes: Vec<f64> = data.y().iter().map(|y| y.abs()).collect();
    let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    let has_one_sign = data.y().iter().all(|y| y.signum() == data.y()[0].signum());
    if !(has_one_sign && largest >= WIDE_RANGE * least) {
        return false;
    }
    let weighted =
        |errors: &[f64]| form.fit_holding(&data.clone().with_errors(errors.to_vec())?, fixed);
    let alike = vec![largest; sizes.len()];
    let (Ok(equal), Ok(relative)) = (weighted(&alike), weighted(&sizes)) else {
        return false;
    };
    // The likelihood, integrated over the parameters and the level of the noise. At its maximum
    // alone it would reward equal weights for passing through the largest points.
    let evidence = |fit: &Fit, errors: &[f64]| {
        -0.5 * fit.dof as f64 * log(fit.chi2) - errors.iter().map(|&e| log(e)).sum::<f64>()
    };
    let volumes = log_volume(&relative).zip(log_volume(&equal));
    let gain = evidence(&relative, &sizes) - evidence(&equal, &alike)
        + volumes.map_or(0.0, |(relative, equal)| relative - equal);
    let is_exact = relative.chi2 < 1e-18;
    !is_exact && gain > log(ODDS)
}

/// Half the logarithm of the determinant of the free parameters' covariance, unless rounding hides it.
fn log_volume(fit: &Fit) -> Option<f64> {
    let all = 0..fit.parameters.len();
    let free: Vec<usize> = all.filter(|&i| !fit.parameters[i].fixed).collect();
    let covariance = DMatrix::from_fn(free.len(), free.len(), |a, b| {
        fit.covariance[free[a]][free[b]]
    });
    let root = covariance.cholesky()?.unpack();
    Some(root.diagonal().iter().map(|&d| log(d)).sum())
}
