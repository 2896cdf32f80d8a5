//! The stage that derives the sequential Hamiltonian.

use ising_hamiltonian::Term;
use ising_pipeline::{Context, Gives, Invalid, Result, Source, Stage, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::stopping;
use crate::tables::SeriesTerm;

/// Derives −H of sequential dynamics from global balance, one row for each cluster and order.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Series {
    /// The highest power of J.
    order: usize,
}

impl Stage for Series {
    const KIND: &'static str = "Series";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<SeriesTerm>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        ising_hamiltonian::Series::check_order(self.order)
            .map_err(|error| Invalid::new("order", error))
    }

    fn seconds(&self) -> f64 {
        ising_hamiltonian::Series::seconds(self.order)
    }

    fn memory(&self) -> u64 {
        ising_hamiltonian::Series::memory(self.order)
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let stop = cx.work().stop_handle();
        let series = stopping::sequential_series(self.order, &stop)?;
        let unless_stopped = |term| stopping::check(&stop).and_then(|()| row(term));
        let rows: Result<Vec<_>> = series.terms().par_iter().map(unless_stopped).collect();
        Ok(Table::from_rows(&rows?))
    }
}

fn row(
    Term {
        order,
        shape,
        coefficient,
        ..
    }: &Term,
) -> Result<SeriesTerm> {
    Ok(SeriesTerm {
        order: *order as i64,
        sites: serde_json::to_string(&shape.sites())?,
        spins: shape.spins() as i64,
        range: shape.range(),
        multiplicity: shape.multiplicity() as i64,
        tanh_k_coefficients: serde_json::to_string(&coefficient.coefficients())?,
        rounded_coefficients: coefficient.rounded_coefficients(),
        name: shape.name().map(|name| name.to_string()),
    })
}
