//! Weighted nonlinear least squares, with the fit forms of kinetic Ising models.
//!
//! A named [`Form`] finds its own starting values:
//!
//! ```
//! use ising_fit::{FitData, Form};
//!
//! let sizes = vec![10.0, 20.0, 40.0, 80.0];
//! let times = vec![22.4, 101.0, 443.0, 1980.0];
//! let data = FitData::new(sizes, times)?.with_errors(vec![0.2, 1.0, 4.0, 20.0])?;
//!
//! let fit = Form::PowerLaw.fit(&data, &[])?;
//! let z = fit.parameter("exponent").expect("a power law has an exponent");
//! assert_eq!(format!("{:.3} ± {:.3}", z.value, z.error), "2.153 ± 0.006");
//! assert_eq!(fit.dof, 2);
//! # Ok::<(), ising_fit::Error>(())
//! ```
//!
//! [`fit_points`] is all of `ising fit` and of the `Fit` stage, with their defaults and warnings.
//! [`fit`] takes any model as a closure, and [`Curve`] evaluates a form from stored parameters.
//! [`collapse_susceptibilities`] finds the exponents of the scaling form of √(χ·χ_s) near K = 0.
//! A fit that does not converge, or whose covariance is singular, is an [`Error`].

mod centred;
pub mod codes;
mod collapse;
mod curve;
mod data;
mod error;
mod fit;
mod form;
mod polynomial;
mod problem;
mod relative;
mod released;
mod report;
mod solver;
mod start;

pub use centred::Centred;
pub use collapse::{ScalingPoint, collapse_susceptibilities};
pub use curve::Curve;
pub use data::FitData;
pub use error::{Error, FitWarning};
pub use fit::{Fit, FittedParameter, Parameter, fit};
pub use form::Form;
#[doc(hidden)]
pub use released::*;
pub use report::{FitOptions, FitReport, fit_points};

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
