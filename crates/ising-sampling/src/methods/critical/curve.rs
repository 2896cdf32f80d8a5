//! The runs of one size near the crossing: most at the centre, and a few on each wing.

use std::collections::BTreeMap;

use ising_core::Size;
use ising_diagnostics::{Diagnostic, text};
use ising_stats::{BinderCurve, BinderPoint, Estimate, Undefined};

use super::plan::SearchPlan;
use crate::methods::ladder;
use crate::run::{Clock, Kernel, Run, Tally};

/// The change of U from the centre to a wing, before rounding up. It is large against the noise of
/// one batch, and so small that a parabola gives the slope to 1%.
const WING_RISE: f64 = 0.0125;

/// Where U is measured to rise by more than this, theory has misjudged the slope.
const STEEPEST_RISE: f64 = 0.04;

/// The most times that a window is halved.
const MOST_HALVINGS: u32 = 8;

/// Rungs of J from the centre to a wing.
const WING_STEPS: f64 = 8.0;

/// Runs further than this many wings from the centre are left out of the parabola.
const WINDOW: f64 = 1.5;

/// The burn-in and the length of the shortest batch of the dynamics, in relaxation times.
const BURN_IN: u64 = 7;
const LENGTH: u64 = 40;

/// Measuring more often than this in a relaxation time would add cost and no information.
const MEASUREMENTS_PER_TIME: u64 = 4;

pub(super) struct SizeRuns<'a> {
    plan: &'a SearchPlan,
    pub size: Size,
    /// The spacing of this size's ladder of J.
    step: f64,
    /// How often that has been halved.
    halvings: u32,
    /// The shortest batch.
    clock: Clock,
    /// By the rung of J.
    runs: BTreeMap<i64, RungRuns>,
}

#[derive(Default)]
struct RungRuns {
    tally: Tally,
    ordered: u64,
}

impl<'a> SizeRuns<'a> {
    pub fn new(plan: &'a SearchPlan, size: Size, slowness: f64) -> Self {
        // A smaller torus is so much cheaper that it pays to know its cumulant better.
        let is_small = 4 * size.side() <= 3 * plan.sizes[0].side();
        let clock = match plan.kernel() {
            Kernel::Cluster => {
                let is_crossed = plan.sizes[..plan.method.sizes()].contains(&size);
                let measurements = if size.side() > 200 { 2048 } else { 8192 };
                Clock::new(64, 1, measurements << u8::from(is_small && is_crossed))
            }
            _ => {
                let stride = ladder::count(
                    slowness * plan.relaxation_time(size) / MEASUREMENTS_PER_TIME as f64,
                );
                let measurements = MEASUREMENTS_PER_TIME * LENGTH * if is_small { 4 } else { 1 };
                Clock::new(
                    stride.saturating_mul(MEASUREMENTS_PER_TIME * BURN_IN),
                    stride,
                    measurements,
                )
            }
        };
        let step = ladder::rung(WING_RISE / plan.slope(size) / WING_STEPS);
        Self {
            plan,
            size,
            step,
            halvings: 0,
            clock,
            runs: BTreeMap::new(),
        }
    }

    /// The distance in J from the centre to a wing.
    pub fn wing(&self) -> f64 {
        WING_STEPS * self.step
    }

    /// The shortest batch at `j`.
    pub fn sample(&self, j: f64) -> Run {
        Run::new(
            self.plan.model(self.size, j),
            self.plan.kernel(),
            self.plan.seed,
            0,
            self.clock.clone(),
        )
    }

    /// The next batch at the rung nearest to `j`, `length` times as long as the shortest.
    pub fn order(&mut self, j: f64, length: u64) -> Run {
        let rung = self.rung(j);
        let mut batch = self.sample(rung as f64 * self.step);
        let runs = self.runs.entry(rung).or_default();
        batch.index = runs.ordered;
        batch.clock.sweeps = self.clock.sweeps.saturating_mul(length);
        runs.ordered += 1;
        batch
    }

    /// Where to run the wing on one `side`, ±1, of `centre`, and whether it has runs already.
    pub fn wing_at(&self, centre: f64, side: f64) -> (f64, bool) {
        let is_out_there = |j: &f64| side * (j - centre) >= 0.6 * self.wing();
        let known = self.window(centre).map(|(j, _)| j).filter(is_out_there);
        let outermost = known.max_by(|a, b| (side * a).total_cmp(&(side * b)));
        (
            outermost.unwrap_or(centre + side * self.wing()),
            outermost.is_some(),
        )
    }

