//! The stage that measures χ, χ_s and their geometric mean around the decoupling point.

use ising_core::{Dynamics, Model, Moment, ONSAGER_COUPLING, Size};
use ising_pipeline::{
    BadInput, Context, Error, Gives, Input, Invalid, MAX_POINTS, Result, Source, Stage, Table, Unit,
};
use serde::{Deserialize, Serialize};

use crate::sampling::{Algorithm, Batch, Schedule, Tally, ladder};
use crate::tables::{CriticalPoint, Susceptibility, warning_cell};
use crate::validation::{check_k, check_list};

/// Cluster sweeps, of which a relaxation takes about two.
const BURN_IN: u64 = 128;

/// With fewer sweeps, the 32 time blocks of a run would not be independent.
const LEAST_SWEEPS: u64 = 1024;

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
type Run = (f64, Batch);

impl Susceptibilities {
    /// The runs, given the critical J at each K.
    fn runs(&self, seed: u64, j_c: impl Fn(f64) -> Result<f64>) -> Result<Vec<Run>> {
        let schedule = Schedule {
            burn_in: BURN_IN,
            stride: 1,
            measurements: self.sweeps,
        };
        let mut runs = Vec::new();
        for size in &self.sizes {
            let side = size.side() as f64;
            let mut add = |distance, j, k| -> Result<()> {
                let model = Model::new(Dynamics::Parallel, size.side(), j, k).bad_input()?;
                let batch = Batch::new(model, Algorithm::Cluster, seed, 0, schedule);
                runs.push((distance, batch));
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
    fn planned_runs(&self) -> Result<Vec<Run>> {
        self.runs(0, |_| Ok(ONSAGER_COUPLING))
    }
}

impl Stage for Susceptibilities {
    const KIND: &'static str = "Susceptibilities";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Susceptibility>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        let most = Schedule::MAX_SWEEPS / 2;
        let message = format!("must be from {LEAST_SWEEPS} to {:e}", most as f64);
        let is_in_range = (LEAST_SWEEPS..=most).contains(&self.sweeps);
        Invalid::unless(is_in_range, "sweeps", message)?;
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

    fn seconds(&self) -> f64 {
        let runs = self.planned_runs().unwrap_or_default();
        runs.iter().map(|(_, batch)| batch.seconds()).sum()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let line = match &self.at {
            Places::Line { points, .. } => cx.rows(points)?,
            Places::Grid { .. } => Vec::new(),
        };
        let runs = self.runs(cx.seed(), |k| {
            let j_c =
                CriticalPoint::parallel_limit(&line, k).map(|j_c| ladder::snap(j_c.value, J_STEP));
            j_c.ok_or_else(|| {
                Error::bad_input(format!(
                    "`points` has no parallel J_c at infinite size for K = ±{}",
                    k.abs()
                ))
            })
        })?;
        let seconds = |(_, batch): &Run| batch.seconds();
        let rows = cx.work().each(&runs, seconds, |work, (distance, batch)| {
            let sums = work.run_units(std::slice::from_ref(batch))?;
            let j_c = CriticalPoint::parallel_limit(&line, batch.model.couplings.k());
            row(cx, *distance, batch, &sums, j_c.map(|j_c| j_c.error))
        })?;
        Ok(Table::from_rows(&Vec::from_iter(
            rows.into_iter().flatten(),
        )))
    }
}

/// The row of one run, or else a warning that says why it has none.
fn row(
    cx: &Context,
    distance: f64,
    batch: &Batch,
    sums: &[Vec<f64>],
    j_error: Option<f64>,
) -> Result<Option<Susceptibility>> {
    let tally = Tally::of_grid(std::slice::from_ref(batch), sums)?;
    let Model {
        size, couplings, ..
    } = batch.model;
    let (j, k) = (couplings.j(), couplings.k());
    let place = format!("L = {size}, J = {j}, K = {k}");
    let moments = [
        tally.mean(Moment::M2),
        tally.mean(Moment::StaggeredM2),
        tally.geometric_m2(),
    ];
    let [chi, staggered, mean] = match moments {
        [Ok(full), Ok(staggered), Ok(mean)] => {
            [full, staggered, mean].map(|moment| moment.scaled(size.sites() as f64))
        }
        [Err(reason), ..] | [_, Err(reason), _] | [.., Err(reason)] => {
            cx.warn(format!("{place}: left out: {reason}"));
            return Ok(None);
        }
    };
    let doubts = tally.drift().into_iter().chain(tally.few_events());
    let doubts = Vec::from_iter(doubts.map(|doubt| doubt.to_string()));
    Ok(Some(Susceptibility {
        size: size.side() as i64,
        j,
        k,
        distance,
        chi: chi.value,
        chi_error: chi.error,
        staggered_chi: staggered.value,
        staggered_chi_error: staggered.error,
        mean_chi: mean.value,
        mean_chi_error: mean.error,
        mean_chi_shared_error: j_error
            .zip(tally.geometric_m2_steepness())
            .map(|(error, steepness)| mean.value * steepness * error),
        warning: warning_cell(cx, place, &doubts),
    }))
}
