//! What a value stands for: a number, true or false, a missing value, or one of two codes.

use ising_diagnostics::{Diagnostic, Setting, Text, text};

use super::Selection;
use crate::Label;
use crate::codes::ONE_VALUE;
use crate::reader::error::quote;
use crate::reader::number::is_missing;

/// A cell's content.
#[derive(Clone, Debug, PartialEq)]
enum Symbol {
    Number(f64),
    Word(Label),
}

impl Symbol {
    fn of(text: &str) -> Self {
        let text = text.trim();
        let number = text.replace('−', "-").replace(',', ".").parse().ok();
        match (text.to_lowercase().as_str(), number) {
            (_, Some(number)) if !f64::is_nan(number) => Self::Number(number),
            ("true", _) => Self::Number(1.0),
            ("false", _) => Self::Number(0.0),
            _ => Self::Word(Label::new(text)),
        }
    }

    /// A file may hold a code with 32 bits.
    fn is(&self, found: &Self) -> bool {
        match (self, found) {
            (&Self::Number(code), &Self::Number(x)) => x == code || x == f64::from(code as f32),
            _ => self == found,
        }
    }

    fn shown(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Word(word) => quote(word.as_str().as_bytes()),
        }
    }
}

/// The codes that the user declared, and the other of two codes once it has been met.
#[derive(Debug)]
pub(super) struct Codebook {
    missing: Vec<Symbol>,
    up: Option<Symbol>,
    down: Option<Symbol>,
    has_met_up: bool,
}

impl Codebook {
    pub fn new(selection: &Selection) -> Self {
        Self {
            missing: Vec::from_iter(selection.missing.iter().map(|code| Symbol::of(code))),
            up: selection.up.as_deref().map(Symbol::of),
            down: None,
            has_met_up: false,
        }
    }

    /// Whether every number stands for itself.
    pub fn is_empty(&self) -> bool {
        self.missing.is_empty() && self.up.is_none()
    }

    /// What a number stands for.
    pub fn number(&mut self, number: f64) -> Result<f64, Text> {
        match number.is_nan() || self.is_empty() {
            true => Ok(number),
            false => Ok(self.declared(&Symbol::Number(number))?.unwrap_or(number)),
        }
    }

    /// Replaces each number by what it stands for, or else gives the place of one and the cause.
    pub fn numbers(&mut self, numbers: &mut [f64]) -> Result<(), (usize, Text)> {
        if !self.is_empty() {
            for (place, number) in numbers.iter_mut().enumerate() {
                *number = self.number(*number).map_err(|cause| (place, cause))?;
            }
        }
        Ok(())
    }

    /// What a cell that is no number stands for. `objection` says why it is none.
    pub fn word(&mut self, word: &str, objection: impl Fn() -> Text) -> Result<f64, Text> {
        let (symbol, lower) = (Symbol::of(word), word.trim().to_lowercase());
        // Beside "severe", "none" is a code.
        let is_code = |up: &Symbol| up.is(&symbol) || (lower == "none" && word != "None");
        if (is_missing(lower.as_bytes()) || lower == "<na>") && !self.up.iter().any(is_code) {
            return Ok(f64::NAN);
        }
        let is_damaged = matches!(symbol, Symbol::Number(_)) && lower != "true" && lower != "false";
        let is_declared = self.missing.iter().any(|code| code.is(&symbol));
        if (!is_damaged || is_declared)
            && let Some(value) = self.declared(&symbol)?
        {
            return Ok(value);
        }
        match lower.as_str() {
            "true" | "t" | "yes" | "y" => Ok(1.0),
            "false" | "f" | "no" | "n" => Ok(0.0),
            _ if is_damaged => Err(objection()),
            _ => Err(text![objection(), advice(word)]),
        }
    }

    fn declared(&mut self, found: &Symbol) -> Result<Option<f64>, Text> {
        if self.missing.iter().any(|code| code.is(found)) {
            return Ok(Some(f64::NAN));
        }
        let Some(up) = &self.up else { return Ok(None) };
        if up.is(found) {
            self.has_met_up = true;
            return Ok(Some(1.0));
        }
        let down = self.down.get_or_insert_with(|| found.clone());
        if down == found {
            return Ok(Some(-1.0));
        }
        let [found, up, down] = [found, up, down].map(Symbol::shown);
        Err(text![
            format!("holds {found}, a third code beside {up} and {down}; "),
            Setting::named("up"),
            " is for two codes, and ",
            Setting::named("missing"),
            " declares one for a site that was not seen"
        ])
    }

    /// Which code was which, once both have been met.
    pub fn in_words(&self) -> Option<String> {
        let [up, down] = [self.up.as_ref()?, self.down.as_ref()?].map(Symbol::shown);
        Some(format!("{up} is up and {down} down"))
    }

    pub fn doubt(&self) -> Option<Diagnostic> {
        let up = self.up.as_ref().filter(|_| !self.has_met_up)?.shown();
        Some(ONE_VALUE.says(text![
            format!("no value is {up}; check "),
            Setting::named("up")
        ]))
    }
}

/// What may help with a value that is no spin, to follow the cause.
pub(super) fn advice(value: &str) -> Text {
    text![
        "; if the values are two codes, say which is +1 with ",
        Setting::named("up"),
        ", and if this one means that a site was not seen, pass ",
        Setting::text("missing", value.chars().take(40).collect::<String>())
    ]
}
