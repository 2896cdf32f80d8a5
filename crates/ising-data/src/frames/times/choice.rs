//! Chooses among the readings of some times: as numbers, or as dates in one order or another.

use ising_diagnostics::{Diagnostics, Setting, Text, text};

use super::axis::{Axis, Step, Uneven};
use super::counts::counts;
use super::dates::{self, DateOrder, Evidence};
use crate::codes::DATES_IN_DOUBT;
use crate::frames::Selection;

/// Why labels give no axis.
#[derive(Debug)]
pub(in crate::frames) enum Misfit {
    /// This one is no time, or is unlike the others.
    NoTime(usize),
    Uneven(Uneven),
    /// This one can be read in two ways, and the text names the setting for each.
    Ambiguous(usize, Text),
}

impl Misfit {
    /// Uneven times one after another, if they may be taken so.
    pub fn unless_uneven(self, selection: &Selection) -> Result<Axis, Self> {
        match self {
            Self::Uneven(uneven) if selection.takes_uneven_times => Ok(uneven.ranks),
            other => Err(other),
        }
    }

    /// The label at fault, and what to say after it.
    pub fn blame(self) -> (usize, Text) {
        let time = Setting::named("time");
        let cause = match &self {
            Self::NoTime(_) => {
                "which is no date or numbered time like the others, such as 2001-09-20 or Y1"
            }
            _ => "which does not fit a sequence in even steps, such as 1, 2, 4",
        };
        match self {
            Self::Ambiguous(label, cause) => (label, cause),
            Self::NoTime(label) | Self::Uneven(Uneven { stray: label, .. }) => {
                (label, text![cause, "; number the times, or check ", time])
            }
        }
    }
}

struct Reading {
    axis: Result<Axis, Uneven>,
    order: DateOrder,
}

impl Reading {
    fn indices(&self) -> &[u64] {
        &self
            .axis
            .as_ref()
            .unwrap_or_else(|uneven| &uneven.ranks)
            .indices
    }

    /// How unlikely it is: the missing times, or more than there are times if they are uneven.
    fn cost(&self) -> u64 {
        (self.axis.as_ref()).map_or(4 * self.indices().len() as u64, Axis::gaps)
    }

    fn setting(&self) -> Setting {
        Setting::choice("dates", self.order)
    }
}

/// The axis of times, for which see [`counts`] and [`Axis::of_dates`]. Doubts go to `said`.
pub(in crate::frames) fn axis(
    labels: &[&str],
    numbers: &[f64],
    order: Option<DateOrder>,
    exact: bool,
    said: &mut Diagnostics,
) -> Result<Axis, Misfit> {
    let counted = counts(labels, numbers).map(|counts| Reading {
        axis: Axis::of_numbers(&counts),
        order: DateOrder::None,
    });
    let found = match order {
        Some(DateOrder::None) => Vec::new(),
        _ => dates::readings(labels, order),
    };
    let evidence = found.first().map(|dates| dates.evidence);
    let mut dated = Vec::from_iter(found.iter().map(|dates| Reading {
        axis: Axis::of_dates(&dates.moments, exact),
        order: dates.order,
    }));
    if evidence == Some(Evidence::Faint) && order.is_none() {
        dated.retain(|reading| reading.cost() <= labels.len() as u64);
    }
    dated.sort_by_cached_key(Reading::cost);
    let mut dated = dated.into_iter();
    let Some(best) = dated.next() else {
        let counted = counted.map_err(|odd| Misfit::NoTime(among_dates(labels).unwrap_or(odd)))?;
        return counted.axis.map_err(Misfit::Uneven);
    };
    let rival = dated.find(|other| other.indices() != best.indices());
    if let Ok(counted) = counted
        && order.is_none()
        && evidence != Some(Evidence::Sure)
    {
        let is_likely = evidence == Some(Evidence::Likely);
        let is_same = counted.indices() == best.indices();
        let counts_on = matches!(&counted.axis, Ok(axis) if axis.step == Step::Whole(1));
        let is_better = match is_likely {
            true => counted.cost() < best.cost() || (is_same && counts_on),
            false => counted.cost() <= best.cost() || best.axis.is_err(),
        };
        if is_better && counted.axis.is_ok() || best.axis.is_err() {
            if !is_same && counted.cost() == best.cost() {
                said.push(doubt(labels[0], &counted, &best));
            }
            return counted.axis.map_err(Misfit::Uneven);
        }
        if !is_likely && !is_same && rival.is_none() {
            said.push(doubt(labels[0], &best, &counted));
        }
    }
    if let Some(rival) = rival {
        // Times are mostly in even steps, so a reading with far fewer gaps is the right one.
        let differs = |&label: &usize| best.indices()[label] != rival.indices()[label];
        let label = (0..labels.len()).find(differs).unwrap_or(0);
        if 4 * best.cost() >= rival.cost() {
            let cause = match best.order == rival.order {
                true => text!["which may be one of two dates; write it as 2001-09-20 or 2001-09"],
                false => text![
                    "which may be one of two dates; pass ",
                    best.setting(),
                    " or ",
                    rival.setting()
                ],
            };
            return Err(Misfit::Ambiguous(label, cause));
        }
        if best.order != rival.order {
            said.push(doubt(labels[label], &best, &rival));
        }
    }
    best.axis.map_err(Misfit::Uneven)
}

/// The first label that is no date, if one of the first two is.
fn among_dates(labels: &[&str]) -> Option<usize> {
    let is_date = |label: &&str| {
        let readings = dates::readings(&[label], None);
        readings
            .iter()
            .any(|dates| dates.evidence == Evidence::Sure)
    };
    let are_dates = labels.iter().take(2).any(is_date);
    are_dates.then(|| labels.iter().position(|label| !is_date(label)))?
}

fn doubt(label: &str, taken: &Reading, other: &Reading) -> ising_diagnostics::Diagnostic {
    let [taken_as, other_as] = [taken, other].map(|reading| match reading.order {
        DateOrder::DayFirst => "dates with the day first",
        DateOrder::MonthFirst => "dates with the month first",
        DateOrder::YearFirst => "dates with the year first",
        DateOrder::None => "numbers",
    });
    DATES_IN_DOUBT.says(text![
        format!("times such as {label:?} are read as {taken_as}; if they are {other_as}, pass "),
        other.setting()
    ])
}
