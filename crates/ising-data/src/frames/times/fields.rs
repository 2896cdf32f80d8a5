//! Cuts a label into the numbers, the words and the time of day of which a date is made.

/// Each month in English, German, French and Spanish. Three letters or more of a name stand for it.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero",
    "february februar février fevrier febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre",
];

const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Words that stand inside a date and add nothing to it, as in `2007M01` and `3rd of May`.
const FILLERS: [&str; 13] = [
    "t", "m", "st", "nd", "rd", "th", "of", "de", "at", "z", "utc", "day", "days",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Field<'a> {
    Digits(&'a str),
    /// From 1.
    Month(u32),
    Quarter,
    Week,
    Word(String),
}

/// A time of day that is written with colons.
#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    pub seconds: f64,
    /// The seconds by which its zone is ahead of UTC.
    pub zone: f64,
}

/// A label's fields, without what separates them.
pub(super) fn split(label: &str) -> (Vec<Field<'_>>, Option<Clock>) {
    let (before, clock, after) = match clock_in(label) {
        Some((before, clock, after)) => (before, Some(clock), after),
        None => (label, None, ""),
    };
    let mut fields = Vec::new();
    for mut rest in [before, after] {
        while let Some(start) = rest.find(|c: char| c.is_ascii_digit() || c.is_alphabetic()) {
            let (number, after) = digits(&rest[start..]);
            let end = after.find(|c: char| !c.is_alphabetic());
            let (word, after) = after.split_at(end.unwrap_or(after.len()));
            fields.extend((!number.is_empty()).then_some(Field::Digits(number)));
            fields.extend(meaning(word.to_lowercase()));
            rest = after;
        }
    }
    (fields, clock)
}

fn meaning(word: String) -> Option<Field<'static>> {
    let abbreviates = |names: &str| {
        word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(&word))
    };
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| abbreviates(names));
    match (word.as_str(), months.next(), months.next()) {
        (_, Some((month, _)), None) => Some(Field::Month(month)),
        ("q", ..) => Some(Field::Quarter),
        ("w" | "wk" | "kw" | "week", ..) => Some(Field::Week),
        ("年" | "月" | "日", ..) => None,
        (word, ..) if word.is_empty() || FILLERS.contains(&word) || abbreviates(WEEKDAYS) => None,
        _ => Some(Field::Word(word)),
    }
}

/// The digits with which a text begins, and the rest.
pub(super) fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// A time such as `9:30 pm` or `21:30:00.5+02:00`, between the text before it and after it.
fn clock_in(label: &str) -> Option<(&str, Clock, &str)> {
    let (head, tail) = label.split_once(':')?;
    let before = head.trim_end_matches(|c: char| c.is_ascii_digit());
    let mut hours: f64 = head[before.len()..].parse().ok()?;
    let (minutes, mut rest) = digits(tail);
    let mut seconds = 60.0 * minutes.parse::<f64>().ok()?;
    if let Some(tail) = rest.strip_prefix(':') {
        let mut end = digits(tail).0.len();
        if let Some(fraction @ 1..) = (tail[end..].strip_prefix('.')).map(|t| digits(t).0.len()) {
            end += 1 + fraction;
        }
        seconds += tail[..end].parse::<f64>().ok()?;
        rest = &tail[end..];
    }
    rest = rest.trim_start();
    for (half, start) in [("am", 0.0), ("pm", 12.0)] {
        if (rest.get(..2)).is_some_and(|word| word.eq_ignore_ascii_case(half)) {
            (hours, rest) = (hours % 12.0 + start, rest[2..].trim_start());
        }
    }
    let mut zone = 0.0;
    if let Some(tail) = rest.strip_prefix(['+', '-']) {
        let end = tail.find(|c: char| !c.is_ascii_digit() && c != ':');
        let (offset, after) = tail.split_at(end.unwrap_or(tail.len()));
        let offset: u32 = format!("{:0<4}", offset.replace(':', "")).parse().ok()?;
        let sign = if rest.starts_with('-') { -60.0 } else { 60.0 };
        (zone, rest) = (sign * f64::from(offset / 100 * 60 + offset % 100), after);
    }
    let seconds = 3600.0 * hours + seconds;
    Some((before, Clock { seconds, zone }, rest))
}
