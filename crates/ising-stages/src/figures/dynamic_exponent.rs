//! Figure 3: the dynamic exponent along the critical line.

use ising_figures::{Dash, Figure, Label, Plot};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::page::{Page, Style, linear};
use super::{fitted, number};
use crate::tables::{Drawn, FitParameter};

/// Draws the fitted exponent z against K.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DynamicExponentFigure {
    /// Power laws in L, one for each K.
    fits: Input<FitParameter>,
    /// The value of z at which to draw a line.
    reference: Option<f64>,
    /// A known value of z, to draw as a line with its error as a band.
    known: Option<Known>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

/// A value from the literature.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Known {
    /// The value.
    value: f64,
    /// One standard deviation of it.
    error: f64,
    /// Who found it, for the legend.
    by: String,
}

impl Stage for DynamicExponentFigure {
    const KIND: &'static str = "DynamicExponentFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let fits = cx.rows(&self.fits)?;
        let law = fitted::time_law(&fits);
        let usual = format!(
            "The dynamic exponent $z$ from fits of {law}, against the self-interaction $K$."
        );
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(&usual));
        let exponents = fitted::by_group(&mut page, &fits, "exponent")?;
        let line = |z| (Label::markup(&format!("$z = {}$", number::short(z))), z);
        let mut plot = Plot::new(linear("$K$"), linear("$z$"))
            .layers(page.points(Label::markup(&format!("from {law}")), exponents))
            .layers(
                self.reference
                    .map(line)
                    .map(|(label, z)| page.horizontal(label, z)),
            );
        if let Some(Known { value, error, by }) = &self.known {
            let z = number::estimate(*value, Some(*error));
            let label = Label::markup(&format!("$z = {z}$, ")) + by.as_str();
            let layers = page.level(label, *value, Some(*error)).into_iter();
            plot = plot.layers(layers.map(|layer| layer.series(1).dash(Dash::Solid)));
        }
        page.publish(cx, Figure::new(plot))
    }
}
