//! The model near one choice of parameters, and Newton's step from there.

use std::ops::AddAssign;

use nalgebra::{Matrix2, SMatrix, SVector, Vector2, Vector3};

use super::statistics::{H, J, K, MOMENTS};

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
        let share = self.share(parameter);
        let covariance = self.covariance - share * self.covariance.row(parameter);
        Self {
            residual: self.residual - share * self.residual[parameter],
            slope: self.slope - share * self.slope.row(parameter),
            covariance: covariance - covariance.column(parameter) * share.transpose(),
        }
    }

    pub fn moments(&self) -> Linear<MOMENTS> {
        Linear {
            residual: self.residual.fixed_rows::<MOMENTS>(0).into(),
            slope: self.slope.fixed_rows::<MOMENTS>(0).into(),
            covariance: self.covariance.fixed_view::<MOMENTS, MOMENTS>(0, 0).into(),
        }
    }
}

/// J, K, and the field of each group of steps. Without fields, H is 0 and is not fitted.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub couplings: Vector2<f64>,
    pub fields: Vec<f64>,
}

impl Point {
    pub fn zero(fields: usize) -> Self {
        Self {
            couplings: Vector2::zeros(),
            fields: vec![0.0; fields],
        }
    }

    /// (J, K, H) in a group.
    pub fn of(&self, group: usize) -> Vector3<f64> {
        self.couplings
            .push(self.fields.get(group).copied().unwrap_or(0.0))
    }

    pub fn moved(&self, step: &Self, length: f64) -> Self {
        let fields = self.fields.iter().zip(&step.fields);
        Self {
            couplings: self.couplings + length * step.couplings,
            fields: fields.map(|(field, step)| field + length * step).collect(),
        }
    }

    /// The larger of |K| and |J|·h, for an h of typical size.
    pub fn couplings_size(&self, typical_h: f64) -> f64 {
        (self.couplings[J].abs() * typical_h).max(self.couplings[K].abs())
    }

    /// The largest term that it can put into J·h + K·S + H.
    pub fn size(&self, typical_h: f64) -> f64 {
        let fields = self.fields.iter();
        fields.fold(self.couplings_size(typical_h), |most, field| {
            field.abs().max(most)
        })
    }
}

/// All groups together, with the field of each fitted if they have fields.
pub(crate) fn pooled(groups: &[Linear<MOMENTS>], have_fields: bool) -> Linear<MOMENTS> {
    let mut sum = Linear::default();
    for group in groups {
        sum += &if have_fields {
            group.fitting(H)
        } else {
            *group
        };
    }
    sum
}

/// The step that would make the residuals vanish, with the coupling `held` left as it is.
pub(crate) fn newton_step(
    groups: &[Linear<MOMENTS>],
    have_fields: bool,
    held: Option<usize>,
) -> Option<Point> {
    let sum = pooled(groups, have_fields);
    let mut slope: Matrix2<f64> = sum.slope.fixed_view::<2, 2>(0, 0).into();
    let mut residual = sum.residual.xy();
    if let Some(held) = held {
        slope.fill_row(held, 0.0);
        slope[(held, held)] = 1.0;
        residual[held] = 0.0;
    }
    let mut couplings = slope.lu().solve(&residual)?;
    if let Some(held) = held {
        couplings[held] = 0.0;
    }
    let field = |group: &Linear<MOMENTS>| {
        let left = (group.residual - group.slope * couplings.push(0.0))[H];
        let pivot = group.slope[(H, H)];
        if pivot == 0.0 { 0.0 } else { left / pivot }
    };
    let fields: Vec<f64> = groups.iter().filter(|_| have_fields).map(field).collect();
    let is_finite = couplings.iter().chain(&fields).all(|x| x.is_finite());
    is_finite.then_some(Point { couplings, fields })
}
