//! Figure 3: the dynamic exponent along the critical line.

use ising_figures::{Figure, Label, Plot};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::page::{Page, Style, linear};
use super::{fitted, number};
use crate::tables::{Drawn, FitParameter};

const CAPTION: &str = "The dynamic exponent $z$ from fits of $\\tau = A L^z$, against the \
    self-interaction $K$.";

/// Draws the fitted exponent z against K.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DynamicExponentFigure {
    /// Power laws in L, one for each K.
    fits: Input<FitParameter>,
    /// The value of z at which to draw a line.
    reference: Option<f64>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for DynamicExponentFigure {
    const KIND: &'static str = "DynamicExponentFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let exponents = fitted::by_group(&cx.rows(&self.fits)?, "exponent")?;
        let line = |z| (Label::markup(&format!("$z = {}$", number::short(z))), z);
        let plot = Plot::new(linear("$K$"), linear("$z$"))
            .layers(page.points(Label::markup(r"from $\tau = A L^z$"), exponents))
            .layers(
                self.reference
                    .map(line)
                    .map(|(label, z)| page.horizontal(label, z)),
            );
        page.publish(cx, Figure::new(plot))
    }
}
