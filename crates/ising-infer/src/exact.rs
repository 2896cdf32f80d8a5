//! The fit of parallel dynamics one sweep apart, at the maximum of its likelihood.

use nalgebra::{Vector2, Vector3};

use crate::error::Error;
use crate::fit::bounds::{Bound, Bounds, Walk};
use crate::fit::conditional::GivenUps;
use crate::fit::covariance::Cell;
use crate::fit::likelihood::{self, Height, Likelihood, Parts, moment_terms};
use crate::fit::linear::{Fitted, Linear};
use crate::fit::outcome::{Cause, Evidence, Missing, Outcome};
use crate::fit::statistics::{H, J, K, MATCHED};
use crate::input::counts::{Row, flips_in, updates_in};
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;

/// The chance that a bound is wrong, where no flips and all flips are the only outcomes with one.
const MISS: f64 = 0.05;
/// Otherwise its parts: that of those outcomes, and that of the flips in some neighbourhoods only.
const MISSES: [f64; 2] = [0.045, 0.005];
/// A bound is sought up to this |K| or |J|·h. Further out, the penalty would begin to count.
const REACH: f64 = 10.0;
/// What a pass over a step takes for each site, where its rows are single updates.
const BYTES_PER_ROW: usize = 4 * size_of::<Row>();

pub(crate) fn fit(observed: &Observed, watch: &mut Watch) -> Result<Outcome, Error> {
    let Observed {
        arrangement,
        options,
        tally,
        total,
        ..
    } = observed;
    let (own_fields, free) = (options.field == Field::EachFrame, options.fitted());
    // The fit of the counts without the steps' fields is quick, and a good start.
    let mut parts = vec![total.clone()];
    let mut likelihood = Likelihood::new(&parts, false, total);
    let mut top = likelihood.maximum(free, watch)?;
    if own_fields || tally.is_rounded {
        let is_finite = likelihood.fixes(&top, free).0 == free;
        let start = top.theta * f64::from(is_finite);
        parts.clear();
        for (_, step) in tally.kept_steps().filter(|_| !tally.is_rounded) {
            let rows = tally.counted(arrangement, step);
            watch.memory.claim(rows.len() + 4, size_of::<Row>())?;
            parts.push(rows);
        }
        likelihood = Likelihood::new(&parts, own_fields, total);
        if tally.is_rounded {
            watch.memory.claim(arrangement.sites(), BYTES_PER_ROW)?;
            likelihood.parts = Parts::Recounted(observed);
        }
        top = likelihood.climb(start, free, f64::INFINITY, watch)?;
    }
    let (fixed, covariance) = likelihood.fixes(&top, free);
    let missing = (fixed != free).then(|| {
        Ok::<_, Error>(Missing {
            cause: Cause::NoMaximum,
            bounds: bounds(observed, &likelihood, &top, fixed, watch)?,
            fixed,
            covariance,
        })
    });
    let missing = missing.transpose()?;
    let (evidence, fields) = evidence(observed, top.theta, watch)?;
    Ok(Outcome {
        theta: top.theta,
        fields,
        missing,
        evidence,
        least_errors: Vector2::zeros(),
        misfit: None,
        has_mirror: false,
    })
}

/// The data beside the model at `theta`, and the field of each step if each has one.
fn evidence(
    observed: &Observed,
    theta: Vector3<f64>,
    watch: &mut Watch,
) -> Result<(Evidence, Vec<Option<f64>>), Error> {
    let Observed {
        arrangement,
        tally,
        bins,
        ..
    } = observed;
    let own_fields = observed.options.field == Field::EachFrame;
    let terms = |situation| bins.terms(situation);
    let cell = |rows: &[Row], theta| Cell::<MATCHED> {
        residual: likelihood::sums(rows, theta, moment_terms).residual,
        updates: updates_in(rows),
    };
    let mut fields = Vec::new();
    if !own_fields && !tally.is_rounded {
        let mut evidence = Evidence::new(tally, tally.samples.len(), watch)?;
        evidence.total = likelihood::sums(&observed.total, theta, terms);
        let samples = tally.samples.iter();
        (evidence.steps).extend(samples.map(|rows| likelihood::moments(rows, theta)));
        let counts = tally.blocks.iter().flatten();
        for (place, counts) in evidence.cells.iter_mut().flatten().zip(counts) {
            *place = cell(&counts.rows(), theta);
        }
        return Ok((evidence, fields));
    }
    let mut evidence = Evidence::new(tally, tally.steps, watch)?;
    for (_, step) in tally.kept_steps() {
        watch.advance(0)?;
        let (rows, mut theta, mut left) = (tally.rows(arrangement, step), theta, None);
        if own_fields {
            let given = GivenUps::new(&rows, theta);
            fields.push(given.as_ref().map(|given| given.field));
            let Some(given) = given else {
                evidence.add_step(&Linear::default(), None, &[]);
                continue;
            };
            (theta[H], left) = (given.field, Some(given.sums(terms)));
        }
        let sums = likelihood::sums(&rows, theta, terms);
        drop(rows);
        let tiles = tally.by_tile(arrangement, step);
        let tiles = Vec::from_iter(tiles.iter().map(|rows| cell(rows, theta)));
        evidence.add_step(&sums, left.as_ref(), &tiles);
    }
    Ok((evidence, fields))
}

/// Where the likelihood, maximized over all else, has fallen from its `top` by enough.
///
/// The data are then as extreme as they can be, and the fall is the chance of so extreme an outcome.
fn bounds(
    observed: &Observed,
    likelihood: &Likelihood,
    top: &Height,
    fixed: Fitted,
    watch: &mut Watch,
) -> Result<Bounds, Error> {
    let (total, free) = (&observed.total, observed.options.fitted());
    let are_alike = [0.0, updates_in(total)].contains(&flips_in(total));
    let alignment = |row: &Row| row.situation.alignment();
    let miss = match total
        .iter()
        .all(|row| alignment(row) == alignment(&total[0]))
    {
        true => MISS,
        false => MISSES[usize::from(!are_alike)],
    };
    let least = top.log + libm::log(miss);
    let bound = |from: Vector3<f64>, coupling: usize, mut free: Fitted, watch: &mut Watch| {
        let unit = likelihood.units[coupling];
        free[coupling] = false;
        let mut side = |direction: f64| {
            let walk = Walk {
                stride: direction * unit,
                growth: 1.0,
                end: REACH * unit,
                halvings: 15,
            };
            walk.bound((from, from[coupling]), |&inside, value| {
                let mut trial = inside;
                trial[coupling] = value;
                let there = likelihood.climb(trial, free, least, watch)?;
                Ok::<_, Error>((there.log > least).then_some(there.theta))
            })
        };
        Ok::<_, Error>(Bound {
            lower: side(-1.0)?,
            upper: side(1.0)?,
        })
    };
    let mut bounds = Bounds::default();
    for (coupling, place) in [(J, &mut bounds.j), (K, &mut bounds.k)] {
        if free[coupling] && !fixed[coupling] {
            *place = bound(top.theta, coupling, free, watch)?;
        }
    }
    if bounds == Bounds::default() && free[K] && !fixed[K] {
        let free = [false, true, free[H]];
        let uncoupled = likelihood.maximum(free, watch)?;
        if uncoupled.log > least {
            bounds.k_at_zero_j = bound(uncoupled.theta, K, free, watch)?;
        }
    }
    Ok(bounds)
}
