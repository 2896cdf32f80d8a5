//! Finds the ways in which some labels are all dates.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use chrono::{Datelike, NaiveDate, Weekday};
use serde::{Deserialize, Serialize};

use super::fields::{self, Clock, Field};

/// How dates such as 01/02/03 are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum DateOrder {
    /// The day, the month, the year.
    DayFirst,
    /// The month, the day, the year.
    MonthFirst,
    /// The year, the month, the day.
    YearFirst,
    /// The times are numbers, even if they look like dates.
    None,
}

const ORDERS: [(&str, DateOrder); 4] = [
    ("day-first", DateOrder::DayFirst),
    ("month-first", DateOrder::MonthFirst),
    ("year-first", DateOrder::YearFirst),
    ("none", DateOrder::None),
];

impl FromStr for DateOrder {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = (ORDERS.iter()).find(|(name, _)| *name == text.replace('_', "-"));
        (found.map(|&(_, order)| order))
            .ok_or("expected day-first, month-first, year-first or none")
    }
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(ORDERS[*self as usize].0)
    }
}

impl TryFrom<String> for DateOrder {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<DateOrder> for String {
    fn from(order: DateOrder) -> Self {
        order.to_string()
    }
}

/// How surely labels of some form are dates, and no numbers that count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    Sure,
    Likely,
    Possible,
    Faint,
}

/// The forms, in groups. The first group that has a match is the only one that counts.
///
/// `Y` is a year of four digits and `y` of two, `m` a month, `b` its name, `d` a day, `j` a day of the
/// year, `q` a quarter, `w` a week, and `n` a count of days. `Q` and `W` are those letters. Letters
/// without a space between them share one run of digits.
const FORMS: [(Evidence, &str); 7] = [
    (Evidence::Sure, "Y m d,Y b d,d b Y,b d Y,d m Y,m d Y"),
    (Evidence::Sure, "Ymd,YmdH,YmdHM,YmdHMS,dmY,mdY"),
    (
        Evidence::Sure,
        "Y Q q,Q q Y,q Q Y,Y W w,W w Y,Y b,b Y,d b y,b d y",
    ),
    (Evidence::Sure, "m Y"),
    (Evidence::Likely, "Y m,Ym,Yj,Y j"),
    (
        Evidence::Possible,
        "d m y,m d y,y m d,ymd,dmy,mdy,Yw,Y w,Q q y,q Q y,d b,b d,b y,y b,b,n,",
    ),
    (Evidence::Faint, "d m,m d,m y"),
];

/// What may follow a day where colons cannot, as in the name of a file.
const CLOCKS: [&str; 5] = ["H M S", "HMS", "H M", "HM", "H"];

/// A point in time.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub date: NaiveDate,
    pub clock: Clock,
}

impl Moment {
    /// The seconds since the start of 1970.
    pub fn seconds(&self) -> f64 {
        86_400.0 * f64::from(self.date.to_epoch_days()) + self.clock.seconds - self.clock.zone
    }
}

/// One way to read all labels.
pub(super) struct Dates {
    pub moments: Vec<Moment>,
    pub evidence: Evidence,
    pub order: DateOrder,
}

type Split<'a> = (Vec<Field<'a>>, Option<Clock>);

/// Every way to read `labels` as dates. One in the `order`, if that is given, puts the others out.
pub(super) fn readings(labels: &[&str], order: Option<DateOrder>) -> Vec<Dates> {
    let padded = with_zeros_restored(labels);
    let padded = Vec::from_iter(padded.iter().map(String::as_str));
    for labels in [&padded[..], labels].into_iter().filter(|l| !l.is_empty()) {
        let split = Vec::from_iter(labels.iter().map(|label| fields::split(label)));
        for (evidence, forms) in FORMS {
            let read = |form: &str| {
                let its_order = match form.chars().next() {
                    Some('d') => DateOrder::DayFirst,
                    Some('m' | 'b') => DateOrder::MonthFirst,
                    _ => DateOrder::YearFirst,
                };
                let is_open = form.contains('d') && form.contains('m') && !form.starts_with('Y');
                if is_open && order.is_some_and(|order| order != its_order) {
                    return None;
                }
                Some(Dates {
                    moments: moments(&split, form)?,
                    evidence,
                    order: its_order,
                })
            };
            let mut found = Vec::from_iter(forms.split(',').filter_map(read));
            if found.iter().any(|dates| Some(dates.order) == order) {
                found.retain(|dates| Some(dates.order) == order);
            }
            if !found.is_empty() {
                return found;
            }
        }
    }
    Vec::new()
}

