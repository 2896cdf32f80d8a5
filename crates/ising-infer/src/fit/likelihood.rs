//! The exact likelihood of one parallel sweep: a logistic regression on h and S.

use std::borrow::Cow;

use nalgebra::{Matrix3, Vector3};

use super::conditional::GivenUps;
use super::linear::{Fitted, Linear};
use super::statistics::{H, J, K, MOMENTS, typical_h};
use crate::error::Error;
use crate::input::counts::{Row, Situation, updates_in};
use crate::observed::Observed;
use crate::watch::Watch;

/// A penalty of this times θ²/2 keeps the maximum finite, and moves a real one by far less than
/// 10⁻⁶. It grows with the number of updates, so as not to be lost in their rounding.
const PENALTY: f64 = 1e-9;
const PENALTY_PER_UPDATE: f64 = 4e-15;
/// A parameter is held by the penalty alone if its variance times the penalty is above this.
const HELD_BY_PENALTY: f64 = 1e-5;
const LONGEST_STEP: f64 = 4.0;
const MOST_ITERATIONS: usize = 200;

/// The updates, in parts. If each step has a field of its own, the parts are the steps.
#[derive(Clone, Copy)]
pub(crate) enum Parts<'a> {
    Counted(&'a [Vec<Row>]),
    /// Taken from the frames each time, since they would fill the memory.
    Recounted(&'a Observed<'a>),
}

