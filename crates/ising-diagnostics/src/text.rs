//! Sentences in which settings are kept apart from the words.

use std::fmt::{self, Display};

/// How the command, a spec or Python writes a setting.
pub type Spelling = fn(&Setting) -> String;

/// Something that the user can set, and perhaps the value to give it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name as a Rust field, such as `burn_in`.
    pub name: &'static str,
    /// The value that is meant.
    pub value: SettingValue,
}

/// The value of a [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SettingValue {
    /// None in particular.
    Any,
    /// On or off.
    Switch(bool),
    /// A number, as it is to be printed.
    Number(String),
    /// One of a fixed set of words, in the form `each-frame`.
    Choice(String),
    /// Free text, such as the name of a column. A spelling must quote it.
    Text(String),
}

impl Setting {
    /// The setting itself, with no value.
    pub const fn named(name: &'static str) -> Self {
        let value = SettingValue::Any;
        Self { name, value }
    }

    /// A switch, turned on or off.
    pub const fn switch(name: &'static str, on: bool) -> Self {
        let value = SettingValue::Switch(on);
        Self { name, value }
    }

    /// A setting with a number.
    pub fn number(name: &'static str, number: impl Display) -> Self {
        let value = SettingValue::Number(number.to_string());
        Self { name, value }
    }

    /// A setting with one of its fixed words.
    pub fn choice(name: &'static str, word: impl Display) -> Self {
        let value = SettingValue::Choice(word.to_string());
        Self { name, value }
    }

    /// A setting with free text.
    pub fn text(name: &'static str, text: impl Display) -> Self {
        let value = SettingValue::Text(text.to_string());
        Self { name, value }
    }
}

/// The spelling for a Rust program, and wherever no other is chosen.
impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name;
        match &self.value {
            SettingValue::Any => write!(f, "`{name}`"),
            SettingValue::Switch(on) => write!(f, "{name} = {on}"),
            SettingValue::Number(word) | SettingValue::Choice(word) => write!(f, "{name} = {word}"),
            SettingValue::Text(text) => write!(f, "{name} = {text:?}"),
        }
    }
}

/// Words with settings among them. [`text!`](crate::text!) builds one.
///
/// The words are never searched or rewritten, so they may quote whatever a user wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    words: String,
    /// Each with the byte of `words` before which it stands, in order.
    settings: Vec<(usize, Setting)>,
}

impl Text {
    /// Appends words, a setting or another text.
    pub fn push(&mut self, more: impl Into<Text>) {
        let (more, start) = (more.into(), self.words.len());
        let shifted = (more.settings.into_iter()).map(|(at, setting)| (start + at, setting));
        self.settings.extend(shifted);
        self.words += &more.words;
    }

    /// Some texts in a row, with `between` between them.
    pub fn join<T: Into<Text>>(texts: impl IntoIterator<Item = T>, between: &str) -> Self {
        let mut whole = Self::default();
        for (index, text) in texts.into_iter().enumerate() {
            whole.push(if index == 0 { "" } else { between });
            whole.push(text);
        }
        whole
    }

    /// The settings that it names, in order.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.settings.iter().map(|(_, setting)| setting)
    }

    /// The sentence, with each setting in this spelling.
    pub fn spelled(&self, spelling: impl Fn(&Setting) -> String) -> String {
        let (mut sentence, mut done) = (String::new(), 0);
        for (at, setting) in &self.settings {
            sentence += &self.words[done..*at];
            sentence += &spelling(setting);
            done = *at;
        }
        sentence + &self.words[done..]
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Setting::to_string))
    }
}

impl From<String> for Text {
    fn from(words: String) -> Self {
        let settings = Vec::new();
        Self { words, settings }
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<Setting> for Text {
    fn from(setting: Setting) -> Self {
        Self {
            words: String::new(),
            settings: vec![(0, setting)],
        }
    }
}

/// Puts words, settings and texts in a row, as one [`Text`].
#[macro_export]
macro_rules! text {
    ($($part:expr),* $(,)?) => {{
        let mut text = $crate::Text::default();
        $(text.push($part);)*
        text
    }};
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_settings_are_spelled() {
        let advice = text!["try ", Setting::number("gap", 2), " or "];
        let whole = text!["the label `--gap = τ`: ", advice, Setting::named("spins")];
        assert_eq!(
            whole.spelled(|setting| format!("<{}>", setting.name)),
            "the label `--gap = τ`: try <gap> or <spins>"
        );
        assert_eq!(
            Text::join([Setting::switch("a", true), Setting::text("b", "\"")], ", ").to_string(),
            r#"a = true, b = "\"""#
        );
    }
}
