//! A least-squares problem for argmin: residuals, and their derivatives by finite differences.

use argmin::core::{Error, Jacobian, Operator};
use nalgebra::{DMatrix, DVector};

/// The first step of a difference, as a fraction of the parameter.
const FIRST_STEP: f64 = 1e-6;

/// The ratio of successive trial steps.
const STEP_RATIO: f64 = 16.0;

/// A step that changes the model by less than this fraction is lost in rounding.
const FAINT: f64 = 1e-10;

/// A derivative that is less accurate than this is taken to be 0.
const USELESS: f64 = 0.1;

/// A covariance is singular if the inaccuracy of the derivatives may change it by this fraction.
const SINGULAR: f64 = 0.02;

/// Maps the free parameters to the model at each point, divided by that point's error.
type Prediction<'a> = &'a dyn Fn(&DVector<f64>) -> DVector<f64>;

pub(crate) struct LeastSquares<'a> {
    predict: Prediction<'a>,
    /// The data, divided by their errors.
    observed: DVector<f64>,
}

impl Operator for &LeastSquares<'_> {
    type Param = DVector<f64>;
    type Output = DVector<f64>;

    fn apply(&self, parameters: &DVector<f64>) -> Result<DVector<f64>, Error> {
        Ok((self.predict)(parameters) - &self.observed)
    }
}

impl Jacobian for &LeastSquares<'_> {
    type Param = DVector<f64>;
    type Jacobian = DMatrix<f64>;

    fn jacobian(&self, parameters: &DVector<f64>) -> Result<DMatrix<f64>, Error> {
        Ok(self.derivatives(parameters).0)
    }
}

impl<'a> LeastSquares<'a> {
    pub fn new(predict: Prediction<'a>, observed: DVector<f64>) -> Self {
        Self { predict, observed }
    }

    /// The length of a vector of residuals that is all rounding.
    pub fn rounding(&self) -> f64 {
        f64::EPSILON * self.observed.norm().max(1.0)
    }

    /// A matrix S for which S·Sᵀ = (JᵀJ)⁻¹, or else the parameters that make JᵀJ singular.
    pub fn covariance_root(&self, parameters: &DVector<f64>) -> Result<DMatrix<f64>, Vec<usize>> {
        let count = parameters.len();
        if count == 0 {
            return Ok(DMatrix::zeros(0, 0));
        }
        let (mut jacobian, inaccuracy) = self.derivatives(parameters);
        // With columns of unit length, parameters of very different size cost no accuracy.
        let lengths: Vec<f64> = jacobian
            .column_iter()
            .map(|c| length(c.as_slice()))
            .collect();
        let idle: Vec<usize> = (0..count).filter(|&i| lengths[i] == 0.0).collect();
        if !idle.is_empty() {
            return Err(idle);
        }
        for (mut column, &length) in jacobian.column_iter_mut().zip(&lengths) {
            column /= length;
        }
        let mut triangle = jacobian.qr().unpack_r();
        for i in 0..count {
            // An exact zero would hide which other parameters take part in the degeneracy.
            triangle[(i, i)] = triangle[(i, i)]
                .abs()
                .max(f64::EPSILON)
                .copysign(triangle[(i, i)]);
        }
        let mut root = DMatrix::identity(count, count);
        triangle.solve_upper_triangular_mut(&mut root);
        let is_determined = |i: usize| root.row(i).norm() * inaccuracy < SINGULAR;
        let undetermined: Vec<usize> = (0..count).filter(|&i| !is_determined(i)).collect();
        if !undetermined.is_empty() {
            return Err(undetermined);
        }
        for (mut row, &length) in root.row_iter_mut().zip(&lengths) {
            row /= length;
        }
        Ok(root)
    }

    /// The Jacobian, and the relative inaccuracy of its worst column.
    fn derivatives(&self, parameters: &DVector<f64>) -> (DMatrix<f64>, f64) {
        let size = (self.predict)(parameters).norm();
        let mut jacobian = DMatrix::zeros(self.observed.len(), parameters.len());
        let mut worst = 4.0 * f64::EPSILON;
        for index in 0..parameters.len() {
            if let Some((column, inaccuracy)) = self.derivative(parameters, index, size) {
                jacobian.set_column(index, &column);
                worst = worst.max(inaccuracy);
            }
        }
        (jacobian, worst)
    }

    /// One column of the Jacobian and its inaccuracy, for a model of length `size`.
    ///
    /// A parameter's value says little about its scale when it is near 0, or far from 0 like the centre
    /// of a narrow peak. So the step is searched for, between rounding and curvature.
    fn derivative(
        &self,
        parameters: &DVector<f64>,
        index: usize,
        size: f64,
    ) -> Option<(DVector<f64>, f64)> {
        let value = parameters[index];
        let difference = |step: f64| {
            let at = |value: f64| {
                let mut moved = parameters.clone();
                moved[index] = value;
                (self.predict)(&moved)
            };
            let (high, low) = (value + step, value - step);
            let change = at(high) - at(low);
            Difference {
                step,
                change: change.norm(),
                slope: change / (high - low),
            }
        };
        let mut fine = difference(FIRST_STEP * if value.is_normal() { value.abs() } else { 1.0 });
        for _ in 0..40 {
            if fine.change > FAINT * size || fine.change.is_nan() {
                break;
            }
            fine = difference(fine.step * STEP_RATIO * STEP_RATIO);
        }
        let mut coarse = difference(fine.step * STEP_RATIO);
        let mut best = fine.inaccuracy(&coarse, size);
        for _ in 0..8 {
            let coarser = difference(coarse.step * STEP_RATIO);
            let inaccuracy = coarse.inaccuracy(&coarser, size);
            if inaccuracy >= best {
                break;
            }
            (fine, coarse, best) = (coarse, coarser, inaccuracy);
        }
        for _ in 0..8 {
            let finer = difference(fine.step / STEP_RATIO);
            let inaccuracy = finer.inaccuracy(&fine, size);
            if inaccuracy >= best && best < USELESS {
                break;
            }
            (fine, best) = (finer, inaccuracy);
        }
        (best < USELESS).then_some((fine.slope, best))
    }
}

/// A central difference.
struct Difference {
    step: f64,
    /// The length of the model's change.
    change: f64,
    slope: DVector<f64>,
}

impl Difference {
    /// The relative error from rounding, plus that from curvature, which grows as the step squared.
    fn inaccuracy(&self, coarser: &Self, size: f64) -> f64 {
        let disagreement =
            length((&self.slope - &coarser.slope).as_slice()) / length(self.slope.as_slice());
        if disagreement < 1.0 {
            f64::EPSILON * size / self.change + disagreement / (STEP_RATIO * STEP_RATIO)
        } else {
            f64::INFINITY
        }
    }
}

/// The Euclidean length, for elements of any size.
pub(crate) fn length(elements: &[f64]) -> f64 {
    let unit = elements
        .iter()
        .fold(f64::MIN_POSITIVE, |unit, x| unit.max(x.abs()));
    unit * elements
        .iter()
        .map(|x| (x / unit) * (x / unit))
        .sum::<f64>()
        .sqrt()
}
