//! Figure 8: how the parallel critical coupling leaves its value at K = 0.

use ising_figures::{Figure, Plot};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::critical_lines;
use super::datum::Datum;
use super::fitted::Fitted;
use super::page::{Page, Style, log};
use crate::tables::{Drawn, FitParameter, Shift};

const CAPTION: &str = "How far the critical coupling of parallel dynamics falls below $J_c(0)$ at \
    small $K$. Open markers come from the Binder cumulant of the full lattice and from that of a \
    sublattice.";

const ON_THE_SIZES: &str = "Finite-size corrections are large unless $L$ is well above $K^{-4/7}$, \
    the length beyond which the sublattices act as one.";

const ON_THE_MEANS: &str = "Filled markers are the mean of the two cumulants' values, and their \
    error bar is the gap between those, or the larger statistical error if that is more.";

/// Draws J_c(0) − J_c(K) on log axes, with its fit.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SmallKFigure {
    /// The shifts.
    shifts: Input<Shift>,
    /// A fit to the mean shifts.
    fit: Option<Input<FitParameter>>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for SmallKFigure {
    const KIND: &'static str = "SmallKFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let shifts = cx.rows(&self.shifts)?;
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        if self.caption.is_none() && shifts.iter().all(Shift::is_combined_as_in_the_paper) {
            page.remark(ON_THE_MEANS);
        }
        let means = (shifts.iter()).filter_map(|row| {
            Datum::of(row.k, Some(row.shift), Some(row.shift_error), &row.warning)
        });
        let mut plot = Plot::new(log("$K$"), log("$J_c(0) - J_c(K)$")).layers(
            page.points("mean".into(), means)
                .map(|layer| layer.series(1)),
        );

        let mut cumulant = |label: &str, series, of: fn(&Shift) -> (f64, f64)| {
            let data = shifts
                .iter()
                .filter_map(|row| Datum::of(row.k, Some(of(row).0), Some(of(row).1), &None));
            Some(page.points(label.into(), data)?.series(series).ringed())
        };
        plot = plot
            .layers(cumulant("full cumulant", 0, |row| {
                (row.full, row.full_error)
            }))
            .layers(cumulant("sublattice cumulant", 2, |row| {
                (row.sublattice, row.sublattice_error)
            }));

        for fit in Fitted::read_optional(cx, &self.fit)? {
            let symbols = [("amplitude", "d"), ("exponent", "c")];
            let label = fit.formula("K", &symbols) + ": " + fit.values(&mut page, &symbols);
            plot = plot.layer(page.fit(label, &fit).series(1));
        }
        if let Some(sizes) = critical_lines::sizes(shifts.iter().map(|row| &row.sizes)) {
            page.remark(format!("The tori have {sizes}."));
        }
        if self.caption.is_none() {
            page.remark(ON_THE_SIZES);
        }
        page.publish(cx, Figure::new(plot))
    }
}
