//! The layer that draws the curves of a table of fits.

use std::collections::BTreeMap;

use ising_figures::{Label, Layer};
use ising_pipeline::{Context, Input, Need, Result};
use serde::{Deserialize, Serialize};

use super::dash::{Pattern, dashed};
use super::series::{self, Legend, selected};
use crate::figures::fitted::Fitted;
use crate::figures::page::Page;
use crate::selection::{Cell, Selection};
use crate::tables::FitParameter;

/// The curves of a table of fits.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fits {
    /// The fits.
    table: Input<FitParameter>,
    /// Only rows with these values are drawn.
    #[serde(default)]
    select: Selection,
    /// What the legend puts before the parameters, in place of the form's name.
    label: Option<String>,
    /// What the legend calls the parameters, such as `{"exponent": "z"}`.
    #[serde(default)]
    symbols: BTreeMap<String, String>,
    /// The parameters whose values the legend gives; by default all that were fitted.
    show: Option<Vec<String>>,
    /// The number of the colour and marker, from 0.
    series: Option<usize>,
    /// The pattern of the line.
    dash: Option<Pattern>,
}

impl Fits {
    pub fn draw(&self, cx: &Context, page: &mut Page, legend: &Legend) -> Result<Vec<Layer>> {
        let fits = Fitted::all(&selected(cx, &self.table, &self.select)?.rows()?)?;
        let symbols: Vec<_> = (self.symbols.iter())
            .map(|(name, symbol)| (name.as_str(), symbol.as_str()))
            .collect();
        let layer = |fit: &Fitted| {
            let name = self
                .label
                .as_deref()
                .map_or(format!("{} fit", fit.model()).into(), Label::markup);
            let group = fit.group().map(Cell::Number);
            let name = match &group {
                Some(group) => name + " at " + series::label(group),
                None => name,
            };
            let is_shown =
                |name: &String| self.show.as_ref().is_none_or(|show| show.contains(name));
            let values = fit.values_of(page, &symbols, is_shown);
            let label = if values.is_empty() {
                name
            } else {
                name + ": " + Label::markup(&values)
            };
            let layer = dashed(page.fit(label, fit), self.dash);
            match self.series.or(legend.fitted(&group)) {
                Some(series) => layer.series(series),
                None => layer,
            }
        };
        Ok(fits.iter().map(layer).collect())
    }

    pub fn needs(&self, field: &str) -> Vec<Need> {
        self.select.needs(&self.table, &format!("{field}.select"))
    }
}
