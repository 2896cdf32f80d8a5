//! The layer that draws one number of a table as a line across the panel.

use ising_figures::{Dash, Label, Layer};
use ising_pipeline::{AnyTable, Context, Error, Input, Need, Result};
use serde::{Deserialize, Serialize};

use super::series::{Legend, selected};
use crate::figures::number;
use crate::figures::page::Page;
use crate::selection::Selection;

/// One number of a table, as a horizontal line with its error as a band.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Level {
    /// The stage that gives the table.
    table: Input<AnyTable>,
    /// The column of the number.
    value: String,
    /// The column of its error.
    error: Option<String>,
    /// Picks the one row.
    #[serde(default)]
    select: Selection,
    /// What the legend puts before the number.
    label: Option<String>,
    /// The number of the colour, from 0.
    series: Option<usize>,
}

impl Level {
    pub fn draw(&self, cx: &Context, page: &mut Page, legend: &mut Legend) -> Result<Vec<Layer>> {
        let rows = selected(cx, &self.table, &self.select)?;
        let value = match rows.floats(&self.value)?[..] {
            [] | [None] => return Ok(Vec::new()),
            [Some(value)] => value,
            _ => {
                let message = format!("a Level has {} rows; `select` one", rows.len());
                return Err(Error::bad_input(message));
            }
        };
        let errors = self.error.as_ref().map(|name| rows.floats(name));
        let error = errors.transpose()?.and_then(|errors| errors[0]);
        let number = Label::markup(&format!("${}$", number::estimate(value, error)));
        let label = (self.label.as_ref()).map(|name| Label::markup(name) + " = " + number);
        let series = legend.series(self.series, None);
        let layers = page.level(label.unwrap_or_default(), value, error);
        let styled = |layer: Layer| layer.series(series).dash(Dash::Solid);
        Ok(layers.into_iter().map(styled).collect())
    }

    pub fn needs(&self, field: &str) -> Vec<Need> {
        let path = |name: &str| format!("{field}.{name}");
        let mut needs = self.select.needs(&self.table, &path("select"));
        needs.push(Need::numbers(&self.table, &path("value"), &self.value));
        needs.extend((self.error.iter()).map(|e| Need::numbers(&self.table, &path("error"), e)));
        needs
    }
}
