//! `ising fit`: one of the named forms, fitted to a user's table.

mod figure;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use ising_fit::{Data, FittedParameter, Form};
use ising_pipeline::reader::{Column, Reader};
use ising_pipeline::{BadInput, Error, Result};
use ising_stats::Estimate;
use serde_json::{Value, json};

use super::user_file::{self, UserFile};
use crate::{args, output};

const MAX_POINTS: usize = 1_000_000;
const MAX_DEGREE: u8 = 20;

/// Fit a power law, a polynomial or one of the paper's forms to your own table
///
/// Starting values are found from the data. With --error, points are weighted and the parameters'
/// errors follow from that column alone. Without it they are scaled by the residuals.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising fit times.csv --model power-law --x L --y tau --error dtau --plot times.pdf
  ising fit times.csv --model fixed-power --x 1 --y 2 --error 3 --fix exponent=2.1665 --x-min 20
  ising fit energy.dat --model polynomial --degree 3 --json")]
pub(crate) struct Fit {
    /// The form to fit
    #[arg(long, short, value_parser = models())]
    model: String,
    /// The degree of a polynomial [default: 2]
    #[arg(long, value_name = "N", value_parser = degree)]
    degree: Option<u8>,
    /// The column of x, by name or by number from 1 [default: the first of a table of two]
    #[arg(long, short, value_name = "C")]
    x: Option<String>,
    /// The column of y [default: the second of a table of two]
    #[arg(long, short, value_name = "C")]
    y: Option<String>,
    /// The column of the errors of y, as one standard deviation
    #[arg(long, short, value_name = "C")]
    error: Option<String>,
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
        let degree = self
            .degree
            .or((self.model == Form::Polynomial(0).name()).then_some(2));
        let form = Form::from_name(&self.model, degree).bad_input()?;
        let fixed: Vec<(&str, f64)> = self
            .fix
            .iter()
            .map(|(name, value)| (name.as_str(), *value))
            .collect();
        form.fixed_values(&fixed).bad_input()?;
        let plot = self.input.plot_file(self.plot.as_deref())?;
        let mut reader = self.input.open()?;
        let columns = self.columns(&mut reader)?;
        let data = self.points(reader, &columns, form)?;
        let fit = form.fit(&data, &fixed).map_err(|why| match why {
            ising_fit::Error::Invalid(_) | ising_fit::Error::TooFewPoints { .. } => {
                self.input.error(why)
            }
            _ => Error::failed(format!("{why}; try to hold a parameter with --fix")),
        })?;

        let warnings: Vec<String> = fit.warnings.iter().map(ToString::to_string).collect();
        warnings.iter().for_each(output::warn);
        if self.json {
            let estimates = fit
                .parameters
                .iter()
                .map(|p| (p.name.as_str(), estimate(p)));
            output::json(&json!({
                "model": form.name(),
                "parameters": estimates.collect::<Value>(),
                "order": form.parameter_names(),
                "covariance": fit.covariance,
                "chi2": fit.chi2,
                "dof": fit.dof,
                "points": data.x().len(),
                "warnings": warnings,
            }))?;
        } else {
            output::line(format!("y = {}", formula(form.name())))?;
            output::line(format!(
                "{} points; x: {}, y: {}",
                data.x().len(),
                columns[0],
                columns[1]
            ))?;
            for parameter in &fit.parameters {
                output::line(format!("{:<20}{}", parameter.name, rounded(parameter)))?;
            }
            output::line(quality(&fit, &data))?;
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&figure::draw(form, &fit, &data, &columns)?)
        })
    }

    /// The columns of x, y and, if there is one, the error.
    fn columns(&self, reader: &mut Reader) -> Result<Vec<Column>> {
        let mut given = user_file::chosen(reader, &[&self.x, &self.y, &self.error])?;
        let needed = given[..2].iter().filter(|column| column.is_none()).count();
        if needed > 0 {
            let spare = user_file::spare(reader.numeric_columns(), &given);
            if spare.len() != needed {
                let demand = "choose the columns with --x, --y and, if there is one, --error";
                return Err(reader.choice_needed(demand)).bad_input();
            }
            user_file::fill_in(&mut given, spare);
        }
        let columns: Vec<Column> = given.into_iter().flatten().collect();
        user_file::check_distinct(["--x", "--y", "--error"].into_iter().zip(&columns))?;
        Ok(columns)
    }

    /// The points within the range of x.
    fn points(&self, reader: Reader, columns: &[Column], form: Form) -> Result<Data> {
        let table = user_file::read(reader, columns)?;
        let range = self.x_min.unwrap_or(f64::MIN)..=self.x_max.unwrap_or(f64::MAX);
        let x = &table.numbers[0];
        let rows: Vec<usize> = (0..table.rows)
            .filter(|&row| range.contains(&x[row]))
            .collect();
        if rows.len() > MAX_POINTS {
            return Err(self.input.error(format!(
                "{} points are more than the limit of {MAX_POINTS} for a fit",
                rows.len()
            )));
        }
        if rows.len() < table.rows {
            output::note(format!(
                "note: {} of {} points lie outside the range of x",
                table.rows - rows.len(),
                table.rows
            ));
        }
        if let Some(&row) = rows.iter().find(|&&row| x[row] < 0.0 && is_power(form)) {
            let cause = format!(
                "{} holds {}, but a power law needs x of 0 or more; see --x-min",
                columns[0], x[row]
            );
            return Err(self.input.error_at(table.place(row), cause));
        }
        let kept = |column: &[f64]| rows.iter().map(|&row| column[row]).collect();
        let data = Data::new(kept(x), kept(&table.numbers[1])).bad_input()?;
        let Some(errors) = table.numbers.get(2) else {
            return Ok(data);
        };
        self.input.check_errors(
            &table,
            &columns[2],
            rows.iter().map(|&row| (row, errors[row])),
        )?;
        data.with_errors(kept(errors)).bad_input()
    }
}

