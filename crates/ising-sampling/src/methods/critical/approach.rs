//! The coarse search: U = U* on tori of doubling size, with short runs.

use ising_core::{CRITICAL_BINDER, Size};
use ising_stats::Undefined;

use super::plan::SearchPlan;
use crate::methods::ladder;
use crate::run::{Clock, Kernel, Run, Tally};
use crate::{Cumulant, Result, Runner};

/// The cumulant of an ordered state.
const ORDERED_BINDER: f64 = 2.0 / 3.0;

/// A size is done with when its cumulant is this near to U*.
const NEAR: f64 = 0.012;

/// The runs at one size before the search gives up.
const ATTEMPTS: usize = 32;

/// The most by which runs are lengthened where the dynamics is slower than expected.
const MAX_SLOWNESS: f64 = 64.0;

/// Where the fine search starts.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub j: f64,
    /// The relaxation time over what was expected: a power of two.
    pub slowness: f64,
}

pub(super) fn approach(
    plan: &SearchPlan,
    runner: &impl Runner,
) -> Result<Result<Guess, Undefined>> {
    let largest = plan.sizes[0].side();
    let doubling = std::iter::successors(Some(8), |side| Some(2 * side));
    let sides = doubling
        .take_while(|side| 5 * side <= 3 * largest)
        .chain([largest]);
    let mut start = Guess {
        j: plan.guess(),
        slowness: 1.0,
    };
    for side in sides {
        match at_size(plan, runner, Size::new(side)?, start)? {
            Ok(nearer) => start = nearer,
            Err(reason) => return Ok(Err(reason)),
        }
    }
    Ok(Ok(start))
}

/// Newton's method inside a bracket, on the sublattice cumulant, which tends to U* on the line for
/// either dynamics and either sign of K.
fn at_size(
    plan: &SearchPlan,
    runner: &impl Runner,
    size: Size,
    mut start: Guess,
) -> Result<Result<Guess, Undefined>> {
    let (slope, step) = (
        plan.slope(size),
        ladder::rung(NEAR / 4.0 / plan.slope(size)),
    );
    let (mut below, mut above) = (0.0, f64::INFINITY);
    let (mut low, mut high) = (start.j, start.j);
    for _ in 0..ATTEMPTS {
        let j = ladder::snap(start.j, step);
        (low, high) = (low.min(j), high.max(j));
        let expected = start.slowness * plan.relaxation_time(size);
        let tally = pilot(plan, runner, size, j, expected)?;
        if tally
            .relaxation_time()
            .is_some_and(|time| time > 1.5 * expected)
            && start.slowness < MAX_SLOWNESS
        {
            start.slowness *= 2.0;
            continue;
        }
        // A constant cumulant is that of a frozen ground state.
        let binder = tally
            .binder(Cumulant::Sublattice)
            .map_or(ORDERED_BINDER, |binder| binder.value);
        // The distance from order is nearly exponential in J.
        let critical_gap = ORDERED_BINDER - CRITICAL_BINDER;
        let change =
            critical_gap / slope * libm::log((ORDERED_BINDER - binder).max(1e-9) / critical_gap);
        let next = j + change.clamp(-0.25 * j, 0.25 * j);
        *(if binder < CRITICAL_BINDER {
            &mut below
        } else {
            &mut above
        }) = j;
        let is_done = (binder - CRITICAL_BINDER).abs() < NEAR || above - below <= 2.0 * step;
        // The next run is on the ladder, and must not be one that has been made.
        start.j = within(
            if is_done {
                next
            } else {
                ladder::snap(next, step)
            },
            below,
            above,
        );
        if is_done {
            return Ok(Ok(start));
        }
    }
    Ok(Err(Undefined::NoCrossing { low, high }))
}

/// The guess of Newton's method if it narrows the bracket, and else the middle. Where the slope is twice what
/// was expected, its steps alone go back and forth for ever.
fn within(guess: f64, below: f64, above: f64) -> f64 {
    if below < guess && guess < above || above.is_infinite() {
        guess
    } else {
        f64::midpoint(below, above)
    }
}

/// Two short batches, which give U to about 0.003.
fn pilot(
    plan: &SearchPlan,
    runner: &impl Runner,
    size: Size,
    j: f64,
    relaxation: f64,
) -> Result<Tally> {
    let clock = match plan.kernel() {
        Kernel::Cluster => Clock::new(64, 1, 2048),
        _ => {
            let stride = ladder::count(relaxation / 4.0);
            Clock::new(16 * stride, stride, 32)
        }
    };
    let pilots = [0, 1].map(|index| {
        Run::new(
            plan.model(size, j),
            plan.kernel(),
            plan.seed,
            index,
            clock.clone(),
        )
    });
    Ok(Tally::of(&pilots, &Run::all(runner, &pilots)?)?)
}
