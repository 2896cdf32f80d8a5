//! Reads columns of values, which may be numbers, or true and false.

use crate::error::{Error, Result};
use crate::reader::{Column, Data, Reader};

/// The cells of one column.
pub(super) enum Cells {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

/// Reads each column as numbers if it holds them, and otherwise as text.
pub(super) fn read(reader: Reader, columns: &[Column]) -> Result<(Vec<Cells>, Data)> {
    let numeric = reader.numeric_columns();
    let is_numeric = |column: &Column| {
        numeric
            .binary_search_by_key(&column.index, |other| other.index)
            .is_ok()
    };
    let request = |column: &Column| {
        if is_numeric(column) {
            column.numbers_or_missing()
        } else {
            column.text()
        }
    };
    let mut data = reader.read(&Vec::from_iter(columns.iter().map(request)))?;
    let mut numbers = std::mem::take(&mut data.numbers)
        .into_iter()
        .map(Cells::Numbers);
    let mut texts = std::mem::take(&mut data.texts)
        .into_iter()
        .map(Cells::Texts);
    let cells = columns.iter().filter_map(|column| {
        if is_numeric(column) {
            numbers.next()
        } else {
            texts.next()
        }
    });
    Ok((cells.collect(), data))
}

impl Cells {
    /// The values, with true as 1, false as 0 and NaN for what is missing. `place` names a row.
    pub fn values(self, place: impl Fn(usize) -> String) -> Result<Vec<f64>> {
        let texts = match self {
            Self::Numbers(numbers) => return Ok(numbers),
            Self::Texts(texts) => texts,
        };
        let value = |(row, text): (usize, &String)| match text.to_lowercase().as_str() {
            "true" | "t" | "yes" => Ok(1.0),
            "false" | "f" | "no" => Ok(0.0),
            "" | "na" | "n/a" | "#n/a" | "<na>" | "null" | "none" | "missing" => Ok(f64::NAN),
            // A column that begins with many missing values is taken for text.
            other => other.parse().map_err(|_| {
                let cause = "is neither a number nor true or false; write NA for an unseen site";
                Error::bad_input(format!(
                    "{}: {:.60} {cause}",
                    place(row),
                    format!("{text:?}")
                ))
            }),
        };
        texts.iter().enumerate().map(value).collect()
    }

    pub fn text(&self, row: usize) -> String {
        match self {
            Self::Numbers(numbers) => numbers[row].to_string(),
            Self::Texts(texts) => texts[row].clone(),
        }
    }
}

/// Each column with the rows of one more file below it.
pub(super) fn join(above: Vec<Cells>, below: Vec<Cells>) -> Vec<Cells> {
    if above.is_empty() {
        return below;
    }
    let texts = |cells| match cells {
        Cells::Numbers(numbers) => numbers.iter().map(f64::to_string).collect(),
        Cells::Texts(texts) => texts,
    };
    let joined = above.into_iter().zip(below).map(|pair| match pair {
        (Cells::Numbers(mut above), Cells::Numbers(below)) => {
            above.extend(below);
            Cells::Numbers(above)
        }
        (above, below) => {
            let mut above: Vec<String> = texts(above);
            above.extend(texts(below));
            Cells::Texts(above)
        }
    });
    joined.collect()
}
