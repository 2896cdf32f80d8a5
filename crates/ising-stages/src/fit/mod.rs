//! The stage that fits a named form to two columns of any table.

use std::collections::BTreeMap;

use ising_diagnostics::Diagnostics;
use ising_fit::{FitOptions, Form, fit_points};
use ising_pipeline::{
    AnyTable, Column, Context, Gives, Input, Invalid, Need, Result, Source, Stage, Table, spelling,
};
use serde::{Deserialize, Serialize};

use crate::selection::Selection;
use crate::tables::FitParameter;

/// Fits a named form to two columns of any table, once for each group of rows.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fit {
    /// The stage whose table is fitted.
    table: Input<AnyTable>,
    /// The form, such as `"power-law"`.
    model: String,
    /// The degree, for the model `"polynomial"`.
    degree: Option<u8>,
    /// The column of x.
    x: String,
    /// The column of y.
    y: String,
    /// The column of y's errors. Without it, the parameters' errors follow from the residuals.
    error: Option<String>,
    /// Whether y's errors are an unknown fraction of y, in place of `error`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    relative: bool,
    /// A column of how far y moves with one standard deviation of something that all rows of a
    /// fit share, such as J_c. The parameters' errors then include how far that moves them.
    shared_error: Option<String>,
    /// A column of numbers, for each value of which there is a fit.
    by: Option<String>,
    /// Only rows with these values are fitted, such as `{"dynamics": "parallel"}`.
    #[serde(default)]
    select: Selection,
    /// The least x that is fitted.
    x_min: Option<f64>,
    /// The greatest x that is fitted.
    x_max: Option<f64>,
    /// Parameters that keep a value, such as `{"exponent": 2.16}`.
    #[serde(default)]
    fixed: BTreeMap<String, f64>,
}

impl Stage for Fit {
    const KIND: &'static str = "Fit";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<FitParameter>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        let options = self.options().map_err(|e| Invalid::new("model", e))?;
        (options.fixed_values()).map_err(|e| Invalid::new("fixed", e))?;
        let has_both = self.relative && self.error.is_some();
        Invalid::unless(!has_both, "relative", "is for a fit without `error`")?;
        let is_ordered = self
            .x_min
            .zip(self.x_max)
            .is_none_or(|(min, max)| min <= max);
        Invalid::unless(is_ordered, "x_max", "is less than x_min")
    }

    fn needs(&self) -> Vec<Need> {
        let numeric = [
            ("x", Some(&self.x)),
            ("y", Some(&self.y)),
            ("error", self.error.as_ref()),
            ("shared_error", self.shared_error.as_ref()),
            ("by", self.by.as_ref()),
        ];
        let numeric = numeric
            .into_iter()
            .filter_map(|(field, column)| Some(Need::numbers(&self.table, field, column?)));
        numeric
            .chain(self.select.needs(&self.table, "select"))
            .collect()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let rows = self.fit_table(&cx.table(&self.table)?, &mut |warning| cx.warn(warning))?;
        Ok(Table::from_rows(&rows))
    }
}

/// The rows that one fit is made from.
#[derive(Default)]
struct FitGroup {
    value: Option<f64>,
    /// Those that can be fitted.
    points: Vec<FitPoint>,
    /// How many lack a number, or have an error of 0.
    unusable: usize,
    /// How many of `points` have a warning of their own.
    doubtful: usize,
}

#[derive(Clone, Copy)]
struct FitPoint {
    x: f64,
    y: f64,
    error: f64,
    shared_error: f64,
}

impl Fit {
    fn fit_table(&self, table: &Table, warn: &mut dyn FnMut(String)) -> Result<Vec<FitParameter>> {
        let groups = self.groups(table)?;
        if groups.is_empty() {
            warn("there is no fit, since no row of the table is selected".into());
        }
        let mut rows = Vec::new();
        for group in &groups {
            let fitted = self.fit_group(group)?;
            if let Some(warning) = &fitted[0].warning {
                warn(match (&self.by, group.value) {
                    (Some(by), Some(value)) => format!("{by} = {value}: {warning}"),
                    _ => warning.clone(),
                });
            }
            rows.extend(fitted);
        }
        Ok(rows)
    }

    /// The selected rows in the range, by ascending group. Those with no group's value form a group too.
    fn groups(&self, table: &Table) -> Result<Vec<FitGroup>> {
        let floats =
            |column: &Option<String>| column.as_ref().map(|name| table.floats(name)).transpose();
        let (x, y) = (table.floats(&self.x)?, table.floats(&self.y)?);
        let (errors, by) = (floats(&self.error)?, floats(&self.by)?);
        let shared_errors = floats(&self.shared_error)?;
        let has_warning = |row: usize| matches!(table.get("warning"), Some(Column::Text(cells)) if cells[row].is_some());
        let options = self.options()?;

        let mut groups: Vec<FitGroup> = Vec::new();
        for row in self.select.rows(table)? {
            if x[row].is_some_and(|x| !options.includes(x)) {
                continue;
            }
            let finite = |column: &Vec<Option<f64>>| column[row].filter(|cell| cell.is_finite());
            let value = by.as_ref().and_then(finite);
            let index = groups.partition_point(|group| group.value < value);
            if groups.get(index).is_none_or(|group| group.value != value) {
                groups.insert(
                    index,
                    FitGroup {
                        value,
                        ..FitGroup::default()
                    },
                );
            }
            let group = &mut groups[index];
            match (
                finite(&x),
                finite(&y),
                errors.as_ref().map_or(Some(1.0), finite),
                shared_errors.as_ref().map_or(Some(0.0), finite),
            ) {
                (Some(x), Some(y), Some(error), Some(shared_error))
                    if error > 0.0 && value.is_some() == by.is_some() =>
                {
                    group.points.push(FitPoint {
                        x,
                        y,
                        error,
                        shared_error,
                    });
                    group.doubtful += usize::from(has_warning(row));
                }
                _ => group.unusable += 1,
            }
        }
        Ok(groups)
    }

