//! A named form with its parameters, as a function that can be drawn.

use crate::{Centred, Error, Fit, Form};

/// A form with a value for each parameter.
///
/// ```
/// let curve = ising_fit::Curve::new("power-law", &[("exponent", 2.0), ("amplitude", 0.5)])?;
/// assert_eq!(curve.at(10.0), 50.0);
/// # Ok::<(), ising_fit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    form: Form,
    values: Vec<f64>,
    centred: Option<Centred>,
}

impl Curve {
    /// The form named `model`, with its parameters in any order. Their number gives a polynomial its degree.
    ///
    /// # Errors
    /// If the model is unknown, or a parameter is missing, unknown, repeated or not finite.
    pub fn new(model: &str, parameters: &[(&str, f64)]) -> Result<Self, Error> {
        let degree = u8::try_from(parameters.len().saturating_sub(1)).unwrap_or(u8::MAX);
        let form = Form::from_name(
            model,
            (model == Form::Polynomial(0).name()).then_some(degree),
        )?;
        let named = form
            .fixed_values(parameters)?
            .into_iter()
            .zip(form.parameter_names());
        let values = named.map(|(value, name)| {
            value.ok_or_else(|| Error::Invalid(format!("`{form}` needs the parameter `{name}`")))
        });
        let values = values.collect::<Result<_, _>>()?;
        let centred = None;
        Ok(Self {
            form,
            values,
            centred,
        })
    }

    /// The curve that [`Form::fit`] found.
    ///
    /// # Errors
    /// If `fit` is that of another form.
    pub fn from_fit(form: Form, fit: &Fit) -> Result<Self, Error> {
        let parameters = fit.parameters.iter().map(|p| (p.name.as_str(), p.value));
        let curve = Self::new(form.name(), &parameters.collect::<Vec<_>>())?;
        let centred = fit.centred.clone();
        Ok(Self { centred, ..curve })
    }

    /// Its value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        match &self.centred {
            Some(polynomial) => polynomial.at(x),
            None => self.form.evaluate(x, &self.values),
        }
    }
}
