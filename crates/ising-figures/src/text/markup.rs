//! The part of TeX that labels understand.

use super::{Face, Label, Script};

pub(super) fn parse(source: &str) -> Label {
    let mut label = Label::default();
    let mut rest = source;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        if character == '\\' && rest.starts_with('$') {
            label.push('$', Face::default());
            rest = &rest[1..];
        } else if character == '$'
            && let Some((formula, after)) = rest.split_once('$')
        {
            push_formula(formula, &mut label);
            rest = after;
        } else {
            label.push(character, Face::default());
        }
    }
    label
}

/// How letters are set within one pair of braces.
#[derive(Clone, Copy, Default)]
struct Group {
    upright: bool,
    script: Script,
}

fn push_formula(formula: &str, label: &mut Label) {
    let mut open: Vec<Group> = Vec::new();
    // What `_`, `^` or `\mathrm` asked of the next character or group.
    let mut pending: Option<Group> = None;
    let mut rest = formula;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        let mut group = pending.take().or(open.last().copied()).unwrap_or_default();
        match character {
            '{' => open.push(group),
            '}' if !open.is_empty() => drop(open.pop()),
            '_' | '^' if !rest.is_empty() => {
                group.script = if character == '_' {
                    Script::Sub
                } else {
                    Script::Super
                };
                pending = Some(group);
            }
            '\\' => {
                let name;
                (name, rest) = split_command(rest);
                if matches!(name, "mathrm" | "text") {
                    group.upright = true;
                    pending = Some(group);
                } else if let Some(symbol) = symbol(name) {
                    push_symbol(symbol, group, label);
                } else {
                    group.upright = true;
                    let known = FUNCTIONS.contains(&name);
                    for letter in (!known).then_some('\\').into_iter().chain(name.chars()) {
                        push_symbol(letter, group, label);
                    }
                }
            }
            '-' if !group.upright => push_symbol('−', group, label),
            other => push_symbol(other, group, label),
        }
    }
}

/// A command's name is a run of letters, or else one character.
fn split_command(text: &str) -> (&str, &str) {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let first = text.chars().next().map_or(0, char::len_utf8);
    text.split_at(letters.max(first))
}

fn push_symbol(symbol: char, group: Group, label: &mut Label) {
    let is_variable = symbol.is_ascii_alphabetic() || ('α'..='ω').contains(&symbol);
    let face = Face {
        italic: is_variable && !group.upright,
        script: group.script,
    };
    label.push(symbol, face);
}

fn symbol(name: &str) -> Option<char> {
    (SYMBOLS.iter()).find_map(|&(known, symbol)| (known == name).then_some(symbol))
}

const FUNCTIONS: [&str; 10] = [
    "cos", "cosh", "exp", "ln", "log", "max", "min", "sin", "sinh", "tanh",
];

#[rustfmt::skip] // A table reads better in rows than one pair to a line.
const SYMBOLS: &[(&str, char)] = &[
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'),
    ("zeta", 'ζ'), ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'),
    ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'),
    ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'),
    ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'),
    ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
    ("times", '×'), ("cdot", '·'), ("pm", '±'), ("approx", '≈'), ("sim", '∼'), ("propto", '∝'),
    ("le", '≤'), ("ge", '≥'), ("ne", '≠'), ("to", '→'), ("infty", '∞'), ("partial", '∂'),
    ("langle", '⟨'), ("rangle", '⟩'), ("sqrt", '√'), ("sum", '∑'),
    (",", '\u{202f}'), ("_", '_'), ("^", '^'), ("{", '{'), ("}", '}'), ("\\", '\\'),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_are_italic_and_numbers_upright() {
        let label = parse(r"at $\tau_c^{-2}$");
        let runs: Vec<_> = (label.runs().iter())
            .map(|run| (run.text.as_str(), run.face.italic, run.face.script))
            .collect();
        let expected = [
            ("at ", false, Script::None),
            ("τ", true, Script::None),
            ("c", true, Script::Sub),
            ("−2", false, Script::Super),
        ];
        assert_eq!(runs, expected);
    }

    #[test]
    fn what_is_not_understood_stays_as_typed() {
        for (source, drawn) in [
            ("5$ a_b", "5$ a_b"),
            (r"\$1 or \$2", "$1 or $2"),
            (r"$\nosuch}_$", r"\nosuch}_"),
            (r"$\tanh\$", r"tanh\"),
        ] {
            assert_eq!(parse(source), Label::from(drawn), "{source}");
        }
    }
}
