//! A weighted polynomial through the values and slopes of a Binder curve.

use nalgebra::{DMatrix, DVector};

use super::BinderPoint;
use crate::probability::chance_of_misfit;
use crate::{Estimate, Undefined, Warning};

/// The chance that a polynomial of the right degree is reported as a poor fit.
const FALSE_ALARM_RATE: f64 = 1e-3;

/// A weighted least-squares polynomial, which gives U and dU/dx with errors at any x.
#[derive(Clone, Debug, PartialEq)]
pub struct LocalPolynomial {
    basis: Basis,
    coefficients: DVector<f64>,
    /// The triangular R of the weighted design matrix. The coefficients have the covariance (RᵀR)⁻¹.
    triangle: DMatrix<f64>,
    chi2: f64,
    dof: usize,
}

impl LocalPolynomial {
    /// U at `x`.
    pub fn value(&self, x: f64) -> Estimate {
        self.combination(x, 1.0, 0.0)
    }

    /// dU/dx at `x`.
    pub fn slope(&self, x: f64) -> Estimate {
        self.combination(x, 0.0, 1.0)
    }

    /// χ² of the fit.
    pub fn chi2(&self) -> f64 {
        self.chi2
    }

    /// The number of values and slopes, less that of coefficients.
    pub fn dof(&self) -> usize {
        self.dof
    }

    /// [`Warning::PoorFit`] if chance gives such a χ² less than once in 1000 times. All errors are then
    /// scaled by √(χ²/dof).
    pub fn warning(&self) -> Option<Warning> {
        let Self { chi2, dof, .. } = *self;
        (chance_of_misfit(chi2, dof) < FALSE_ALARM_RATE).then_some(Warning::PoorFit { chi2, dof })
    }

    /// `of_value`·U + `of_slope`·dU/dx at `x`, with the covariance of the two allowed for.
    pub(super) fn combination(&self, x: f64, of_value: f64, of_slope: f64) -> Estimate {
        let row = self.basis.row(x, of_value, of_slope);
        let whitened = self.triangle.tr_solve_upper_triangular(&row);
        let error = whitened.map_or(f64::INFINITY, |whitened| whitened.norm());
        let scale = match self.warning() {
            Some(_) => (self.chi2 / self.dof as f64).sqrt(),
            None => 1.0,
        };
        Estimate::new(row.dot(&self.coefficients), scale * error)
    }

    /// Fits `points`, which are distinct and ascending in x.
    pub(super) fn fit(points: &[BinderPoint], degree: usize) -> Result<Self, Undefined> {
        let found = points.len() + points.iter().filter(|point| point.slope.is_some()).count();
        if found <= degree {
            let (what, needed) = ("points on a Binder curve", degree.saturating_add(1));
            return Err(Undefined::TooFew {
                what,
                found,
                needed,
            });
        }
        let (low, high) = (points[0].x, points[points.len() - 1].x);
        let basis = Basis {
            centre: 0.5 * (low + high),
            unit: if high > low { 0.5 * (high - low) } else { 1.0 },
            terms: degree + 1,
        };
        let mut rows = Vec::new();
        for point in points {
            rows.push((basis.row(point.x, 1.0, 0.0), point.binder));
            rows.extend(
                point
                    .slope
                    .map(|slope| (basis.row(point.x, 0.0, 1.0), slope)),
            );
        }
        let design = DMatrix::from_fn(found, basis.terms, |i, j| rows[i].0[j] / rows[i].1.error);
        let mut rotated = DVector::from_fn(found, |i, _| rows[i].1.value / rows[i].1.error);
        let qr = design.qr();
        qr.q_tr_mul(&mut rotated);
        let triangle = qr.unpack_r();
        let (fitted, residuals) = rotated.as_slice().split_at(basis.terms);
        let coefficients = triangle
            .solve_upper_triangular(&DVector::from_column_slice(fitted))
            .filter(|coefficients| coefficients.iter().all(|c| c.is_finite()))
            .ok_or(Undefined::NotFinite)?;
        Ok(Self {
            basis,
            coefficients,
            triangle,
            chi2: residuals.iter().fold(0.0, |chi2, r| chi2 + r * r),
            dof: residuals.len(),
        })
    }
}

/// Powers of (x − centre)/unit, which stay well conditioned on a narrow range.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Basis {
    centre: f64,
    unit: f64,
    terms: usize,
}

impl Basis {
    fn row(self, x: f64, of_value: f64, of_slope: f64) -> DVector<f64> {
        let t = (x - self.centre) / self.unit;
        let (mut power, mut derivative) = (1.0, 0.0);
        let terms = (0..self.terms).map(|_| {
            let term = of_value * power + of_slope * derivative / self.unit;
            (power, derivative) = (power * t, derivative * t + power);
            term
        });
        DVector::from_iterator(self.terms, terms)
    }
}
