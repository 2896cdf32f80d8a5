//! Levenberg–Marquardt as an argmin solver, with the damping set by a trust region.

use argmin::core::{
    Executor, IterState, Jacobian, KV, Operator, Problem, Solver, State, TerminationReason,
    TerminationStatus,
};
use nalgebra::{DMatrix, DVector};

use crate::Error;
use crate::problem::{LeastSquares, length};

const MAX_ITERATIONS: u64 = 2000;

/// The search ends when an undamped step promises less than this fraction of χ².
const CONVERGED: f64 = 1e-18;

/// When rounding stops all progress, it has still converged if the promise is below this fraction.
const NEARLY_CONVERGED: f64 = 1e-10;

/// Where a search ended.
pub(crate) struct Minimum {
    pub parameters: DVector<f64>,
    pub chi2: f64,
    pub iterations: u64,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    Converged,
    /// No step lowers χ², although the derivatives say that one should.
    Stalled,
    OutOfIterations,
}

pub(crate) fn minimize(problem: &LeastSquares, start: DVector<f64>) -> Result<Minimum, Error> {
    let solver = LevenbergMarquardt {
        scales: DVector::zeros(start.len()),
        radius: None,
        rounding: problem.rounding(),
        ending: None,
    };
    let mut result = Executor::new(problem, solver)
        .configure(|state| state.param(start).max_iters(MAX_ITERATIONS))
        .run()
        .map_err(|error| Error::Invalid(error.to_string()))?;
    Ok(Minimum {
        parameters: result
            .state
            .take_param()
            .expect("each iteration sets the parameters"),
        chi2: result.state.get_cost(),
        iterations: result.state.get_iter(),
        ending: result.solver.ending.unwrap_or(Ending::OutOfIterations),
    })
}

struct LevenbergMarquardt {
    /// The largest effect that each parameter has had. Steps are measured in these units, so the
    /// search does not depend on the parameters' own, and one whose effect fades cannot run away.
    scales: DVector<f64>,
    /// The longest step for which the linearized model is trusted.
    radius: Option<f64>,
    /// The length of a vector of residuals that is all rounding.
    rounding: f64,
    ending: Option<Ending>,
}

type TrustRegionSearch = IterState<DVector<f64>, (), (), (), (), f64>;

impl<O> Solver<O, TrustRegionSearch> for LevenbergMarquardt
where
    O: Operator<Param = DVector<f64>, Output = DVector<f64>>
        + Jacobian<Param = DVector<f64>, Jacobian = DMatrix<f64>>,
{
    fn name(&self) -> &str {
        "Levenberg–Marquardt"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<O>,
        mut state: TrustRegionSearch,
    ) -> Result<(TrustRegionSearch, Option<KV>), argmin::core::Error> {
        let here = state.take_param().expect("the search is given a start");
        let residuals = problem.apply(&here)?;
        let chi2 = residuals.norm_squared();
        if here.is_empty() {
            self.ending = Some(Ending::Converged);
            return Ok((state.param(here).cost(chi2), None));
        }
        let linear = self.linearize(problem.jacobian(&here)?, residuals);
        let promise = linear.target.norm_squared();
        let extent = here.component_mul(&self.scales).norm();
        let mut radius = self
            .radius
            .unwrap_or(if extent > 0.0 { extent } else { chi2.sqrt() });
        // Large terms that cancel in the model leave more rounding than the data's size suggests.
        let rounding = self.rounding.max(f64::EPSILON * extent);
        radius = radius.max(1e3 * rounding);

        while promise > CONVERGED * chi2 && radius > 0.01 * rounding && radius.is_finite() {
            let step = linear.step_within(radius);
            let there = &here + step.component_div(&self.scales);
            let new_chi2 = problem.apply(&there)?.norm_squared();
            let gain = (chi2 - new_chi2) / linear.predicted_fall(&step);
            if gain > 0.75 {
                radius = radius.max(2.0 * step.norm());
            } else if gain < 0.25 || gain.is_nan() {
                radius = 0.25 * radius.min(step.norm());
            }
            if new_chi2 < chi2 {
                self.radius = Some(radius);
                return Ok((state.param(there).cost(new_chi2), None));
            }
            radius = radius.min(0.25 * step.norm());
        }
        let noise = 16.0 * rounding * (chi2.sqrt() + rounding);
        self.ending = Some(if promise <= NEARLY_CONVERGED * chi2 + noise {
            Ending::Converged
        } else {
            Ending::Stalled
        });
        Ok((state.param(here).cost(chi2), None))
    }

    fn terminate(&mut self, _: &TrustRegionSearch) -> TerminationStatus {
        let reason = match self.ending {
            None => return TerminationStatus::NotTerminated,
            Some(Ending::Converged) => TerminationReason::SolverConverged,
            Some(_) => TerminationReason::SolverExit("no step lowers χ²".into()),
        };
        TerminationStatus::Terminated(reason)
    }
}

