//! The names of sites: kept as they were given, and compared as people read them.

use std::borrow::{Borrow, Cow};
use std::fmt;
use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::memory::{self, OutOfMemory};

/// A name. Two that differ only in how Unicode spells their letters, as `é` and `e´`, are equal.
#[derive(Clone, Debug)]
pub struct Label {
    text: Box<str>,
    /// The normal form, if `text` is not in it.
    normal: Option<Box<str>>,
}

impl Label {
    /// The label that is written as `text`.
    pub fn new(text: &str) -> Self {
        let normal = match normal_form(text) {
            Cow::Borrowed(_) => None,
            Cow::Owned(normal) => Some(normal.into()),
        };
        let text = text.into();
        Self { text, normal }
    }

    /// As it was given.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    fn key(&self) -> &str {
        self.normal.as_deref().unwrap_or(&self.text)
    }
}

fn normal_form(text: &str) -> Cow<'_, str> {
    match text.is_ascii() || is_nfc(text) {
        true => Cow::Borrowed(text),
        false => Cow::Owned(text.nfc().collect()),
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Label {}

impl Hash for Label {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// As its normal form, by which it is compared.
impl Borrow<str> for Label {
    fn borrow(&self) -> &str {
        self.key()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// Different labels, numbered from 0 in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Labels(IndexSet<Label>);

impl Labels {
    /// The number of the label `text`, which is added if it is new.
    pub fn add(&mut self, text: &str) -> Result<usize, OutOfMemory> {
        if let Some(site) = self.0.get_index_of(&*normal_form(text)) {
            return Ok(site);
        }
        if self.0.len() == self.0.capacity() {
            // The set doubles: its labels, their hashes, and the table of their numbers.
            memory::claim(2 * self.0.len(), size_of::<Label>() + 24)?;
        }
        memory::claim_text(text)?;
        Ok(self.0.insert_full(Label::new(text)).0)
    }

    /// The number of the label `text`. A whole number may be written as a float, as in `7.0`,
    /// but `07` is not `7`.
    pub fn site(&self, text: &str) -> Option<usize> {
        let as_integer = || {
            self.0
                .get_index_of(float_as_integer(text)?.to_string().as_str())
        };
        self.0.get_index_of(&*normal_form(text)).or_else(as_integer)
    }

    /// The label with this number, as it was first given.
    pub fn text(&self, site: usize) -> &str {
        self.0[site].as_str()
    }

    /// Every label, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.iter().map(Label::as_str)
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The whole number that a program wrote as a float: `7.0`, or NumPy's `7.000e+00`.
pub(crate) fn float_as_integer(text: &str) -> Option<i64> {
    const EXACT: f64 = (1u64 << 53) as f64;
    let is_float = text.contains('.') || text.contains("e+") || text.contains("E+");
    let number: f64 = text.parse().ok().filter(|_| is_float)?;
    (number.fract() == 0.0 && number.abs() < EXACT).then_some(number as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_letter_are_one_label_and_spellings_of_a_number_are_not() {
        let mut labels = Labels::default();
        let given = ["e\u{301}", "\u{e9}", "01", "1", "9007199254740993"];
        assert_eq!(given.map(|text| labels.add(text).unwrap()), [0, 0, 1, 2, 3]);
        assert_eq!(labels.text(0), "e\u{301}");
        let wanted = ["\u{e9}", "1.0", "001", "9007199254740992"];
        assert_eq!(
            wanted.map(|text| labels.site(text)),
            [Some(0), Some(2), None, None]
        );
    }
}
