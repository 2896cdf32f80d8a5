//! Figure 2: the autocorrelation time against the size of the lattice.

use ising_figures::{Figure, Label, Plot};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::datum::{Datum, distinct};
use super::fitted::{self, Fitted, TIME_SYMBOLS};
use super::number;
use super::page::{Page, Style, log};
use crate::sampling::Signal;
use crate::tables::{Drawn, FitParameter, Time};

/// Draws τ(L) on log axes at chosen values of K, each with its fit.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AutocorrelationFigure {
    /// The times.
    times: Input<Time>,
    /// Fits to the times, one for each K.
    fits: Option<Input<FitParameter>>,
    /// The values of K to draw; all of them if none is listed.
    #[serde(default)]
    ks: Vec<f64>,
    /// Whose time is drawn.
    #[serde(default)]
    observable: Signal,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
    /// Sentences to follow the caption.
    remark: Option<String>,
}

impl Stage for AutocorrelationFigure {
    const KIND: &'static str = "AutocorrelationFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let observable = self.observable.to_string();
        let signal = match self.observable {
            Signal::AbsM => "|M|",
            Signal::M => "M",
        };
        let mut times = cx.rows(&self.times)?;
        times.retain(|time| time.observable == observable);
        let parameters = self.fits.as_ref().map(|fits| cx.rows(fits)).transpose()?;
        let parameters = parameters.unwrap_or_default();
        let fits = Fitted::all(&parameters)?;
        let ks = if self.ks.is_empty() {
            distinct(times.iter().map(|time| time.k))
        } else {
            self.ks.clone()
        };

        let dynamics = match distinct(times.iter().map(|time| time.dynamics))[..] {
            [dynamics] => format!("{dynamics} "),
            _ => String::new(),
        };
        let with_fits = match fits.is_empty() {
            true => String::new(),
            false => format!(", with fits of {}", fitted::time_law(&parameters)),
        };
        let usual = format!(
            "The integrated autocorrelation time $τ$ of ${signal}$ on the {dynamics}critical line, \
             against the side $L$ of the lattice{with_fits}."
        );
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(&usual));
        page.remark(self.remark.clone().unwrap_or_default());
        page.name_abscissa("$L$");
        let mut plot = Plot::new(log("$L$"), log(&format!("$τ_{{{signal}}}$ (sweeps)")));
        for (series, &k) in ks.iter().enumerate() {
            let only_fit = fits
                .iter()
                .find(|fit| fit.group().is_none() && ks.len() == 1);
            let fit = fits.iter().find(|fit| fit.group() == Some(k)).or(only_fit);
            let mut label = Label::markup(&format!("$K = {}$", number::short(k)));
            if let Some(fit) = fit {
                label = label + ": " + fit.values(&mut page, TIME_SYMBOLS);
                plot = plot.layer(page.fit(label.clone(), fit).series(series));
            }
            let data = (times.iter().filter(|time| time.k == k)).filter_map(|time| {
                Datum::of(time.size as f64, time.tau, time.tau_error, &time.warning)
            });
            match page.points(label, data) {
                Some(layer) => plot = plot.layer(layer.series(series)),
                None => cx.warn(format!(
                    "there is no time of `{observable}` at K = {k} to draw"
                )),
            }
        }
        page.publish(cx, Figure::new(plot))
    }
}
