//! Fits a polynomial by linear least squares, in a variable that is centred and scaled.

use nalgebra::{DMatrix, DVector};

use crate::fit::poor_fit;
use crate::problem::length;
use crate::{Centred, Error, Fit, FitData, FittedParameter};

/// A power of t that the lower ones give to within this fraction is lost in rounding.
const DEPENDENT: f64 = 1e-12;

/// The fit with one coefficient for each of `names`, as those of powers of x. There are enough points.
pub(crate) fn fit(data: &FitData, names: Vec<String>) -> Result<Fit, Error> {
    let (x, y, terms) = (data.x(), data.y(), names.len());
    let low = x.iter().copied().fold(f64::INFINITY, f64::min);
    let high = x.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let centre = 0.5 * low + 0.5 * high;
    let scale = if high > centre { high - centre } else { 1.0 };

    // In units of the least error, so that squares neither overflow nor vanish.
    let unit = (0..x.len()).fold(f64::INFINITY, |least, i| least.min(data.sigma(i)));
    let weight = |i: usize| unit / data.sigma(i);
    let mut design = DMatrix::from_fn(x.len(), terms, |i, _| weight(i));
    for (power, i) in (1..terms).flat_map(|power| (0..x.len()).map(move |i| (power, i))) {
        design[(i, power)] = design[(i, power - 1)] * ((x[i] - centre) / scale);
    }
    let mut rotated = DVector::from_fn(x.len(), |i, _| y[i] * weight(i));
    let qr = design.qr();
    qr.q_tr_mul(&mut rotated);
    let triangle = qr.unpack_r();
    let is_determined = |i: usize| triangle[(i, i)].abs() > DEPENDENT * triangle.column(i).norm();
    let mut inverse = DMatrix::identity(terms, terms);
    if !((0..terms).all(is_determined) && triangle.solve_upper_triangular_mut(&mut inverse)) {
        return Err(Error::Singular { parameters: names });
    }
    let mut coefficients = rotated.rows(0, terms).into_owned();
    triangle.solve_upper_triangular_mut(&mut coefficients);

    let (residual, dof) = (length(&rotated.as_slice()[terms..]), x.len() - terms);
    let chi2 = (residual / unit) * (residual / unit);
    let sigma = (data.errors()).map_or_else(|| residual / (dof as f64).sqrt(), |_| unit);
    let expansion = expansion(centre, scale, terms);
    // Scalar products, since a product of matrices may round differently from machine to machine.
    let values = DVector::from_fn(terms, |i, _| expansion.row(i).tr_dot(&coefficients));
    let root = DMatrix::from_fn(terms, terms, |i, j| {
        sigma * expansion.row(i).tr_dot(&inverse.column(j))
    });
    if !(chi2 + root.norm_squared() + values.sum()).is_finite() {
        return Err(Error::Invalid(
            "χ² or the covariance overflows; give the data in other units".into(),
        ));
    }
    let fitted = |(i, name)| FittedParameter {
        name,
        value: values[i],
        error: root.row(i).iter().copied().fold(0.0, libm::hypot),
        fixed: false,
    };
    let covariances = |a: usize| (0..terms).map(|b| root.row(a).dot(&root.row(b))).collect();
    Ok(Fit {
        parameters: names.into_iter().enumerate().map(fitted).collect(),
        covariance: (0..terms).map(covariances).collect(),
        chi2,
        dof,
        warnings: Vec::from_iter(data.errors().and(poor_fit(chi2, dof))),
        centred: Some(Centred {
            centre,
            scale,
            coefficients: coefficients.as_slice().to_vec(),
        }),
    })
}

/// The matrix whose column n holds the coefficients of ((x − centre)/scale)^n in powers of x.
fn expansion(centre: f64, scale: f64, terms: usize) -> DMatrix<f64> {
    let mut matrix = DMatrix::identity(terms, terms);
    for n in 1..terms {
        for power in 0..=n {
            let raised = power
                .checked_sub(1)
                .map_or(0.0, |lower| matrix[(lower, n - 1)]);
            matrix[(power, n)] = (raised - centre * matrix[(power, n - 1)]) / scale;
        }
    }
    matrix
}
