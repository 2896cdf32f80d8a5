//! `ising crossing`: where the Binder curves in a user's table cross.

mod columns;

use std::path::PathBuf;

use ising_figures::{Axis, Figure, Layer, Plot};
use ising_pipeline::Result;
use ising_pipeline::reader::Column;
use ising_stats::{BinderCurve, BinderPoint, Estimate, Smoothing, Undefined};
use serde_json::{Value, json};

use super::user_file::{self, UserFile};
use crate::{args, output};

const MAX_SIZES: usize = 50;

/// Find where the Binder cumulants of your own table cross
///
/// The table has a row for each size and coupling (or temperature), with U and its error. Columns
/// are found by their usual names, or else taken in that order from a table of four. Each size is
/// crossed with the next, and the result is the crossing of the two largest.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising crossing binder.dat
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
    /// Use only these sizes [default: all]
    #[arg(long, value_name = "L,L,…", value_delimiter = ',', value_parser = args::number)]
    sizes: Vec<f64>,
    /// Draw the curves into an .svg, .pdf or .png file
    #[arg(long, value_name = "IMAGE")]
    plot: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: UserFile,
}

/// The crossing of two sizes, or why there is none.
struct Pair {
    sizes: [f64; 2],
    crossing: Result<ising_stats::Crossing, Undefined>,
}

impl Crossing {
    pub fn execute(self) -> Result<()> {
        let plot = self.input.plot_file(self.plot.as_deref())?;
        let mut reader = self.input.open()?;
        let columns = columns::find(
            &mut reader,
            [&self.size, &self.x, &self.binder, &self.error],
        )?;
        let data = user_file::read(reader, &columns)?;
        self.input.check_errors(
            &data,
            &columns[3],
            data.numbers[3].iter().copied().enumerate(),
        )?;
        let mut warnings = Vec::new();
        let curves = self.curves(&data.numbers, &columns[0], &mut warnings)?;
        let pairs: Vec<Pair> = curves
            .array_windows()
            .map(|[small, large]| Pair {
                sizes: [small.0, large.0],
                crossing: ising_stats::crossing(&small.1, &large.1, Smoothing::default()),
            })
            .collect();
        let largest = &pairs[pairs.len() - 1];

        warnings.extend(pairs.iter().flat_map(Pair::warnings));
        warnings.iter().for_each(output::warn);
        if self.json {
            let mut result = largest.json();
            result["pairs"] = pairs.iter().map(Pair::json).collect();
            result["warnings"] = json!(warnings);
            output::json(&result)?;
        } else {
            output::line(format!(
                "size: {}, x: {}, U: {}, error: {}",
                columns[0], columns[1], columns[2], columns[3]
            ))?;
            output::line(format!("{:<14}{:<26}U", "sizes", "crossing"))?;
            pairs.iter().try_for_each(|pair| output::line(pair.row()))?;
        }
        plot.map_or(Ok(()), |plot| {
            plot.save(&figure(&columns, &curves, largest))
        })
    }

    /// The curve of each size that is used, from the smallest. There are at least two.
    fn curves(
        &self,
        table: &[Vec<f64>],
        size_column: &Column,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<(f64, BinderCurve)>> {
        let mut sizes = if self.sizes.is_empty() {
            table[0].clone()
        } else {
            self.sizes.clone()
        };
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        if !(2..=MAX_SIZES).contains(&sizes.len()) {
            let source = if self.sizes.is_empty() {
                format!("{size_column} (--size)")
            } else {
                "--sizes".to_owned()
            };
            return Err(self.input.error(format!(
                "a crossing needs 2 to {MAX_SIZES} different sizes, but {source} has {}",
                sizes.len()
            )));
        }
        let mut curves = Vec::new();
        for size in sizes {
            let rows = (0..table[0].len()).filter(|&row| table[0][row] == size);
            let points: Vec<_> = rows
                .map(|row| {
                    BinderPoint::new(table[1][row], Estimate::new(table[2][row], table[3][row]))
                })
                .collect();
            if points.is_empty() {
                return Err(self.input.error(format!(
                    "--sizes names {size}, which is not in {size_column}"
                )));
            }
            let curve =
                BinderCurve::new(points.iter().copied()).map_err(|why| self.input.error(why))?;
            if curve.points().len() < points.len() {
                warnings.push(format!(
                    "size {size}: rows with the same x were averaged, as independent runs of one model"
                ));
            }
            curves.push((size, curve));
        }
        Ok(curves)
    }
}

impl Pair {
    fn warnings(&self) -> Vec<String> {
        let [small, large] = self.sizes;
        let reasons = match &self.crossing {
            Ok(crossing) => crossing.warnings.iter().map(ToString::to_string).collect(),
            Err(why) => vec![why.to_string()],
        };
        reasons
            .iter()
            .map(|why| format!("sizes {small} and {large}: {why}"))
            .collect()
    }

    fn json(&self) -> Value {
        let crossing = self.crossing.as_ref().ok();
        json!({ "sizes": self.sizes, "crossing": crossing.map(|found| found.x), "binder": crossing.map(|found| found.binder) })
    }

    fn row(&self) -> String {
        let sizes = format!("{}, {}", self.sizes[0], self.sizes[1]);
        match &self.crossing {
            Ok(found) => format!("{sizes:<13} {:<25} {}", found.x, found.binder),
            Err(_) => format!("{sizes:<13} undefined"),
        }
    }
}

fn figure(columns: &[Column], curves: &[(f64, BinderCurve)], largest: &Pair) -> Figure {
    let axis = |role: usize| Axis::linear(user_file::axis_name(&columns[role]));
    let size_name = columns[0].name.as_deref().unwrap_or("size");
    let layers = curves
        .iter()
        .enumerate()
        .flat_map(|(series, (size, curve))| {
            let points = curve
                .points()
                .iter()
                .map(|point| (point.x, point.binder.value, point.binder.error));
            let line = Layer::curve(points.clone().map(|(x, binder, _)| (x, binder))).faint();
            [
                line.series(series),
                Layer::points(points)
                    .series(series)
                    .label(format!("{size_name} = {size}")),
            ]
        });
    let mark = largest
        .crossing
        .iter()
        .map(|found| Layer::vertical(found.x.value).label(found.x.to_string()));
    Figure::new(Plot::new(axis(1), axis(2)).layers(layers).layers(mark))
}