impl<'a> Parts<'a> {
    fn iter(self) -> Box<dyn Iterator<Item = Cow<'a, [Row]>> + 'a> {
        match self {
            Self::Counted(parts) => Box::new(parts.iter().map(Cow::from)),
            Self::Recounted(Observed {
                arrangement, tally, ..
            }) => {
                Box::new((tally.kept_steps()).map(|(_, step)| tally.rows(arrangement, step).into()))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Likelihood<'a> {
    pub parts: Parts<'a>,
    /// Whether each part has a field of its own, so that its likelihood is that of [`GivenUps`].
    own_fields: bool,
    /// The sizes of J, K and H that have like effects.
    pub units: Vector3<f64>,
    penalties: Vector3<f64>,
}

/// The likelihood at one choice of (J, K, H).
#[derive(Clone, Copy)]
pub(crate) struct Height {
    pub theta: Vector3<f64>,
    pub log: f64,
    /// Its derivatives, with the penalty.
    linear: Linear<MOMENTS>,
}

impl<'a> Likelihood<'a> {
    /// `total` is all of the `parts` together.
    pub fn new(parts: &'a [Vec<Row>], own_fields: bool, total: &[Row]) -> Self {
        let typical_h = typical_h(total);
        let penalty = PENALTY.max(PENALTY_PER_UPDATE * updates_in(total));
        Self {
            parts: Parts::Counted(parts),
            own_fields,
            units: Vector3::new(1.0 / typical_h, 1.0, 1.0),
            penalties: penalty * Vector3::new(typical_h * typical_h, 1.0, 1.0),
        }
    }

    pub fn maximum(&self, free: Fitted, watch: &mut Watch) -> Result<Height, Error> {
        self.climb(Vector3::zeros(), free, f64::INFINITY, watch)
    }

    /// The highest point that the `free` parameters reach from `theta`, or the first whose logarithm
    /// is above `enough`.
    pub fn climb(
        &self,
        theta: Vector3<f64>,
        free: Fitted,
        enough: f64,
        watch: &mut Watch,
    ) -> Result<Height, Error> {
        let mut here = self.at(theta, watch)?;
        'climb: for _ in 0..MOST_ITERATIONS {
            let Some(mut step) = here.linear.newton_step(free).filter(|_| here.log <= enough)
            else {
                break;
            };
            let size = step.component_div(&self.units).amax();
            // What this step leaves is about its square.
            if size < 1e-5 {
                here.theta += step;
                break;
            }
            step *= (LONGEST_STEP / size).min(1.0);
            for _ in 0..40 {
                let there = self.at(here.theta + step, watch)?;
                // Near the top, a step gains less than the rounding of the sum.
                if there.log >= here.log * (1.0 + 1e-12) {
                    here = there;
                    continue 'climb;
                }
                step /= 2.0;
            }
            break;
        }
        Ok(here)
    }

    /// Which of the `free` parameters the data fix at the maximum `top`, and not the penalty; and
    /// Fisher's covariance.
    pub fn fixes(&self, top: &Height, free: Fitted) -> (Fitted, Option<Matrix3<f64>>) {
        let covariance = top
            .linear
            .only(free)
            .slope
            .cholesky()
            .map(|factor| factor.inverse());
        let is_fixed = |i: usize| {
            free[i] && covariance.is_some_and(|of| of[(i, i)] * self.penalties[i] < HELD_BY_PENALTY)
        };
        ([J, K, H].map(is_fixed), covariance)
    }

    fn at(&self, theta: Vector3<f64>, watch: &mut Watch) -> Result<Height, Error> {
        let pull = self.penalties.component_mul(&theta);
        let mut log = -pull.dot(&theta) / 2.0;
        let mut linear = Linear::default();
        for (index, rows) in self.parts.iter().enumerate() {
            if index.is_multiple_of(1024) || rows.len() > 1024 {
                watch.advance(0)?;
            }
            if !self.own_fields {
                log += rows.iter().map(|row| log_of(row, theta)).sum::<f64>();
                linear += &moments(&rows, theta);
            } else if let Some(step) = GivenUps::new(&rows, theta) {
                log += step.log();
                linear += &step.sums(moment_terms);
            }
        }
        linear.residual -= pull;
        linear.slope += Matrix3::from_diagonal(&self.penalties);
        Ok(Height { theta, log, linear })
    }
}

fn log_of(row: &Row, theta: Vector3<f64>) -> f64 {
    let odds = row.situation.moments().dot(&theta);
    -row.updates * libm::log1p(libm::exp(-odds.abs()))
        - row.flips * (-odds).max(0.0)
        - (row.updates - row.flips) * odds.max(0.0)
}

/// The chances that a spin flips and that it stays.
pub(crate) fn flip_and_stay(situation: Situation, theta: Vector3<f64>) -> [f64; 2] {
    let odds = situation.moments().dot(&theta);
    // Neither probability is taken from 1, which would lose the smaller.
    let ratio = libm::exp(-odds.abs());
    let (rare, common) = (ratio / (1.0 + ratio), 1.0 / (1.0 + ratio));
    if odds < 0.0 {
        [rare, common]
    } else {
        [common, rare]
    }
}

/// The sums that a flip in a situation adds to, and what it adds. The moments come first.
pub(crate) trait Terms<const T: usize>: Fn(Situation) -> [(usize, f64); T] {}
impl<const T: usize, F: Fn(Situation) -> [(usize, f64); T]> Terms<T> for F {}

pub(crate) fn moment_terms(situation: Situation) -> [(usize, f64); MOMENTS] {
    let moments = situation.moments();
    [J, K, H].map(|index| (index, moments[index]))
}

/// The three moments of `rows` at (J, K, H).
pub(crate) fn moments(rows: &[Row], theta: Vector3<f64>) -> Linear<MOMENTS> {
    sums(rows, theta, moment_terms)
}

/// The sums that `terms` defines, over `rows` at (J, K, H).
pub(crate) fn sums<const N: usize, const T: usize>(
    rows: &[Row],
    theta: Vector3<f64>,
    terms: impl Terms<T>,
) -> Linear<N> {
    let mut linear = Linear::<N>::default();
    for row in rows {
        let [flip, stay] = flip_and_stay(row.situation, theta);
        let excess = row.flips * stay - (row.updates - row.flips) * flip;
        add_row(
            &mut linear,
            terms(row.situation),
            excess,
            row.updates * flip * stay,
        );
    }
    linear.slope = linear.covariance.fixed_columns(0).into();
    linear
}

/// Adds a row's observed minus expected flips, and their variance.
pub(super) fn add_row<const N: usize, const T: usize>(
    linear: &mut Linear<N>,
    terms: [(usize, f64); T],
    excess: f64,
    variance: f64,
) {
    for (a, first) in terms {
        linear.residual[a] += excess * first;
        for (b, second) in terms {
            linear.covariance[(a, b)] += variance * first * second;
        }
    }
}
