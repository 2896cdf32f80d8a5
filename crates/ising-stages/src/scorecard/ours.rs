//! Where a claim finds our value.

use ising_pipeline::{AnyTable, Context, Input, Need, Result};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use crate::selection::Selection;
use crate::tables::{Finding, FitParameter};

/// Where a claim finds our value.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum Ours {
    /// The row with the claim's id in a table of findings.
    Finding(Input<Finding>),
    /// A fitted parameter. Its error includes the spread over fit ranges.
    Parameter {
        /// The fits.
        fit: Input<FitParameter>,
        /// The parameter's name.
        name: String,
        /// The value of `by`, if the fits are grouped.
        group: Option<f64>,
    },
    /// The weighted mean of a column over the selected rows, often just one.
    Mean {
        /// The stage that gives the table.
        table: Input<AnyTable>,
        /// The column of values.
        value: String,
        /// The column of their errors; by default `<value>_error`.
        error: Option<String>,
        /// Only rows with these values count.
        #[serde(default)]
        select: Selection,
    },
    /// One value over another, which must be independent of it.
    Ratio(Box<Ours>, Box<Ours>),
    /// A value times a number.
    Scaled(Box<Ours>, f64),
    /// The square root of a value.
    Root(Box<Ours>),
}

impl Ours {
    pub fn needs(&self, field: &str) -> Vec<Need> {
        if let Self::Ratio(above, below) = self {
            return [above.needs(field), below.needs(field)].concat();
        }
        if let Self::Scaled(inner, _) | Self::Root(inner) = self {
            return inner.needs(field);
        }
        let Self::Mean {
            table,
            value,
            error,
            select,
        } = self
        else {
            return Vec::new();
        };
        let mut needs = select.needs(table, field);
        needs.extend(
            [value, &error_column(value, error)].map(|column| Need::numbers(table, field, column)),
        );
        needs
    }

    /// Our value, if the tables have one, and a remark on it.
    pub fn find(&self, cx: &Context, id: &str) -> Result<(Option<Estimate>, Option<String>)> {
        let (found, remark) = self.look_up(cx, id)?;
        // A user's own stage may give NaN, which is neither inside nor outside any interval.
        let is_sound = |e: &Estimate| e.value.is_finite() && e.error.is_finite() && e.error >= 0.0;
        Ok((found.filter(is_sound), remark))
    }

    fn look_up(&self, cx: &Context, id: &str) -> Result<(Option<Estimate>, Option<String>)> {
        Ok(match self {
            Self::Ratio(above, below) => {
                let pair = above.find(cx, id)?.0.zip(below.find(cx, id)?.0);
                (pair.and_then(|(above, below)| ratio(above, below)), None)
            }
            Self::Scaled(inner, factor) => {
                let (inner, remark) = inner.find(cx, id)?;
                (inner.map(|inner| inner.scaled(*factor)), remark)
            }
            Self::Root(square) => {
                let (square, remark) = square.find(cx, id)?;
                (square.map(root), remark)
            }
            Self::Finding(table) => match cx.rows(table)?.into_iter().find(|row| row.claim == id) {
                Some(Finding {
                    value, error, note, ..
                }) => (
                    value
                        .zip(error)
                        .map(|(value, error)| Estimate::new(value, error)),
                    Some(format!("Ours is {note}")),
                ),
                None => (None, None),
            },
            Self::Parameter { fit, name, group } => {
                let rows = cx.rows(fit)?;
                let row = rows
                    .iter()
                    .find(|row| row.parameter == *name && row.group == *group);
                let warning = row.and_then(|row| row.warning.as_ref());
                let remark = match row.and_then(FitParameter::misfit) {
                    Some(misfit) => Some(format!(
                        "Our fit is poor, with {misfit}, and our error is enlarged for that"
                    )),
                    None => warning.map(|warning| format!("Our fit has a warning: {warning}")),
                };
                let absence = row.is_none().then(|| {
                    let group = group.map(|group| format!(" in the group {group}"));
                    format!(
                        "The fit has no parameter `{name}`{}",
                        group.unwrap_or_default()
                    )
                });
                (row.and_then(FitParameter::quoted), remark.or(absence))
            }
            Self::Mean {
                table,
                value,
                error,
                select,
            } => {
                let table = cx.table(table)?;
                let (values, errors) = (
                    table.floats(value)?,
                    table.floats(&error_column(value, error))?,
                );
                let rows = select.rows(&table)?.into_iter();
                let estimates: Vec<_> = rows
                    .filter_map(|row| Some(Estimate::new(values[row]?, errors[row]?)))
                    .collect();
                (
                    mean(&estimates),
                    (estimates.len() > 1)
                        .then(|| format!("Ours is the mean of {} points", estimates.len())),
                )
            }
        })
    }
}

fn error_column(value: &str, error: &Option<String>) -> String {
    error.clone().unwrap_or_else(|| format!("{value}_error"))
}

fn ratio(above: Estimate, below: Estimate) -> Option<Estimate> {
    let value = above.value / below.value;
    let error = libm::hypot(above.error, value * below.error) / below.value.abs();
    value.is_finite().then_some(Estimate::new(value, error))
}

fn root(square: Estimate) -> Estimate {
    let value = square.value.sqrt();
    Estimate::new(value, square.error / (2.0 * value))
}

/// The weighted mean, with its error scaled up by √(χ²/dof) where the values scatter by more.
fn mean(estimates: &[Estimate]) -> Option<Estimate> {
    if let [only] = estimates {
        return Some(*only);
    }
    let sum = |term: &dyn Fn(f64) -> f64| {
        estimates
            .iter()
            .map(|e| term(e.value) / (e.error * e.error))
            .sum::<f64>()
    };
    let weight = sum(&|_| 1.0);
    let mean = sum(&|value| value) / weight;
    let scatter = sum(&|value| (value - mean) * (value - mean)) / (estimates.len() as f64 - 1.0);
    mean.is_finite()
        .then(|| Estimate::new(mean, (scatter.max(1.0) / weight).sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_errors_of_a_ratio_add_in_quadrature() {
        assert_eq!(
            ratio(Estimate::new(8.0, 3.0), Estimate::new(2.0, 1.0)),
            Some(Estimate::new(4.0, 2.5))
        );
        assert_eq!(ratio(Estimate::exact(1.0), Estimate::exact(0.0)), None);
    }

    #[test]
    fn a_root_halves_the_relative_error() {
        assert_eq!(root(Estimate::new(4.0, 1.0)), Estimate::new(2.0, 0.25));
    }

    #[test]
    fn a_mean_of_values_that_disagree_has_the_error_of_their_scatter() {
        let of = |values: [f64; 2]| mean(&values.map(|value| Estimate::new(value, 0.5))).unwrap();
        assert_eq!(of([1.0, 1.0]), Estimate::new(1.0, 0.125f64.sqrt()));
        assert_eq!(of([0.0, 4.0]), Estimate::new(2.0, 2.0));
        assert_eq!(mean(&[]), None);
    }
}
