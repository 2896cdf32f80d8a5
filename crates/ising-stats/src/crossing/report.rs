//! What `ising crossing` does with its table, and what it says.

use std::collections::BTreeSet;

use ising_diagnostics::{Diagnosed, Diagnostic, Diagnostics, Setting, Text, text};
use serde::Serialize;

use super::scatter::{CheckedCrossing, ErrorSource, Residuals, checked_crossing};
use super::{BinderCurve, BinderPoint};
use crate::{Estimate, Undefined, codes};

const MAX_SIZES: usize = 50;

/// The chance that right errors are reported as too small.
const FALSE_ALARM_RATE: f64 = 0.005;

/// Binder cumulants, with one entry in each array for each measurement.
#[derive(Clone, Copy, Debug)]
pub struct BinderTable<'a> {
    /// The size of the lattice.
    pub size: &'a [f64],
    /// The coupling or temperature.
    pub x: &'a [f64],
    /// U.
    pub binder: &'a [f64],
    /// The error of U. Without it, the errors follow from the scatter of the points.
    pub error: Option<&'a [f64]>,
}

/// The options of `ising crossing`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CrossingOptions {
    /// The sizes to use; all if it is empty. The rows of other sizes may hold NaN.
    pub sizes: Vec<f64>,
}

impl CrossingOptions {
    /// Whether the rows of this size are used.
    pub fn includes(&self, size: f64) -> bool {
        self.sizes.is_empty() || self.sizes.contains(&size)
    }

    /// Whether they suit this table. [`cross_sizes`] gives the same refusal in plain words.
    ///
    /// # Errors
    /// If the arrays differ in length, or there are not 2 to 50 sizes.
    pub fn check(&self, table: &BinderTable) -> Result<(), Text> {
        table.sizes(self).map(drop)
    }
}

/// The result of [`cross_sizes`], which serializes as the JSON of `ising crossing`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CrossingReport {
    /// The crossing of the two largest sizes, whose fields stand at the top of the JSON.
    #[serde(flatten)]
    pub largest: SizePair,
    /// The crossing of each size with the next.
    pub pairs: Vec<SizePair>,
    /// What the reader should act on; empty when all is well.
    pub warnings: Vec<String>,
    /// What the reader should know of the method.
    pub notes: Vec<String>,
    /// Those warnings and notes with their codes, and any notes on how the table was read.
    pub diagnostics: Diagnostics,
    /// Each size with its points, for a plot. Their errors mean nothing if the table had none.
    #[serde(skip)]
    pub curves: Vec<(f64, BinderCurve)>,
}

/// The crossing of two sizes. An estimate that is `None` has its reason among the report's warnings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizePair {
    /// The smaller size and the larger.
    pub sizes: [f64; 2],
    /// The coupling or temperature at which they cross.
    pub crossing: Option<Estimate>,
    /// U there.
    pub binder: Option<Estimate>,
    /// What the errors of each size were multiplied by to match their scatter. For a table without
    /// errors, it is the error of one point.
    pub error_scales: Option<[f64; 2]>,
}

/// Crosses each size with the next, with errors that are checked against the scatter of the points.
///
/// ```
/// use ising_stats::{BinderTable, CrossingOptions, cross_sizes};
///
/// let table = BinderTable {
///     size: &[8.0, 8.0, 8.0, 16.0, 16.0, 16.0],
///     x: &[0.43, 0.44, 0.45, 0.43, 0.44, 0.45],
///     binder: &[0.58, 0.61, 0.64, 0.56, 0.61, 0.66],
///     error: Some(&[0.001; 6]),
/// };
/// let report = cross_sizes(&table, &CrossingOptions::default())?;
/// assert_eq!(report.largest.crossing.unwrap().to_string(), "0.44000 ± 0.00071");
/// # Ok::<(), ising_stats::Undefined>(())
/// ```
///
/// # Errors
/// If the arrays differ in length, there are not 2 to 50 sizes, a number that is used is not finite,
/// or an error is negative. Curves that do not cross are no error. Rows with an error of 0, as a
/// frozen run gives, are left out with a warning, as long as two others remain of their size.
pub fn cross_sizes(
    table: &BinderTable,
    options: &CrossingOptions,
) -> Result<CrossingReport, Undefined> {
    let mut said = Diagnostics::new();
    let curve = |size| Ok((size, table.curve(size, &mut said)?));
    let sizes = (table.sizes(options)).map_err(|why| Undefined::Invalid(why.to_string()))?;
    let curves = sizes.into_iter().map(curve);
    let curves = curves.collect::<Result<Vec<_>, Undefined>>()?;
    let errors = table
        .error
        .map_or(ErrorSource::Missing, |_| ErrorSource::Stated);
    if errors == ErrorSource::Missing {
        said.push(codes::ERRORS_FROM_SCATTER.says("U has no errors, so they are estimated from the scatter of the points about a smooth curve"));
    }
    let mut pairs = Vec::new();
    for [(small, lower), (large, upper)] in curves.array_windows() {
        let checked = checked_crossing([lower, upper], errors);
        let mut say =
            |what: Diagnostic| said.push(what.about(format!("sizes {small} and {large}")));
        match checked
            .as_ref()
            .ok()
            .filter(|_| errors == ErrorSource::Stated)
        {
            Some(checked) if is_poor(checked) => {
                let advice = "errors that ignore autocorrelation are too small";
                say(codes::POOR_FIT.says(format!("poor fit: {}; {advice}", scaling(checked))));
            }
            Some(checked) if checked.factors != [1.0; 2] => {
                say(codes::ERRORS_FROM_SCATTER.says(scaling(checked)))
            }
            _ => {}
        }
        let error_scales = checked.as_ref().ok().map(|checked| checked.factors);
        let found = checked.and_then(|checked| checked.crossing);
        match &found {
            Ok(found) => found.warnings.iter().for_each(|why| say(why.into())),
            Err(why) => say(why.code().says(why.to_string())),
        }
        pairs.push(SizePair {
            sizes: [*small, *large],
            crossing: found.as_ref().ok().map(|found| found.x),
            binder: found.ok().map(|found| found.binder),
            error_scales,
        });
    }
    Ok(CrossingReport {
        largest: pairs[pairs.len() - 1].clone(),
        pairs,
        warnings: said.warnings(),
        notes: said.notes(),
        diagnostics: said,
        curves,
    })
}

