//! What was understood of each input, and what there is to doubt.

use std::fmt::{self, Display};

use ising_diagnostics::{Code, Diagnostic, Diagnostics, Text};
use serde::Serialize;

use crate::Input;

/// What one input was taken to hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Understood {
    /// What the input is for, such as `graph`, `start` or `frames`.
    pub input: &'static str,
    /// Its file; none for an array or a data frame.
    pub file: Option<String>,
    /// Such as `34 sites, 78 edges, undirected, unweighted`.
    pub text: String,
}

impl Display for Understood {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (input, text) = (self.input.replace('_', " "), &self.text);
        match &self.file {
            Some(file) => write!(f, "{input} {file}: {text}"),
            None => write!(f, "{input}: {text}"),
        }
    }
}

/// All that the user must be told of how the inputs of one call were read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Account {
    /// A line for each input.
    pub inputs: Vec<Understood>,
    /// Warnings and notes.
    pub diagnostics: Diagnostics,
}

impl Account {
    /// Records what `input`, which serves as `role`, was taken to hold.
    pub fn understood(&mut self, role: &'static str, input: &Input, text: impl Display) {
        self.understood_of(role, input.file_name().map(str::to_owned), text);
    }

    /// The same, for an input that is several files, or is known by its name alone.
    pub fn understood_of(&mut self, role: &'static str, file: Option<String>, text: impl Display) {
        let (input, text) = (role, text.to_string());
        self.inputs.push(Understood { input, file, text });
    }

    /// A `result` as its JSON is written: its own fields, and then `inputs`.
    pub fn with<'a, T: Serialize>(&'a self, result: &'a T) -> impl Serialize {
        #[derive(Serialize)]
        struct WithInputs<'a, T> {
            #[serde(flatten)]
            result: &'a T,
            inputs: &'a [Understood],
        }
        let inputs = &self.inputs;
        WithInputs { result, inputs }
    }

    /// Adds a warning or a note about `input`.
    pub fn say(&mut self, input: &Input, code: Code, text: impl Into<Text>) {
        self.add(input, [code.says(text)]);
    }

    /// Adds warnings and notes that do not name their input yet.
    pub fn add(&mut self, input: &Input, found: impl IntoIterator<Item = Diagnostic>) {
        let found = found.into_iter().map(|each| each.about(input.name()));
        self.diagnostics.extend(found);
    }
}
