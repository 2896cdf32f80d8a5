//! What `ising fit` and the `Fit` stage do with their points, and what they say.

use std::collections::{BTreeMap, BTreeSet};

use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_stats::Estimate;
use serde::Serialize;

use crate::{Centred, Error, Fit, FitData, FitWarning, FittedParameter, Form, codes, relative};

const MAX_POINTS: usize = 1_000_000;

/// The options of `ising fit`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The form to fit.
    pub form: Form,
    /// Parameters that keep a value.
    pub fix: Vec<(String, f64)>,
    /// The least x that is fitted.
    pub x_min: Option<f64>,
    /// The greatest x that is fitted.
    pub x_max: Option<f64>,
    /// Whether the errors are an unknown fraction of y.
    pub relative: bool,
}

impl FitOptions {
    /// The degree of a polynomial for which none is given.
    pub const DEFAULT_DEGREE: u8 = 2;
    /// The highest degree of a polynomial.
    pub const MAX_DEGREE: u8 = 20;

    /// The options to fit all points with the form named `model`, which is one of [`Form::NAMES`].
    ///
    /// # Errors
    /// If the model is unknown, or the degree is out of place or too high.
    pub fn new(model: &str, degree: Option<u8>) -> Result<Self, Error> {
        if degree > Some(Self::MAX_DEGREE) {
            let most = Self::MAX_DEGREE;
            return Err(Error::Invalid(format!("the degree may be at most {most}")));
        }
        let is_polynomial = model == Form::Polynomial(0).name();
        let degree = degree.or(is_polynomial.then_some(Self::DEFAULT_DEGREE));
        Form::from_name(model, degree).map(Self::from)
    }

    /// Whether the point at `x` is fitted. An x that is NaN is not known to lie outside, so it is.
    pub fn includes(&self, x: f64) -> bool {
        !(self.x_min.is_some_and(|min| x < min) || self.x_max.is_some_and(|max| x > max))
    }

    /// For each parameter, the value at which it is held, if any.
    ///
    /// # Errors
    /// As for [`Form::fixed_values`].
    pub fn fixed_values(&self) -> Result<Vec<Option<f64>>, Error> {
        let fixed = self.fix.iter().map(|(name, value)| (name.as_str(), *value));
        self.form.fixed_values(&fixed.collect::<Vec<_>>())
    }

    /// What `value` breaks if it stands in this column of a fitted point.
    fn objection(&self, column: usize, value: f64) -> Option<&'static str> {
        match column {
            _ if !value.is_finite() => Some("it must be a finite number"),
            0 if value < 0.0 && self.form.is_power_law() => {
                Some("a power law needs x of 0 or more")
            }
            1 if value == 0.0 && self.relative => {
                Some("errors in proportion to y need every y to differ from 0")
            }
            2 if value <= 0.0 => Some("an error must be above 0"),
            _ => None,
        }
    }
}

impl From<Form> for FitOptions {
    fn from(form: Form) -> Self {
        Self {
            form,
            fix: Vec::new(),
            x_min: None,
            x_max: None,
            relative: false,
        }
    }
}

/// The result of [`fit_points`], which serializes as the JSON of `ising fit`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FitReport {
    /// The name of the form.
    pub model: &'static str,
    /// Each parameter by its name; `None` where the data do not determine it.
    pub parameters: BTreeMap<String, Option<Estimate>>,
    /// The names of the parameters, in the order of `covariance`.
    pub order: Vec<String>,
    /// Their covariance, with zeros for the fixed ones.
    pub covariance: Vec<Vec<f64>>,
    /// χ². Without errors it is the sum of the squared residuals, which `relative` divides by y.
    pub chi2: f64,
    /// The number of points less that of free parameters.
    pub dof: usize,
    /// The number of points that were fitted.
    pub points: usize,
    /// A polynomial about the middle of the range of x, if it was fitted so.
    pub centred: Option<Centred>,
    /// What the reader should act on; empty when all is well.
    pub warnings: Vec<String>,
    /// What the reader should know of the method.
    pub notes: Vec<String>,
    /// Those warnings and notes with their codes, and any notes on how the table was read.
    pub diagnostics: Diagnostics,
    /// The same fit with its types, for [`Curve::from_fit`](crate::Curve::from_fit).
    #[serde(skip)]
    pub fit: Fit,
    /// The points that were fitted. After a `relative` fit they have the errors that it found.
    #[serde(skip)]
    pub data: FitData,
}

