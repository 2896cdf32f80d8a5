//! The fit by simulated moments: the J and K at which runs from each observed frame give, on
//! average, the observed sums. Few replicas find the roots, and many then correct the best.

mod correction;
mod misfit;
mod region;
mod runs;
mod search;
mod start;
mod sweeps;
mod unseen;
mod world;

use ising_core::Dynamics;
use nalgebra::{Matrix2, Vector2, Vector3};

use crate::error::Error;
use crate::fit::bounds::Bounds;
use crate::fit::likelihood::Likelihood;
use crate::fit::outcome::{Cause, Missing, Outcome};
use crate::fit::statistics::{H, J, K};
use crate::input::counts::updates_in;
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;
use correction::Correction;
use misfit::surplus;
use region::Region;
use runs::{Effort, Point, Runs};
use search::{REACH, RULED_OUT, Search, Trial};

pub(crate) fn fit(observed: &Observed, watch: &mut Watch) -> Result<Outcome, Error> {
    let options = observed.options;
    let (rough, guess, may_be_finite) = first_guess(observed, watch)?;
    let runs = Runs::new(observed, rough, watch)?;
    let has_gap = surplus(options) > 0;
    let effort = effort(
        observed,
        0,
        1 << 16,
        if has_gap { [12, 96] } else { [4, 16] },
    );
    let passes = if has_gap { 70 } else { 6 };
    let replicas = passes * effort.replicas + fine_effort(observed).replicas;
    watch.progress.expected = runs.cost().saturating_mul(replicas as u64);
    let mut search = Search {
        runs,
        effort,
        is_folded: options.hides_signs(),
    };

    let mut roots = vec![search.nearest_root(&guess, watch)?];
    if has_gap || search.rejects(roots[0].chi2()) {
        search.add_roots(&mut roots, &guess, watch)?;
    }
    search.is_folded = false;
    let has_mirror = options.hides_signs() && !field_tells_signs(&search, &mut roots, watch)?;

    let mut fine = Correction::new(&search, &roots[0], watch)?;
    let is_solved = has_gap || !search.rejects(roots[0].chi2());
    let errors = match fine.covariance.filter(|_| may_be_finite && is_solved) {
        Some(covariance) => {
            let region = Region {
                search: &search,
                roots: &roots,
                has_mirror,
            };
            region.errors(fine.point.couplings, covariance, watch)?
        }
        None => Err(Cause::WideRegion),
    };
    // Beside K = 0 the estimate may have crossed to the mirror image of a positive J.
    if let (Ok(errors), true) = (&errors, has_mirror) {
        let couplings = fine.point.couplings;
        let deciding = if couplings[K].abs() > 3.0 * errors[K] {
            K
        } else {
            J
        };
        if couplings[deciding] < 0.0 {
            let mirror = Point {
                couplings: -couplings,
                ..fine.point
            };
            fine = Correction::new(&search, &search.at(-couplings, &mirror, watch)?, watch)?;
        }
    }
    let (least_errors, missing) = match errors {
        Ok(errors) => (errors, None),
        Err(cause) => {
            search.is_folded = has_mirror;
            let region = Region {
                search: &search,
                roots: &roots,
                has_mirror,
            };
            let (cause, bounds) = match search.rejects(roots[0].chi2()) {
                true => (Cause::NoRoot, Bounds::default()),
                false => (cause, region.bounds(watch)?),
            };
            let missing = Missing {
                cause,
                bounds,
                fixed: [false; 3],
                covariance: None,
            };
            (Vector2::zeros(), Some(missing))
        }
    };

    let Correction {
        point,
        mut evidence,
        chi2,
        ..
    } = fine;
    let runs = &search.runs;
    let slopes = evidence
        .steps
        .iter_mut()
        .map(|step| step.slope.as_mut_slice());
    for slope in slopes.chain([evidence.total.slope.as_mut_slice()]) {
        let by_j = slope.len() / 3;
        (slope[..by_j].iter_mut()).for_each(|slope| *slope *= runs.world.typical_h);
    }
    let (constant, fields) = match options.field {
        Field::EachFrame => (0.0, point.fields.into_iter().map(Some).collect()),
        _ => (point.fields.first().copied().unwrap_or(0.0), Vec::new()),
    };
    Ok(Outcome {
        theta: runs.in_given_units(point.couplings.push(constant)),
        fields,
        misfit: (has_gap && missing.is_none()).then_some((chi2, surplus(options) as f64)),
        missing,
        evidence,
        least_errors: runs.in_given_units(least_errors.push(0.0)).xy(),
        has_mirror,
    })
}

