//! The fine search: rounds of batches at the crossing, until its error is small enough.

use ising_core::{CRITICAL_BINDER, Size};
use ising_stats::{BinderCurve, Crossing, Estimate, Smoothing, Undefined};
use ising_stats::{crossing, level_crossing};

use super::approach::Start;
use super::curve::Curve;
use super::extrapolate::{Limit, extrapolate};
use super::method::Method;
use super::plan::Plan;
use crate::{Batch, Job, Result, Runner};

const PARABOLA: Smoothing = Smoothing::Degree(2);

/// The error of J_c is as uncertain as the slope at the crossing, which must be known this well.
const SLOPE_PRECISION: f64 = 0.12;

/// The furthest that the centre moves in a round, in wings.
const LONGEST_STEP: f64 = 4.0;

/// The longest batch, in units of the shortest.
const LONGEST_BATCH: u64 = 16;

/// Rounds without a crossing in sight before the search gives up.
const FRUITLESS_ROUNDS: usize = 24;

/// A located critical point.
pub(super) struct Found {
    pub j_c: Estimate,
    pub binder: Estimate,
    pub limit: Option<Limit>,
    pub warnings: Vec<String>,
}

pub(super) fn refine(
    plan: &Plan,
    runner: &impl Runner,
    start: Start,
) -> Result<Result<Found, Undefined>> {
    let mut curves: Vec<_> = plan
        .sizes
        .iter()
        .map(|&size| Curve::new(plan, size, start.slowness))
        .collect();
    let (mut centre, mut needs_slope) = (start.j, false);
    let (mut low, mut high, mut fruitless) = (centre, centre, 0);
    loop {
        run_round(&mut curves, runner, centre, needs_slope)?;
        let binders = match curves
            .iter()
            .map(|curve| curve.binder(centre))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(binders) => binders,
            Err(reason) => return Ok(Err(reason)),
        };
        let solved = match plan.method {
            Method::Crossing => crossing(&binders[1], &binders[0], PARABOLA),
            Method::UniversalBinder => level_crossing(&binders[0], CRITICAL_BINDER, PARABOLA),
        };
        match solved {
            Ok(root) => {
                needs_slope = root.slope.error > SLOPE_PRECISION * root.slope.value;
                let mut crossed = curves[..plan.method.sizes()].iter();
                let is_long_enough = crossed.all(|curve| curve.sweeps(centre) >= plan.least_sweeps);
                if root.x.error <= plan.error && !needs_slope && is_long_enough {
                    return Ok(Ok(conclude(plan, &curves, &binders, centre, root)));
                }
                // Staying put while the crossing is within its error keeps the runs together.
                if (root.x.value - centre).abs() > root.x.error {
                    centre = root.x.value;
                }
                // The larger torus has the steeper cumulant at any true critical point.
                fruitless += usize::from(root.slope.value < 0.0);
            }
            Err(reason @ Undefined::SeveralCrossings { .. }) if fruitless >= FRUITLESS_ROUNDS => {
                return Ok(Err(reason));
            }
            Err(_) => {
                let wing = curves[0].wing();
                (low, high, fruitless) = (
                    low.min(centre - wing),
                    high.max(centre + wing),
                    fruitless + 1,
                );
                let [gap, slope] = gap(plan.method, &binders, centre)?;
                needs_slope = gap.value.abs() < 2.0 * gap.error;
                if !needs_slope {
                    // Newton's step, with the steepest slope that the noise allows.
                    let reach =
                        gap.value.abs() / (slope.value + slope.error).max(f64::MIN_POSITIVE);
                    let step = reach.clamp(wing, LONGEST_STEP * wing);
                    centre = (centre - step * gap.value.signum()).max(wing);
                }
            }
        }
        if fruitless > FRUITLESS_ROUNDS {
            return Ok(Err(Undefined::NoCrossing { low, high }));
        }
    }
}

/// Adds a quarter to the statistics at the centre, and whatever the wings lack.
fn run_round(
    curves: &mut [Curve],
    runner: &impl Runner,
    centre: f64,
    needs_slope: bool,
) -> Result<()> {
    let so_far = curves[0].batches(centre);
    // Batches lengthen as they add up, which keeps them few and their burn-in cheap.
    let length = 1 << (so_far / 8).clamp(1, LONGEST_BATCH).ilog2();
    let count = 2 * (so_far / (8 * length)).max(1);
    let (mut owners, mut wave) = (Vec::new(), Vec::new());
    for (owner, curve) in curves.iter_mut().enumerate() {
        wave.extend((0..count).map(|_| curve.order(centre, length)));
        for side in [-1.0, 1.0] {
            match curve.wing_at(centre, side) {
                (j, false) => wave.push(curve.order(j, 1)),
                (j, true) if needs_slope => wave.push(curve.order(j, length)),
                _ => {}
            }
        }
        owners.resize(wave.len(), owner);
    }
    for ((&owner, batch), sums) in owners.iter().zip(&wave).zip(runner.run(&wave)?) {
        curves[owner].add(batch, &sums)?;
    }
    Ok(())
}

