//! How Python writes a setting that a library names.

use ising_diagnostics::{Setting, SettingValue};

/// The setting as a keyword argument.
pub fn keyword(setting: &Setting) -> String {
    let name = setting.name;
    match &setting.value {
        SettingValue::Any => name.to_owned(),
        SettingValue::Switch(true) => format!("{name}=True"),
        SettingValue::Switch(false) => format!("{name}=False"),
        SettingValue::Number(number) => format!("{name}={number}"),
        // A JSON string is a Python string too.
        SettingValue::Choice(text) | SettingValue::Text(text) => {
            format!("{name}={}", serde_json::Value::from(text.as_str()))
        }
    }
}
