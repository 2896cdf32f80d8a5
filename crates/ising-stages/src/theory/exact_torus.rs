//! The stage that solves small tori exactly.

use ising_core::{Dynamics, Model, Size};
use ising_pipeline::{BadInput, Context, Gives, Invalid, Result, Source, Stage, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::stopping;
use crate::sampling::work::stage_error;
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
        let each = |model: &Model| if model.size.side() == 2 { 1e-4 } else { 0.2 };
        self.models().unwrap_or_default().iter().map(each).sum()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let models = self.models().bad_input()?;
        let stop = cx.work().stop_handle();
        let rows: Vec<_> = models
            .into_par_iter()
            .map(|model| stopping::check(&stop).and_then(|()| exact_moments(model)))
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
    let averages = ising_sampling::exact::averages(model).map_err(stage_error)?;
    Ok(Moments::of(&averages))
}
