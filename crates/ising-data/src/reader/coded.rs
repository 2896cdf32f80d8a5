//! A column of labels that repeat, as times and places do.

use crate::Labels;
use crate::memory::{self, OutOfMemory};

/// Each different label once, and for each row its index among those.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coded {
    pub labels: Labels,
    /// The number that each label spells in its file's notation, or NaN.
    pub numbers: Vec<f64>,
    pub codes: Vec<u32>,
}

impl Coded {
    pub fn push(
        &mut self,
        label: &str,
        number: impl Fn() -> Option<f64>,
    ) -> Result<(), OutOfMemory> {
        let code = match self.codes.last() {
            Some(&last) if self.labels.text(last as usize) == label => last,
            _ => self.code(label, number)?,
        };
        memory::push(&mut self.codes, code)
    }

    fn code(&mut self, label: &str, number: impl Fn() -> Option<f64>) -> Result<u32, OutOfMemory> {
        let code = self.labels.add(label)?;
        if code == self.numbers.len() {
            memory::push(&mut self.numbers, number().unwrap_or(f64::NAN))?;
        }
        Ok(code as u32)
    }

    /// Adds the rows of another file.
    pub fn append(&mut self, below: Self) -> Result<(), OutOfMemory> {
        let labels = below.labels.iter().zip(&below.numbers);
        let codes = labels.map(|(label, &number)| self.code(label, || Some(number)));
        let codes: Vec<u32> = codes.collect::<Result<_, _>>()?;
        memory::reserve(&mut self.codes, below.codes.len())?;
        self.codes.extend(below.into_mapped(&codes));
        Ok(())
    }

    /// For each row, what `of_label` has for its label.
    pub fn into_mapped(mut self, of_label: &[u32]) -> Vec<u32> {
        (self.codes.iter_mut()).for_each(|code| *code = of_label[*code as usize]);
        self.codes
    }
}