    /// One row for each parameter, with null values if the fit fails.
    fn fit_group(&self, group: &FitGroup) -> Result<Vec<FitParameter>> {
        let options = self.options()?;
        let (form, fixed) = (options.form, options.fixed_values()?);
        let xs = || group.points.iter().map(|point| point.x);
        let x_min = xs().reduce(f64::min).or(self.x_min).unwrap_or(0.0);
        let x_max = xs().reduce(f64::max).or(self.x_max).unwrap_or(x_min);
        let between = |drop_lowest: bool, drop_highest: bool| {
            let is_dropped = |x: f64| (drop_lowest && x == x_min) || (drop_highest && x == x_max);
            self.fit_points(group.points.iter().filter(|point| !is_dropped(point.x)))
        };
        let result = self.fit_whole(&group.points);
        let warning = group.warning(&result);
        let fit = result.ok();
        let narrower: Vec<_> = [(true, false), (false, true), (true, true)]
            .into_iter()
            .filter_map(|(lowest, highest)| {
                fit.as_ref().and_then(|_| between(lowest, highest).ok())
            })
            .collect();

        let free = fixed.iter().filter(|value| value.is_none()).count();
        let row = |(index, parameter): (usize, String)| {
            let fitted = fit.as_ref().map(|fit| &fit.parameters[index]);
            let change = |other: &ising_fit::Fit| {
                Some((other.parameters[index].value - fitted?.value).abs())
            };
            FitParameter {
                group: group.value,
                model: form.name().to_owned(),
                parameter,
                value: fitted.map(|fitted| fitted.value),
                error: fitted.map(|fitted| fitted.error),
                range_spread: narrower.iter().filter_map(change).reduce(f64::max),
                fixed: fixed[index].is_some(),
                chi2: fit.as_ref().map(|fit| fit.chi2),
                dof: group.points.len().saturating_sub(free) as i64,
                x_min,
                x_max,
                warning: warning.clone(),
                scale_factor: fit.as_ref().and_then(|fit| self.scale_factor(fit)),
                poor_fit: fit.as_ref().map(|fit| {
                    (fit.warnings.iter()).any(|w| matches!(w, ising_fit::Warning::PoorFit { .. }))
                }),
            }
        };
        Ok(form
            .parameter_names()
            .into_iter()
            .enumerate()
            .map(row)
            .collect())
    }

    /// Without errors of y, the parameters' errors follow from the scatter already.
    fn scale_factor(&self, fit: &ising_fit::Fit) -> Option<f64> {
        let factor = (fit.chi2 / fit.dof as f64).sqrt();
        (self.error.is_some() && fit.dof > 0 && factor > 1.0).then_some(factor)
    }

    /// The fit to all `points`, with their shared error counted.
    fn fit_whole(&self, points: &[FitPoint]) -> FitResult {
        let mut fit = self.fit_points(points.iter())?;
        if self.shared_error.is_some() {
            let moved = Vec::from_iter(points.iter().map(|&point| FitPoint {
                y: point.y + point.shared_error,
                ..point
            }));
            let moved = self.fit_points(moved.iter())?.values();
            for (parameter, moved) in fit.parameters.iter_mut().zip(moved) {
                parameter.error = libm::hypot(parameter.error, moved - parameter.value);
            }
        }
        Ok(fit)
    }

    fn fit_points<'a>(&self, points: impl Iterator<Item = &'a FitPoint>) -> FitResult {
        let (x, (y, errors)): (Vec<_>, (Vec<_>, Vec<_>)) =
            points.map(|p| (p.x, (p.y, p.error))).unzip();
        let errors = self.error.as_ref().map(|_| &errors[..]);
        Ok(fit_points(&x, &y, errors, &self.options()?)?.fit)
    }

    fn options(&self) -> Result<FitOptions, ising_fit::Error> {
        let mut options = FitOptions::from(Form::from_name(&self.model, self.degree)?);
        options.fix = self.fixed.clone().into_iter().collect();
        (options.x_min, options.x_max) = (self.x_min, self.x_max);
        options.relative = self.relative;
        Ok(options)
    }
}

type FitResult = Result<ising_fit::Fit, ising_fit::Error>;

impl FitGroup {
    fn warning(&self, outcome: &FitResult) -> Option<String> {
        let mut warnings = match outcome {
            Ok(fit) => Diagnostics::from_iter(&fit.warnings)
                .spelled(spelling::field)
                .warnings(),
            Err(error) if error.is_bad_input() => {
                vec![format!(
                    "{error}{}",
                    error.advice().spelled(spelling::field)
                )]
            }
            Err(error) => vec![error.to_string()],
        };
        let (fitted, unusable, doubtful) = (self.points.len(), self.unusable, self.doubtful);
        if unusable > 0 {
            let all = fitted + unusable;
            warnings.push(format!(
                "left out {unusable} of {all} rows, for a null or an error that is not above 0"
            ));
        }
        if doubtful > 0 {
            warnings.push(format!(
                "the input has a warning in {doubtful} of the {fitted} fitted rows"
            ));
        }
        (!warnings.is_empty()).then(|| warnings.join("; "))
    }
}

#[cfg(test)]
mod tests;
