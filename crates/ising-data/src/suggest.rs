//! Suggestions for a misspelt name.

/// The end of a message about the unknown `name`: the nearest of `known`, or else a list of them.
///
/// It starts with "; ", and is empty if nothing is known.
pub fn did_you_mean<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<String> = known.into_iter().map(|s| s.as_ref().to_owned()).collect();
    hint(name, &known)
}

/// Apart from its caller, so that it is compiled once and not for every type of list.
fn hint(name: &str, known: &[String]) -> String {
    const LISTED: usize = 30;
    let name: String = name.to_lowercase().chars().take(100).collect();
    let likeness =
        |other: &str| strsim::normalized_damerau_levenshtein(&name, &other.to_lowercase());
    match known
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        None => String::new(),
        Some(nearest) if likeness(nearest) >= 0.5 => format!("; did you mean `{nearest}`?"),
        Some(_) => {
            let more = if known.len() > LISTED { ", …" } else { "" };
            let listed = known[..known.len().min(LISTED)].join("`, `");
            format!("; the choices are `{listed}`{more}")
        }
    }
}
