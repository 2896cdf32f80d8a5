//! The exact likelihood of one parallel sweep: a logistic regression on h and S.

use nalgebra::{Matrix3, Vector3};

use super::linear::{Linear, Point, newton_step, pooled};
use super::statistics::{ALL, Bins, H, J, K, MOMENTS, typical_h};
use crate::error::Error;
use crate::input::counts::Row;
use crate::watch::Watch;

/// A penalty of this times θ²/2 keeps the maximum finite, and moves a real one by far less than
/// 10⁻⁶. It grows with the number of updates, so as not to be lost in their rounding.
const PENALTY: f64 = 1e-9;
const PENALTY_PER_UPDATE: f64 = 4e-15;
/// A parameter is held by the penalty alone if its variance times the penalty is above this.
const HELD_BY_PENALTY: f64 = 1e-5;
const LONGEST_STEP: f64 = 4.0;
const MOST_ITERATIONS: usize = 200;

pub(crate) struct Likelihood<'a> {
    /// Steps that share a field, or all steps if there is no field.
    groups: &'a [Vec<Row>],
    have_fields: bool,
    pub typical_h: f64,
    /// For J, K and H.
    penalties: Vector3<f64>,
}

impl<'a> Likelihood<'a> {
    /// `total` is all of the `groups` together.
    pub fn new(groups: &'a [Vec<Row>], have_fields: bool, total: &[Row]) -> Self {
        let typical_h = typical_h(total);
        let updates: f64 = total.iter().map(|row| row.updates).sum();
        let penalty = PENALTY.max(PENALTY_PER_UPDATE * updates);
        Self {
            groups,
            have_fields,
            typical_h,
            penalties: penalty * Vector3::new(typical_h * typical_h, 1.0, 1.0),
        }
    }

    pub fn maximum(&self, watch: &mut Watch) -> Result<(Point, f64), Error> {
        let fields = if self.have_fields {
            self.groups.len()
        } else {
            0
        };
        self.climb(Point::zero(fields), None, watch)
    }

    /// The highest point with the coupling `held` as in `point`, and its log-likelihood.
    pub fn climb(
        &self,
        mut point: Point,
        held: Option<usize>,
        watch: &mut Watch,
    ) -> Result<(Point, f64), Error> {
        let mut height = self.log(&point);
        for _ in 0..MOST_ITERATIONS {
            watch.advance(0)?;
            let Some(step) = newton_step(&self.linear(&point), self.have_fields, held) else {
                break;
            };
            let size = step.size(self.typical_h);
            let first = (LONGEST_STEP / size).min(1.0);
            let lengths = std::iter::successors(Some(first), |length| Some(length / 2.0)).take(40);
            let trials = lengths.map(|length| point.moved(&step, length));
            let mut trials = trials.map(|trial| (self.log(&trial), trial));
            // Near the top, a step gains less than the rounding of the sum.
            let Some(higher) = trials.find(|(log, _)| *log >= height * (1.0 + 1e-12)) else {
                break;
            };
            (height, point) = higher;
            if size < 1e-8 {
                break;
            }
        }
        Ok((point, height))
    }

    /// Whether the data fix J and K at the maximum `point`, and not the penalty.
    pub fn fixes(&self, point: &Point) -> [bool; 2] {
        let sum = pooled(&self.linear(point), self.have_fields);
        [(J, K), (K, J)].map(|(this, other)| {
            let information = sum.fitting(other).slope[(this, this)];
            information * HELD_BY_PENALTY > self.penalties[this]
        })
    }

    /// Whether the data fix the field of a group, given J and K.
    pub fn fixes_field(&self, point: &Point, group: usize) -> bool {
        let moments = moments(&self.groups[group], point.of(group));
        // An infinite field stops where its information is about 30 penalties.
        moments.slope[(H, H)] > 1e3 * self.penalties[H]
    }

    pub fn log(&self, point: &Point) -> f64 {
        let mut sum = 0.0;
        for (group, rows) in self.groups.iter().enumerate() {
            let theta = point.of(group);
            for row in rows {
                let odds = row.situation.moments().dot(&theta);
                let common = libm::log1p(libm::exp(-odds.abs()));
                sum -= row.flips * (common + (-odds).max(0.0))
                    + (row.updates - row.flips) * (common + odds.max(0.0));
            }
            sum -= self.penalties_in(group).dot(&theta.component_mul(&theta)) / 2.0;
        }
        sum
    }

    fn linear(&self, point: &Point) -> Vec<Linear<MOMENTS>> {
        let penalized = |(group, rows): (usize, &Vec<Row>)| {
            let (theta, penalties) = (point.of(group), self.penalties_in(group));
            let mut linear = moments(rows, theta);
            linear.residual -= penalties.component_mul(&theta);
            linear.slope += Matrix3::from_diagonal(&penalties);
            linear
        };
        self.groups.iter().enumerate().map(penalized).collect()
    }

    /// The first group bears the penalty on J and K.
    fn penalties_in(&self, group: usize) -> Vector3<f64> {
        match group {
            0 => self.penalties,
            _ => Vector3::new(0.0, 0.0, self.penalties[H]),
        }
    }
}

/// The observed minus the expected flips of a row, and their variance.
fn compare(row: &Row, theta: Vector3<f64>) -> (f64, f64) {
    let odds = row.situation.moments().dot(&theta);
    // Neither probability is taken from 1, which would lose the smaller.
    let ratio = libm::exp(-odds.abs());
    let (rare, common) = (ratio / (1.0 + ratio), 1.0 / (1.0 + ratio));
    let (flip, stay) = if odds < 0.0 {
        (rare, common)
    } else {
        (common, rare)
    };
    let excess = row.flips * stay - (row.updates - row.flips) * flip;
    (excess, row.updates * flip * stay)
}

/// The three moments of `rows` at (J, K, H).
pub(crate) fn moments(rows: &[Row], theta: Vector3<f64>) -> Linear<MOMENTS> {
    let mut linear = Linear::default();
    for row in rows {
        let ((excess, variance), terms) = (compare(row, theta), row.situation.moments());
        linear.residual += excess * terms;
        linear.slope += variance * terms * terms.transpose();
    }
    linear.covariance = linear.slope;
    linear
}

/// All statistics of `rows` at (J, K, H).
pub(crate) fn statistics(rows: &[Row], theta: Vector3<f64>, bins: &Bins) -> Linear<ALL> {
    let mut linear = Linear::<ALL>::default();
    for row in rows {
        let ((excess, variance), terms) = (compare(row, theta), bins.terms(row.situation));
        for (a, first) in terms {
            linear.residual[a] += excess * first;
            for (b, second) in terms {
                linear.covariance[(a, b)] += variance * first * second;
            }
        }
    }
    linear.slope = linear.covariance.fixed_columns::<MOMENTS>(0).into();
    linear
}
