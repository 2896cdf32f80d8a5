//! What `ising crossing` does with its table, and what it says.

use std::collections::BTreeSet;

use serde::Serialize;

use super::scatter::{Checked, Errors, Scatter, checked_crossing};
use super::{BinderCurve, BinderPoint};
use crate::{Estimate, Undefined};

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
/// or an error is not above 0. Curves that do not cross are no error.
pub fn cross_sizes(
    table: &BinderTable,
    options: &CrossingOptions,
) -> Result<CrossingReport, Undefined> {
    let mut warnings = Vec::new();
    let curve = |size| Ok((size, table.curve(size, &mut warnings)?));
    let curves = table.sizes(options)?.into_iter().map(curve);
    let curves = curves.collect::<Result<Vec<_>, Undefined>>()?;
    let errors = table.error.map_or(Errors::Missing, |_| Errors::Stated);
    let mut notes = Vec::new();
    if errors == Errors::Missing {
        notes.push("U has no errors, so they are estimated from the scatter of the points about a smooth curve".to_owned());
    }
    let mut pairs = Vec::new();
    for [(small, lower), (large, upper)] in curves.array_windows() {
        let checked = checked_crossing([lower, upper], errors);
        let about = |text: String| format!("sizes {small} and {large}: {text}");
        match checked.as_ref().ok().filter(|_| errors == Errors::Stated) {
            Some(checked) if is_poor(checked) => {
                let advice = "errors that ignore autocorrelation are too small";
                warnings.push(about(format!("poor fit: {}; {advice}", scaling(checked))));
            }
            Some(checked) if checked.factors != [1.0; 2] => notes.push(about(scaling(checked))),
            _ => {}
        }
        let error_scales = checked.as_ref().ok().map(|checked| checked.factors);
        let found = checked.and_then(|checked| checked.crossing);
        match &found {
            Ok(found) => warnings.extend(found.warnings.iter().map(|why| about(why.to_string()))),
            Err(why) => warnings.push(about(why.to_string())),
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
        warnings,
        notes,
        curves,
    })
}

fn is_poor(checked: &Checked) -> bool {
    let [small, large] = checked.scatter;
    [small, large, Scatter::sum(checked.scatter)]
        .iter()
        .any(|scatter| scatter.chance() < FALSE_ALARM_RATE)
}

fn scaling(checked: &Checked) -> String {
    let (Scatter { chi2, dof }, [small, large]) = (Scatter::sum(checked.scatter), checked.factors);
    format!(
        "the points scatter more than their errors allow (χ² = {chi2:.1} for {dof} degrees of freedom), so the errors were multiplied by {small:.1} and {large:.1}"
    )
}

impl BinderTable<'_> {
    /// The sizes that are used, from the smallest. There are at least two.
    fn sizes(&self, options: &CrossingOptions) -> Result<Vec<f64>, Undefined> {
        let invalid = |why| Err(Undefined::Invalid(why));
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
            return invalid(format!("--sizes names {size}, which is not in the table"));
        }
        let used = self.size.iter().copied();
        let mut sizes: Vec<f64> = used.filter(|&size| options.includes(size)).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        if !(2..=MAX_SIZES).contains(&sizes.len()) {
            let source = match options.sizes.is_empty() {
                true => "the column of sizes (--size)",
                false => "--sizes",
            };
            return invalid(format!(
                "a crossing needs 2 to {MAX_SIZES} different sizes, but {source} has {}",
                sizes.len()
            ));
        }
        Ok(sizes)
    }

    fn curve(&self, size: f64, warnings: &mut Vec<String>) -> Result<BinderCurve, Undefined> {
        let rows = (0..self.size.len()).filter(|&row| self.size[row] == size);
        let cells = |row: usize| {
            let error = self.error.map_or(1.0, |errors| errors[row]);
            [self.x[row], self.binder[row], error]
        };
        let mut points: Vec<[f64; 3]> = rows.map(cells).collect();
        let (rows, mut seen) = (points.len(), BTreeSet::new());
        points.retain(|point| seen.insert(point.map(f64::to_bits)));
        if points.len() < rows {
            warnings.push(format!(
                "size {size}: {} of {rows} rows repeat an earlier row exactly, and were left out",
                rows - points.len()
            ));
        }
        let point = |&[x, u, error]: &[f64; 3]| BinderPoint::new(x, Estimate::new(u, error));
        let curve = BinderCurve::new(points.iter().map(point))?;
        if curve.points().len() < points.len() {
            warnings.push(format!(
                "size {size}: rows with the same x were averaged, as independent runs of one model"
            ));
        }
        Ok(curve)
    }
}
