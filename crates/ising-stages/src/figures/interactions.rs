//! Figure 9: the products of spins in the global balance equation.

use ising_figures::{Clusters, Figure};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::diagrams::clusters;
use super::page::{Page, Style};
use crate::tables::{Drawn, InteractionSpin};

const CAPTION: &str = "The products of spins in the global balance equation of sequential dynamics. \
    The spin that flips is grey, and belongs to a product only where it is linked. The number is \
    how many distinct copies rotation and reflection about that spin give.";

/// Draws the interactions `A` to `I` with their counts, in two groups.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InteractionsFigure {
    /// Its diagram `interactions` is drawn.
    interactions: Input<InteractionSpin>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for InteractionsFigure {
    const KIND: &'static str = "InteractionsFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let rows = cx.rows(&self.interactions)?;
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let mut group = |dynamical: bool, title: &str| -> Result<Clusters> {
            let spins = rows
                .iter()
                .filter(|spin| spin.diagram == "interactions" && spin.dynamical == dynamical);
            let label =
                |spin: &InteractionSpin| format!("[{}] × {}", spin.name, spin.multiplicity).into();
            let shapes = clusters(&mut page, &spins.collect::<Vec<_>>(), label)?;
            page.next_panel();
            let columns = shapes.len().div_ceil(2);
            let shapes = shapes.into_iter().map(|shape| shape.marked((0, 0)));
            Ok(Clusters::new(shapes).columns(columns).title(title))
        };
        let left = group(true, "In the flip probability")?;
        let right = group(false, "Added by the Hamiltonian")?;
        page.publish(cx, Figure::new(left).panel(right).columns(2))
    }
}
