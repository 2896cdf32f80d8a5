//! How the command writes a setting that a library names.

use ising_diagnostics::{Setting, SettingValue};

/// The setting as an option that can be pasted into a shell.
pub fn option(setting: &Setting) -> String {
    let name = setting.name.replace('_', "-");
    let option = match setting.name {
        "l" | "j" | "k" => format!("-{}", name.to_uppercase()),
        _ => format!("--{name}"),
    };
    match &setting.value {
        SettingValue::Any | SettingValue::Switch(true) => option,
        SettingValue::Switch(false) => format!("--no-{name}"),
        SettingValue::Number(word) | SettingValue::Choice(word) => format!("{option} {word}"),
        // Apart from its option, such a value would pass for another option.
        SettingValue::Text(text) if text.starts_with('-') => format!("{option}={}", quoted(text)),
        SettingValue::Text(text) => format!("{option} {}", quoted(text)),
    }
}

/// `text` as one word of a shell.
fn quoted(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.,/=+:".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_become_options() {
        for (setting, expected) in [
            (Setting::number("burn_in", 20), "--burn-in 20"),
            (Setting::named("k"), "-K"),
            (Setting::text("sbatch", "--mem=1G"), "--sbatch=--mem=1G"),
            (Setting::switch("header", false), "--no-header"),
            (Setting::text("x", "it's $a"), r"--x 'it'\''s $a'"),
        ] {
            assert_eq!(option(&setting), expected);
        }
    }
}
