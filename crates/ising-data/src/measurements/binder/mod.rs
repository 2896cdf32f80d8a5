//! Binder curves, in one table or in one for each size.

mod columns;
mod points;
mod roles;
mod sizes;

use ising_diagnostics::{Setting, text};
use ising_stats::{CrossingOptions, CrossingReport, cross_sizes};

use super::fault_of;
use crate::{Account, Input, Result, codes};
use columns::Finder;
pub use columns::{CurveColumns, SizeSource};
use points::BinderPoints;

/// The columns that the user names for a crossing. The others are found.
#[derive(Clone, Debug, Default)]
pub struct CrossingColumns {
    /// That of the sizes.
    pub size: Option<String>,
    /// That of the couplings or temperatures.
    pub x: Option<String>,
    /// That of the Binder cumulants.
    pub binder: Option<String>,
    /// That of their errors.
    pub error: Option<String>,
}

/// The crossings of some tables, and what they were made from.
#[derive(Debug)]
pub struct CrossedCurves {
    /// The crossings.
    pub report: CrossingReport,
    /// The columns that were used, of which there is at least one set.
    pub columns: Vec<CurveColumns>,
    /// Whether the points had errors of their own.
    pub has_errors: bool,
}

/// Crosses the Binder curves of the inputs. The sizes in `options` also name, in order, those of
/// columns or inputs that do not say.
pub fn crossing(
    inputs: &[Input],
    wanted: &CrossingColumns,
    options: &CrossingOptions,
    account: &mut Account,
) -> Result<CrossedCurves> {
    let own_sizes = sizes_of(inputs, &options.sizes);
    let (mut points, mut columns) = (BinderPoints::default(), Vec::new());
    for (number, input) in inputs.iter().enumerate() {
        let mut input = input.clone();
        input.options.sizes_as_names = true;
        let mut reader = input.reader()?;
        let mut finder = Finder {
            input: &input,
            reader: &mut reader,
            wanted,
            sizes: &options.sizes,
            account,
        };
        let curves = finder.find(own_sizes.as_ref().map(|sizes| sizes[number]))?;
        points.read(&input, reader, &curves, options, account)?;
        columns.extend(curves);
    }
    if points.lacks_some_errors() {
        account
            .diagnostics
            .push(codes::ERRORS_INCOMPLETE.says(text![
                "only some sizes have errors, so none of them are used; choose the column with ",
                Setting::named("error"),
            ]));
    }
    let table = points.table();
    (options.check(&table)).map_err(|why| fault_of(inputs, why))?;
    let report = cross_sizes(&table, options).map_err(|why| fault_of(inputs, why.to_string()))?;
    Ok(CrossedCurves {
        report,
        columns,
        has_errors: table.error.is_some(),
    })
}

/// The size of each of several inputs, for those that do not give it inside.
fn sizes_of(inputs: &[Input], listed: &[f64]) -> Option<Vec<f64>> {
    let names = Vec::from_iter(inputs.iter().map(|input| input.name().to_owned()));
    let are_listed = inputs.len() > 1 && listed.len() == inputs.len();
    let agree = |sizes: &Vec<f64>| !are_listed || listed.iter().all(|size| sizes.contains(size));
    let from_names = sizes::of_files(&names).filter(agree);
    from_names.or_else(|| are_listed.then(|| listed.to_vec()))
}
