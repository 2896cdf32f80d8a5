//! Figure 1: the critical lines of both dynamics.

use ising_core::Dynamics;
use ising_figures::Figure;
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::critical_lines::{self, series};
use super::fitted::Fitted;
use super::page::{Page, Style};
use crate::tables::{CriticalPoint, Drawn, FitParameter, TheoryPoint};

const CAPTION: &str = "The critical coupling $J_c$ against the self-interaction $K$. Each dynamics \
    orders above its line.";

const ON_THE_CURVE: &str = "The curve for sequential dynamics is not a fit: it is where the \
    dynamical coupling $J_1$ reaches the critical coupling of the Ising model.";

/// Draws J_c(K) for both dynamics, with the sequential approximation and the parallel fit.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PhaseDiagramFigure {
    /// The measured points.
    points: Input<CriticalPoint>,
    /// A fit to the parallel points.
    fit: Option<Input<FitParameter>>,
    /// Holds the sequential approximation.
    lines: Option<Input<TheoryPoint>>,
    /// Points that are free of sampling error, to draw beside the measured ones.
    transfer_matrix: Option<Input<CriticalPoint>>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for PhaseDiagramFigure {
    const KIND: &'static str = "PhaseDiagramFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let points = cx.rows(&self.points)?;
        let mut plot =
            critical_lines::plot(&mut page, &points).layers(critical_lines::phases(&points));
        if let Some(exact) = &self.transfer_matrix {
            let exact = cx.rows(exact)?;
            let layer = page.points(
                "transfer matrix".into(),
                exact.iter().filter_map(critical_lines::datum),
            );
            plot =
                plot.layers(layer.map(|layer| layer.series(series(Dynamics::Parallel)).ringed()));
        }
        if let Some(lines) = &self.lines {
            let line = CriticalLine::SequentialApproximation;
            let layer =
                critical_lines::theory(&mut page, "$J_1(J, K) = J_c(0)$", line, &cx.rows(lines)?);
            if layer.is_some() && self.caption.is_none() {
                page.remark(ON_THE_CURVE);
            }
            plot = plot.layers(layer.map(|layer| layer.series(series(Dynamics::Sequential))));
        }
        for fit in Fitted::read_optional(cx, &self.fit)? {
            // In the legend they would leave no room for the names of the phases.
            let values = fit.values_of(&mut page, &[], |_| true);
            if !values.is_empty() {
                page.remark(format!("The fit to the parallel points has {values}."));
            }
            let label = fit.formula("K", &[]);
            plot = plot.layer(page.fit(label, &fit).series(series(Dynamics::Parallel)));
        }
        critical_lines::note_finite_size(&mut page, &points);
        page.publish(cx, Figure::new(plot))
    }
}
