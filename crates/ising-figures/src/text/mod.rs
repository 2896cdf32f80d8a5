//! Labels: text made of upright and italic runs, on the baseline or as scripts.

pub(crate) mod font;
mod markup;

use std::fmt;
use std::ops::Add;

/// No figure has room for more characters in one label.
const MAX_CHARACTERS: usize = 1000;

/// The text of an axis, a legend entry, a title or a footnote.
///
/// A string converts to a label that shows it as typed, so anybody's text is safe to pass.
/// Labels are joined with `+`.
///
/// ```
/// use ising_figures::Label;
///
/// let label = Label::markup(r"$\tau_{int}$ of ") + "column_$2$";
/// assert_eq!(label.to_string(), "τ_{int} of column_$2$");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    /// Neighbouring runs differ in face, and none is empty.
    runs: Vec<TextRun>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TextRun {
    pub text: String,
    pub face: Face,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Face {
    pub italic: bool,
    pub script: Script,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Script {
    #[default]
    None,
    Sub,
    Super,
}

impl TextRun {
    /// The text, as XML and HTML need it written.
    pub fn escaped(&self) -> String {
        let entities = [
            ('&', "&amp;"),
            ('<', "&lt;"),
            ('>', "&gt;"),
            ('"', "&quot;"),
            ('\'', "&#39;"),
        ];
        (entities.iter()).fold(self.text.clone(), |text, (sign, entity)| {
            text.replace(*sign, entity)
        })
    }
}

impl Script {
    /// The size of the letters, in ems.
    pub fn size(self) -> f64 {
        if self == Self::None { 1.0 } else { 0.75 }
    }

    /// How far the letters sit below the baseline, in ems.
    pub fn drop(self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Sub => 0.2,
            Self::Super => -0.38,
        }
    }
}

impl Label {
    /// Reads a small part of TeX. Text between a pair of `$` is mathematics:
    ///
    /// | typed | drawn |
    /// |---|---|
    /// | `J`, `τ`, `\tau`, `\Delta` | letters in italics, but capital Greek upright |
    /// | `J_c`, `L^{2.16}` | subscript and superscript, one level deep |
    /// | `\mathrm{dof}` | upright letters |
    /// | `-`, `\times`, `\pm`, `\langle`, `\infty` … | a true minus, and the usual symbols |
    ///
    /// Spaces are kept, `\,` is a thin one, and `\$` is a dollar sign. Whatever is not understood
    /// is drawn as typed.
    pub fn markup(source: &str) -> Self {
        markup::parse(source)
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The label as HTML, fit for the content of an element or of a quoted attribute.
    ///
    /// ```
    /// let label = ising_figures::Label::markup("$J_1$ < 1");
    /// assert_eq!(label.html(), "<i>J</i><sub>1</sub> &lt; 1");
    /// ```
    pub fn html(&self) -> String {
        let element = |run: &TextRun| {
            let text = match run.face.italic {
                true => format!("<i>{}</i>", run.escaped()),
                false => run.escaped(),
            };
            match run.face.script {
                Script::None => text,
                Script::Sub => format!("<sub>{text}</sub>"),
                Script::Super => format!("<sup>{text}</sup>"),
            }
        };
        self.runs.iter().map(element).collect()
    }

    pub(crate) fn runs(&self) -> &[TextRun] {
        &self.runs
    }

    /// The width when set at `size`, in the same unit.
    pub(crate) fn width(&self, size: f64) -> f64 {
        let ems = |run: &TextRun| font::width(&run.text, run.face.italic) * run.face.script.size();
        size * self.runs.iter().map(ems).sum::<f64>()
    }

    /// Breaks the label into lines no wider than `width`, at spaces where there are any.
    pub(crate) fn wrap(&self, size: f64, width: f64) -> Vec<Self> {
        let characters: Vec<_> = self.characters().take(MAX_CHARACTERS).collect();
        let mut rest = characters.as_slice();
        let mut lines = Vec::new();
        while !rest.is_empty() {
            let mut used = 0.0;
            let overflow = rest.iter().position(|&character| {
                used += Self::from_characters([character]).width(size);
                used > width
            });
            let end = overflow.map_or(rest.len(), |overflow| {
                let space = rest[..=overflow].iter().rposition(|&(c, _)| c == ' ');
                space.unwrap_or(overflow).max(1)
            });
            lines.push(Self::from_characters(rest[..end].iter().copied()));
            let spaces = rest[end..].iter().take_while(|&&(c, _)| c == ' ').count();
            rest = &rest[end + spaces..];
        }
        lines
    }

    /// As [`wrap`](Self::wrap), with an ellipsis for what does not fit in `most` lines.
    pub(crate) fn wrap_to(&self, size: f64, width: f64, most: usize) -> Vec<Self> {
        let mut lines = self.wrap(size, width);
        if lines.len() > most {
            lines.truncate(most);
            if let Some(last) = lines.last_mut() {
                last.push('…', Face::default());
            }
        }
        lines
    }

    fn characters(&self) -> impl Iterator<Item = (char, Face)> {
        (self.runs.iter()).flat_map(|run| run.text.chars().map(|c| (c, run.face)))
    }

    fn from_characters(characters: impl IntoIterator<Item = (char, Face)>) -> Self {
        let mut label = Self::default();
        for (character, face) in characters {
            label.push(character, face);
        }
        label
    }

    /// The one way in for a character, so that a label holds nothing that XML forbids.
    fn push(&mut self, character: char, face: Face) {
        let character = match character {
            '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
            '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
            control if control.is_control() => char::REPLACEMENT_CHARACTER,
            other => other,
        };
        match self.runs.last_mut() {
            Some(run) if run.face == face => run.text.push(character),
            _ => self.runs.push(TextRun {
                text: character.into(),
                face,
            }),
        }
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        Self::from_characters(text.chars().map(|c| (c, Face::default())))
    }
}

impl From<String> for Label {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl<T: Into<Label>> Add<T> for Label {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        for (character, face) in other.into().characters() {
            self.push(character, face);
        }
        self
    }
}

/// Plain text, with scripts written `J_c` and `L^{2.16}`.
impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for runs in self.runs.chunk_by(|a, b| a.face.script == b.face.script) {
            let text: String = runs.iter().map(|run| run.text.as_str()).collect();
            let sign = match runs[0].face.script {
                Script::None => "",
                Script::Sub => "_",
                Script::Super => "^",
            };
            if sign.is_empty() || text.chars().count() == 1 {
                write!(f, "{sign}{text}")?;
            } else {
                write!(f, "{sign}{{{text}}}")?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_inside_long_words() {
        let width = Label::from("one two ").width(8.0);
        let lines = Label::from("one two three wwwwwwww").wrap(8.0, width);
        let lines: Vec<_> = lines.iter().map(Label::to_string).collect();
        assert_eq!(lines, ["one two", "three", "wwwww", "www"]);
    }

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(
            Label::from("a\tb\0\u{1b}").to_string(),
            "a b\u{fffd}\u{fffd}"
        );
    }
}
