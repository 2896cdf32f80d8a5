//! Figure 4: the amplitude of the autocorrelation time along the critical line.

use ising_figures::{Figure, Label, Plot};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::fitted::{self, Fitted};
use super::page::{Page, Style, linear};
use crate::tables::{Drawn, FitParameter};

const CAPTION: &str = "The amplitude $A$ of the autocorrelation time against the self-interaction \
    $K$, which makes every flip rarer and so slows the dynamics down.";

/// Draws the fitted amplitude A against K, with a fit to it in turn.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AmplitudeFigure {
    /// Fits of τ(L), one for each K.
    amplitudes: Input<FitParameter>,
    /// A fit to their amplitudes.
    fit: Option<Input<FitParameter>>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for AmplitudeFigure {
    const KIND: &'static str = "AmplitudeFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let rows = cx.rows(&self.amplitudes)?;
        let source = Label::markup(&format!("from {}", fitted::time_law(&rows)));
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        let amplitudes = fitted::by_group(&mut page, &rows, "amplitude")?;
        let points = page.points(source, amplitudes);
        let mut plot = Plot::new(linear("$K$"), linear("$A$ (sweeps)").min(0.0))
            .layers(points.map(|layer| layer.series(0)));
        for fit in Fitted::read_optional(cx, &self.fit)? {
            let label = fit.formula("K", &[]) + ": " + fit.values(&mut page, &[]);
            plot = plot.layer(page.fit(label, &fit).series(0));
        }
        page.publish(cx, Figure::new(plot))
    }
}
