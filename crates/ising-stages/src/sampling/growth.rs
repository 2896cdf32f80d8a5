//! The stage that measures how the susceptibility and its slope grow with L on a critical line.

use ising_core::{Model, Moment, Rates, Size};
use ising_pipeline::{Context, Gives, Input, Invalid, Result, Source, Stage, Table, Unit, Work};
use ising_stats::{Estimate, Undefined};
use serde::{Deserialize, Serialize};

use super::{Algorithm, Batch, Sampler, Schedule, Tally};
use super::{critical_relaxation_time, ladder, line};
use crate::tables::{CriticalPoint, Response, warning_cell};

/// The slope is taken between J·(1 ± this/L), where χ changes by some 10% and is still straight.
const SPREAD: f64 = 0.2;

/// Measures χ and d ln χ/dJ at each size, at the infinite-size coupling of each critical point.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Growth {
    /// The critical points. Parallel ones are sampled by clusters.
    line: Input<CriticalPoint>,
    /// The K to take from them; by default all.
    ks: Option<Vec<f64>>,
    /// The sides L.
    sizes: Vec<Size>,
    /// The budget: batches of some 30,000 independent samples, at each of three couplings.
    batches: u16,
}

impl Stage for Growth {
    const KIND: &'static str = "Growth";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Response>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        line::validate(self.ks.as_deref(), &self.sizes)?;
        Invalid::unless(self.batches > 0, "batches", "must be at least 1")
    }

    fn seconds(&self) -> f64 {
        line::expected_models(self.ks.as_deref(), &self.sizes)
            .iter()
            .map(|model| self.seconds_at(model))
            .sum()
    }

    fn memory(&self) -> u64 {
        let models = line::expected_models(Some(&[0.0]), &self.sizes).into_iter();
        models
            .map(|model| batch(model, model, 0, 0).memory())
            .max()
            .unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let models = line::models(cx, &self.line, self.ks.as_deref(), &self.sizes)?;
        let line = cx.rows(&self.line)?;
        let rows = cx.work().each(
            &models,
            |model| self.seconds_at(model),
            |work, &model| self.measure(cx, work, model, line::j_error(&line, model)),
        )?;
        Ok(Table::from_rows(&rows))
    }
}

impl Growth {
    fn seconds_at(&self, model: &Model) -> f64 {
        3.0 * f64::from(self.batches) * batch(*model, *model, 0, 0).seconds()
    }

    fn measure(
        &self,
        cx: &Context,
        work: &Work,
        model: Model,
        j_error: Option<f64>,
    ) -> Result<Response> {
        let (side, j, k) = (model.size.side(), model.couplings.j(), model.couplings.k());
        let step = SPREAD * j / side as f64;
        let mut batches = Vec::new();
        for j in [j - step, j, j + step] {
            let nearby = Model::new(model.dynamics, side, j, k)?;
            batches.extend(
                (0..self.batches).map(|index| batch(model, nearby, cx.seed(), index.into())),
            );
        }
        let (results, each) = (work.run_units(&batches)?, usize::from(self.batches));
        let tally =
            |place: usize| Tally::of(&batches[place * each..][..each], &results[place * each..]);
        let tallies = [tally(0)?, tally(1)?, tally(2)?];
        let order = if model.is_antiferromagnetic() {
            Moment::StaggeredM2
        } else {
            Moment::M2
        };
        let [below, centre, above] = tallies.each_ref().map(|tally| tally.mean(order));
        let mut warnings = Vec::from_iter(tallies[1].short_burn_in(batches[0].schedule.burn_in));
        let mut defined = |found: Result<Estimate, Undefined>| {
            found
                .map_err(|reason| warnings.push(reason.to_string()))
                .ok()
                .map(|e| (e.value, e.error))
                .unzip()
        };
        let (susceptibility, susceptibility_error) =
            defined(centre.map(|m2| m2.scaled(model.size.sites() as f64)));
        let (steepness, steepness_error) =
            defined(below.and_then(|below| Ok(log_ratio(above?, below).scaled(0.5 / step))));
        let slope = susceptibility.zip(steepness).map(|(chi, rate)| chi * rate);
        Ok(Response {
            dynamics: model.dynamics,
            k,
            j,
            size: side as i64,
            susceptibility,
            susceptibility_error,
            susceptibility_shared_error: slope.zip(j_error).map(|(slope, error)| slope * error),
            steepness,
            steepness_error,
            warning: warning_cell(cx, format!("K = {k}, L = {side}"), &warnings),
        })
    }
}

/// A batch of `model`, as long as the `critical` model beside it needs.
fn batch(critical: Model, model: Model, seed: u64, index: u64) -> Batch {
    let sampler = Sampler::fastest(model.dynamics);
    let measurements = match sampler {
        Sampler::Dynamics => 384,
        Sampler::Cluster => 98_304,
    };
    let algorithm = Algorithm::new(sampler, critical, Rates::Rescaled);
    let stride = ladder::count(critical_relaxation_time(critical, algorithm) / 4.0);
    Batch::new(
        model,
        algorithm,
        seed,
        index,
        Schedule {
            burn_in: stride.saturating_mul(40),
            stride,
            measurements,
        },
    )
}

fn log_ratio(above: Estimate, below: Estimate) -> Estimate {
    Estimate::new(
        libm::log(above.value / below.value),
        libm::hypot(above.error / above.value, below.error / below.value),
    )
}
