//! Findings that compare stated terms of a series with the derived ones.

use std::collections::BTreeMap;

use ising_core::Dynamics;
use ising_hamiltonian::{CrossCoupling, Series};
use ising_pipeline::{Invalid, Result, Stop};
use serde::{Deserialize, Serialize};

use super::{largest_size, rounded};
use crate::tables::Finding;
use crate::theory::stopping;

/// One term of a series as someone states it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StatedTerm {
    /// `J1`, `J2`, `J3`, `T4` or `F4`.
    coupling: String,
    /// The power of J.
    order: usize,
    /// The polynomial in tanh K, constant first, such as `["0", "-10/3", "0", "10/3"]`.
    coefficients: Vec<String>,
}

impl StatedTerm {
    fn coupling(&self) -> Option<CrossCoupling> {
        CrossCoupling::ALL
            .into_iter()
            .find(|coupling| coupling.to_string() == self.coupling)
    }
}

fn fraction(text: &str) -> Option<f64> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let value = numerator.trim().parse::<f64>().ok()? / denominator.trim().parse::<f64>().ok()?;
    value.is_finite().then_some(value)
}

pub(super) fn validate(field: &str, terms: &[StatedTerm]) -> Result<(), Invalid> {
    for (i, term) in terms.iter().enumerate() {
        let field = |name: &str| format!("{field}.{i}.{name}");
        Invalid::unless(
            term.coupling().is_some(),
            &field("coupling"),
            "must be J1, J2, J3, T4 or F4",
        )?;
        Series::check_order(term.order).map_err(|error| Invalid::new(field("order"), error))?;
        for (n, text) in term.coefficients.iter().enumerate() {
            let message = r#"must be a number or a fraction, such as "-10/3""#;
            Invalid::unless(
                fraction(text).is_some(),
                &field(&format!("coefficients.{n}")),
                message,
            )?;
        }
    }
    Ok(())
}

pub(super) fn highest_order(terms: &[StatedTerm]) -> Option<usize> {
    terms.iter().map(|term| term.order).max()
}

pub(super) fn findings(
    dynamical: &[StatedTerm],
    hamiltonian: &[StatedTerm],
    stop: &Stop,
) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    if let Some(order) = highest_order(dynamical) {
        findings.extend(compare(
            "dynamical",
            dynamical,
            &Series::of_cross_couplings(Dynamics::Sequential, order)?,
            stop,
        )?);
    }
    if let Some(order) = highest_order(hamiltonian) {
        findings.extend(compare(
            "hamiltonian",
            hamiltonian,
            &stopping::sequential_series(order, stop)?,
            stop,
        )?);
    }
    Ok(findings)
}

/// A row for each stated coupling, and one for all other clusters, which are taken as stated to be 0.
fn compare(
    prefix: &str,
    stated: &[StatedTerm],
    derived: &Series,
    stop: &Stop,
) -> Result<Vec<Finding>> {
    let mut differences = BTreeMap::new();
    let mut add = |shape, order, coefficients: Vec<f64>| {
        for (power, coefficient) in coefficients.into_iter().enumerate() {
            *differences.entry((shape, order, power)).or_insert(0.0) += coefficient;
        }
    };
    for term in derived.terms() {
        stopping::check(stop)?;
        add(
            term.shape,
            term.order,
            term.coefficient.rounded_coefficients(),
        );
    }
    let mut named = Vec::new();
    for (term, coupling) in stated
        .iter()
        .filter_map(|term| Some((term, term.coupling()?)))
    {
        add(
            coupling.shape(),
            term.order,
            term.coefficients
                .iter()
                .filter_map(|text| Some(-fraction(text)?))
                .collect(),
        );
        named.push(coupling);
    }
    named.sort();
    named.dedup();
    let mut sizes = BTreeMap::new();
    for ((shape, ..), difference) in differences {
        stopping::check(stop)?;
        let name = shape.name().filter(|name| named.contains(name));
        let size = sizes.entry(name).or_insert(0.0);
        *size = largest_size([*size, difference]);
    }
    let largest = |wanted: Option<CrossCoupling>| sizes.get(&wanted).copied().unwrap_or(0.0);
    let order = derived.order();
    let rows = named.iter().map(|&coupling| {
        let note = format!("the largest difference of a derived coefficient of {coupling} from the stated one, to order {order}");
        rounded(&format!("{prefix}_{coupling}").to_lowercase(), largest(Some(coupling)), &note)
    });
    let note = format!("the largest derived coefficient of any other cluster, to order {order}");
    let others = rounded(&format!("{prefix}_others"), largest(None), &note);
    Ok(rows.chain([others]).collect())
}