/// Fits a named form to the points in the range of x. The points outside it may hold NaN.
///
/// ```
/// use ising_fit::{FitOptions, fit_points};
///
/// let mut options = FitOptions::new("power-law", None)?;
/// options.relative = true;
/// let report = fit_points(&[10.0, 20.0, 40.0, 80.0], &[22.4, 101.0, 443.0, 1980.0], None, &options)?;
/// assert_eq!(format!("{:.3}", report.parameters["exponent"].unwrap()), "2.153 ± 0.005");
/// # Ok::<(), ising_fit::Error>(())
/// ```
///
/// # Errors
/// [`Error::Point`] for a point that cannot be fitted, and otherwise as for [`Form::fit`]. A fit
/// takes a million points, and `relative` excludes `errors`.
pub fn fit_points(
    x: &[f64],
    y: &[f64],
    errors: Option<&[f64]>,
    options: &FitOptions,
) -> Result<FitReport, Error> {
    let (form, fixed) = (options.form, options.fixed_values()?);
    let data = points(x, y, errors, options)?;
    let repeated = repeated(&data);
    let (mut fit, data) = match options.relative {
        true => relative::fit(form, &data, &fixed)?,
        false => (form.fit_holding(&data, &fixed)?, data),
    };
    if data.errors().is_none() && relative::is_called_for(form, &data, &fixed) {
        fit.warnings.push(FitWarning::ScatterGrows);
    }
    fit.warnings.extend(repeated);

    let points = data.x().len();
    let outside = (points < x.len()).then(|| {
        let (outside, all) = (x.len() - points, x.len());
        codes::OUTSIDE_RANGE.says(format!(
            "{outside} of {all} points lie outside the range of x"
        ))
    });
    let mut diagnostics = Diagnostics::from_iter(&fit.warnings);
    diagnostics.extend(outside);
    diagnostics.extend(cancellation(&fit).map(|text| codes::POWERS_CANCEL.says(text)));
    let estimate = |parameter: &FittedParameter| {
        let FittedParameter { value, error, .. } = *parameter;
        let is_defined = value.is_finite() && error.is_finite();
        let estimate = is_defined.then_some(Estimate::new(value, error));
        (parameter.name.clone(), estimate)
    };
    Ok(FitReport {
        model: form.name(),
        parameters: fit.parameters.iter().map(estimate).collect(),
        order: form.parameter_names(),
        covariance: fit.covariance.clone(),
        chi2: fit.chi2,
        dof: fit.dof,
        points,
        centred: fit.centred.clone(),
        warnings: diagnostics.warnings(),
        notes: diagnostics.notes(),
        diagnostics,
        fit,
        data,
    })
}

/// The points within the range of x.
fn points(
    x: &[f64],
    y: &[f64],
    errors: Option<&[f64]>,
    options: &FitOptions,
) -> Result<FitData, Error> {
    let invalid = |why| Err(Error::Invalid(why));
    if errors.is_some() && options.relative {
        return invalid("relative errors are for points that have none of their own".to_owned());
    }
    let columns: Vec<&[f64]> = [x, y].into_iter().chain(errors).collect();
    if let Some(other) = columns.iter().find(|column| column.len() != x.len()) {
        let (rows, found) = (x.len(), other.len());
        return invalid(format!(
            "there are {rows} values of x, but {found} in another column"
        ));
    }
    let rows: Vec<usize> = (0..x.len()).filter(|&i| options.includes(x[i])).collect();
    if rows.len() > MAX_POINTS {
        let found = rows.len();
        return invalid(format!(
            "{found} points are more than the limit of {MAX_POINTS} for a fit"
        ));
    }
    for &index in &rows {
        for (column, value) in columns.iter().map(|values| values[index]).enumerate() {
            if let Some(requirement) = options.objection(column, value) {
                return Err(Error::Point {
                    index,
                    column,
                    value,
                    requirement,
                });
            }
        }
    }
    let kept = |column: &[f64]| rows.iter().map(|&row| column[row]).collect();
    let data = FitData::new(kept(x), kept(y))?;
    match errors {
        Some(errors) => data.with_errors(kept(errors)),
        None => Ok(data),
    }
}

/// Warns of rows that were written twice. Rounded values can coincide, so those without errors
/// count only where two in a row, at different x, both stood before.
fn repeated(data: &FitData) -> Option<FitWarning> {
    let x = data.x();
    let point = |i: usize| [x[i], data.y()[i], data.sigma(i)].map(f64::to_bits);
    let mut seen = BTreeSet::new();
    let copies: Vec<usize> = (0..x.len()).filter(|&i| !seen.insert(point(i))).collect();
    let is_block = |&[a, b]: &[usize; 2]| a + 1 == b && x[a] != x[b];
    let is_telling = data.errors().is_some() || copies.array_windows().any(is_block);
    let points = copies.len();
    (points > 0 && is_telling).then_some(FitWarning::Repeated { points })
}

/// Says so if the terms in powers of x cancel to so many digits that rounded ones are of no use.
fn cancellation(fit: &Fit) -> Option<String> {
    let Centred {
        centre,
        scale,
        coefficients,
    } = fit.centred.as_ref()?;
    let size = |values: &[f64], x: f64| values.iter().rev().fold(0.0, |sum, c| sum * x + c.abs());
    (size(&fit.values(), centre.abs() + scale) > 1e6 * size(coefficients, 1.0)).then(|| {
        format!(
            "on this narrow range the powers of x cancel to many digits; to evaluate the polynomial, use t = (x − {centre})/{scale} and the coefficients {coefficients:?} of 1, t, t², …"
        )
    })
}

impl Diagnosed for FitReport {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        self.warnings = diagnostics.warnings();
        self.diagnostics = diagnostics;
    }
}
