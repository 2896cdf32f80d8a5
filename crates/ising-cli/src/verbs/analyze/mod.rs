//! `ising analyze`: the mean, τ and Binder cumulant of a user's time series.

mod figure;

use std::path::PathBuf;

use ising_data::Account;
use ising_data::measurements::{self, SeriesColumns};
use ising_data::reader::Column;
use ising_diagnostics::Diagnosed;
use ising_pipeline::Result;
use ising_stats::{AnalyzeOptions, Estimate, SeriesReport};

use super::user_file::UserFiles;
use crate::{args, output, spelling};

/// Find the mean, autocorrelation time and Binder cumulant of your own time series
///
/// τ = 1/2 + ΣΓ(t) is in rows, so independent values have τ = 1/2, and n rows are worth n/(2τ)
/// independent ones. U = 1 − ⟨x⁴⟩/(3⟨x²⟩²). Errors are one standard deviation, and allow for the
/// correlations. Several files, or the chains of one, are pooled as independent runs.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising analyze run.dat --column M --abs --skip 1e4
  ising analyze run.csv --column 3 --plot run.pdf
  ising analyze seed1.npy seed2.npy --json
  ising analyze runs.csv.gz --column m --chains seed --where T=2.27")]
pub(crate) struct Analyze {
    /// The column, by name or by number from 1 [default: the only column of numbers]
    #[arg(long, short, value_name = "C")]
    column: Option<String>,
    /// A column whose values tell independent runs apart, such as the seed
    #[arg(long, value_name = "C")]
    chains: Option<String>,
    /// Leave out the first N values of each run, as burn-in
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
    input: UserFiles,
}

impl Analyze {
    pub fn execute(self) -> Result<()> {
        let plot = self.input.plot_file(self.plot.as_deref())?;
        let wanted = SeriesColumns {
            column: self.column.clone(),
            chains: self.chains.clone(),
        };
        let mut options = AnalyzeOptions::default();
        (options.skip, options.abs) = (self.skip, self.abs);
        let mut account = Account::default();
        let found = measurements::analyze(&self.input.inputs(), &wanted, &options, &mut account);
        output::account(&account);
        let (mut report, column) = found?;
        output::diagnose(&report.diagnostics);
        report.spell(&account.diagnostics, spelling::option);
        if self.json {
            output::json_with(&report, &account)?;
        } else {
            self.print(&column, &report)?;
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&figure::draw(&column.title(), &report, options))
        })
    }

    fn print(&self, column: &Column, report: &SeriesReport) -> Result<()> {
        const LISTED_RUNS: usize = 32;
        let absolute = if self.abs { "absolute " } else { "" };
        let mut title = format!("{} {absolute}values of {column}", report.rows);
        let runs = report.runs.len();
        if runs > 1 {
            title += &format!(" in {runs} runs");
        }
        if self.skip > 0 {
            let each = if runs > 1 { " of each" } else { "" };
            title += &format!(", after the first {}{each}", self.skip);
        }
        output::line(title)?;
        let text =
            |estimate: Option<Estimate>| estimate.map_or("undefined".to_owned(), |x| x.to_string());
        for (label, estimate) in report.estimates() {
            output::line(format!("{label:<20}{}", text(estimate)))?;
        }
        for run in report
            .runs
            .iter()
            .filter(|_| (2..=LISTED_RUNS).contains(&runs))
        {
            output::line(format!(
                "  {}: mean {} from {} values",
                run.name,
                text(run.mean),
                run.rows
            ))?;
        }
        Ok(())
    }
}
