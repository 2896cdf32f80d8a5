//! The rows of a table of fits, put back together as curves and legend entries.

use std::ops::RangeInclusive;

use ising_figures::Label;
use ising_fit::Curve;
use ising_pipeline::{BadInput, Context, Error, Input, Result};

use super::datum::{Datum, distinct};
use super::number;
use super::page::Page;
use crate::tables::FitParameter;

/// The symbols that a figure has for a form's parameters, by their names in the table.
pub(super) type Symbols<'a> = &'a [(&'a str, &'a str)];

/// The symbols of τ = A·L^z + B.
pub(super) const TIME_SYMBOLS: Symbols = &[("amplitude", "A"), ("exponent", "z"), ("offset", "B")];

/// One fit that succeeded.
pub(super) struct Fitted {
    curve: Curve,
    /// One for each parameter.
    rows: Vec<FitParameter>,
}

impl Fitted {
    /// The fits of a table, one for each group. Those that failed are left out.
    pub fn all(rows: &[FitParameter]) -> Result<Vec<Self>> {
        let key = |row: &FitParameter| (row.group.map(f64::to_bits), row.model.clone());
        let fit = |wanted| {
            Self::new(
                &rows
                    .iter()
                    .filter(|row| key(row) == wanted)
                    .collect::<Vec<_>>(),
            )
        };
        distinct(rows.iter().map(key))
            .into_iter()
            .filter_map(|key| fit(key).transpose())
            .collect()
    }

    pub fn read_optional(cx: &Context, input: &Option<Input<FitParameter>>) -> Result<Vec<Self>> {
        input
            .as_ref()
            .map_or(Ok(Vec::new()), |input| Self::all(&cx.rows(input)?))
    }

    fn new(rows: &[&FitParameter]) -> Result<Option<Self>> {
        let named = rows
            .iter()
            .map(|row| Some((row.parameter.as_str(), row.value?)));
        let Some(parameters) = named.collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        Ok(Some(Self {
            curve: Curve::new(&rows[0].model, &parameters).bad_input()?,
            rows: rows.iter().map(|&row| row.clone()).collect(),
        }))
    }

    pub fn group(&self) -> Option<f64> {
        self.rows[0].group
    }

    pub fn model(&self) -> &str {
        &self.rows[0].model
    }

    pub fn range(&self) -> RangeInclusive<f64> {
        self.rows[0].x_min..=self.rows[0].x_max
    }

    pub fn at(&self, x: f64) -> f64 {
        self.curve.at(x)
    }

    /// The form in symbols. A long one gives only its name.
    pub fn formula(&self, x: &str, symbols: Symbols) -> Label {
        match formula(&self.rows, x, symbols) {
            Some(formula) => Label::markup(&format!("${formula}$")),
            None => format!("{} fit", self.model()).into(),
        }
    }

    /// The fitted parameters, as `A = 0.167(2), z = 2.15(1)`, whose errors the caption then explains.
    pub fn values(&self, page: &mut Page, symbols: Symbols) -> Label {
        Label::markup(&self.values_of(page, symbols, |_| true))
    }

    /// The same in markup, for the parameters whose names are `wanted`.
    pub fn values_of(
        &self,
        page: &mut Page,
        symbols: Symbols,
        wanted: impl Fn(&String) -> bool,
    ) -> String {
        let equation = |row: &FitParameter| {
            // A form that misses the points has no true parameters for an error to cover.
            let written = if row.misfit().is_some() {
                number::short(number::to_digits(row.value?, 3))
            } else {
                page.explain_errors([row]);
                number::estimate(row.value?, row.quoted().map(|estimate| estimate.error))
            };
            // No-break spaces keep each equation on one line of a legend.
            Some(format!(
                "${}\u{a0}=\u{a0}{written}$",
                symbol(&row.parameter, symbols)
            ))
        };
        let shown = (self.rows.iter()).filter(|row| !row.fixed && wanted(&row.parameter));
        Vec::from_iter(shown.filter_map(equation)).join(", ")
    }

    pub fn warning(&self) -> Option<&String> {
        self.rows.iter().find_map(|row| row.warning.as_ref())
    }

    /// A sentence for the caption, if the fit is poor.
    pub fn on_misfit(&self) -> Option<String> {
        let misfit = self.rows.iter().find_map(FitParameter::misfit)?;
        let group = (self.group()).map(|group| format!(" at ${}$", number::short(group)));
        Some(format!(
            "The {} fit{} misses the points by more than their errors, with {}, so its \
             parameters have no error bars.",
            self.model(),
            group.unwrap_or_default(),
            misfit.replace("χ²", "$χ^2$"),
        ))
    }
}

/// The short form that all these rows have in common, as mathematics with fixed parameters as numbers.
fn formula(rows: &[FitParameter], x: &str, symbols: Symbols) -> Option<String> {
    let term = |name: &str| {
        let named = rows.iter().filter(|row| row.parameter == name);
        match distinct(named.map(|row| row.value.filter(|_| row.fixed)))[..] {
            [Some(value)] => number::short(value),
            _ => symbol(name, symbols),
        }
    };
    let power = format!(r"{}\,{x}^{{{}}}", term("amplitude"), term("exponent"));
    match distinct(rows.iter().map(|row| row.model.as_str()))[..] {
        ["power-law"] => Some(power),
        ["fixed-power"] => Some(format!("{power} + {}", term("offset"))),
        ["activated"] => Some(format!(r"{}(1 + {}\,e^{{2{x}}})", term("a"), term("b"))),
        _ => None,
    }
}

/// What was fitted to the times, in markup: `$τ = A\,L^z$`, or only `$τ(L)$` for any other form.
pub(super) fn time_law(rows: &[FitParameter]) -> String {
    match formula(rows, "L", TIME_SYMBOLS) {
        Some(formula) => format!("$τ = {formula}$"),
        None => "$τ(L)$".to_owned(),
    }
}

/// One parameter of a table of fits, against the value that the fits were grouped by.
pub(super) fn by_group(
    page: &mut Page,
    rows: &[FitParameter],
    parameter: &str,
) -> Result<Vec<Datum>> {
    let grouped: Vec<_> = (rows.iter())
        .filter(|row| row.parameter == parameter && row.group.is_some())
        .collect();
    if grouped.is_empty() && !rows.is_empty() {
        return Err(Error::bad_input(format!(
            "the figure needs fits that have the parameter `{parameter}` and are grouped `by` a column"
        )));
    }
    page.explain_errors(grouped.iter().copied());
    let datum = |row: &FitParameter| {
        let error = row.quoted().map(|estimate| estimate.error);
        Datum::of(row.group?, row.value, error, &row.warning)
    };
    Ok(grouped.into_iter().filter_map(datum).collect())
}

fn symbol(name: &str, symbols: Symbols) -> String {
    match symbols.iter().find(|(parameter, _)| *parameter == name) {
        Some(&(_, symbol)) => symbol.to_owned(),
        None if name.len() == 1 => name.to_owned(),
        None => format!(r"\mathrm{{{}}}", name.replace('_', " ")),
    }
}
