//! The stage that measures every observable on a grid of points.

use ising_core::{Backend, Dynamics, Model, Size};
use ising_pipeline::{Context, Gives, Invalid, MAX_POINTS, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::{Averages, Point, Sampler, warning_cell};
use crate::tables::Moments;
use crate::theory::grid::{check_j, check_k, check_list};

/// Measures the moments, and if asked both τ, at every combination of L, J and K.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Simulate {
    /// `sequential` or `parallel`.
    dynamics: Dynamics,
    /// The sides L.
    sizes: Vec<Size>,
    /// The neighbour couplings J.
    js: Vec<f64>,
    /// The self-interactions K.
    ks: Vec<f64>,
    /// `dynamics` (the default) or `cluster`.
    #[serde(default)]
    sampler: Sampler,
    /// Measured sweeps of each replica; by default 64 relaxation times or more.
    sweeps: Option<u64>,
    /// Sweeps before the first measurement; by default 16 relaxation times.
    burn_in: Option<u64>,
    /// The budget: raising it runs only the extra batches. By default 2048, or 8 cluster chains.
    replicas: Option<usize>,
    /// Whether to measure τ too, which takes the dynamics at its own rates.
    #[serde(default)]
    times: bool,
}

impl Simulate {
    fn points(&self, seed: u64) -> Result<Vec<Point>, Invalid> {
        let count = self
            .sizes
            .len()
            .saturating_mul(self.js.len())
            .saturating_mul(self.ks.len());
        let message =
            format!("sizes, js and ks make {count} points, and must make 1 to {MAX_POINTS}");
        Invalid::unless((1..=MAX_POINTS).contains(&count), "sizes", message)?;
        let mut points = Vec::new();
        for &size in &self.sizes {
            for &k in &self.ks {
                for &j in &self.js {
                    let model = Model::new(self.dynamics, size.side(), j, k)
                        .map_err(|e| Invalid::new("js", e))?;
                    let Self {
                        sampler,
                        sweeps,
                        burn_in,
                        replicas,
                        times,
                        ..
                    } = *self;
                    points.push(Point {
                        model,
                        sampler,
                        sweeps,
                        burn_in,
                        replicas,
                        times,
                        seed,
                        backend: Backend::best(),
                    });
                }
            }
        }
        Ok(points)
    }
}

impl Stage for Simulate {
    const KIND: &'static str = "Simulate";
    const SOURCE: &'static [Source] = &[
        Source::Dir(&super::SOURCE),
        Source::Dir(&ising_stats::SOURCE),
    ];

    fn gives(&self) -> Gives {
        Gives::rows::<Moments>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        check_list("sizes", &self.sizes, |_, _| Ok(()))?;
        check_list("js", &self.js, check_j)?;
        check_list("ks", &self.ks, check_k)?;
        self.points(0)?.iter().try_for_each(Point::validate)
    }

    fn seconds(&self) -> f64 {
        self.points(0)
            .unwrap_or_default()
            .iter()
            .map(Point::seconds)
            .sum()
    }

    fn memory(&self) -> u64 {
        let points = self.points(0).unwrap_or_default();
        points.iter().map(Point::memory).max().unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let points = self
            .points(cx.seed())
            .map_err(ising_pipeline::Error::bad_input)?;
        let rows = cx.work().each(&points, Point::seconds, |work, point| {
            let Averages {
                moments, warnings, ..
            } = point.measure(work)?;
            warning_cell(
                cx,
                format!("L = {}, J = {}, K = {}", moments.size, moments.j, moments.k),
                &warnings,
            );
            Ok(moments)
        })?;
        Ok(Table::from_rows(&rows))
    }
}
