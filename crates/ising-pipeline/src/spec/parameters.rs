//! A stage's parameters in one canonical form, whatever the spec looked like.

use std::path::PathBuf;

use serde_json::Value;

use crate::input::{FILE_MARK, INPUT_MARK};
use crate::{Result, Schema};

/// The typed parameters written out again, defaults included, and what they refer to.
pub(crate) struct StageParameters {
    /// With stages and files under their names, as people read them.
    pub shown: Value,
    /// With stages and files left blank, since only their content counts in a key.
    pub keyed: Value,
    pub inputs: Vec<Port>,
    /// The path of each field that names a file, and the file's.
    pub files: Vec<(String, PathBuf)>,
}

/// A field that names another stage.
pub(crate) struct Port {
    pub field: String,
    pub stage: String,
    pub takes: Option<Schema>,
}

impl StageParameters {
    pub(super) fn new(mut marked: Value) -> Result<Self> {
        marked.sort_all_objects();
        let mut parameters = Self {
            shown: Value::Null,
            keyed: Value::Null,
            inputs: Vec::new(),
            files: Vec::new(),
        };
        (parameters.shown, parameters.keyed) = parameters.unmark(marked, "")?;
        Ok(parameters)
    }

    /// Notes the references in a value, and gives its shown and its keyed form.
    fn unmark(&mut self, mut value: Value, field: &str) -> Result<(Value, Value)> {
        let path = |step: &str| {
            if field.is_empty() {
                step.to_owned()
            } else {
                format!("{field}.{step}")
            }
        };
        if let Some(stage) = value[INPUT_MARK].as_str().map(str::to_owned) {
            let takes = serde_json::from_value(value["takes"].take())?;
            self.inputs.push(Port {
                field: field.to_owned(),
                stage: stage.clone(),
                takes,
            });
            return Ok((stage.into(), INPUT_MARK.into()));
        }
        if let Some(file) = value[FILE_MARK].as_str().map(PathBuf::from) {
            // The folders would make a published table depend on where it was made.
            let name = file
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into();
            self.files.push((field.to_owned(), file));
            return Ok((name, FILE_MARK.into()));
        }
        Ok(match value {
            Value::Array(items) => {
                let items = items.into_iter().enumerate();
                let both = items.map(|(index, item)| self.unmark(item, &path(&index.to_string())));
                let (shown, keyed) = both.collect::<Result<_>>()?;
                (Value::Array(shown), Value::Array(keyed))
            }
            Value::Object(fields) => {
                let both = fields.into_iter().map(|(name, item)| {
                    let (shown, keyed) = self.unmark(item, &path(&name))?;
                    Ok(((name.clone(), shown), (name, keyed)))
                });
                let (shown, keyed) = both.collect::<Result<_>>()?;
                (Value::Object(shown), Value::Object(keyed))
            }
            scalar => (scalar.clone(), scalar),
        })
    }
}
