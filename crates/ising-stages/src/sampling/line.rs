//! The models on a critical line that another stage has located.

use ising_core::{Dynamics, Model, Size};
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{BadInput, Context, Foresight, Input, Invalid, Result, Table};

use crate::tables::CriticalPoint;
use crate::validation::{check_k, check_list};

/// J is snapped to this step, which is below the error of any sampled critical point.
const J_STEP: f64 = 1.0 / 65536.0;

ising_pipeline::row! {
    /// What a spec alone says of a critical point.
    pub struct Place in "places" {
        /// The update rule.
        pub dynamics: Dynamics as Text,
        /// The self-interaction K.
        pub k: f64,
    }
}

/// What is known beforehand of the table of a stage that locates the line at `ks`.
pub(crate) fn foreseen(dynamics: Dynamics, ks: &[f64]) -> Option<Table> {
    let places: Vec<_> = ks.iter().map(|&k| Place { dynamics, k }).collect();
    Some(Table::from_rows(&places))
}

/// The dynamics and K of each point of a line, if the spec shows them.
pub(crate) fn foreseen_places(
    inputs: &Foresight,
    line: &Input<CriticalPoint>,
) -> Option<Vec<(Dynamics, f64)>> {
    let places = inputs.table(line)?.rows::<Place>().ok()?;
    Some(
        places
            .iter()
            .map(|place| (place.dynamics, place.k))
            .collect(),
    )
}

/// Refuses now what [`models`] would refuse only after the line has been located.
pub(super) fn check_ahead(
    inputs: &Foresight,
    line: &Input<CriticalPoint>,
    ks: Option<&[f64]>,
) -> Result<(), Invalid> {
    foreseen_places(inputs, line).map_or(Ok(()), |places| check_choice(&places, ks))
}

/// Checks that a line has one point of a dynamics at each K that is taken from it.
fn check_choice(places: &[(Dynamics, f64)], ks: Option<&[f64]>) -> Result<(), Invalid> {
    let known = Vec::from_iter(places.iter().map(|&(_, k)| k));
    if let Some(k) = ks.into_iter().flatten().find(|k| !known.contains(k)) {
        let message = format!("the line has no critical point at K = {k}; it has {known:?}");
        return Err(Invalid::new("ks", message));
    }
    let taken = places
        .iter()
        .filter(|(_, k)| ks.is_none_or(|ks| ks.contains(k)));
    CriticalPoint::check_places(taken.copied()).map_err(|error| Invalid::new("line", error))
}

/// Each size at the infinite-size coupling of each point, or of those at `ks`.
pub(super) fn models(
    cx: &Context,
    line: &Input<CriticalPoint>,
    ks: Option<&[f64]>,
    sizes: &[Size],
) -> Result<Vec<Model>> {
    let mut line = cx.rows(line)?;
    let places: Vec<_> = line.iter().map(|point| (point.dynamics, point.k)).collect();
    check_choice(&places, ks)?;
    line.retain(|point| ks.is_none_or(|ks| ks.contains(&point.k)));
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
