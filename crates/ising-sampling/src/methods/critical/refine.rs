//! The fine search: rounds of batches at the crossing, until its error is small enough.

use ising_core::CRITICAL_BINDER;
use ising_diagnostics::Diagnostics;
use ising_stats::codes::NO_ESTIMATE;
use ising_stats::{BinderCurve, Crossing, Estimate, Smoothing, Undefined};
use ising_stats::{crossing, level_crossing};

use super::approach::Guess;
use super::curve::SizeRuns;
use super::extrapolate::{InfiniteSize, extrapolate};
use super::method::Method;
use super::plan::SearchPlan;
use crate::codes::{ERROR_NOT_REACHED, FINITE_SIZE_SHIFT};
use crate::methods::stalling::StallWatch;
use crate::{Job, Result, Run, Runner};

const PARABOLA: Smoothing = Smoothing::Degree(2);

/// The error of J_c is as uncertain as the slope at the crossing, which must be known this well.
const SLOPE_PRECISION: f64 = 0.12;

/// The furthest that the centre moves in a round, in wings.
const LONGEST_STEP: f64 = 4.0;

/// The longest batch, in units of the shortest.
pub(super) const LONGEST_BATCH: u64 = 16;

/// Rounds without a crossing in sight before the search gives up.
const FRUITLESS_ROUNDS: usize = 24;

const VAGUE_SLOPE: &str =
    "no headway: the slope of the cumulants stays uncertain, and so does the error";

/// A located critical point.
pub(super) struct Located {
    pub j_c: Estimate,
    pub binder: Estimate,
    pub limit: Option<InfiniteSize>,
    pub diagnostics: Diagnostics,
}

pub(super) fn refine(
    plan: &SearchPlan,
    runner: &impl Runner,
    start: Guess,
) -> Result<Result<Located, Undefined>> {
    let mut curves: Vec<_> = plan
        .sizes
        .iter()
        .map(|&size| SizeRuns::new(plan, size, start.slowness))
        .collect();
    let (mut centre, mut needs_slope) = (start.j, false);
    let (mut low, mut high, mut fruitless) = (centre, centre, 0);
    let (mut work, mut stalling) = (0.0, StallWatch::default());
    loop {
        work += run_round(&mut curves, runner, centre, needs_slope)?;
        let narrowed = Vec::from_iter(curves.iter_mut().map(|curve| curve.narrow(centre)));
        if narrowed.contains(&true) {
            (work, stalling) = (0.0, StallWatch::default());
            continue;
        }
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
                let widening = widening(&curves[..plan.method.sizes()], centre, &root);
                let error = widening * root.x.error;
                if error <= plan.error && !needs_slope && is_long_enough {
                    return Ok(Ok(conclude(plan, &curves, &binders, centre, root)));
                }
                // The rounds must improve whichever is further from its goal.
                let slope_doubt = root.slope.error / root.slope.value.abs() / SLOPE_PRECISION;
                if stalling.has_stalled(work, slope_doubt.max(error / plan.error)) {
                    let mut found = conclude(plan, &curves, &binders, centre, root);
                    found.diagnostics.push(if error > plan.error {
                        StallWatch::warning(error, plan.error)
                    } else {
                        ERROR_NOT_REACHED.says(VAGUE_SLOPE)
                    });
                    return Ok(Ok(found));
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

/// Adds a quarter to the statistics at the centre, and whatever the wings lack. It gives the
/// spin updates that this took.
fn run_round(
    curves: &mut [SizeRuns],
    runner: &impl Runner,
    centre: f64,
    needs_slope: bool,
) -> Result<f64> {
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
                // In step with the centre, or the slope would improve only with the log of the work.
                (j, true) if needs_slope => {
                    wave.extend((0..count / 2).map(|_| curve.order(j, length)));
                }
                _ => {}
            }
        }
        owners.resize(wave.len(), owner);
    }
    for ((&owner, batch), sums) in owners.iter().zip(&wave).zip(Run::all(runner, &wave)?) {
        curves[owner].add(batch, &sums)?;
    }
    Ok(wave.iter().map(|batch| batch.spin_updates() as f64).sum())
}

/// The factor by which the errors of the fit fall short.
///
/// The runs gather at the estimated root, and not at the true one. What the uncertain slope adds
/// in between is 3·(δs/s)² of the variance. The rest is each curve's `missing_variance`.
fn widening(crossed: &[SizeRuns], centre: f64, root: &Crossing) -> f64 {
    let missing = crossed.iter().map(|curve| curve.missing_variance(centre));
    let slope_doubt = root.slope.error / root.slope.value;
    (1.0 + missing.fold(0.0, f64::max) + 3.0 * slope_doubt * slope_doubt).sqrt()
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
    plan: &SearchPlan,
    curves: &[SizeRuns],
    binders: &[BinderCurve],
    centre: f64,
    root: Crossing,
) -> Located {
    let mut diagnostics = Diagnostics::from_iter(&root.warnings);
    diagnostics.extend(curves.iter().filter_map(|curve| curve.doubt(centre)));
    let widening = widening(&curves[..plan.method.sizes()], centre, &root);
    let [j_c, binder] = [root.x, root.binder].map(|e| Estimate::new(e.value, widening * e.error));
    let sides = curves.iter().map(|curve| curve.size.side() as f64);
    let limit = if plan.is_past_crossover(curves[curves.len().min(2) - 1].size) {
        extrapolate(
            plan.method,
            &root,
            &sides.zip(binders).collect::<Vec<_>>(),
            widening,
        )
    } else {
        Err(Undefined::Invalid(
            "it may be large, but these tori are too small for this K to extrapolate".into(),
        ))
    };
    match &limit {
        Ok(InfiniteSize { shift, .. }) if shift.value.abs() > j_c.error + 3.0 * shift.error => {
            let text = format!("the finite-size shift, {shift}, exceeds the statistical error");
            diagnostics.push(FINITE_SIZE_SHIFT.says(text));
        }
        Ok(_) => {}
        Err(reason) => {
            diagnostics.push(NO_ESTIMATE.says(format!("no finite-size shift: {reason}")))
        }
    }
    Located {
        j_c,
        binder,
        limit: limit.ok(),
        diagnostics,
    }
}
