//! Turns times and coordinates, such as 2001, `Y1` or `state_10.csv`, into evenly spaced indices.

use std::path::PathBuf;

use crate::error::{Error, Result};

/// Where each of some distinct positions lies on an axis, from 0.
pub(super) struct Axis {
    pub indices: Vec<u64>,
    /// The difference of the positions from one index to the next, if they are whole numbers.
    pub spacing: Option<u64>,
}

/// The largest whole number that a float tells from its neighbours.
const LARGEST: f64 = (1_u64 << 53) as f64;

impl Axis {
    /// The axis of numbers, which may repeat. An error is the first that lies between two indices.
    pub fn of_numbers(numbers: &[f64]) -> Result<Self, usize> {
        let is_whole = numbers
            .iter()
            .all(|x| x.fract() == 0.0 && x.abs() < LARGEST);
        Self::new(numbers, is_whole)
    }

    /// The axis of labels with a number in them, or of dates. An error is the label at fault.
    pub fn of_labels(labels: &[&str]) -> Result<Self, usize> {
        let plain: Option<Vec<f64>> = labels
            .iter()
            .map(|label| label.parse().ok().filter(|x: &f64| x.is_finite()))
            .collect();
        if let Some(numbers) = plain {
            return Self::of_numbers(&numbers);
        }
        let [whole, decimal] = [false, true]
            .map(|decimals| Vec::from_iter(labels.iter().map(|label| split(label, decimals))));
        if let Some(odd) = whole.iter().position(|(_, numbers)| numbers.is_empty()) {
            return Err(odd);
        }
        if let Some(days) = whole
            .iter()
            .map(|(_, numbers)| day(numbers))
            .collect::<Option<Vec<_>>>()
        {
            return Self::new(&days, false);
        }
        let mut counted = only_varying(&whole).or_else(|_| only_varying(&decimal));
        // Seasons such as 2001/02 go by their first year.
        let is_season =
            |(_, numbers): &Parts| matches!(numbers[..], [a, b] if (a + 1.0) % 100.0 == b % 100.0);
        if whole.iter().all(is_season) {
            counted = Ok(whole.iter().map(|(_, numbers)| numbers[0]).collect());
        } else if let Some(months) = whole.iter().map(|(_, numbers)| month(numbers)).collect() {
            counted = counted.or(Ok(months));
        }
        Self::of_numbers(&counted?)
    }

    /// Whole numbers step by their greatest common divisor. Others step by their usual
    /// difference, and may stray from that as the dates of harvests do.
    fn new(positions: &[f64], is_whole: bool) -> Result<Self, usize> {
        const STRAY: f64 = 0.3;
        let mut distinct = positions.to_vec();
        distinct.dedup();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let mut gaps: Vec<f64> = distinct.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_by(f64::total_cmp);
        let spacing =
            is_whole.then(|| gaps.iter().fold(0, |all, &gap| gcd(all, gap as u64)).max(1));
        let near_least = gaps.partition_point(|&gap| gap < 1.5 * gaps[0]);
        let unit = spacing.map_or_else(
            || gaps.get(near_least / 2).copied().unwrap_or(1.0),
            |spacing| spacing as f64,
        );
        let mut ladder = vec![0_u64];
        for pair in distinct.windows(2) {
            let (steps, last) = ((pair[1] - pair[0]) / unit, ladder[ladder.len() - 1]);
            if !((steps - steps.round()).abs() < STRAY && steps + (last as f64) < LARGEST) {
                return Err(positions.iter().take_while(|&&x| x != pair[1]).count());
            }
            ladder.push(last + steps.round() as u64);
        }
        let index = |position: &f64| ladder[distinct.partition_point(|x| x < position)];
        Ok(Self {
            indices: positions.iter().map(index).collect(),
            spacing,
        })
    }

    /// The times of files. Numbers in their names give them; without any, the list's order does.
    pub fn of_files(files: &[PathBuf], as_listed: bool) -> Result<Self> {
        let listed = Self {
            indices: (0..files.len() as u64).collect(),
            spacing: None,
        };
        if as_listed {
            return Ok(listed);
        }
        let paths: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
        let stems = files
            .iter()
            .map(|file| file.file_name().unwrap_or_default().to_string_lossy());
        let stems: Vec<_> = stems.collect();
        // The number may be in the name, or in that of a folder.
        let names = if stems.iter().all(|stem| *stem == stems[0]) {
            &paths
        } else {
            &stems
        };
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let axis = Self::of_labels(&names)
            .unwrap_or_else(|_| Self::in_natural_order(&names).unwrap_or(listed));
        let mut order: Vec<usize> = (0..files.len()).collect();
        order.sort_by_key(|&file| axis.indices[file]);
        match order
            .windows(2)
            .find(|pair| axis.indices[pair[0]] == axis.indices[pair[1]])
        {
            Some(pair) => Err(Error::bad_input(format!(
                "{} and {} are the same frame, by the numbers in their names; give each frame once",
                paths[pair[0]], paths[pair[1]]
            ))),
            None => Ok(axis),
        }
    }

