//! Finds the number by which labels such as `7`, `Y7` or `state_7.csv` count.

use super::axis::{Axis, Step};
use super::fields::digits;

/// A label's words, in lower case and with `#` for each number, and those numbers.
type Parts = (String, Vec<f64>);

/// The number of each label. `numbers` are those that they spell whole, in their file's notation,
/// with NaN for any other. An error is a label that is unlike the first.
pub(in crate::frames) fn counts(labels: &[&str], numbers: &[f64]) -> Result<Vec<f64>, usize> {
    // From the lowest, so that large ones stay exact.
    if let Some(whole) = Option::<Vec<i128>>::from_iter(labels.iter().map(|l| l.parse().ok())) {
        let lowest = whole.iter().min().copied().unwrap_or(0);
        return Ok(whole.iter().map(|n| n.abs_diff(lowest) as f64).collect());
    }
    if numbers.iter().all(|number| number.is_finite()) {
        return Ok(numbers.to_vec());
    }
    let parts = |decimals| Vec::from_iter(labels.iter().map(|label| split(label, decimals)));
    let whole = parts(false);
    if let Some(odd) = whole.iter().position(|(_, numbers)| numbers.is_empty()) {
        return Err(odd);
    }
    // Seasons such as 2001/02 go by their first year.
    let is_season =
        |(_, numbers): &Parts| matches!(numbers[..], [a, b] if (a + 1.0) % 100.0 == b % 100.0);
    if whole.iter().all(is_season) {
        return Ok(whole.iter().map(|(_, numbers)| numbers[0]).collect());
    }
    only_varying(&whole).or_else(|_| only_varying(&parts(true)))
}

/// One after another by their numbers, if the labels differ in nothing else.
pub(super) fn in_natural_order(labels: &[&str]) -> Option<Axis> {
    let parts = Vec::from_iter(labels.iter().map(|label| split(label, false)));
    let below = |this: &Parts| parts.iter().filter(|other| other.1 < this.1).count() as u64;
    let are_alike = parts.iter().all(|(words, _)| *words == parts[0].0);
    are_alike.then(|| Axis {
        indices: parts.iter().map(below).collect(),
        step: Step::Next,
    })
}

fn split(label: &str, decimals: bool) -> Parts {
    let (mut words, mut numbers, mut rest) = (String::new(), Vec::new(), label);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let mut end = start + digits(&rest[start..]).0.len();
        let fraction = rest[end..].strip_prefix('.').filter(|_| decimals);
        if let Some(places @ 1..) = fraction.map(|fraction| digits(fraction).0.len()) {
            end += 1 + places;
        }
        words = words + &rest[..start] + "#";
        numbers.extend(rest[start..end].parse::<f64>());
        rest = &rest[end..];
    }
    ((words + rest).to_lowercase(), numbers)
}

/// The one number in which the labels differ. An error is a label that differs otherwise.
fn only_varying(labels: &[Parts]) -> Result<Vec<f64>, usize> {
    // The first may be the odd one.
    let (words, first) = match labels {
        [first, second, third, ..] if first.0 != second.0 && second.0 == third.0 => second,
        _ => labels.first().ok_or(0_usize)?,
    };
    let mut varying = None;
    for (label, (other_words, numbers)) in labels.iter().enumerate() {
        if other_words != words || numbers.len() != first.len() {
            return Err(label);
        }
        for place in (0..first.len()).filter(|&place| numbers[place] != first[place]) {
            if *varying.get_or_insert(place) != place {
                return Err(label);
            }
        }
    }
    let number = |(_, numbers): &Parts| numbers[varying.unwrap_or(0)];
    Ok(labels.iter().map(number).collect())
}
