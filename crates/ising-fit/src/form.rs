//! The named forms: their formulas, their parameters and their fits.

use std::f64::consts::SQRT_2;
use std::fmt;

use libm::{exp, log, pow, tanh};

use crate::data::check;
use crate::fit::require_points;
use crate::start::starting_values;
use crate::{Error, Fit, FitData, Parameter, fit, polynomial};

/// A function of one variable, with named parameters. [`Form::formula`] spells each out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// `power-law`.
    PowerLaw,
    /// `fixed-power`: a power law and an offset. The exponent is fixed, at 2.16 unless another is given.
    FixedPower,
    /// `corrected-power-law`: a power law with one correction. Few data determine the correction's
    /// exponent, so it is usually fixed.
    CorrectedPowerLaw,
    /// `activated`: a constant and a term that grows exponentially.
    Activated,
    /// `two-tanh`: the critical line of parallel dynamics. That line is even, so K = |x|.
    TwoTanh,
    /// `line`.
    Line,
    /// `polynomial` of this degree.
    Polynomial(u8),
}

/// The dynamic exponent that [`Form::FixedPower`] assumes.
const DYNAMIC_EXPONENT: f64 = 2.16;

impl Form {
    /// The name of every form.
    pub const NAMES: &[&str] = &[
        "power-law",
        "fixed-power",
        "corrected-power-law",
        "activated",
        "two-tanh",
        "line",
        "polynomial",
    ];

    /// The form of this name. A polynomial needs a `degree`, and no other form takes one.
    ///
    /// # Errors
    /// If the name is unknown, or the degree is missing or out of place.
    pub fn from_name(name: &str, degree: Option<u8>) -> Result<Self, Error> {
        let forms = [
            Self::PowerLaw,
            Self::FixedPower,
            Self::CorrectedPowerLaw,
            Self::Activated,
            Self::TwoTanh,
            Self::Line,
            Self::Polynomial(degree.unwrap_or(0)),
        ];
        let problem = match (forms.into_iter().find(|form| form.name() == name), degree) {
            (None, _) => format!(
                "unknown model `{name}`; the models are {}",
                Self::NAMES.join(", ")
            ),
            (Some(Self::Polynomial(_)), None) => "a polynomial needs a degree".into(),
            (Some(form @ Self::Polynomial(_)), _) | (Some(form), None) => return Ok(form),
            (Some(_), Some(_)) => format!("only a polynomial takes a degree, not `{name}`"),
        };
        Err(Error::Invalid(problem))
    }

