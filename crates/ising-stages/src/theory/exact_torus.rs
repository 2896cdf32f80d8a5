//! The stage that solves small tori exactly.

use ising_core::{Dynamics, Model, Size};
use ising_hamiltonian::Undefined;
use ising_pipeline::{BadInput, Context, Gives, Invalid, Result, Source, Stage, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::tables::Moments;
use crate::validation::{check_list, every_model};

/// Gives every observable and both τ of the 2×2 or 4×4 torus, at every size, K and J listed.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ExactTorus {
    /// `sequential` or `parallel`.
    dynamics: Dynamics,
    /// The sides L: 2, 4 or both.
    sizes: Vec<Size>,
    /// The neighbour couplings J.
    js: Vec<f64>,
    /// The self-interactions K.
    ks: Vec<f64>,
}

impl ExactTorus {
    fn models(&self) -> Result<Vec<Model>, Invalid> {
        every_model(self.dynamics, &self.sizes, &self.js, &self.ks)
    }
}

impl Stage for ExactTorus {
    const KIND: &'static str = "ExactTorus";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Moments>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        check_list("sizes", &self.sizes, |field, size| {
            ising_hamiltonian::ExactTorus::check_size(size)
                .map_err(|error| Invalid::new(field, error))
        })?;
        self.models().map(drop)
    }

    fn seconds(&self) -> f64 {
        0.2 * self.models().unwrap_or_default().len() as f64
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let models = self.models().bad_input()?;
        let rows: Vec<_> = models
            .into_par_iter()
            .map(exact_moments)
            .collect::<Result<_>>()?;
        for Moments {
            size,
            j,
            k,
            warning,
            ..
        } in &rows
        {
            if let Some(warning) = warning {
                cx.warn(format!("L = {size}, J = {j}, K = {k}: {warning}"));
            }
        }
        Ok(Table::from_rows(&rows))
    }
}

/// The exact observables of a small torus. The warning says why any of them is null.
///
/// # Errors
/// Bad input, if the torus is too large.
pub fn exact_moments(model: Model) -> Result<Moments> {
    let found = ising_hamiltonian::ExactTorus::solve(model)
        .bad_input()?
        .observables();
    let mut reasons = Vec::new();
    let mut defined = |name: &str, value: Result<f64, Undefined>| {
        value
            .map_err(|why| reasons.push(format!("{name} is undefined: {why}")))
            .ok()
    };
    let binder = defined("binder", found.binder);
    let sublattice_binder = defined("sublattice_binder", found.sublattice_binder);
    let tau_m = defined("tau_m", found.tau_m);
    let tau_abs_m = defined("tau_abs_m", found.tau_abs_m);
    let exact = Some(0.0);
    Ok(Moments {
        dynamics: model.dynamics,
        size: model.size.side() as i64,
        j: model.couplings.j(),
        k: model.couplings.k(),
        sampler: "exact".to_owned(),
        abs_m: Some(found.abs_m),
        abs_m_error: exact,
        m2: Some(found.m2),
        m2_error: exact,
        m4: Some(found.m4),
        m4_error: exact,
        binder,
        binder_error: binder.and(exact),
        sublattice_binder,
        sublattice_binder_error: sublattice_binder.and(exact),
        staggered_m2: Some(found.staggered_m2),
        staggered_m2_error: exact,
        bond: Some(found.bond),
        bond_error: exact,
        tau_m,
        tau_m_error: tau_m.and(exact),
        tau_abs_m,
        tau_abs_m_error: tau_abs_m.and(exact),
        warning: (!reasons.is_empty()).then(|| reasons.join("; ")),
    })
}