fn is_poor(checked: &CheckedCrossing) -> bool {
    let [small, large] = checked.scatter;
    [small, large, Residuals::sum(checked.scatter)]
        .iter()
        .any(|scatter| scatter.chance() < FALSE_ALARM_RATE)
}

fn scaling(checked: &CheckedCrossing) -> String {
    let (Residuals { chi2, dof }, [small, large]) =
        (Residuals::sum(checked.scatter), checked.factors);
    format!(
        "the points scatter more than their errors allow (χ² = {chi2:.1} for {dof} degrees of freedom), so the errors were multiplied by {small:.1} and {large:.1}"
    )
}

impl BinderTable<'_> {
    /// The sizes that are used, from the smallest. There are at least two.
    fn sizes(&self, options: &CrossingOptions) -> Result<Vec<f64>, Text> {
        let invalid = |why: String| Err(why.into());
        let rows = self.size.len();
        let arrays = [Some(self.x), Some(self.binder), self.error];
        if let Some(other) = arrays.iter().flatten().find(|array| array.len() != rows) {
            let found = other.len();
            return invalid(format!(
                "there are {rows} sizes, but {found} values in another column"
            ));
        }
        if let Some(row) = self.size.iter().position(|size| !size.is_finite()) {
            return invalid(format!(
                "the size of point {} is {}",
                row + 1,
                self.size[row]
            ));
        }
        if let Some(size) = options.sizes.iter().find(|size| !self.size.contains(size)) {
            return Err(text![
                Setting::named("sizes"),
                format!(" names {size}, which is not in the table")
            ]);
        }
        let used = self.size.iter().copied();
        let mut sizes: Vec<f64> = used.filter(|&size| options.includes(size)).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        if !(2..=MAX_SIZES).contains(&sizes.len()) {
            let source = match options.sizes.is_empty() {
                true => text!["the column of sizes (", Setting::named("size"), ")"],
                false => Setting::named("sizes").into(),
            };
            return Err(text![
                format!("a crossing needs 2 to {MAX_SIZES} different sizes, but "),
                source,
                format!(" has {}", sizes.len())
            ]);
        }
        Ok(sizes)
    }

    fn curve(&self, size: f64, said: &mut Diagnostics) -> Result<BinderCurve, Undefined> {
        let rows = (0..self.size.len()).filter(|&row| self.size[row] == size);
        let cells = |row: usize| {
            let error = self.error.map_or(1.0, |errors| errors[row]);
            [self.x[row], self.binder[row], error]
        };
        let mut points: Vec<[f64; 3]> = rows.map(cells).collect();
        leave_out_frozen(size, &mut points, said)?;
        let (rows, mut seen) = (points.len(), BTreeSet::new());
        points.retain(|point| seen.insert(point.map(f64::to_bits)));
        if points.len() < rows {
            said.push(codes::COPIES.says(format!(
                "size {size}: {} of {rows} rows repeat an earlier row exactly, and were left out",
                rows - points.len()
            )));
        }
        let point = |&[x, u, error]: &[f64; 3]| BinderPoint::new(x, Estimate::new(u, error));
        let curve = BinderCurve::new(points.iter().map(point))?;
        if curve.points().len() < points.len() {
            said.push(codes::ROWS_AVERAGED.says(format!(
                "size {size}: rows with the same x were averaged, as independent runs of one model"
            )));
        }
        Ok(curve)
    }
}

/// Removes the points of x, U and its error whose error is 0, or no more than the rounding of U.
/// Such a run never moved, so it says nothing of its noise, and its weight would swamp the others'.
fn leave_out_frozen(
    size: f64,
    points: &mut Vec<[f64; 3]>,
    said: &mut Diagnostics,
) -> Result<(), Undefined> {
    const ROUNDING: f64 = 1e-13;
    let largest = (points.iter()).fold(0.0, |largest, point| point[2].max(largest));
    let is_frozen = |&mut [x, u, error]: &mut [f64; 3]| {
        let negligible = (ROUNDING * u.abs()).min(1e-6 * largest);
        x.is_finite() && u.is_finite() && (0.0..=negligible).contains(&error)
    };
    let rows = points.len();
    let frozen = Vec::from_iter(points.extract_if(.., is_frozen));
    let Some(([x, ..], more)) = frozen.split_first() else {
        return Ok(());
    };
    if points.len() < 2 {
        return Err(Undefined::Invalid(format!(
            "size {size}: {} of {rows} rows have an error of 0, but an error must be above 0",
            frozen.len()
        )));
    }
    let which = match more {
        [] => format!("the row at x = {x} has an error of 0, as a frozen run gives, and was"),
        [.., [last, ..]] => format!(
            "{} rows, from x = {x} to {last}, have an error of 0, as frozen runs give, and were",
            frozen.len()
        ),
    };
    said.push(codes::ZERO_ERROR.says(format!("size {size}: {which} left out")));
    Ok(())
}

impl Diagnosed for CrossingReport {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        self.warnings = diagnostics.warnings();
        self.diagnostics = diagnostics;
    }
}