/// A program that takes `10.2020` or `2020.10` for a number drops its last zero. Empty if none did.
fn with_zeros_restored(labels: &[&str]) -> Vec<String> {
    let places = |label: &&str| {
        let (fraction, rest) = fields::digits(fields::digits(label).1.strip_prefix('.')?);
        rest.is_empty().then_some(fraction.len())
    };
    let places: Vec<usize> = Option::from_iter(labels.iter().map(places)).unwrap_or_default();
    let most = places.iter().max().copied().unwrap_or(0);
    let padded = labels.iter().zip(&places);
    (padded.map(|(label, places)| label.to_string() + &"0".repeat(most - places))).collect()
}

/// The numbers of a date, by their letters in a form.
#[derive(Clone, Copy)]
struct Parts([Option<u32>; 128]);

impl Parts {
    fn get(&self, letter: char) -> Option<u32> {
        self.0[letter as usize]
    }

    /// Takes the numbers of `form` from the first of `fields`, and tells how many fields that used.
    fn with(mut self, form: &str, fields: &[Field]) -> Option<(Self, usize)> {
        let items = form.split_whitespace();
        let fields = fields.get(..items.clone().count())?;
        for (item, field) in items.zip(fields) {
            let mut run = match (item, field) {
                ("Q", Field::Quarter) | ("W", Field::Week) => continue,
                ("b", &Field::Month(month)) => {
                    self.0[usize::from(b'm')] = Some(month);
                    continue;
                }
                (_, &Field::Digits(run)) => run,
                _ => return None,
            };
            for letter in item.chars() {
                let (width, range) = match letter {
                    // Other numbers of four digits are years only in the standard form.
                    'Y' if form == "Y m d" => (4, 1000..=9999),
                    'Y' => (4, 1700..=2199),
                    'j' => (3, 1..=366),
                    'q' => (1, 1..=4),
                    'n' => (run.len(), 0..=1_000_000),
                    'y' => (2, 0..=99),
                    'm' => (2, 1..=12),
                    'd' | 'w' => (2, 1..=53),
                    'H' => (2, 0..=24),
                    'M' | 'S' => (2, 0..=59),
                    _ => return None,
                };
                let may_be_short = matches!(item, "m" | "d" | "w" | "H") && run.len() == 1;
                let (number, rest) = run.split_at_checked(if may_be_short { 1 } else { width })?;
                let number = number.parse().ok().filter(|n| range.contains(n))?;
                (self.0[letter as usize], run) = (Some(number), rest);
            }
            if !run.is_empty() {
                return None;
            }
        }
        Some((self, fields.len()))
    }

    fn month(&self) -> u32 {
        let of_quarter = self.get('q').map(|quarter| 3 * quarter - 2);
        self.get('m').or(of_quarter).unwrap_or(1)
    }

    fn moment(&self, year: i32, clock: Option<Clock>) -> Option<Moment> {
        let date = match ['j', 'w', 'n'].map(|letter| self.get(letter)) {
            [Some(day), ..] => NaiveDate::from_yo_opt(year, day),
            [_, Some(week), _] => NaiveDate::from_isoywd_opt(year, week, Weekday::Mon),
            [.., Some(days)] => NaiveDate::from_epoch_days(days as i32),
            _ => NaiveDate::from_ymd_opt(year, self.month(), self.get('d').unwrap_or(1)),
        }?;
        let [hours, minutes, seconds] = ['H', 'M', 'S'].map(|part| self.get(part).unwrap_or(0));
        let seconds = f64::from(3600 * hours + 60 * minutes + seconds);
        let clock = clock.unwrap_or(Clock { seconds, zone: 0.0 });
        // Far from the ends of the calendar, so that a day can be added.
        (date.year() < 100_000).then_some(Moment { date, clock })
    }
}

