//! `ising fit`: one of the named forms, fitted to a user's table.

mod columns;
mod figure;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use ising_data::reader::{Column, Reader};
use ising_fit::{FitOptions, FitReport, Form, fit_points};
use ising_pipeline::{BadInput, Error, Result};

use super::user_file::{self, Labels, UserFile};
use crate::{args, output};

/// Fit a power law, a polynomial or one of the paper's forms to your own table
///
/// Starting values are found from the data. With --error, points are weighted and the parameters'
/// errors follow from that column alone. Without it they are scaled by the residuals. A table of x
/// and y, or of x, y and its error, needs no options for its columns.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising fit times.csv --model power-law --x L --y tau --error dtau --plot times.pdf
  ising fit times.csv --model fixed-power --x 1 --y 2 --error 3 --fix exponent=2.1665 --x-min 20
  ising fit times.csv --model power-law --where K=0.5 --relative
  ising fit energy.dat --model polynomial --degree 3 --json")]
pub(crate) struct Fit {
    /// The form to fit
    #[arg(long, short, value_parser = models())]
    model: String,
    /// The degree of a polynomial [default: 2]
    #[arg(long, value_name = "N", value_parser = degree)]
    degree: Option<u8>,
    /// The column of x, by name or by number from 1 [default: the first of a table of two or three]
    #[arg(long, short, value_name = "C")]
    x: Option<String>,
    /// The column of y [default: the second of a table of two or three]
    #[arg(long, short, value_name = "C")]
    y: Option<String>,
    /// The column of the errors of y, as one standard deviation
    #[arg(long, short, value_name = "C")]
    error: Option<String>,
    /// Take the errors to be in proportion to y, and their size from the residuals
    #[arg(long, conflicts_with = "error")]
    relative: bool,
    /// Hold a parameter at a value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = assignment)]
    fix: Vec<(String, f64)>,
    /// Leave out points with a smaller x
    #[arg(long, value_name = "X", value_parser = args::number)]
    x_min: Option<f64>,
    /// Leave out points with a larger x
    #[arg(long, value_name = "X", value_parser = args::number)]
    x_max: Option<f64>,
    /// Draw the points, the curve and the residuals into an .svg, .pdf or .png file
    #[arg(long, value_name = "IMAGE")]
    plot: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: UserFile,
}

impl Fit {
    pub fn execute(self) -> Result<()> {
        let mut options = FitOptions::new(&self.model, self.degree).bad_input()?;
        options.fix.clone_from(&self.fix);
        (options.x_min, options.x_max) = (self.x_min, self.x_max);
        options.relative = self.relative;
        options.fixed_values().bad_input()?;
        let plot = self.input.plot_file(self.plot.as_deref())?;
        let mut reader = self.input.open()?;
        let columns = columns::find(&self, &mut reader)?;
        let report = self.fit(reader, &columns, &options)?;

        user_file::tell(&report.notes);
        report.warnings.iter().for_each(output::warn);
        if self.json {
            output::json(&report)?;
        } else {
            output::line(format!("y = {}", options.form.formula()))?;
            let roles = ["x", "y", "error"].iter().zip(&columns);
            let roles: Vec<String> = roles
                .map(|(role, column)| format!("{role}: {column}"))
                .collect();
            output::line(format!("{} points; {}", report.points, roles.join(", ")))?;
            for parameter in &report.fit.parameters {
                output::line(format!(
                    "{:<20}{}",
                    parameter.name,
                    figure::rounded(parameter)
                ))?;
            }
            output::line(figure::quality(&report, &options))?;
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&figure::draw(&report, &options, &columns)?)
        })
    }

    /// Reads the points and fits them. Whatever is wrong with one is told at its place in the file.
    fn fit(&self, reader: Reader, columns: &[Column], options: &FitOptions) -> Result<FitReport> {
        let labels = Labels::among_unused(&reader, columns);
        let requests = columns.iter().map(Column::numbers_where_used);
        let table = user_file::read(reader, requests.chain(labels.requests()))?;
        let (x, y) = (&table.numbers[0], &table.numbers[1]);
        let errors = (columns.len() > 2).then(|| &table.numbers[2][..]);
        let mut report = match fit_points(x, y, errors, options) {
            Ok(report) => report,
            Err(
                why @ ising_fit::Error::Point {
                    index,
                    column,
                    value,
                    requirement,
                },
            ) => {
                table.check(column, index)?;
                let cause = format!(
                    "{} holds {value}, but {requirement}{}",
                    columns[column],
                    why.advice().spelled(crate::spelling::option)
                );
                return Err(self.input.error_at(table.place(index), cause));
            }
            Err(why @ (ising_fit::Error::Invalid(_) | ising_fit::Error::TooFewPoints { .. })) => {
                return Err(self.input.error(why));
            }
            Err(why) => {
                return Err(Error::failed(format!(
                    "{why}; try to hold a parameter with --fix"
                )));
            }
        };
        ising_diagnostics::Diagnosed::spell(
            &mut report,
            &Default::default(),
            crate::spelling::option,
        );
        let rows: Vec<usize> = (0..table.rows)
            .filter(|&row| options.includes(x[row]))
            .collect();
        report
            .warnings
            .splice(..0, labels.warning(&table, &rows, x));
        Ok(report)
    }
}

fn models() -> PossibleValuesParser {
    let formula = |name| FitOptions::new(name, None).map_or(name, |options| options.form.formula());
    let model = |&name: &&'static str| PossibleValue::new(name).help(formula(name));
    Form::NAMES.iter().map(model).into()
}

fn degree(text: &str) -> Result<u8, String> {
    let most = FitOptions::MAX_DEGREE;
    let degree = args::count(text).ok().filter(|&degree| degree <= most);
    degree.ok_or_else(|| format!("expected a whole number from 0 to {most}"))
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected NAME=VALUE, such as exponent=2.16")?;
    Ok((name.trim().to_owned(), args::number(value)?))
}
