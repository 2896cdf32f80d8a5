//! `ising fit`: one of the named forms, fitted to a user's table.

mod figure;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use ising_data::Account;
use ising_data::measurements::{self, FitColumns};
use ising_diagnostics::Diagnosed;
use ising_fit::{FitOptions, Form};
use ising_pipeline::{BadInput, Result};

use super::user_file::UserFile;
use crate::{args, output, spelling};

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
        let wanted = FitColumns {
            x: self.x,
            y: self.y,
            error: self.error,
        };
        let mut account = Account::default();
        let found = measurements::fit(&self.input.input(), &wanted, &options, &mut account);
        output::account(&account);
        let (mut report, columns) = found?;
        output::diagnose(&report.diagnostics);
        report.spell(&account.diagnostics, spelling::option);
        if self.json {
            output::json_with(&report, &account)?;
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
