//! Puts numbers and dates on a ladder of even steps.

use chrono::Datelike;
use num_integer::Integer;

use super::dates::Moment;

/// The largest whole number that a float tells from its neighbours.
const LARGEST: f64 = (1_u64 << 53) as f64;
/// The share of a step by which a position may stray, as the date of a harvest does.
const STRAY: f64 = 0.3;

const DAY: f64 = 86_400.0;
const YEAR: f64 = 365.2425 * DAY;
const MONTH: f64 = YEAR / 12.0;

/// Where each of some positions lies, in steps from the lowest.
#[derive(Clone, Debug)]
pub(in crate::frames) struct Axis {
    pub indices: Vec<u64>,
    pub step: Step,
}

/// The difference from one index to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::frames) enum Step {
    /// One position after another, whatever lies between them.
    Next,
    Whole(u64),
    Fraction(f64),
    /// The seconds, and whether the dates keep to them exactly.
    Period(f64, bool),
}

/// Positions that lie on no ladder.
#[derive(Debug)]
pub(in crate::frames) struct Uneven {
    /// The first that lies between two steps.
    pub stray: usize,
    /// One after another, in their order.
    pub ranks: Axis,
}

impl Axis {
    pub fn listed(count: usize) -> Self {
        let (indices, step) = ((0..count as u64).collect(), Step::Next);
        Self { indices, step }
    }

    /// Whole numbers step by their greatest common divisor, and others by their usual difference.
    pub fn of_numbers(numbers: &[f64]) -> Result<Self, Uneven> {
        let rungs = Rungs::new(numbers);
        match rungs.divisor() {
            Some(unit) => rungs.ladder(unit as f64, Step::Whole(unit)),
            None => rungs.ladder(rungs.usual_gap(), Step::Fraction(rungs.usual_gap())),
        }
    }

    /// Dates step by months if they share their day. If they are `exact`, as events are, they
    /// otherwise step by their greatest common divisor.
    pub(super) fn of_dates(moments: &[Moment], exact: bool) -> Result<Self, Uneven> {
        let day = |at: &Moment| (at.date.day(), at.clock.seconds);
        let to_end = |at: &Moment| {
            let left = u32::from(at.date.num_days_in_month()) - at.date.day();
            (left, at.clock.seconds)
        };
        let share = |part: &dyn Fn(&Moment) -> (u32, f64)| {
            moments.iter().all(|at| part(at) == part(&moments[0]))
        };
        if share(&day) || share(&to_end) {
            let month = |at: &Moment| f64::from(12 * at.date.year() + at.date.month() as i32);
            let months = Vec::from_iter(moments.iter().map(month));
            let rungs = Rungs::new(&months);
            let unit = rungs.divisor().unwrap_or(1) as f64;
            return rungs.ladder(unit, Step::Period(unit * MONTH, true));
        }
        // A day stays a day when the clocks are put forward.
        let is_daily = share(&|at| (0, at.clock.seconds));
        let seconds = |at: &Moment| at.seconds() + if is_daily { at.clock.zone } else { 0.0 };
        let seconds = Vec::from_iter(moments.iter().map(seconds));
        let rungs = Rungs::new(&seconds);
        let (divisor, usual) = (rungs.divisor().map(|unit| unit as f64), rungs.usual_gap());
        if let Some(unit) = divisor.filter(|&unit| exact || unit == usual) {
            return rungs.ladder(unit, Step::Period(unit, true));
        }
        // Over a long gap, a step that is a little off would miscount.
        let is_near = |unit: &f64| (usual / unit - 1.0).abs() < 0.15;
        let round = [DAY, 7.0 * DAY, MONTH, 3.0 * MONTH, YEAR]
            .into_iter()
            .find(is_near);
        let ladder = |unit| rungs.ladder(unit, Step::Period(unit, false));
        ladder(round.unwrap_or(usual)).or_else(|_| ladder(usual))
    }

