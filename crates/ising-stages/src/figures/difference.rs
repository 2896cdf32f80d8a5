//! Figure 10: how far the sequential critical points lie from their approximation.

use ising_core::Dynamics;
use ising_figures::{Figure, Label, Plot};
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::critical_lines;
use super::datum::Datum;
use super::page::{Page, Style, linear};
use crate::tables::{CriticalPoint, Drawn};

const CAPTION: &str = "The measured critical coupling of sequential dynamics minus the root of \
    $J_1(J, K) = J_c(0)$. Filled markers carry their statistical error.";

/// Draws the measured sequential J_c minus the root of J₁(J, K) = J_c(0).
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DifferenceFigure {
    /// Only its sequential rows are drawn.
    points: Input<CriticalPoint>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for DifferenceFigure {
    const KIND: &'static str = "DifferenceFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut points = cx.rows(&self.points)?;
        points.retain(|point| point.dynamics == Dynamics::Sequential);

        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let measured = page.points("as measured".into(), points.iter().filter_map(difference));
        let corrected = page.points(
            "finite-size shift removed".into(),
            points.iter().filter_map(at_infinite_size),
        );
        if corrected.is_some() {
            page.remark(
                "Open markers are extrapolated to infinite size, and are drawn a little to the \
                 right of their $K$.",
            );
            let is_ours = |p: &CriticalPoint| matches!(&*p.method, "crossing" | "universal-binder");
            if points.iter().all(is_ours) {
                page.remark("The extrapolation assumes the Ising value of the Binder cumulant.");
            }
        }
        let plot = Plot::new(
            linear("$K$"),
            linear(r"$ΔJ_c = J_c - J_c^{\mathrm{approx}}$"),
        )
        .layer(page.horizontal(Label::default(), 0.0))
        .layers(measured.map(|layer| layer.series(0)))
        .layers(corrected.map(|layer| layer.series(1).faint().nudged()));
        critical_lines::note_finite_size(&mut page, &points);
        page.publish(cx, Figure::new(plot))
    }
}

fn difference(point: &CriticalPoint) -> Option<Datum> {
    let mut datum = critical_lines::datum(point)?;
    datum.y -= CriticalLine::SequentialApproximation.j_c(point.k)?;
    Some(datum)
}

fn at_infinite_size(point: &CriticalPoint) -> Option<Datum> {
    let measured = difference(point)?;
    Some(Datum {
        y: measured.y + point.j_c_infinite? - point.j_c?,
        error: point.j_c_infinite_error,
        warning: None,
        ..measured
    })
}
