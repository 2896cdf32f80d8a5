//! `ising crossing`: where the Binder curves in a user's table cross.

use std::path::PathBuf;

use ising_data::Account;
use ising_data::measurements::{self, CrossedCurves, CrossingColumns, CurveColumns, SizeSource};
use ising_diagnostics::Diagnosed;
use ising_figures::{Axis, Figure, Layer, Plot};
use ising_pipeline::Result;
use ising_stats::{CrossingOptions, CrossingReport, SizePair};

use super::user_file::UserFiles;
use crate::{args, output, spelling};

/// Find where the Binder cumulants of your own table cross
///
/// The table has U against a coupling or temperature. The sizes stand in a column, in the names of
/// the columns (U_16, U_32), in comments above blocks of rows (# L = 16), or in the names of several
/// files. Errors that are missing, or smaller than the scatter of the points, are taken from that
/// scatter. Each size is crossed with the next, and the result is the crossing of the two largest.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising crossing binder.dat
  ising crossing L16.dat L32.dat L64.dat
  ising crossing binder.csv --size L --x T --binder g --error dg --sizes 32,64 --plot binder.pdf")]
pub(crate) struct Crossing {
    /// The column of sizes, by name or by number from 1
    #[arg(long, value_name = "C")]
    size: Option<String>,
    /// The column of couplings or temperatures
    #[arg(long, short, value_name = "C")]
    x: Option<String>,
    /// The column of Binder cumulants
    #[arg(long, visible_alias = "y", value_name = "C")]
    binder: Option<String>,
    /// The column of their errors
    #[arg(long, value_name = "C")]
    error: Option<String>,
    /// Use only these sizes, or name in order those of columns or files that do not say [default: all]
    #[arg(long, value_name = "L,L,…", value_delimiter = ',', value_parser = args::number)]
    sizes: Vec<f64>,
    /// Draw the curves into an .svg, .pdf or .png file
    #[arg(long, value_name = "IMAGE")]
    plot: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: UserFiles,
}

impl Crossing {
    pub fn execute(self) -> Result<()> {
        let plot = self.input.plot_file(self.plot.as_deref())?;
        let mut options = CrossingOptions::default();
        options.sizes.clone_from(&self.sizes);
        let wanted = CrossingColumns {
            size: self.size,
            x: self.x,
            binder: self.binder,
            error: self.error,
        };
        let mut account = Account::default();
        let found = measurements::crossing(&self.input.inputs(), &wanted, &options, &mut account);
        output::account(&account);
        let CrossedCurves {
            mut report,
            columns,
            has_errors,
        } = found?;
        output::diagnose(&report.diagnostics);
        report.spell(&account.diagnostics, spelling::option);
        if self.json {
            output::json_with(&report, &account)?;
        } else {
            let mut lines: Vec<String> = columns.iter().map(ToString::to_string).collect();
            lines.dedup();
            lines.push(format!("{:<14}{:<26}U", "sizes", "crossing"));
            lines.extend(report.pairs.iter().map(row));
            output::line(lines.join("\n"))?;
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&figure(&columns[0], &report, has_errors))
        })
    }
}

fn row(pair: &SizePair) -> String {
    let sizes = format!("{}, {}", pair.sizes[0], pair.sizes[1]);
    match pair.crossing.zip(pair.binder) {
        Some((x, binder)) => format!("{sizes:<13} {x:<25} {binder}"),
        None => format!("{sizes:<13} undefined"),
    }
}

fn figure(columns: &CurveColumns, report: &CrossingReport, has_errors: bool) -> Figure {
    let (size_name, binder_name) = match &columns.size {
        SizeSource::In(size) => (size.name.as_deref(), columns.binder.title()),
        SizeSource::Is(_) => (None, "U".to_owned()),
    };
    let size_name = size_name.unwrap_or("size");
    let layers = (report.curves.iter().enumerate()).flat_map(|(series, (size, curve))| {
        let points = curve.points().iter().map(|point| {
            let error = has_errors.then_some(point.binder.error);
            (point.x, point.binder.value, error)
        });
        let line = Layer::curve(points.clone().map(|(x, binder, _)| (x, binder))).faint();
        let markers = Layer::points(points).label(format!("{size_name} = {size}"));
        [line.series(series), markers.series(series)]
    });
    let mark = (report.largest.crossing).map(|x| Layer::vertical(x.value).label(x.to_string()));
    let plot = Plot::new(Axis::linear(columns.x.title()), Axis::linear(binder_name));
    Figure::new(plot.layers(layers).layers(mark))
}
