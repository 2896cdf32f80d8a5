//! Keeps only the rows in which some columns have given values.

use ising_diagnostics::{Setting, text};

use super::columns::Column;
use super::error::{Fault, quote};
use super::number::Notation;
use super::options::Decimal;

/// A message lists at most this many of a column's values.
const SHOWN: usize = 12;

/// A row must pass the filter of each column.
#[derive(Default)]
pub(crate) struct Filters(pub Vec<Filter>);

/// A row passes if `column` has any of the wanted values.
pub(crate) struct Filter {
    pub column: Column,
    wanted: Vec<Wanted>,
    /// The first few values that the column has, for the message if no row is kept.
    seen: Vec<Vec<u8>>,
}

struct Wanted {
    text: String,
    number: Option<f64>,
    is_found: bool,
}

impl Filters {
    pub fn add(&mut self, column: &Column, value: &str) {
        let parse = |mark| Notation::guessed(mark).parse(value.trim().as_bytes());
        let wanted = Wanted {
            text: value.trim().to_owned(),
            number: parse(Decimal::Point).or_else(|| parse(Decimal::Comma)),
            is_found: false,
        };
        match (self.0.iter_mut()).find(|filter| filter.column.index == column.index) {
            Some(filter) => filter.wanted.push(wanted),
            None => self.0.push(Filter {
                column: column.clone(),
                wanted: vec![wanted],
                seen: Vec::new(),
            }),
        }
    }

    /// Refuses a value that no row has, which is a slip, and filters that together leave no row.
    pub fn check(&self, rows_kept: usize) -> Result<(), Fault> {
        for Filter {
            column,
            wanted,
            seen,
        } in &self.0
        {
            if let Some(absent) = wanted.iter().find(|wanted| !wanted.is_found) {
                let shown: Vec<String> = seen.iter().map(|cell| quote(cell)).collect();
                return Err(Fault::new(text![
                    Setting::named("where"),
                    format!(
                        ": no row has {} in {column}, which holds {}{}",
                        quote(absent.text.as_bytes()),
                        shown.join(", "),
                        if seen.len() == SHOWN { ", …" } else { "" }
                    )
                ]));
            }
        }
        if rows_kept == 0 && !self.0.is_empty() {
            return Err(Fault::new(text![
                "no row meets all the conditions of ",
                Setting::named("where")
            ]));
        }
        Ok(())
    }
}

impl Filter {
    /// Whether a cell passes that reads `text`, and is `number` if it is one.
    pub fn passes(&mut self, text: &[u8], number: Option<f64>) -> bool {
        if self.seen.len() < SHOWN && self.seen.iter().all(|seen| seen != text) {
            self.seen.push(text.to_vec());
        }
        let mut passes = false;
        for wanted in self.wanted.iter_mut() {
            let matches = wanted.matches(text, number);
            wanted.is_found |= matches;
            passes |= matches;
        }
        passes
    }
}

impl Wanted {
    fn matches(&self, text: &[u8], number: Option<f64>) -> bool {
        /// From here on, floats cannot tell whole numbers such as seeds apart.
        const HUGE: f64 = 9e15;
        let wanted = self.text.as_bytes();
        let is_digits = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
        match (self.number, number) {
            (Some(a), _) if a > HUGE && is_digits(wanted) && is_digits(text) => wanted == text,
            (Some(a), Some(b)) if b.fract() == 0.0 => a == b,
            // A program that adds 0.1 three times, or keeps 32 bits, does not write 0.3.
            (Some(a), Some(b)) => (a - b).abs() <= 1e-12 * a.abs() || f64::from(a as f32) == b,
            _ if matches!(&*self.text.to_lowercase(), "true" | "false") => {
                wanted.eq_ignore_ascii_case(text)
            }
            _ => super::decode::text(text) == self.text,
        }
    }
}