    pub fn add(&mut self, batch: &Run, sums: &[f64]) -> Result<(), Undefined> {
        let rung = self.rung(batch.system.model().parameters.j());
        self.runs.entry(rung).or_default().tally.add(batch, sums)
    }

    /// The measured sweeps around `centre`, summed over replicas.
    pub fn sweeps(&self, centre: f64) -> f64 {
        self.window(centre).map(|(_, tally)| tally.sweeps()).sum()
    }

    /// The same, in shortest batches.
    pub fn batches(&self, centre: f64) -> u64 {
        (self.sweeps(centre) / self.sample(centre).measured_sweeps()).round() as u64
    }

    /// The cumulant around `centre`.
    pub fn binder(&self, centre: f64) -> Result<BinderCurve, Undefined> {
        let cumulant = self.plan.cumulant;
        let points = self.window(centre).map(|(j, tally)| {
            let point = BinderPoint::new(j, tally.binder(cumulant)?);
            Ok(tally
                .binder_slope(cumulant)
                .map_or(point, |slope| point.with_slope(slope)))
        });
        BinderCurve::new(points.collect::<Result<Vec<_>, Undefined>>()?)
    }

    /// Narrows the window if a parabola cannot describe it, and says whether it did: to the slope
    /// that was measured if U rises too far, and by half if the fit is poor or a run was frozen.
    pub fn narrow(&mut self, centre: f64) -> bool {
        let halvings = match self.binder(centre).map(|curve| curve.polynomial(2)) {
            Ok(Ok(parabola)) => {
                let Estimate { value, error } = parabola.slope(centre).scaled(self.wing());
                if value - 2.0 * error > STEEPEST_RISE {
                    libm::log2(value / (2.0 * WING_RISE)).ceil() as u32
                } else {
                    // A much flatter window is no better a parabola, and cannot tell the slope.
                    u32::from(parabola.warning().is_some() && value.abs() > WING_RISE / 2.0)
                }
            }
            Err(Undefined::Constant) => 1,
            _ => 0,
        };
        let halvings = halvings.min(MOST_HALVINGS - self.halvings);
        self.halvings += halvings;
        self.step /= f64::from(1 << halvings);
        let runs = std::mem::take(&mut self.runs).into_iter();
        self.runs = runs.map(|(rung, runs)| (rung << halvings, runs)).collect();
        halvings > 0
    }

    /// By what share the variance of the parabola around `centre` is too small.
    ///
    /// The variance of each run is estimated, with ν degrees of freedom. Weighting the runs by it,
    /// and stopping once it is small enough, both favour those that came out low. To order 1/ν the
    /// first costs 4·Σw(1 − w)/ν and the second 4·Σw²/ν, for weights w that add up to 1.
    pub fn missing_variance(&self, centre: f64) -> f64 {
        let weighted = |(_, tally): (f64, &Tally)| tally.sweeps() / tally.degrees_of_freedom();
        4.0 * self.window(centre).map(weighted).sum::<f64>() / self.sweeps(centre)
    }

    /// Whether the runs around `centre` relaxed more slowly than their burn-in allows for.
    pub fn doubt(&self, centre: f64) -> Option<Diagnostic> {
        let (_, tally) = self
            .window(centre)
            .max_by(|a, b| a.1.sweeps().total_cmp(&b.1.sweeps()))?;
        let mut doubt = tally.short_burn_in(tally.relaxation_time())?;
        doubt.text = text![format!("L = {} is ", self.size), doubt.text];
        Some(doubt)
    }

    fn rung(&self, j: f64) -> i64 {
        (j / self.step).round().max(0.0) as i64
    }

    fn window(&self, centre: f64) -> impl Iterator<Item = (f64, &Tally)> {
        let runs = self
            .runs
            .iter()
            .map(|(&rung, runs)| (rung as f64 * self.step, &runs.tally));
        runs.filter(move |(j, tally)| {
            (j - centre).abs() <= WINDOW * self.wing() && tally.sweeps() > 0.0
        })
    }
}
