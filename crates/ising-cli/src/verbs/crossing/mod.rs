//! `ising crossing`: where the Binder curves in a user's table cross.

mod columns;
mod points;
mod roles;
mod sizes;

use std::path::PathBuf;

use ising_figures::{Axis, Figure, Layer, Plot};
use ising_pipeline::Result;
use ising_stats::{CrossingOptions, CrossingReport, SizePair, cross_sizes};

use super::user_file::{self, UserFile, UserFiles};
use crate::{args, output};
use columns::{Curves, Size};
use points::Points;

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
        let files = self.input.each();
        let own_sizes = self.sizes_of(&files);
        let (mut points, mut found) = (Points::default(), Vec::new());
        for (number, file) in files.iter().enumerate() {
            let mut reader = file.open_with(|options| options.sizes_as_names = true)?;
            let own_size = own_sizes.as_ref().map(|sizes| sizes[number]);
            let curves = columns::find(&self, &mut reader, own_size)?;
            points.read(file, reader, &curves, &options)?;
            found.extend(curves);
        }
        if points.lacks_some_errors() {
            let warning = "only some sizes have errors, so none of them are used; choose the column with --error";
            points.warnings.push(warning.to_owned());
        }
        let table = points.table();
        options
            .check(&table)
            .map_err(|why| self.input.error(why.spelled(crate::spelling::option)))?;
        let mut report = cross_sizes(&table, &options).map_err(|why| self.input.error(why))?;
        ising_diagnostics::Diagnosed::spell(
            &mut report,
            &Default::default(),
            crate::spelling::option,
        );
        report.warnings.splice(..0, points.warnings.clone());

        user_file::tell(&report.notes);
        report.warnings.iter().for_each(output::warn);
        if self.json {
            output::json(&report)?;
        } else {
            let mut lines: Vec<String> = found.iter().map(description).collect();
            lines.dedup();
            lines.push(format!("{:<14}{:<26}U", "sizes", "crossing"));
            lines.extend(report.pairs.iter().map(row));
            output::line(lines.join("\n"))?;
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&figure(&found[0], &report, table.error.is_some()))
        })
    }

    /// The size of each of several files, for those that do not give it inside.
    fn sizes_of(&self, files: &[UserFile]) -> Option<Vec<f64>> {
        let names: Vec<String> = files.iter().map(UserFile::name).collect();
        let are_listed = files.len() > 1 && self.sizes.len() == files.len();
        let agree =
            |sizes: &Vec<f64>| !are_listed || self.sizes.iter().all(|size| sizes.contains(size));
        let from_names = sizes::of_files(&names).filter(agree);
        from_names.or_else(|| are_listed.then(|| self.sizes.clone()))
    }
}

fn description(curves: &Curves) -> String {
    let size = match &curves.size {
        Size::In(column) => column.to_string(),
        Size::Is(size) => size.to_string(),
    };
    let error = (curves.error.as_ref()).map_or("from the scatter".to_owned(), ToString::to_string);
    format!(
        "size: {size}, x: {}, U: {}, error: {error}",
        curves.x, curves.binder
    )
}

fn row(pair: &SizePair) -> String {
    let sizes = format!("{}, {}", pair.sizes[0], pair.sizes[1]);
    match pair.crossing.zip(pair.binder) {
        Some((x, binder)) => format!("{sizes:<13} {x:<25} {binder}"),
        None => format!("{sizes:<13} undefined"),
    }
}

fn figure(columns: &Curves, report: &CrossingReport, has_errors: bool) -> Figure {
    let (size_name, binder_name) = match &columns.size {
        Size::In(size) => (size.name.as_deref(), user_file::axis_name(&columns.binder)),
        Size::Is(_) => (None, "U".to_owned()),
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
    let plot = Plot::new(
        Axis::linear(user_file::axis_name(&columns.x)),
        Axis::linear(binder_name),
    );
    Figure::new(plot.layers(layers).layers(mark))
}
