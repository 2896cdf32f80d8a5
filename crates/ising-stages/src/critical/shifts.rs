//! The stage that combines the two cumulants' critical points at small K, as the paper does.

use ising_core::ONSAGER_COUPLING;
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use crate::tables::{CriticalPoint, Shift};

/// Gives J_c(0) − J_c from the mean of two cumulants' critical points. Its error bar is their
/// difference, or the larger statistical error if that is larger.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shifts {
    /// The critical points from the full cumulant.
    full: Input<CriticalPoint>,
    /// Those from the sublattice cumulant, at the same K.
    sublattice: Input<CriticalPoint>,
}

impl Stage for Shifts {
    const KIND: &'static str = "Shifts";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Shift>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (full, sublattice) = (cx.rows(&self.full)?, cx.rows(&self.sublattice)?);
        CriticalPoint::check_distinct(&full)?;
        CriticalPoint::check_distinct(&sublattice)?;
        let partner = |full: &CriticalPoint| {
            sublattice
                .iter()
                .find(|point| (point.dynamics, point.k) == (full.dynamics, full.k))
        };
        let rows: Vec<_> = full
            .iter()
            .filter_map(|full| combine(full, partner(full)?))
            .collect();
        for point in full.iter().chain(&sublattice) {
            if rows.iter().all(|row| row.k != point.k) {
                cx.warn(format!(
                    "K = {}: left out, since a cumulant has no critical point",
                    point.k
                ));
            }
        }
        Ok(Table::from_rows(&rows))
    }
}

fn combine(full_point: &CriticalPoint, sublattice_point: &CriticalPoint) -> Option<Shift> {
    let shift = |point: &CriticalPoint| Some((ONSAGER_COUPLING - point.j_c?, point.j_c_error?));
    let ((full, full_error), (sublattice, sublattice_error)) =
        (shift(full_point)?, shift(sublattice_point)?);
    let warnings = [("full", full_point), ("sublattice", sublattice_point)].map(|(name, point)| {
        point
            .warning
            .as_ref()
            .map(|warning| format!("{name}: {warning}"))
    });
    let mean = Shift::combined(
        Estimate::new(full, full_error),
        Estimate::new(sublattice, sublattice_error),
    );
    Some(Shift {
        k: full_point.k,
        shift: mean.value,
        shift_error: mean.error,
        full,
        full_error,
        sublattice,
        sublattice_error,
        sizes: full_point.sizes.clone(),
        warning: warnings
            .into_iter()
            .flatten()
            .reduce(|a, b| format!("{a}; {b}")),
    })
}
