//! The models on a critical line that another stage has located.

use ising_core::{Dynamics, Model, Size};
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{BadInput, Context, Error, Input, Invalid, Result};

use crate::tables::CriticalPoint;
use crate::validation::{check_k, check_list};

/// J is snapped to this step, which is below the error of any sampled critical point.
const J_STEP: f64 = 1.0 / 65536.0;

/// Each size at the infinite-size coupling of each point, or of those at `ks`.
pub(super) fn models(
    cx: &Context,
    line: &Input<CriticalPoint>,
    ks: Option<&[f64]>,
    sizes: &[Size],
) -> Result<Vec<Model>> {
    let mut line = cx.rows(line)?;
    if let Some(ks) = ks {
        if let Some(k) = ks.iter().find(|&&k| line.iter().all(|point| point.k != k)) {
            let known = Vec::from_iter(line.iter().map(|point| point.k));
            return Err(Error::bad_input(format!(
                "ks: the line has no critical point at K = {k}; it has {known:?}"
            )));
        }
        line.retain(|point| ks.contains(&point.k));
    }
    CriticalPoint::check_distinct(&line)?;
    let mut models = Vec::new();
    for point in line {
        let Some(j_c) = point.j_c_infinite.or(point.j_c) else {
            cx.warn(format!(
                "K = {}: left out, since it has no critical coupling",
                point.k
            ));
            continue;
        };
        if point.j_c_infinite.is_none() {
            cx.warn(format!(
                "K = {}: measured at j_c, which has no value at infinite size",
                point.k
            ));
        }
        for size in sizes {
            models.push(
                Model::new(
                    point.dynamics,
                    size.side(),
                    ising_sampling::snap(j_c, J_STEP),
                    point.k,
                )
                .bad_input()?,
            );
        }
    }
    Ok(models)
}

/// How far the J of one of those `models` may lie from J_c: its error, and the snap to the ladder.
pub(super) fn j_error(line: &[CriticalPoint], model: Model) -> Option<f64> {
    let is_there = |p: &&CriticalPoint| p.dynamics == model.dynamics && p.k == model.couplings.k();
    let point = line.iter().find(is_there)?;
    let infinite = point.j_c_infinite.zip(point.j_c_infinite_error);
    let (j_c, error) = infinite.or(point.j_c.zip(point.j_c_error))?;
    Some(libm::hypot(error, model.couplings.j() - j_c))
}

/// Checks a stage's fields `ks` and `sizes`.
pub(super) fn validate(ks: Option<&[f64]>, sizes: &[Size]) -> Result<(), Invalid> {
    ks.map_or(Ok(()), |ks| check_list("ks", ks, check_k))?;
    check_list("sizes", sizes, |_, _| Ok(()))
}

/// A stand-in for estimates of cost before the line is known: the sequential line, at eight
/// points unless `ks` are given.
pub(super) fn expected_models(ks: Option<&[f64]>, sizes: &[Size]) -> Vec<Model> {
    let model = |k, size: &Size| {
        let j = CriticalLine::SequentialApproximation.j_c(k)?;
        Model::new(Dynamics::Sequential, size.side(), j, k).ok()
    };
    let ks = ks.unwrap_or(&[0.5; 8]).iter();
    ks.flat_map(|&k| sizes.iter().filter_map(move |size| model(k, size)))
        .collect()
}
