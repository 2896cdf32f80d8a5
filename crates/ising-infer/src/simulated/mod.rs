//! The fit by simulated moments: the J and K at which runs from each observed frame give, on
//! average, the observed ΣS′h and ΣS′S. Few replicas find the point, and many then correct it.

mod runs;
mod solver;
mod start;
mod unseen;
mod world;

use ising_core::Dynamics;

use crate::error::Error;
use crate::fit::bounds::{Bounds, THRESHOLD};
use crate::fit::likelihood::Likelihood;
use crate::fit::linear::Point;
use crate::fit::outcome::Outcome;
use crate::fit::statistics::K;
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;
use runs::{Effort, Runs};
use solver::{REACH, Solver};

pub(crate) fn fit(observed: &Observed, watch: &mut Watch) -> Result<Outcome, Error> {
    let options = observed.options;
    let (rough, fine) = (
        effort(observed, 1 << 16, 2, 8),
        effort(observed, 1 << 21, 8, 256),
    );
    let runs = Runs::new(observed, watch)?;
    watch.progress.expected = (runs.cost(rough).saturating_mul(5)).saturating_add(runs.cost(fine));
    let mut solver = Solver {
        runs,
        field: options.field,
        rough,
    };

    let (mut point, may_be_finite) = first_guess(observed, watch)?;
    if options.gap.get() > 1 && may_be_finite {
        solver.runs.add_farther(&point, rough, watch)?;
        solver.solve(&mut point, None, watch)?;
        solver.runs.add_farther(&point, rough, watch)?;
    }
    let is_solved = solver.solve(&mut point, None, watch)? < THRESHOLD;
    if options.hides_signs() && point.couplings[K] < 0.0 {
        point.couplings *= -1.0;
    }
    let corrected = match may_be_finite && is_solved {
        true => solver.correct(&point, fine, watch)?,
        false => None,
    };
    let bounds = match corrected {
        Some(_) => None,
        None if is_solved => Some(solver.bounds(&point, watch)?),
        None => Some(Bounds::default()),
    };
    let (evidence, point) = match corrected {
        Some(found) => found,
        None => (solver.runs.evidence(&point, rough, watch)?, point),
    };
    Ok(Outcome {
        fixed: [bounds.is_none(); 2],
        bounds,
        fixed_fields: vec![true; point.fields.len()],
        point,
        evidence,
    })
}

/// The replicas that make about `updates` in all, but at least `each` from each frame and
/// `in_all` from all frames, since their scatter is to give a covariance.
fn effort(observed: &Observed, updates: usize, each: usize, in_all: usize) -> Effort {
    const MOST: usize = 1024;
    /// The updates behind a derivative by the field of a single step.
    const FOR_A_FIELD: usize = 1 << 12;
    let steps = observed.tally.steps;
    let seen: usize = observed.total.iter().map(|row| row.updates as usize).sum();
    let ample = (updates / (steps * observed.layout.sites())).min(MOST);
    let probes = match observed.options.field {
        Field::EachFrame => (FOR_A_FIELD * steps / seen).min(MOST),
        _ => 0,
    };
    Effort {
        replicas: ample.max(each).max(in_all.div_ceil(steps)),
        probes: (ample / 8)
            .max(probes)
            .max((FOR_A_FIELD * 8).div_ceil(seen).min(MOST)),
        round: 0,
    }
}

/// The fit of one parallel sweep, with K moved to give as many flips, and whether it is finite.
/// If it is not, the observed moments are as extreme as they can be, and no dynamics reaches them.
fn first_guess(observed: &Observed, watch: &mut Watch) -> Result<(Point, bool), Error> {
    let Observed {
        layout,
        options,
        tally,
        total,
        ..
    } = observed;
    let groups = tally.groups(layout, options.field);
    let likelihood = Likelihood::new(&groups, options.field != Field::None, total);
    let (mut point, _) = likelihood.maximum(watch)?;
    let is_finite = likelihood.fixes(&point) == [true; 2];
    let k = &mut point.couplings[K];
    let slower = libm::log(options.gap.get().into()) / 2.0;
    *k = match options.dynamics {
        Dynamics::Parallel if options.gap.get().is_multiple_of(2) => k.abs() + slower,
        Dynamics::Parallel => *k + slower.copysign(*k),
        Dynamics::Sequential => *k + slower - 0.2,
    };
    let size = point.couplings_size(likelihood.typical_h);
    point.couplings *= (REACH / 2.0 / size).min(1.0);
    point
        .fields
        .iter_mut()
        .for_each(|field| *field = field.clamp(-2.0, 2.0));
    Ok((point, is_finite))
}