    /// One after another by their numbers, if the names differ in nothing else.
    fn in_natural_order(names: &[&str]) -> Option<Self> {
        let parts: Vec<Parts> = names.iter().map(|name| split(name, false)).collect();
        let below = |this: &Parts| parts.iter().filter(|other| other.1 < this.1).count() as u64;
        let are_alike = parts.iter().all(|(words, _)| *words == parts[0].0);
        are_alike.then(|| Self {
            indices: parts.iter().map(below).collect(),
            spacing: None,
        })
    }
}

/// A label's words, in lower case and with `#` for each number, and those numbers.
type Parts = (String, Vec<f64>);

fn split(label: &str, decimals: bool) -> Parts {
    let (mut words, mut numbers, mut rest) = (String::new(), Vec::new(), label);
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let mut end = start + digits(&rest[start..]);
        if let Some(fraction @ 1..) = rest[end..]
            .strip_prefix('.')
            .filter(|_| decimals)
            .map(digits)
        {
            end += 1 + fraction;
        }
        words = words + &rest[..start] + "#";
        numbers.extend(rest[start..end].parse::<f64>());
        rest = &rest[end..];
    }
    ((words + rest).to_lowercase(), numbers)
}

/// The one number in which the labels differ. An error is a label that differs otherwise.
fn only_varying(labels: &[Parts]) -> Result<Vec<f64>, usize> {
    let (words, first) = labels.first().ok_or(0_usize)?;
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
    Ok(labels
        .iter()
        .map(|(_, numbers)| numbers[varying.unwrap_or(0)])
        .collect())
}

/// The months since the year 0, for a year and a month.
fn month(numbers: &[f64]) -> Option<f64> {
    match *numbers {
        [year @ 1000.0..=9999.0, month @ 1.0..=12.0] => Some(12.0 * year + month - 1.0),
        _ => None,
    }
}

/// The days since some time in the year 0, for a year, a month, a day and perhaps the time of day.
fn day(numbers: &[f64]) -> Option<f64> {
    let (&[year, month_of_year, day @ 1.0..=31.0], clock) = numbers.split_first_chunk()? else {
        return None;
    };
    // Years that begin in March end with their leap day.
    let months = month(&[year, month_of_year])? as u64 - 2;
    let (year, month) = (months / 12, months % 12);
    let before = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
    let parts = clock
        .iter()
        .zip([24.0, 1440.0, 86_400.0])
        .map(|(count, in_a_day)| count / in_a_day);
    Some(before as f64 + day + parts.sum::<f64>())
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_keep_their_gaps() {
        let cases: [(&str, &[u64]); 9] = [
            ("Y10 Y2 Y1", &[9, 1, 0]),
            ("2001 2002 2004", &[0, 1, 3]),
            ("-10 0 20", &[0, 1, 3]),
            ("0.1 0.2 0.30000000000000004 0.5", &[0, 1, 2, 4]),
            ("L60_t0.5 L60_t1.0 L60_t2.0", &[0, 1, 3]),
            ("1999/00 2000/01 2002/03", &[0, 1, 3]),
            ("2000-11 2000-12 2001-02", &[0, 1, 3]),
            ("2000-02-28 2000-02-29 2000-03-02", &[0, 1, 3]),
            ("2001-09-20 2002-10-05 2004-09-11", &[0, 1, 3]),
        ];
        for (labels, indices) in cases {
            let axis = Axis::of_labels(&Vec::from_iter(labels.split(' ')));
            assert_eq!(axis.unwrap().indices, indices, "{labels}");
        }
        for (labels, odd) in [("Y1 late", 1), ("Y1 Y2 Z3", 2), ("0.5 1.5 3.0", 2)] {
            assert_eq!(
                Axis::of_labels(&Vec::from_iter(labels.split(' '))).err(),
                Some(odd)
            );
        }
    }

    #[test]
    fn files_go_by_their_numbers_or_else_as_listed() {
        let times = |names: &str| {
            let files: Vec<PathBuf> = names.split(' ').map(PathBuf::from).collect();
            Axis::of_files(&files, false).ok().map(|axis| axis.indices)
        };
        assert_eq!(times("s_1 s_10 s_2"), Some(vec![0, 9, 1]));
        assert_eq!(times("10/s.csv 9/s.csv"), Some(vec![1, 0]));
        assert_eq!(times("a1b10 a1b2 a2b1"), Some(vec![1, 0, 2]));
        assert_eq!(times("before after"), Some(vec![0, 1]));
        assert_eq!(times("s_1 s_01 s_2"), None);
    }
}
