//! Tables of measurements: which columns hold a time series, the points of a fit or Binder curves.
//!
//! Each function finds the columns, reads them and calls the estimator, so that whatever is wrong
//! with a value is told at its place in the input.

mod binder;
mod choice;
mod groups;
mod names;
mod points;
mod series;

pub use binder::{CrossedCurves, CrossingColumns, CurveColumns, SizeSource, crossing};
pub use points::{FitColumns, fit};
pub use series::{SeriesColumns, analyze};

use ising_diagnostics::Text;

use crate::reader::ReadError;
use crate::{Error, Input};

/// A fault in the content of some inputs together.
fn fault_of(inputs: &[Input], cause: impl Into<Text>) -> Error {
    match inputs {
        [only] => ReadError::of(only.name(), cause).into(),
        _ => Error::refused(cause),
    }
}