impl LevenbergMarquardt {
    fn linearize(&mut self, mut jacobian: DMatrix<f64>, mut residuals: DVector<f64>) -> Linearized {
        for (mut column, scale) in jacobian.column_iter_mut().zip(&mut self.scales) {
            *scale = scale.max(length(column.as_slice())).max(f64::MIN_POSITIVE);
            column /= *scale;
        }
        let qr = jacobian.qr();
        qr.q_tr_mul(&mut residuals);
        Linearized {
            target: -residuals.rows(0, self.scales.len()),
            triangle: qr.unpack_r(),
        }
    }
}

/// χ² near one point, as |triangle·step − target|² plus a constant.
struct Linearized {
    triangle: DMatrix<f64>,
    target: DVector<f64>,
}

impl Linearized {
    /// The best step that is no longer than `radius`, found by bisecting the logarithm of the damping.
    fn step_within(&self, radius: f64) -> DVector<f64> {
        let mut too_weak = f64::EPSILON;
        let mut step = self.damped_step(too_weak);
        if step.norm() <= radius {
            return step;
        }
        let mut strong_enough = (self.triangle.norm() * self.target.norm() / radius).sqrt();
        step = self.damped_step(strong_enough);
        for _ in 0..40 {
            if step.norm() >= 0.9 * radius {
                break;
            }
            let damping = (too_weak * strong_enough).sqrt();
            let trial = self.damped_step(damping);
            if trial.norm() <= radius {
                (strong_enough, step) = (damping, trial);
            } else {
                too_weak = damping;
            }
        }
        step
    }

    /// Minimizes |triangle·step − target|² + |damping·step|² by QR, since the normal equations would
    /// square the condition number.
    fn damped_step(&self, damping: f64) -> DVector<f64> {
        let count = self.target.len();
        let mut stacked = self.triangle.clone().resize_vertically(2 * count, 0.0);
        stacked.rows_mut(count, count).fill_diagonal(damping);
        let target = self.target.clone().resize_vertically(2 * count, 0.0);
        solve_linear(stacked, target).unwrap_or_else(|| DVector::zeros(count))
    }

    fn predicted_fall(&self, step: &DVector<f64>) -> f64 {
        let moved = &self.triangle * step;
        moved.dot(&(2.0 * &self.target - &moved))
    }
}

/// The x that minimizes |matrix·x − target|, if the matrix has full rank.
pub(crate) fn solve_linear(matrix: DMatrix<f64>, mut target: DVector<f64>) -> Option<DVector<f64>> {
    let unknowns = matrix.ncols();
    if matrix.nrows() < unknowns {
        return None;
    }
    let qr = matrix.qr();
    qr.q_tr_mul(&mut target);
    let solution = qr
        .unpack_r()
        .solve_upper_triangular(&target.rows(0, unknowns))?;
    solution.iter().all(|x| x.is_finite()).then_some(solution)
}
