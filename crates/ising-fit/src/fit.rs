//! Fits any model, and turns the minimum into parameters with a covariance.

use nalgebra::{DMatrix, DVector};

use crate::data::check;
use crate::problem::LeastSquares;
use crate::solver::{Ending, minimize};
use crate::{Centred, Error, FitData, FitWarning};

/// Minimizes χ² = Σ((model(x, parameters) − y)/error)² by the method of Levenberg and Marquardt.
///
/// ```
/// use ising_fit::{FitData, Parameter, fit};
///
/// // Two predictors, L and K.
/// let x = vec![[10.0, 0.0], [20.0, 0.0], [10.0, 1.0], [20.0, 1.0]];
/// let data = FitData::new(x, vec![30.1, 119.9, 81.4, 326.3])?;
/// let model = |&[size, k]: &[f64; 2], p: &[f64]| p[0] * size.powf(p[1]) * (p[2] * k).exp();
/// let start = [Parameter::free("A", 1.0), Parameter::fixed("z", 2.0), Parameter::free("g", 0.0)];
///
/// let fit = fit(model, &data, &start)?;
/// assert!((fit.parameters[0].value - 0.3).abs() < 0.001);
/// # Ok::<(), ising_fit::Error>(())
/// ```
///
/// # Errors
/// If there are too few points, the model is not finite at the start, the search does not converge,
/// or the covariance is singular.
pub fn fit<X>(
    model: impl Fn(&X, &[f64]) -> f64,
    data: &FitData<X>,
    parameters: &[Parameter],
) -> Result<Fit, Error> {
    let free: Vec<usize> = (0..parameters.len())
        .filter(|&i| !parameters[i].fixed)
        .collect();
    let points = data.y().len();
    require_points(data, free.len())?;
    let all_values = |varied: &DVector<f64>| {
        let mut values: Vec<f64> = parameters.iter().map(|parameter| parameter.value).collect();
        for (&index, &value) in free.iter().zip(varied) {
            values[index] = value;
        }
        values
    };
    // The search works in units of the largest datum, so that squares neither overflow nor vanish.
    let weighted = DVector::from_fn(points, |i, _| data.y()[i] / data.sigma(i));
    let unit = Some(weighted.amax())
        .filter(|unit| unit.is_normal())
        .unwrap_or(1.0);
    let predict = |varied: &DVector<f64>| {
        let values = all_values(varied);
        DVector::from_fn(points, |i, _| {
            model(&data.x()[i], &values) / data.sigma(i) / unit
        })
    };
    let start = DVector::from_fn(free.len(), |i, _| parameters[free[i]].value);
    let requirement = "finite at the starting values";
    check(
        "model",
        predict(&start).as_slice(),
        points,
        requirement,
        f64::is_finite,
    )?;

    let problem = LeastSquares::new(&predict, weighted / unit);
    let minimum = minimize(&problem, start)?;
    let chi2 = minimum.chi2 * unit * unit;
    let not_converged = Error::NotConverged {
        iterations: minimum.iterations,
        chi2,
    };
    if minimum.ending == Ending::OutOfIterations || !minimum.chi2.is_finite() {
        return Err(not_converged);
    }
    let root = problem
        .covariance_root(&minimum.parameters)
        .map_err(|undetermined| {
            let names = undetermined
                .iter()
                .map(|&i| parameters[free[i]].name.clone());
            Error::Singular {
                parameters: names.collect(),
            }
        })?;
    if minimum.ending == Ending::Stalled {
        return Err(not_converged);
    }

    let dof = points - free.len();
    let sigma = match data.errors() {
        Some(_) => 1.0 / unit,
        None => (minimum.chi2 / dof as f64).sqrt(),
    };
    let mut rows = DMatrix::zeros(parameters.len(), free.len());
    for (row, &index) in free.iter().enumerate() {
        rows.set_row(index, &(root.row(row) * sigma));
    }
    if !(chi2.is_finite() && rows.norm_squared().is_finite()) {
        return Err(Error::Invalid(
            "χ² or the covariance overflows; give the data in other units".into(),
        ));
    }
    let values = all_values(&minimum.parameters);
    let fitted = |(i, parameter): (usize, &Parameter)| FittedParameter {
        name: parameter.name.clone(),
        value: values[i],
        error: rows.row(i).iter().copied().fold(0.0, libm::hypot),
        fixed: parameter.fixed,
    };
    Ok(Fit {
        parameters: parameters.iter().enumerate().map(fitted).collect(),
        covariance: rows
            .row_iter()
            .map(|a| rows.row_iter().map(|b| a.dot(&b)).collect())
            .collect(),
        chi2,
        dof,
        warnings: Vec::from_iter(data.errors().and(poor_fit(chi2, dof))),
        centred: None,
    })
}

/// A parameter of a model, before the fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    name: String,
    value: f64,
    fixed: bool,
}

impl Parameter {
    /// A parameter that is fitted, from this starting value.
    pub fn free(name: impl Into<String>, start: f64) -> Self {
        Self {
            fixed: false,
            ..Self::fixed(name, start)
        }
    }

    /// A parameter that keeps its value.
    pub fn fixed(name: impl Into<String>, value: f64) -> Self {
        Self {
            name: name.into(),
            value,
            fixed: true,
        }
    }
}

/// A converged fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The parameters, in the model's order.
    pub parameters: Vec<FittedParameter>,
    /// Their covariance, with zeros for the fixed ones.
    pub covariance: Vec<Vec<f64>>,
    /// χ², which for data without errors is the sum of squared residuals.
    pub chi2: f64,
    /// The number of points less that of free parameters.
    pub dof: usize,
    /// Why the fit is doubtful, if it is.
    pub warnings: Vec<FitWarning>,
    /// A polynomial as it was fitted, if that was about the middle of the range of x.
    pub centred: Option<Centred>,
}

impl Fit {
    /// The parameter of this name.
    pub fn parameter(&self, name: &str) -> Option<&FittedParameter> {
        self.parameters
            .iter()
            .find(|parameter| parameter.name == name)
    }

    /// The values of the parameters, as the model takes them.
    pub fn values(&self) -> Vec<f64> {
        self.parameters
            .iter()
            .map(|parameter| parameter.value)
            .collect()
    }
}

/// A parameter of a model, after the fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedParameter {
    /// Its name.
    pub name: String,
    /// Its best value.
    pub value: f64,
    /// One standard deviation; 0 if it was fixed.
    pub error: f64,
    /// Whether it was fixed.
    pub fixed: bool,
}

pub(crate) fn require_points<X>(data: &FitData<X>, free: usize) -> Result<(), Error> {
    let found = data.y().len();
    let needed = (free + usize::from(data.errors().is_none())).max(1);
    if found < needed {
        return Err(Error::TooFewPoints { found, needed });
    }
    Ok(())
}

/// By the bound of Laurent and Massart, χ² exceeds dof + 2√(dof·t) + 2t with a chance below e^(−t).
pub(crate) fn poor_fit(chi2: f64, dof: usize) -> Option<FitWarning> {
    let (t, mean) = (libm::log(1000.0), dof as f64);
    let bound = mean + 2.0 * (mean * t).sqrt() + 2.0 * t;
    (chi2 > bound).then_some(FitWarning::PoorFit { chi2, dof })
}