    /// Its name, one of [`Form::NAMES`].
    pub fn name(self) -> &'static str {
        Self::NAMES[match self {
            Self::PowerLaw => 0,
            Self::FixedPower => 1,
            Self::CorrectedPowerLaw => 2,
            Self::Activated => 3,
            Self::TwoTanh => 4,
            Self::Line => 5,
            Self::Polynomial(_) => 6,
        }]
    }

    /// The formula for y, in terms of x and the parameters.
    pub fn formula(self) -> &'static str {
        match self {
            Self::PowerLaw => "amplitude·x^exponent",
            Self::FixedPower => {
                "amplitude·x^exponent + offset, with the exponent held (at 2.16 unless another value is fixed)"
            }
            Self::CorrectedPowerLaw => {
                "amplitude·x^exponent·(1 + correction·x^correction_exponent)"
            }
            Self::Activated => "a·(1 + b·e^(2x))",
            Self::TwoTanh => "J_c(0)·(1 − tanh(a|x|)/2) − d·|x|^c·(1 − tanh(b|x|))",
            Self::Line => "intercept + slope·x",
            Self::Polynomial(_) => "c0 + c1·x + c2·x² + …",
        }
    }

    /// Whether it has a fitted or fixed power of x, and so needs x of 0 or more.
    pub fn is_power_law(self) -> bool {
        matches!(
            self,
            Self::PowerLaw | Self::FixedPower | Self::CorrectedPowerLaw
        )
    }

    /// The names of its parameters, in order.
    pub fn parameter_names(self) -> Vec<String> {
        let names: &[&str] = match self {
            Self::PowerLaw => &["amplitude", "exponent"],
            Self::FixedPower => &["amplitude", "exponent", "offset"],
            Self::CorrectedPowerLaw => {
                &["amplitude", "exponent", "correction", "correction_exponent"]
            }
            Self::Activated => &["a", "b"],
            Self::TwoTanh => &["a", "b", "c", "d"],
            Self::Line => &["intercept", "slope"],
            Self::Polynomial(degree) => return (0..=degree).map(|n| format!("c{n}")).collect(),
        };
        names.iter().map(|&name| name.to_owned()).collect()
    }

    /// For each parameter, the value at which a fit with these `fixed` ones holds it, if any.
    ///
    /// # Errors
    /// If a name is unknown or given twice, or a value is not finite.
    pub fn fixed_values(self, fixed: &[(&str, f64)]) -> Result<Vec<Option<f64>>, Error> {
        let names = self.parameter_names();
        let mut values = vec![None; names.len()];
        for &(name, value) in fixed {
            let problem = match names.iter().position(|known| known == name) {
                None => format!(
                    "`{self}` has no parameter `{name}`, only {}",
                    names.join(", ")
                ),
                Some(_) if !value.is_finite() => {
                    format!("the parameter `{name}` cannot be {value}")
                }
                Some(index) => match values[index].replace(value) {
                    Some(_) => format!("the parameter `{name}` is given twice"),
                    None => continue,
                },
            };
            return Err(Error::Invalid(problem));
        }
        if self == Self::FixedPower {
            values[1].get_or_insert(DYNAMIC_EXPONENT);
        }
        Ok(values)
    }

    /// Fits the form with some parameters `fixed`, from starting values that it takes from the data.
    /// Where it tries several, the lowest χ² wins, but a correction should stay below its leading term.
    ///
    /// # Errors
    /// As for [`fit`] and [`fixed_values`](Self::fixed_values), or if an x is outside the form's domain.
    pub fn fit(self, data: &FitData, fixed: &[(&str, f64)]) -> Result<Fit, Error> {
        self.fit_holding(data, &self.fixed_values(fixed)?)
    }

    /// The fit, with an entry of `fixed` for each parameter.
    pub(crate) fn fit_holding(self, data: &FitData, fixed: &[Option<f64>]) -> Result<Fit, Error> {
        let x = data.x();
        check("x", x, x.len(), "finite", f64::is_finite)?;
        if self.is_power_law() {
            check("x", x, x.len(), "0 or more for a power law", |x| x >= 0.0)?;
        }
        require_points(data, fixed.iter().filter(|value| value.is_none()).count())?;

        let is_free_polynomial =
            matches!(self, Self::Line | Self::Polynomial(_)) && fixed.iter().all(Option::is_none);
        let centred = || polynomial::fit(data, self.parameter_names());
        match is_free_polynomial {
            true if fixed.len() > 2 => centred(),
            // A line needs centring only when x has a huge offset.
            true => self.search(data, fixed).or_else(|_| centred()),
            false => self.search(data, fixed),
        }
    }

    /// The best fit from the starting values that the data suggest.
    fn search(self, data: &FitData, fixed: &[Option<f64>]) -> Result<Fit, Error> {
        let x = data.x();
        let attempt = |start: Vec<f64>| {
            let described = self.parameter_names().into_iter().zip(start).zip(fixed);
            let parameters: Vec<_> = described
                .map(|((name, start), fixed)| match *fixed {
                    Some(value) => Parameter::fixed(name, value),
                    None => Parameter::free(name, start),
                })
                .collect();
            fit(|&x, values| self.evaluate(x, values), data, &parameters)
        };
        let rank = |result: &Result<Fit, Error>, margin: f64| match result {
            Ok(fit) => (self.is_upside_down(fit, x), margin * fit.chi2),
            Err(_) => (true, f64::INFINITY),
        };
        // A later start must do clearly better, so that rounding does not choose among equal minima.
        starting_values(self, data, fixed)
            .into_iter()
            .map(attempt)
            .reduce(|best, next| {
                if rank(&next, 1.0) < rank(&best, 1.0 - 1e-6) {
                    next
                } else {
                    best
                }
            })
            .expect("every form has a start")
    }

    /// Whether a correction exceeds the leading term at most points. The two terms can trade places
    /// at little or no cost in χ², and the exponent then means something else.
    fn is_upside_down(self, fit: &Fit, x: &[f64]) -> bool {
        let p = fit.values();
        let dominates = |x: &&f64| (p[2] * pow(**x, p[3])).abs() > 1.0;
        self == Self::CorrectedPowerLaw && 2 * x.iter().filter(dominates).count() > x.len()
    }

    /// The form at `x`, for one value of each parameter.
    pub(crate) fn evaluate(self, x: f64, p: &[f64]) -> f64 {
        match self {
            Self::PowerLaw => p[0] * pow(x, p[1]),
            Self::FixedPower => p[0] * pow(x, p[1]) + p[2],
            Self::CorrectedPowerLaw => p[0] * (pow(x, p[1]) + p[2] * pow(x, p[1] + p[3])),
            Self::Activated => p[0] * (1.0 + p[1] * exp(2.0 * x)),
            Self::TwoTanh => {
                let (k, onsager) = (x.abs(), 0.5 * log(1.0 + SQRT_2));
                // The cusp vanishes at K = 0, also while the search tries a c of 0 or less.
                let cusp = if k > 0.0 { p[3] * pow(k, p[2]) } else { 0.0 };
                onsager * (1.0 - 0.5 * tanh(p[0] * k)) - cusp * (1.0 - tanh(p[1] * k))
            }
            Self::Line | Self::Polynomial(_) => p.iter().rev().fold(0.0, |sum, c| sum * x + c),
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
