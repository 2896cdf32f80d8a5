//! Checks of the couplings and the lists that a spec gives.

use std::cmp::Ordering;

use ising_core::{Couplings, Dynamics, Model, Size};
use ising_pipeline::{Invalid, MAX_POINTS};

/// The model at every combination of a stage's `sizes`, `ks` and `js`, with J varying fastest.
pub(crate) fn every_model(
    dynamics: Dynamics,
    sizes: &[Size],
    js: &[f64],
    ks: &[f64],
) -> Result<Vec<Model>, Invalid> {
    check_list("sizes", sizes, |_, _| Ok(()))?;
    check_list("js", js, check_j)?;
    check_list("ks", ks, check_k)?;
    let count = (sizes.len().saturating_mul(js.len())).saturating_mul(ks.len());
    let message = format!("sizes, js and ks make {count} points, more than {MAX_POINTS}");
    Invalid::unless(count <= MAX_POINTS, "sizes", message)?;
    let mut models = Vec::new();
    for size in sizes {
        for &k in ks {
            for &j in js {
                let model = Model::new(dynamics, size.side(), j, k);
                models.push(model.map_err(|error| Invalid::new("js", error))?);
            }
        }
    }
    Ok(models)
}

pub(crate) fn check_j(field: &str, j: f64) -> Result<(), Invalid> {
    Couplings::new(j, 0.0)
        .map(drop)
        .map_err(|error| Invalid::new(field, error))
}

pub(crate) fn check_k(field: &str, k: f64) -> Result<(), Invalid> {
    Couplings::new(0.0, k)
        .map(drop)
        .map_err(|error| Invalid::new(field, error))
}

/// Checks that a list has values, none of them twice, and that each passes `check`.
pub(crate) fn check_list<T: Copy + PartialOrd>(
    field: &str,
    values: &[T],
    check: impl Fn(&str, T) -> Result<(), Invalid>,
) -> Result<(), Invalid> {
    let message = format!("give from 1 to {MAX_POINTS} values");
    Invalid::unless((1..=MAX_POINTS).contains(&values.len()), field, message)?;
    for (i, &value) in values.iter().enumerate() {
        check(&format!("{field}.{i}"), value)?;
    }
    // The sort is stable, so that the later of two equal values is blamed.
    let mut sorted: Vec<_> = values.iter().enumerate().collect();
    sorted.sort_by(|a, b| a.1.partial_cmp(b.1).unwrap_or(Ordering::Equal));
    match sorted.windows(2).find(|pair| pair[0].1 == pair[1].1) {
        Some(pair) => Err(Invalid::new(
            format!("{field}.{}", pair[1].0),
            "this value is listed twice",
        )),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_is_found_in_the_longest_list() {
        let mut ks: Vec<_> = (0..MAX_POINTS).map(|k| k as f64).collect();
        assert!(check_list("ks", &ks, check_k).is_ok());
        ks[77] = -0.0;
        let complaint = check_list("ks", &ks, check_k).unwrap_err();
        assert_eq!(complaint.to_string(), "ks.77: this value is listed twice");
    }
}
