//! The χ² of the matched sums at one choice of J and K, and its straight-line model nearby.

use nalgebra::{Matrix2, SMatrix, SVector, Vector2};

use super::runs::LEAST_ANSWER;
use crate::fit::linear::Linear;
use crate::fit::statistics::{H, K, MATCHED};
use crate::options::{Field, Options};

/// Added to the variance of each sum: about what one stray flip would add. A sum that hardly varies
/// is far from normal.
const STRAY_FLIP: f64 = 4.0;

#[derive(Clone)]
pub(super) struct Misfit {
    pub chi2: f64,
    /// The residuals and their slopes, in units in which the former are independent and normal.
    residual: SVector<f64, MATCHED>,
    slope: SMatrix<f64, MATCHED, 2>,
    /// The mixtures of the sums that say most of J and K.
    pub mixtures: SMatrix<f64, 2, MATCHED>,
}

/// The number of sums that are matched beyond those that the parameters need.
///
/// Over several sweeps a spin also acts on itself through its neighbours, and ΣS′h and ΣS′S alone
/// have two roots. What reaches it from two links away tells those apart, and so does how alike
/// neighbours end up.
pub(super) fn surplus(options: &Options) -> usize {
    if options.gap.get() > 1 {
        MATCHED - 3
    } else {
        0
    }
}

impl Misfit {
    /// Of the `sums` of all steps, whose covariance comes from so many `samples`.
    pub fn new(mut sums: Linear<MATCHED>, samples: usize, options: &Options) -> Self {
        let mut unmatched = 0.0;
        if options.field == Field::Constant {
            let excess = sums.residual[H];
            unmatched = (excess * excess / (sums.covariance[(H, H)] + STRAY_FLIP) - 1.0).max(0.0);
            if sums.slope[(H, H)] >= LEAST_ANSWER {
                sums = sums.fitting(H);
            }
        }
        let is_used = |sum: usize| sum <= K || (sum != H && surplus(options) > 0);
        let used =
            SMatrix::<f64, MATCHED, MATCHED>::from_fn(|a, b| f64::from(a == b && is_used(a)));
        // The inverse of a covariance from few samples is too large.
        let scale = samples as f64 / (samples as f64 - used.trace() - 1.0);
        let covariance =
            scale * used * sums.covariance * used + SMatrix::from_diagonal_element(STRAY_FLIP);
        let whiten = covariance
            .cholesky()
            .and_then(|factor| factor.l().solve_lower_triangular(&used));
        let whiten = whiten.unwrap_or_else(SMatrix::zeros);
        let (residual, slope) = (
            whiten * sums.residual,
            whiten * sums.slope.fixed_columns::<2>(0),
        );
        Self {
            chi2: residual.norm_squared() + unmatched,
            residual,
            slope,
            mixtures: slope.transpose() * whiten,
        }
    }

    /// The inverse of the covariance of J and K.
    pub fn information(&self) -> Matrix2<f64> {
        self.slope.transpose() * self.slope
    }

    /// The best step of at most about this `length` that leaves the coupling `held` as it is, and
    /// by how much it should lower χ². This is the method of Levenberg and Marquardt.
    pub fn step(&self, length: f64, held: Option<usize>) -> (Vector2<f64>, f64) {
        let mut slope = self.slope;
        held.into_iter()
            .for_each(|held| slope.fill_column(held, 0.0));
        let (information, pull) = (slope.transpose() * slope, slope.transpose() * self.residual);
        let dampings = std::iter::successors(Some(1e-3), |damping| Some(damping * 1.5)).take(100);
        let mut steps = dampings.filter_map(|damping| {
            Some((information + Matrix2::from_diagonal_element(damping)).try_inverse()? * pull)
        });
        let step = steps.find(|step| step.norm() <= length).unwrap_or_default();
        (
            step,
            self.residual.norm_squared() - (self.residual - slope * step).norm_squared(),
        )
    }
}
