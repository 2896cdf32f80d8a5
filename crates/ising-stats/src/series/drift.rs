//! Tests of whether a series starts away from its level, and of how much to skip.

use super::runs::{About, MIN_LENGTH, RunSet, mean_of};
use crate::drift::{FALSE_ALARM_RATE, halvings, is_alarming};
use crate::{Autocorrelation, Warning};

/// So many values at the start are each compared with the second half.
const FIRST_VALUES: usize = 4;

/// A single value must be this many standard deviations away, since its tails need not be Gaussian.
const FAR: f64 = 5.0;

/// A shorter run knows its own noise so poorly that one among many would raise a false alarm.
const SHORTEST_OF_MANY: usize = 200;

struct Drift {
    significance: f64,
    skip: usize,
}

/// Tests each run, and the average over the runs, in which a transient that they share stands out more.
pub(super) fn drift(runs: RunSet) -> Option<Warning> {
    let each = runs.each();
    let shortest = each.iter().map(|run| run.len()).min()?;
    let average = (each.len() > 1).then(|| {
        let at = |time: usize| each.iter().map(|run| run[time] / each.len() as f64).sum();
        (0..shortest).map(at).collect::<Vec<f64>>()
    });
    let tests = each.len() + usize::from(average.is_some());
    let is_telling = |run: &&[f64]| each.len() == 1 || run.len() >= SHORTEST_OF_MANY;
    let all = each
        .iter()
        .copied()
        .filter(is_telling)
        .chain(average.as_deref());
    let worst = all
        .flat_map(|series| of_series(series, tests))
        .reduce(|a, b| Drift {
            significance: a.significance.max(b.significance),
            skip: a.skip.max(b.skip),
        })?;
    Some(Warning::Drift {
        significance: worst.significance,
        skip: (worst.skip < shortest).then_some(worst.skip),
    })
}

/// The noise is taken from the second half, which a transient leaves alone.
fn of_series(series: &[f64], tests: usize) -> Vec<Drift> {
    let late = [&series[series.len() / 2..]];
    let Ok(late) = RunSet::new(&late) else {
        return Vec::new();
    };
    if late.values().all(|x| x == series[series.len() - 1]) {
        return Vec::from_iter(frozen_end(series, tests));
    }
    let time = late.time(|x| x, About::CommonMean).ok();
    let slow = time.as_ref().and_then(|time| slow(series, time, tests));
    let distant = distant_start(series, late, time.as_ref(), tests);
    slow.into_iter().chain(distant).collect()
}

/// A constant second half has no noise to compare with. The start is then a transient if the values
/// off the final level stand at the very front, where chance would seldom put them.
fn frozen_end(series: &[f64], tests: usize) -> Option<Drift> {
    let is_off = |x: &f64| *x != series[series.len() - 1];
    let leading = series.iter().take_while(|x| is_off(x)).count();
    let off = series.iter().filter(|x| is_off(x)).count();
    let chance: f64 = (0..leading)
        .map(|drawn| (off - drawn) as f64 / (series.len() - drawn) as f64)
        .product();
    let skip = series.iter().rposition(is_off)? + 1;
    let significance = f64::INFINITY;
    (chance * (tests as f64) < FALSE_ALARM_RATE).then_some(Drift { significance, skip })
}

/// Compares the means of the first half, quarter, eighth … with that of the second half.
fn slow(series: &[f64], time: &Autocorrelation, tests: usize) -> Option<Drift> {
    let mean = |part: &[f64]| mean_of(&[part], |x| x);
    let half = series.len() / 2;
    let late = &series[half..];
    let late_mean = mean(late);
    let dof = 2.0 * time.tau.significance() * time.tau.significance();
    let t = |skip: usize, length: usize| {
        let weight = 1.0 / length as f64 + 1.0 / late.len() as f64;
        let error = time.deviation * (2.0 * time.tau.value * weight).sqrt();
        (mean(&series[skip..skip + length]) - late_mean).abs() / error
    };
    // Over less than a few windows, a mean is neither Gaussian nor of that error.
    let shortest = (4 * time.window).max(32).min(half);
    let lengths: Vec<_> = halvings(half, shortest).collect();
    let drift_after = |skip: usize| {
        let fitting = lengths.iter().filter(|&&length| skip + length <= half);
        let largest = fitting.map(|&length| t(skip, length)).reduce(f64::max);
        largest.filter(|&t| is_alarming(t, dof, tests * lengths.len()))
    };
    let significance = drift_after(0)?;
    // What is left of a transient where it sinks into the noise still biases the mean: go twice as far.
    let has_sunk = |&&skip: &&usize| t(skip, skip) < 2.0 && drift_after(skip).is_none();
    let sunk = lengths[1..].iter().rev().find(has_sunk);
    let skip = sunk.map_or(half, |skip| 2 * skip);
    Some(Drift { significance, skip })
}

/// Finds a transient that is too brief to move those means: a start far from every value of the second half.
fn distant_start(
    series: &[f64],
    late: RunSet,
    time: Option<&Autocorrelation>,
    tests: usize,
) -> Option<Drift> {
    late.require(MIN_LENGTH / 4).ok()?;
    let (level, reach) = late.centre_and_unit(|x| x).ok()?;
    let (deviation, memory) = late.deviation_and_memory().ok()?;
    let distance = |index: usize| (series[index] - level).abs();
    let start = (0..FIRST_VALUES).max_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
    let significance = distance(start) / deviation;
    // Where there is no τ, that of a single exponential stands in.
    let tau = time.map_or(0.5 * (1.0 + memory) / (1.0 - memory), |time| time.tau.value);
    let dof = (late.count() as f64 / tau.max(1.0) - 1.0).max(2.0);
    let is_distant = significance > FAR
        && distance(start) > 1.5 * reach
        && is_alarming(significance, dof, tests * FIRST_VALUES);
    // Twice as far as where the series first reaches its level, as above.
    let side = (series[start] - level).signum();
    let arrival = series[start..]
        .iter()
        .position(|x| side * (x - level) <= 0.0)?;
    let skip = (2 * (start + arrival)).min(series.len() / 2);
    is_distant.then_some(Drift { significance, skip })
}
