//! The stage that measures χ, χ_s and their geometric mean around the decoupling point.

use ising_core::{Dynamics, Model, ONSAGER_COUPLING, Size};
use ising_pipeline::{
    BadInput, Context, Error, Foresight, Gives, Input, Invalid, MAX_POINTS, Result, Source, Stage,
    Table,
};
use serde::{Deserialize, Serialize};

use crate::sampling::line;
use crate::sampling::work::sample;
use crate::tables::{CriticalPoint, Susceptibility, warning_cell};
use crate::validation::{check_k, check_list};

/// A measured J_c is snapped to this step, so that its last digits cannot start a new stream.
const J_STEP: f64 = 1.0 / (1 << 18) as f64;

/// Measures χ = N⟨m²⟩, χ_s = N⟨m_s²⟩ and √(χ·χ_s) of parallel dynamics by cluster updates.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Susceptibilities {
    /// The sides L.
    sizes: Vec<Size>,
    /// The couplings at each size.
    at: Places,
    /// Measured sweeps at each point.
    sweeps: u64,
}

/// Where the susceptibilities are measured.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
enum Places {
    /// At every J = J_c(0) + x/L and K = y/L^b.
    Grid {
        /// The values of x.
        xs: Vec<f64>,
        /// The values of y.
        ys: Vec<f64>,
        /// The exponent b.
        b: f64,
    },
    /// At the critical J at infinite size.
    Line {
        /// The parallel critical points, at either sign of each K.
        points: Input<CriticalPoint>,
        /// The self-interactions K.
        ks: Vec<f64>,
    },
}

/// A run, and its (J − J_c(0))·L as the spec gave it, so that rows can be selected by it.
type ScaledRun = (f64, Model);

impl Susceptibilities {
    fn method(&self, seed: u64) -> ising_sampling::Susceptibilities {
        let mut method = ising_sampling::Susceptibilities::new(self.sweeps);
        method.seed = seed;
        method
    }

    /// The runs, given the critical J at each K.
    fn runs(&self, j_c: impl Fn(f64) -> Result<f64>) -> Result<Vec<ScaledRun>> {
        let mut runs = Vec::new();
        for size in &self.sizes {
            let side = size.side() as f64;
            let mut add = |distance, j, k| -> Result<()> {
                let model = Model::new(Dynamics::Parallel, size.side(), j, k).bad_input()?;
                runs.push((distance, model));
                Ok(())
            };
            match &self.at {
                Places::Grid { xs, ys, b } => {
                    for y in ys {
                        for &x in xs {
                            add(x, ONSAGER_COUPLING + x / side, y / libm::pow(side, *b))?;
                        }
                    }
                }
                Places::Line { ks, .. } => {
                    for &k in ks {
                        let j = j_c(k)?;
                        add((j - ONSAGER_COUPLING) * side, j, k)?;
                    }
                }
            }
        }
        Ok(runs)
    }

    /// The runs as far as they are known before the critical line is.
    fn planned_runs(&self) -> Result<Vec<ScaledRun>> {
        self.runs(|_| Ok(ONSAGER_COUPLING))
    }
}

impl Stage for Susceptibilities {
    const KIND: &'static str = "Susceptibilities";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Susceptibility>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.method(0).validate()?;
        check_list("sizes", &self.sizes, |_, _| Ok(()))?;
        let count = self.sizes.len().saturating_mul(match &self.at {
            Places::Grid { xs, ys, .. } => {
                check_list("at.xs", xs, |_, _| Ok(()))?;
                check_list("at.ys", ys, |_, _| Ok(()))?;
                xs.len().saturating_mul(ys.len())
            }
            Places::Line { ks, .. } => {
                check_list("at.ks", ks, check_k)?;
                ks.len()
            }
        });
        let message = format!("`sizes` and `at` make {count} points, more than {MAX_POINTS}");
        Invalid::unless(count <= MAX_POINTS, "sizes", message)?;
        let runs = self.planned_runs();
        runs.map(drop).map_err(|e| Invalid::new("at", e))
    }

    fn foresee(&self, inputs: &Foresight) -> Result<Option<Table>, Invalid> {
        if let Places::Line { points, ks } = &self.at
            && let Some(places) = line::foreseen_places(inputs, points)
        {
            for (index, k) in ks.iter().enumerate() {
                let is_there = |place: &(Dynamics, f64)| {
                    (place.0, place.1.abs()) == (Dynamics::Parallel, k.abs())
                };
                let message = format!("`points` has no parallel J_c for K = ±{}", k.abs());
                Invalid::unless(
                    places.iter().any(is_there),
                    &format!("at.ks.{index}"),
                    message,
                )?;
            }
        }
        Ok(None)
    }

    fn seconds(&self) -> f64 {
        let runs = self.planned_runs().unwrap_or_default();
        runs.iter()
            .map(|&(_, model)| self.method(0).seconds(model))
            .sum()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let line = match &self.at {
            Places::Line { points, .. } => cx.rows(points)?,
            Places::Grid { .. } => Vec::new(),
        };
        let runs = self.runs(|k| {
            let j_c = CriticalPoint::parallel_limit(&line, k)
                .map(|j_c| ising_sampling::snap(j_c.value, J_STEP));
            j_c.ok_or_else(|| {
                Error::bad_input(format!(
                    "`points` has no parallel J_c at infinite size for K = ±{}",
                    k.abs()
                ))
            })
        })?;
        let method = self.method(cx.seed());
        let seconds = |&(_, model): &ScaledRun| method.seconds(model);
        let rows = cx.work().each(&runs, seconds, |work, &(distance, model)| {
            let found = sample(work, |runner| method.measure(runner, model))?;
            let j_c = CriticalPoint::parallel_limit(&line, model.couplings.k());
            Ok(row(cx, (distance, model), found, j_c.map(|j_c| j_c.error)))
        })?;
        Ok(Table::from_rows(&Vec::from_iter(
            rows.into_iter().flatten(),
        )))
    }
}

/// The row of one run, or else a warning that says why it has none.
fn row(
    cx: &Context,
    (distance, model): ScaledRun,
    found: Result<ising_sampling::Susceptibility, ising_stats::Undefined>,
    j_error: Option<f64>,
) -> Option<Susceptibility> {
    let (size, j, k) = (model.size, model.couplings.j(), model.couplings.k());
    let place = format!("L = {size}, J = {j}, K = {k}");
    let found = found
        .map_err(|reason| cx.warn(format!("{place}: left out: {reason}")))
        .ok()?;
    let shared = |(error, steepness)| found.mean_chi.value * steepness * error;
    Some(Susceptibility {
        size: size.side() as i64,
        j,
        k,
        distance,
        chi: found.chi.value,
        chi_error: found.chi.error,
        staggered_chi: found.staggered_chi.value,
        staggered_chi_error: found.staggered_chi.error,
        mean_chi: found.mean_chi.value,
        mean_chi_error: found.mean_chi.error,
        mean_chi_shared_error: j_error.zip(found.steepness).map(shared),
        warning: warning_cell(cx, place, &found.warnings),
    })
}