/// Whether a field tells the best of the `roots` from its mirror image. The better is put first.
fn field_tells_signs(
    search: &Search,
    roots: &mut Vec<Trial>,
    watch: &mut Watch,
) -> Result<bool, Error> {
    if search.runs.observed.options.field == Field::None {
        return Ok(false);
    }
    let mut mirror = roots[0].point.clone();
    mirror.couplings *= -1.0;
    let mirror = search.nearest_root(&mirror, watch)?;
    let lead = mirror.chi2() - roots[0].chi2();
    if lead < -RULED_OUT {
        roots.insert(0, mirror);
    }
    Ok(lead.abs() > RULED_OUT)
}

/// With 64 replicas the seed moves a result by an eighth of its error. Millions of updates get
/// fewer, down to 16 and a quarter.
fn fine_effort(observed: &Observed) -> Effort {
    let each = ((1 << 27) / updates_in(&observed.total) as usize).clamp(16, 64);
    effort(observed, 1, 1 << 20, [each, 256])
}

/// The replicas that make about `updates` in all, but at least `each` from each frame and
/// `in_all` from all frames, since their scatter is to give a covariance.
fn effort(observed: &Observed, round: u64, updates: usize, [each, in_all]: [usize; 2]) -> Effort {
    const MOST: usize = 1024;
    /// The updates behind a derivative by the field of a single step.
    const FOR_A_FIELD: usize = 1 << 11;
    let (steps, seen) = (observed.tally.steps, updates_in(&observed.total) as usize);
    let for_fields = match observed.options.field {
        Field::EachFrame => FOR_A_FIELD * steps / seen,
        _ => 0,
    };
    let replicas = (updates / seen)
        .max(for_fields)
        .min(MOST)
        .max(each)
        .max(in_all / (steps * world::bands(observed)));
    Effort {
        replicas: replicas.next_multiple_of(2),
        round,
        nudges: Matrix2::from_diagonal_element(0.1),
    }
}

/// The fit of one parallel sweep; that point with K moved to give as many flips; and whether it is
/// finite. If it is not, the observed sums are as extreme as they can be, and no dynamics reaches
/// them.
fn first_guess(
    observed: &Observed,
    watch: &mut Watch,
) -> Result<(Vector3<f64>, Point, bool), Error> {
    let Observed {
        options,
        tally,
        total,
        ..
    } = observed;
    let (parts, free) = ([total.clone()], [true, true, options.field != Field::None]);
    let likelihood = Likelihood::new(&parts, false, total);
    let top = likelihood.maximum(free, watch)?;
    let [j, k, _] = likelihood.fixes(&top, free).0;
    let mut couplings = top.theta.component_div(&likelihood.units).xy();
    let slower = libm::log(options.gap.get().into()) / 2.0;
    couplings[K] = match options.dynamics {
        _ if options.hides_signs() => couplings[K].abs() + slower,
        Dynamics::Parallel => couplings[K] + slower.copysign(couplings[K]),
        Dynamics::Sequential => couplings[K] + slower - 0.2,
    };
    couplings *= (REACH * 0.75 / couplings.amax()).min(1.0);
    let fields = match options.field {
        Field::None => 0,
        Field::Constant => 1,
        Field::EachFrame => tally.steps,
    };
    let fields = vec![top.theta[H].clamp(-1.0, 1.0); fields];
    Ok((top.theta, Point { couplings, fields }, j && k))
}