fn models() -> PossibleValuesParser {
    Form::NAMES
        .iter()
        .map(|&name| PossibleValue::new(name).help(formula(name)))
        .into()
}

fn formula(model: &str) -> &str {
    match model {
        "power-law" => "amplitude·x^exponent",
        "fixed-power" => {
            "amplitude·x^exponent + offset, with the exponent held (at 2.16 unless --fix gives it)"
        }
        "corrected-power-law" => "amplitude·x^exponent·(1 + correction·x^correction_exponent)",
        "activated" => "a·(1 + b·e^(2x))",
        "two-tanh" => "J_c(0)·(1 − tanh(a|x|)/2) − d·|x|^c·(1 − tanh(b|x|))",
        "line" => "intercept + slope·x",
        "polynomial" => "c0 + c1·x + c2·x² + …",
        other => other,
    }
}

fn degree(text: &str) -> Result<u8, String> {
    let degree = args::count(text)
        .ok()
        .filter(|&degree| degree <= MAX_DEGREE);
    degree.ok_or_else(|| format!("expected a whole number from 0 to {MAX_DEGREE}"))
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected NAME=VALUE, such as exponent=2.16")?;
    Ok((name.trim().to_owned(), args::number(value)?))
}

fn is_power(form: Form) -> bool {
    matches!(
        form,
        Form::PowerLaw | Form::FixedPower | Form::CorrectedPowerLaw
    )
}

/// `null` where the data do not determine the parameter.
fn estimate(parameter: &FittedParameter) -> Value {
    let is_defined = parameter.value.is_finite() && parameter.error.is_finite();
    json!(is_defined.then(|| Estimate::new(parameter.value, parameter.error)))
}

fn rounded(parameter: &FittedParameter) -> String {
    if parameter.fixed {
        format!("{} (fixed)", parameter.value)
    } else {
        Estimate::new(parameter.value, parameter.error).to_string()
    }
}

/// χ²/dof, or the scatter of the residuals where there are no errors to compare it with.
fn quality(fit: &ising_fit::Fit, data: &Data) -> String {
    let (chi2, dof) = (fit.chi2, fit.dof);
    let reduced = chi2 / dof as f64;
    match data.errors() {
        None => format!(
            "χ²/dof = {chi2:.3e}/{dof} = {reduced:.3e} with equal weights; the errors are scaled by the residuals"
        ),
        Some(_) if dof == 0 => "no degree of freedom is left, so χ² says nothing".to_owned(),
        Some(_) => format!("χ²/dof = {chi2:.2}/{dof} = {reduced:.2}"),
    }
}
