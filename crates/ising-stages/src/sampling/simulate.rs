//! The stage that measures every observable on a grid of points.

use ising_core::{Dynamics, Size};
use ising_pipeline::{BadInput, Context, Gives, Invalid, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::{Averages, Point, Sampler};
use crate::tables::{Moments, warning_cell};
use crate::validation::every_model;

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
        let point = |model| Point {
            sampler: self.sampler,
            sweeps: self.sweeps,
            burn_in: self.burn_in,
            replicas: self.replicas,
            times: self.times,
            seed,
            ..Point::new(model)
        };
        let models = every_model(self.dynamics, &self.sizes, &self.js, &self.ks)?;
        Ok(models.into_iter().map(point).collect())
    }
}

impl Stage for Simulate {
    const KIND: &'static str = "Simulate";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Moments>()
    }

    fn validate(&self) -> Result<(), Invalid> {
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
        let points = self.points(cx.seed()).bad_input()?;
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
