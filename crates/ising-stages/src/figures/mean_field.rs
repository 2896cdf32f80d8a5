//! Figure 11: the measured critical lines beside two mean-field theories.

use ising_figures::{Dash, Figure};
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::critical_lines;
use super::page::{Page, Style};
use crate::tables::{CriticalPoint, Drawn, TheoryPoint};

const CAPTION: &str = "The measured critical points beside two mean-field theories, both scaled to \
    be exact at $K = 0$. MFT1 is $J_c(0)/(1 + \\tanh K)$. The paper gives no equation for MFT2, so \
    ours is a reconstruction: the root of $4(J_1 + J_2 + J_3) = 1$ for the parallel couplings.";

/// Draws J_c(K) for both dynamics, with MFT1 and the reconstruction of MFT2.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MeanFieldFigure {
    /// The measured points.
    points: Input<CriticalPoint>,
    /// Holds the mean-field lines.
    lines: Input<TheoryPoint>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for MeanFieldFigure {
    const KIND: &'static str = "MeanFieldFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let (points, lines) = (cx.rows(&self.points)?, cx.rows(&self.lines)?);
        let plot = critical_lines::plot(&mut page, &points);
        let first = critical_lines::theory(&mut page, "MFT1", CriticalLine::Mft1, &lines);
        let second = critical_lines::theory(
            &mut page,
            "MFT2 (reconstruction)",
            CriticalLine::Mft2,
            &lines,
        );
        let plot = plot
            .layers(first.map(|layer| layer.series(3).dash(Dash::Solid)))
            .layers(second.map(|layer| layer.series(2).dash(Dash::Dashed)));
        critical_lines::note_finite_size(&mut page, &points);
        page.publish(cx, Figure::new(plot))
    }
}