/// By how much the largest size is too ordered at `j`, and the slope of that.
fn gap(method: Method, binders: &[BinderCurve], j: f64) -> Result<[Estimate; 2], Undefined> {
    let at = |index: usize| {
        binders[index]
            .polynomial(2)
            .map(|parabola| [parabola.value(j), parabola.slope(j)])
    };
    let (large, other) = match method {
        Method::Crossing => (at(0)?, at(1)?),
        Method::UniversalBinder => (at(0)?, [CRITICAL_BINDER, 0.0].map(Estimate::exact)),
    };
    Ok([0, 1].map(|i| {
        Estimate::new(
            large[i].value - other[i].value,
            libm::hypot(large[i].error, other[i].error),
        )
    }))
}

fn conclude(
    plan: &Plan,
    curves: &[Curve],
    binders: &[BinderCurve],
    centre: f64,
    root: Crossing,
) -> Found {
    let mut warnings: Vec<_> = root.warnings.iter().map(ToString::to_string).collect();
    warnings.extend(curves.iter().filter_map(|curve| curve.doubt(centre)));
    let sides = curves.iter().map(|curve| curve.size.side() as f64);
    let limit = if plan.is_past_crossover(curves[curves.len().min(2) - 1].size) {
        extrapolate(plan.method, &root, &sides.zip(binders).collect::<Vec<_>>())
    } else {
        Err(Undefined::Invalid(
            "it may be large, but these tori are too small for this K to extrapolate".into(),
        ))
    };
    match &limit {
        Ok(Limit { shift, .. }) if shift.value.abs() > root.x.error + 3.0 * shift.error => {
            warnings.push(format!(
                "the finite-size shift, {shift}, exceeds the statistical error"
            ));
        }
        Ok(_) => {}
        Err(reason) => warnings.push(format!("no finite-size shift: {reason}")),
    }
    Found {
        j_c: root.x,
        binder: root.binder,
        limit: limit.ok(),
        warnings,
    }
}

/// The cost of a search.
pub(super) fn seconds(plan: &Plan) -> f64 {
    let (count, batches) = expected_batches(plan);
    count * batches.iter().map(Job::seconds).sum::<f64>()
}

/// The bytes of the largest lattice, and of the sums that are kept of every batch.
pub(super) fn memory(plan: &Plan) -> u64 {
    const KEPT_OF_A_BATCH: f64 = 8e3;
    let (count, batches) = expected_batches(plan);
    let kept = KEPT_OF_A_BATCH * batches.len() as f64 * count / LONGEST_BATCH as f64;
    batches[0].memory().saturating_add(kept as u64)
}

/// The shortest batch of each size, and how many of them its usual noise calls for.
fn expected_batches(plan: &Plan) -> (f64, Vec<Batch>) {
    /// The variance of U is about this much times the relaxation time over the sweeps.
    const NOISE: f64 = 0.015;
    let sample = |&size: &Size| Curve::new(plan, size, 1.0).sample(plan.guess());
    let batches: Vec<_> = plan.sizes.iter().map(sample).collect();
    let (mut variance, mut for_sweeps) = (0.0, 0.0f64);
    for batch in &batches[..plan.method.sizes()] {
        variance += NOISE * plan.relaxation_time(batch.model.size) / batch.measured_sweeps();
        for_sweeps = for_sweeps.max(plan.least_sweeps / batch.measured_sweeps());
    }
    let slope = match plan.method {
        Method::Crossing => plan.slope(plan.sizes[0]) - plan.slope(plan.sizes[1]),
        Method::UniversalBinder => plan.slope(plan.sizes[0]),
    };
    let for_error = variance / libm::pow(slope * plan.error, 2.0);
    // Pilots and wings; and before the crossover, the way from U = U* to the crossing.
    let has_far_to_go = plan.method == Method::Crossing && !plan.is_past_crossover(plan.sizes[1]);
    let overhead = if has_far_to_go { 10.0 } else { 3.0 };
    (1.1 * for_error.max(for_sweeps).max(2.0) + overhead, batches)
}
