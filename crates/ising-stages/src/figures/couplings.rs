//! Figure 5: the spins that each coupling multiplies.

use ising_figures::{Clusters, Figure};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::diagrams::{clusters, coupling_symbol};
use super::page::{Page, Style};
use crate::tables::{Drawn, InteractionSpin};

const CAPTION: &str = "The spins that each coupling multiplies. $J_1$, $J_2$ and $J_3$ join first, \
    second and third neighbours, $T_4$ a spin and three of its neighbours, and $F_4$ the four \
    neighbours of a site. Each stands for all its rotations and translations.";

/// Draws the shapes of J₁, J₂, J₃, T₄ and F₄ on the lattice.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CouplingsFigure {
    /// Its diagram `couplings` is drawn.
    interactions: Input<InteractionSpin>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for CouplingsFigure {
    const KIND: &'static str = "CouplingsFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let rows = cx.rows(&self.interactions)?;
        let spins: Vec<_> = rows
            .iter()
            .filter(|spin| spin.diagram == "couplings")
            .collect();
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let shapes = clusters(&mut page, &spins, |spin| coupling_symbol(&spin.name))?;
        page.publish(cx, Figure::new(Clusters::new(shapes)))
    }
}
