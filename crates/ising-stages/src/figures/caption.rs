//! A figure's caption: prose that could be printed, which says only what the tables bear out.

use std::collections::BTreeMap;

use super::datum::distinct;
use super::number;
use crate::tables::FitParameter;

/// A caption names at most this many of a panel's doubtful points.
const MAX_PLACES: usize = 8;

/// A caption in the making. All its text is markup.
#[derive(Default)]
pub(super) struct Caption {
    /// The description, and then the sentences on how to read the figure.
    sentences: Vec<String>,
    /// By panel, from 0.
    doubts: BTreeMap<u8, Doubts>,
    has_range_spread: bool,
    has_scale_factor: bool,
}

/// What carries a warning in one panel. The report gives the warnings themselves.
#[derive(Default)]
struct Doubts {
    abscissa: String,
    places: Vec<f64>,
    fits: usize,
    /// How many other fits the panel shows.
    other_fits: usize,
}

impl Caption {
    /// Adds a sentence, once.
    pub fn add(&mut self, sentence: impl Into<String>) {
        self.sentences.push(sentence.into());
    }

    /// Has the caption say what the errors of these parameters hold.
    pub fn explain_errors<'a>(&mut self, parameters: impl IntoIterator<Item = &'a FitParameter>) {
        for row in parameters.into_iter().filter(|row| row.quoted().is_some()) {
            self.has_range_spread |= row.range_spread.is_some_and(|spread| spread > 0.0);
            self.has_scale_factor |= row.scale_factor.is_some();
        }
    }

    pub fn doubt_point(&mut self, panel: u8, abscissa: &str, x: f64) {
        let doubts = self.doubts.entry(panel).or_default();
        abscissa.clone_into(&mut doubts.abscissa);
        doubts.places.push(x);
    }

    pub fn count_fit(&mut self, panel: u8, is_doubted: bool) {
        let doubts = self.doubts.entry(panel).or_default();
        doubts.fits += usize::from(is_doubted);
        doubts.other_fits += usize::from(!is_doubted);
    }

    /// The whole text. The panels of a figure that `has_letters` are named by them.
    pub fn text(&self, has_letters: bool) -> String {
        let sentences = distinct(self.sentences.iter().cloned()).into_iter();
        let sentences = sentences
            .chain(self.on_errors())
            .chain(self.on_doubts(has_letters));
        Vec::from_iter(sentences.filter(|sentence| !sentence.is_empty())).join(" ")
    }

    fn on_errors(&self) -> Option<String> {
        let spread = "includes how far it moves when an end of the range is left out";
        let factor = "is enlarged where $χ^2$ exceeds the degrees of freedom";
        let holds = match (self.has_range_spread, self.has_scale_factor) {
            (true, true) => format!("{spread}, and {factor}"),
            (true, false) => spread.to_owned(),
            (false, true) => factor.to_owned(),
            (false, false) => return None,
        };
        Some(format!("The error of a fitted parameter {holds}."))
    }

    fn on_doubts(&self, has_letters: bool) -> Option<String> {
        let subjects = self.doubts.iter().flat_map(|(&panel, doubts)| {
            let panel = match has_letters {
                true => format!(" in ({})", char::from(b'a'.saturating_add(panel))),
                false => String::new(),
            };
            (doubts.subjects()).map(move |subject| format!("of {subject}{panel}"))
        });
        let subjects = match &Vec::from_iter(subjects)[..] {
            [] => return None,
            [only] => only.clone(),
            // A subject may hold an "and" of its own.
            [others @ .., last] => format!("{}, and {last}", others.join(", ")),
        };
        Some(format!(
            "The errors may understate the uncertainty {subjects}."
        ))
    }
}

impl Doubts {
    fn subjects(&self) -> impl Iterator<Item = String> + use<> {
        let plural = |count| if count == 1 { "" } else { "s" };
        let points = match distinct(self.places.iter().copied()) {
            places if places.is_empty() => None,
            places if places.len() > MAX_PLACES => Some(format!("{} of the points", places.len())),
            places => Some(format!(
                "the point{} at {} = {}",
                plural(places.len()),
                self.abscissa,
                numbers(places)
            )),
        };
        let fits = match (self.fits, self.other_fits) {
            (0, _) => None,
            (count, 0) => Some(format!("the fit{}", plural(count))),
            (count, _) => Some(format!("{count} of the fits")),
        };
        points.into_iter().chain(fits)
    }
}

/// Such as `a, b and c`.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    match &Vec::from_iter(items)[..] {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// The same for numbers, in rising order.
pub(super) fn numbers(mut values: Vec<f64>) -> String {
    values.sort_by(f64::total_cmp);
    values.dedup();
    listed(values.iter().map(|&x| format!("${}$", number::short(x))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubts_make_one_sentence() {
        let mut caption = Caption::default();
        for x in [0.5, 0.1, 0.5] {
            caption.doubt_point(0, "$K$", x);
        }
        assert_eq!(
            caption.text(false),
            "The errors may understate the uncertainty of the points at $K$ = $0.1$ and $0.5$."
        );
        (0..9).for_each(|size| caption.doubt_point(2, "$L$", size.into()));
        caption.count_fit(2, true);
        let text = caption.text(true);
        assert!(
            text.ends_with("$0.5$ in (a), of 9 of the points in (c), and of the fit in (c)."),
            "{text}"
        );
    }
}
