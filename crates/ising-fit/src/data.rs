//! The points of a fit.

use crate::Error;

/// Measured values y at predictors x, which are numbers or, for several predictors, of any type.
#[derive(Clone, Debug, PartialEq)]
pub struct FitData<X = f64> {
    x: Vec<X>,
    y: Vec<f64>,
    errors: Option<Vec<f64>>,
}

impl<X> FitData<X> {
    /// Points of equal weight. The errors of the parameters then follow from the residuals.
    ///
    /// # Errors
    /// If the lengths differ, or a y is not finite.
    pub fn new(x: Vec<X>, y: Vec<f64>) -> Result<Self, Error> {
        check("y", &y, x.len(), "finite", f64::is_finite)?;
        Ok(Self { x, y, errors: None })
    }

    /// Gives each y its standard deviation. The errors of the parameters then follow from these alone.
    ///
    /// # Errors
    /// If the lengths differ, or an error is not finite and positive.
    pub fn with_errors(self, errors: Vec<f64>) -> Result<Self, Error> {
        let is_valid = |error: f64| error.is_finite() && error > 0.0;
        check(
            "error",
            &errors,
            self.x.len(),
            "finite and above 0",
            is_valid,
        )?;
        let errors = Some(errors);
        Ok(Self { errors, ..self })
    }

    /// The predictors.
    pub fn x(&self) -> &[X] {
        &self.x
    }

    /// The measured values.
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    /// Their standard deviations, if given.
    pub fn errors(&self) -> Option<&[f64]> {
        self.errors.as_deref()
    }

    /// The same values at other predictors, one for each point.
    pub(crate) fn with_x<Y>(&self, x: Vec<Y>) -> FitData<Y> {
        let (y, errors) = (self.y.clone(), self.errors.clone());
        FitData { x, y, errors }
    }

    /// What the residual of a point is divided by.
    pub(crate) fn sigma(&self, point: usize) -> f64 {
        self.errors.as_ref().map_or(1.0, |errors| errors[point])
    }
}

impl FitData {
    /// At most `count` points, evenly spaced in the list.
    pub(crate) fn sample(&self, count: usize) -> Self {
        let step = self.y.len().div_ceil(count).max(1);
        let thin = |values: &[f64]| values.iter().copied().step_by(step).collect();
        Self {
            x: thin(&self.x),
            y: thin(&self.y),
            errors: self.errors.as_deref().map(thin),
        }
    }
}

/// Checks that there are `length` values and that each meets a requirement.
pub(crate) fn check(
    name: &str,
    values: &[f64],
    length: usize,
    requirement: &str,
    is_valid: impl Fn(f64) -> bool,
) -> Result<(), Error> {
    if values.len() != length {
        return Err(Error::Invalid(format!(
            "there are {length} values of x, but {} of {name}",
            values.len()
        )));
    }
    match values.iter().position(|&value| !is_valid(value)) {
        None => Ok(()),
        Some(index) => Err(Error::Invalid(format!(
            "the {name} of point {} is {}, but must be {requirement}",
            index + 1,
            values[index]
        ))),
    }
}
