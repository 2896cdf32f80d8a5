//! How a spec writes a setting that a library names.

use ising_diagnostics::{Setting, SettingValue};

/// The setting as a field of a stage.
pub fn field(setting: &Setting) -> String {
    let name = setting.name;
    match &setting.value {
        SettingValue::Any => format!("`{name}`"),
        SettingValue::Switch(on) => format!("`{name}: {on}`"),
        SettingValue::Number(number) => format!("`{name}: {number}`"),
        SettingValue::Choice(text) | SettingValue::Text(text) => format!("`{name}: {text:?}`"),
    }
}