/// The labels as dates of one form, if it is what tells them apart.
fn moments(labels: &[Split], form: &str) -> Option<Vec<Moment>> {
    let has_year = form.contains('Y');
    let is_whole = has_year && form.contains('d');
    let (mut found, mut others) = (Vec::new(), Vec::<Vec<&Field>>::new());
    for (fields, clock) in labels {
        if matches!(form, "" | "n") && clock.is_none() {
            return None;
        }
        let at = |start| Some((start, Parts([None; 128]).with(form, &fields[start..])?));
        let (start, (mut parts, used)) = (0..=fields.len()).find_map(at)?;
        let mut end = start + used;
        if is_whole && clock.is_none() && !form.contains('H') {
            let timed = (CLOCKS.iter()).find_map(|form| parts.with(form, &fields[end..]));
            (parts, end) = timed.map_or((parts, end), |(parts, more)| (parts, end + more));
        }
        // The less of a date there is, the less else may differ.
        let counts = |field: &&Field| !(has_year && matches!(field, Field::Word(_)));
        let rest = Vec::from_iter((fields[..start].iter().chain(&fields[end..])).filter(counts));
        if !is_whole && others.first().is_some_and(|first| *first != rest) {
            return None;
        }
        let short = parts.get('y').map(|year| 2000 + year);
        let year = parts.get('Y').or(short).map(|year| year as i32);
        // A leap year, until it is known whether one is needed.
        found.push(parts.moment(year.unwrap_or(2004), *clock)?);
        others.push(rest);
    }
    if form.contains('y') {
        let years = Vec::from_iter(found.iter().map(|moment| moment.date.year()));
        let start = start_of_cycle(&years, 100);
        let earlier = years.iter().any(|&year| year < start);
        for moment in (found.iter_mut()).filter(|moment| earlier && moment.date.year() >= start) {
            moment.date = moment.date.with_year(moment.date.year() - 100)?;
        }
    } else if !has_year && form.contains(['m', 'b']) {
        found = in_one_year(&found)?;
    }
    let mut seen = HashMap::new();
    let mut pairs = found.iter().zip(&others);
    let tell_apart =
        pairs.all(|(at, rest)| *seen.entry(at.seconds().to_bits()).or_insert(rest) == rest);
    tell_apart.then_some(found)
}

/// Dates without a year, within twelve months that may run over the New Year.
fn in_one_year(moments: &[Moment]) -> Option<Vec<Moment>> {
    let day = |moment: &Moment| (31 * moment.date.month() + moment.date.day()) as i32;
    let start = start_of_cycle(&Vec::from_iter(moments.iter().map(day)), 12 * 31);
    [2001, 2003, 2004].into_iter().find_map(|year| {
        let moved = |moment: &Moment| {
            let date = (moment.date).with_year(year + i32::from(day(moment) < start))?;
            Some(Moment { date, ..*moment })
        };
        moments.iter().map(moved).collect()
    })
}

/// The place on a circle that follows the longest pause. If all pauses are alike, it is the first
/// of the `places` where those run in order, and otherwise the lowest.
fn start_of_cycle(places: &[i32], period: i32) -> i32 {
    let mut sorted = places.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let in_order = places.windows(2).filter(|pair| pair[1] < pair[0]).count() <= 1;
    let before = sorted.iter().cycle().skip(sorted.len() - 1);
    let rank = |&(&place, &before): &(&i32, &i32)| {
        let pause = (place - before).rem_euclid(period);
        (pause, in_order && place == places[0], -place)
    };
    (sorted.iter().zip(before).max_by_key(rank)).map_or(0, |(&place, _)| place)
}