    /// The steps from the lowest to the highest position, both counted.
    pub fn span(&self) -> u64 {
        self.indices.iter().max().map_or(0, |last| last + 1)
    }

    /// Those of them on which no position lies.
    pub fn gaps(&self) -> u64 {
        let mut taken = self.indices.clone();
        taken.sort_unstable();
        taken.dedup();
        self.span() - taken.len() as u64
    }
}

impl Step {
    /// Such as `weekly` or `in steps of 5`; none if there is nothing to say.
    pub fn in_words(self) -> Option<String> {
        let short = |number: f64| format!("{number:.5e}").parse().unwrap_or(number);
        let (seconds, about) = match self {
            Self::Next | Self::Whole(1) => return None,
            Self::Whole(step) => return Some(format!("in steps of {step}")),
            Self::Fraction(step) => return Some(format!("in steps of {}", short(step))),
            Self::Period(seconds, is_exact) => (seconds, if is_exact { "" } else { "about " }),
        };
        let units = [
            (YEAR, "yearly", "years"),
            (MONTH, "monthly", "months"),
            (7.0 * DAY, "weekly", "weeks"),
            (DAY, "daily", "days"),
            (3600.0, "hourly", "hours"),
            (60.0, "every minute", "minutes"),
            (1.0, "every second", "seconds"),
        ];
        let divides = |(unit, ..): &(f64, &str, &str)| short(seconds / unit).fract() == 0.0;
        let (unit, once, name) = units.into_iter().find(divides).unwrap_or(units[6]);
        Some(match (short(seconds / unit), name) {
            (1.0, _) => format!("{about}{once}"),
            (3.0, "months") => format!("{about}quarterly"),
            (count, _) => format!("{about}every {count} {name}"),
        })
    }
}

/// Positions, which may repeat, and the different ones in order.
struct Rungs<'a> {
    positions: &'a [f64],
    distinct: Vec<f64>,
}

impl<'a> Rungs<'a> {
    fn new(positions: &'a [f64]) -> Self {
        let mut distinct = positions.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        Self {
            positions,
            distinct,
        }
    }

    fn gaps(&self) -> impl Iterator<Item = f64> {
        self.distinct.windows(2).map(|pair| pair[1] - pair[0])
    }

    fn divisor(&self) -> Option<u64> {
        let is_whole = |x: &f64| x.fract() == 0.0 && x.abs() < LARGEST;
        let divisor = || self.gaps().fold(0, |all, gap| all.gcd(&(gap as u64)));
        self.distinct.iter().all(is_whole).then(|| divisor().max(1))
    }

    /// The median of the gaps that are near the smallest.
    fn usual_gap(&self) -> f64 {
        let mut gaps = Vec::from_iter(self.gaps());
        gaps.sort_by(f64::total_cmp);
        let near_least = gaps.partition_point(|&gap| gap < 1.5 * gaps[0]);
        gaps.get(near_least / 2).copied().unwrap_or(1.0)
    }

    fn ladder(&self, unit: f64, step: Step) -> Result<Axis, Uneven> {
        let rank = |position: &f64| self.distinct.partition_point(|x| x < position);
        let ranks = self.positions.iter().map(rank);
        let mut ladder = vec![0_u64];
        for (above, gap) in (1..).zip(self.gaps()) {
            let (steps, last) = (gap / unit, ladder[above - 1]);
            let fits = (steps - steps.round()).abs() < STRAY && steps + (last as f64) < LARGEST;
            if !fits || steps < 0.5 {
                let stray = ranks.clone().take_while(|&rank| rank != above).count();
                let (indices, step) = (ranks.map(|rank| rank as u64).collect(), Step::Next);
                let ranks = Axis { indices, step };
                return Err(Uneven { stray, ranks });
            }
            ladder.push(last + steps.round() as u64);
        }
        let indices = ranks.map(|rank| ladder[rank]).collect();
        Ok(Axis { indices, step })
    }
}
