//! The model near one choice of parameters, and Newton's step from there.

use std::ops::AddAssign;

use nalgebra::{SMatrix, SVector, Vector3};

use super::statistics::{H, J, K, MOMENTS};

/// Which of J, K and H are free.
pub(crate) type Fitted = [bool; MOMENTS];

/// A parameter is a mere combination of others if they leave less than this share of its slope.
const DEPENDENT: f64 = 1e-12;

/// The first `N` of the [statistics](super::statistics), over some steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Linear<const N: usize> {
    /// Observed minus expected.
    pub residual: SVector<f64, N>,
    /// The derivatives of the expectations by J, K and H.
    pub slope: SMatrix<f64, N, MOMENTS>,
    /// Of the residuals, if the model is true.
    pub covariance: SMatrix<f64, N, N>,
}

impl<const N: usize> Default for Linear<N> {
    fn default() -> Self {
        Self {
            residual: SVector::zeros(),
            slope: SMatrix::zeros(),
            covariance: SMatrix::zeros(),
        }
    }
}

impl<const N: usize> AddAssign<&Self> for Linear<N> {
    fn add_assign(&mut self, more: &Self) {
        self.residual += more.residual;
        self.slope += more.slope;
        self.covariance += more.covariance;
    }
}

impl<const N: usize> Linear<N> {
    /// How much of each residual goes with a unit of the residual that fixes `parameter`.
    pub fn share(&self, parameter: usize) -> SVector<f64, N> {
        match self.slope[(parameter, parameter)] {
            0.0 => SVector::zeros(),
            pivot => self.slope.column(parameter) / pivot,
        }
    }

    /// What is left when `parameter` is fitted, which makes its own residual vanish.
    pub fn fitting(&self, parameter: usize) -> Self {
        self.less(self.share(parameter), parameter)
    }

    /// What is left when all of the `free` parameters are fitted.
    pub fn fitting_all(&self, free: Fitted) -> Self {
        let free = [H, K, J].into_iter().filter(|&parameter| free[parameter]);
        free.fold(*self, |left, i| {
            match left.slope[(i, i)].abs() > DEPENDENT * self.slope[(i, i)].abs() {
                true => left.fitting(i),
                false => left,
            }
        })
    }

    /// Each sum, less its `share` of the sum that fixes `parameter`.
    pub fn less(&self, share: SVector<f64, N>, parameter: usize) -> Self {
        let covariance = self.covariance - share * self.covariance.row(parameter);
        Self {
            residual: self.residual - share * self.residual[parameter],
            slope: self.slope - share * self.slope.row(parameter),
            covariance: covariance - covariance.column(parameter) * share.transpose(),
        }
    }

    /// The first `M` sums.
    pub fn head<const M: usize>(&self) -> Linear<M> {
        Linear {
            residual: self.residual.fixed_rows::<M>(0).into(),
            slope: self.slope.fixed_rows::<M>(0).into(),
            covariance: self.covariance.fixed_view::<M, M>(0, 0).into(),
        }
    }
}

impl Linear<MOMENTS> {
    /// The equations of the `free` parameters, with trivial ones for the others.
    pub fn only(mut self, free: Fitted) -> Self {
        for held in (0..MOMENTS).filter(|&parameter| !free[parameter]) {
            self.residual[held] = 0.0;
            for matrix in [&mut self.slope, &mut self.covariance] {
                matrix.fill_row(held, 0.0);
                matrix.fill_column(held, 0.0);
                matrix[(held, held)] = 1.0;
            }
        }
        self
    }

    /// The step of the `free` parameters that would make their residuals vanish.
    pub fn newton_step(self, free: Fitted) -> Option<Vector3<f64>> {
        let Self {
            slope, residual, ..
        } = self.only(free);
        let step = slope.lu().solve(&residual)?;
        step.iter().all(|x| x.is_finite()).then_some(step)
    }
}
