//! `ising analyze`: the mean, τ and Binder cumulant of a user's time series.

use std::path::PathBuf;

use ising_figures::{Axis, Figure, Label, Layer, Plot};
use ising_pipeline::{BadInput, Result};
use ising_stats::{Estimate, SeriesAnalysis, Undefined, Warning, autocorrelation_function};
use serde_json::json;

use super::user_file::{self, UserFile};
use crate::{args, output};

/// Find the mean, autocorrelation time and Binder cumulant of your own time series
///
/// τ = 1/2 + ΣΓ(t) is in rows, so independent values have τ = 1/2, and n rows are worth n/(2τ)
/// independent ones. U = 1 − ⟨x⁴⟩/(3⟨x²⟩²). Errors are one standard deviation, and allow for the
/// correlations.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising analyze run.dat --column M --abs --skip 1e4
  ising analyze run.csv --column 3 --plot run.pdf
  zcat run.dat.gz | ising analyze - --json")]
pub(crate) struct Analyze {
    /// The column, by name or by number from 1 [default: the only column of numbers]
    #[arg(long, short, value_name = "C")]
    column: Option<String>,
    /// Leave out the first N values, as burn-in
    #[arg(long, value_name = "N", default_value = "0", value_parser = args::count::<usize>)]
    skip: usize,
    /// Analyse the absolute value
    #[arg(long)]
    abs: bool,
    /// Draw the series and its autocorrelation into an .svg, .pdf or .png file
    #[arg(long, value_name = "IMAGE")]
    plot: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: UserFile,
}

impl Analyze {
    pub fn execute(self) -> Result<()> {
        let plot = self.input.plot_file(self.plot.as_deref())?;
        let mut reader = self.input.open()?;
        let column = match &self.column {
            Some(wanted) => reader.column(wanted),
            None => reader.only_column("--column"),
        };
        let column = column.bad_input()?;
        let mut values = user_file::read(reader, std::slice::from_ref(&column))?
            .numbers
            .remove(0);
        if self.skip > 0 && self.skip >= values.len() {
            let rows = values.len();
            return Err(self.input.error(format!(
                "--skip {} leaves none of its {rows} values",
                self.skip
            )));
        }
        let series = &mut values[self.skip..];
        if self.abs {
            series.iter_mut().for_each(|value| *value = value.abs());
        }
        let analysis = ising_stats::analyze(series).map_err(|why| self.input.error(why))?;

        let warnings = self.warnings(&analysis);
        warnings.iter().for_each(output::warn);
        if self.json {
            let results =
                results(&analysis).map(|(key, _, result)| (key.to_owned(), json!(result.ok())));
            let mut object = serde_json::Map::from_iter(results);
            object.insert("rows".to_owned(), json!(series.len()));
            object.insert(
                "suggested_skip".to_owned(),
                json!(self.suggested_skip(&analysis)),
            );
            object.insert("warnings".to_owned(), json!(warnings));
            output::json(&object)?;
        } else {
            let absolute = if self.abs { "absolute " } else { "" };
            let skipped = if self.skip > 0 {
                format!(", after the first {}", self.skip)
            } else {
                String::new()
            };
            output::line(format!(
                "{} {absolute}values of {column}{skipped}",
                series.len()
            ))?;
            for (_, label, result) in results(&analysis) {
                let value = result.map_or("undefined".to_owned(), Estimate::to_string);
                output::line(format!("{label:<20}{value}"))?;
            }
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&self.figure(&user_file::axis_name(&column), series, &analysis))
        })
    }

    /// The `--skip` that cures a drift. It counts from the top of the file, as the option does.
    fn suggested_skip(&self, analysis: &SeriesAnalysis) -> Option<usize> {
        analysis.warnings.iter().find_map(|warning| match warning {
            Warning::Drift { skip, .. } => skip.map(|more| self.skip + more),
            _ => None,
        })
    }

    /// Why each undefined result is so, and why the others are doubtful.
    fn warnings(&self, analysis: &SeriesAnalysis) -> Vec<String> {
        let results = results(analysis);
        let undefined = results
            .iter()
            .filter_map(|(_, label, result)| Some((*label, result.err()?)));
        let undefined: Vec<_> = undefined.collect();
        let reasons = undefined.chunk_by(|a, b| a.1 == b.1).map(|alike| {
            let labels: Vec<_> = alike.iter().map(|(label, _)| *label).collect();
            format!("no estimate of {}: {}", labels.join(", "), alike[0].1)
        });
        let doubts = analysis.warnings.iter().map(|warning| match *warning {
            Warning::Drift { significance, .. } => {
                let remedy = match self.suggested_skip(analysis) {
                    Some(skip) => format!("try --skip {skip}"),
                    None => "no --skip cures it, so run for longer".to_owned(),
                };
                format!(
                    "{}; {remedy}",
                    Warning::Drift {
                        significance,
                        skip: None
                    }
                )
            }
            _ => warning.to_string(),
        });
        reasons.chain(doubts).collect()
    }

    fn figure(&self, name: &str, series: &[f64], analysis: &SeriesAnalysis) -> Figure {
        let name = if self.abs {
            format!("|{name}|")
        } else {
            name.to_owned()
        };
        let mean = analysis
            .mean
            .iter()
            .map(|mean| Layer::horizontal(mean.value).label(format!("mean {mean}")));
        let trace = Plot::new(Axis::linear("row"), Axis::linear(name))
            .layer(Layer::trace((self.skip + 1) as f64, series))
            .layers(mean);

        let time = analysis.autocorrelation.as_ref().ok();
        let longest = series.len() / 2;
        // Where τ is undefined, the plot should show why: Γ over as many lags as there are.
        let mut lags = time.map_or_else(
            || (0..longest).step_by((longest / 40) | 1).collect(),
            |time| time.plot_lags(),
        );
        lags.retain(|&lag| lag <= longest);
        let axes = Plot::new(
            Axis::linear(Label::markup("lag $t$ (rows)")),
            Axis::linear(Label::markup(r"$\Gamma(t)$")),
        );
        match autocorrelation_function(series, &lags) {
            Err(why) => Figure::new(trace).footnote(format!("No autocorrelation: {why}.")),
            Ok(gamma) => {
                let points = lags
                    .iter()
                    .zip(gamma)
                    .map(|(&lag, gamma)| (lag as f64, gamma.value, gamma.error));
                let label = time.map_or(String::new(), |time| format!("τ = {}", time.tau));
                let window = time.map(|time| Layer::vertical(time.window as f64).label("window"));
                Figure::new(trace).panel(
                    axes.layer(Layer::points(points).label(label))
                        .layer(Layer::horizontal(0.0).faint())
                        .layers(window),
                )
            }
        }
    }
}

/// Each result with its JSON key and its label.
fn results(analysis: &SeriesAnalysis) -> [(&str, &str, Result<&Estimate, &Undefined>); 4] {
    [
        ("mean", "mean", analysis.mean.as_ref()),
        (
            "tau",
            "τ (rows)",
            analysis.autocorrelation.as_ref().map(|time| &time.tau),
        ),
        (
            "effective_samples",
            "effective samples",
            analysis.effective_samples.as_ref(),
        ),
        ("binder", "Binder cumulant", analysis.binder.as_ref()),
    ]
}
