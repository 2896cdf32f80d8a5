//! Figure 6: the couplings of the parallel Hamiltonian against K.

use ising_figures::{Dash, Figure, Label, Plot};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::datum::distinct;
use super::diagrams::coupling_symbol;
use super::number;
use super::page::{Page, Style, linear};
use crate::tables::{Coupling, Drawn};

const CAPTION: &str = "The couplings of the Hamiltonian against the self-interaction $K$. For \
    parallel dynamics $J_1$ and $T_4$ are odd in $K$ and the others even, and at large $K$ only \
    $J_1 = 2J$ is left.";

/// Draws each coupling of a table against K, in one panel for each dynamics and J.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParallelCouplingsFigure {
    /// The couplings.
    couplings: Input<Coupling>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for ParallelCouplingsFigure {
    const KIND: &'static str = "ParallelCouplingsFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let rows = cx.rows(&self.couplings)?;
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let mut plots = distinct(rows.iter().map(|row| (row.dynamics, row.j)))
            .into_iter()
            .map(|(dynamics, j)| {
                let rows = rows
                    .iter()
                    .filter(|row| (row.dynamics, row.j) == (dynamics, j));
                let title =
                    Label::markup(&format!("{dynamics} dynamics, $J = {}$", number::short(j)));
                let plot = panel(&mut page, &rows.collect::<Vec<_>>()).title(title);
                page.next_panel();
                plot
            });
        let first = plots.next().unwrap_or_else(axes);
        let figure = plots.fold(Figure::new(first).columns(2), Figure::panel);
        page.publish(cx, figure)
    }
}

fn axes() -> Plot {
    Plot::new(linear("$K$"), linear("coupling"))
}

fn panel(page: &mut Page, rows: &[&Coupling]) -> Plot {
    // Curves have no markers, so dashes tell them apart without colour.
    let dashes = [
        Dash::Solid,
        Dash::Dashed,
        Dash::Dotted,
        Dash::DashDot,
        Dash::DashDotDot,
    ];
    let names = distinct(rows.iter().map(|row| &row.coupling));
    let curves = names
        .into_iter()
        .zip(dashes.into_iter().cycle())
        .filter_map(|(name, dash)| {
            let points = rows
                .iter()
                .filter(|row| row.coupling == *name)
                .map(|row| (row.k, row.value));
            Some(page.curve(coupling_symbol(name), points)?.dash(dash))
        });
    axes().layers(curves)
}
