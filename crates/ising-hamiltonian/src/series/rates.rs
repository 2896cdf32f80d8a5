//! Taylor coefficients in y = J·x of the flip rate, as polynomials in t = tanh K.

use super::polynomial::Polynomial;
use super::{Series, Term};
use crate::{CrossCoupling, Dynamics, Error};

/// n! times the coefficient of yⁿ in log cosh(K + y), for n ≥ 1.
fn log_cosh(n: usize) -> Vec<i128> {
    // d/dK = (1 − t²) d/dt
    (1..n).fold(vec![0, 1], |lower, _| derivative_times(&lower, &[1, 0, -1]))
}

/// n! times the coefficient of yⁿ in log u(−x) = y − log cosh(K − y) + log cosh K.
pub(super) fn log_reverse_rate(n: usize) -> Vec<i128> {
    let sign = if n % 2 == 1 { 1 } else { -1 };
    let mut coefficients: Vec<_> = log_cosh(n).iter().map(|c| sign * c).collect();
    coefficients[0] += i128::from(n == 1);
    coefficients
}

/// n! times the coefficient of yⁿ in −u(x) = (tanh(K + y) − 1)/(1 − t), for n ≥ 1.
pub(super) fn negative_rate(n: usize) -> Vec<i128> {
    derivative_times(&log_cosh(n), &[1, 1])
}

pub(super) fn factorial(n: usize) -> i128 {
    (1..=n as i128).product()
}

fn derivative_times(polynomial: &[i128], factor: &[i128]) -> Vec<i128> {
    let mut product = vec![0; polynomial.len() + factor.len() - 2];
    for (power, coefficient) in polynomial.iter().enumerate().skip(1) {
        for (sum, f) in product[power - 1..].iter_mut().zip(factor) {
            *sum += power as i128 * coefficient * f;
        }
    }
    product
}

impl Series {
    /// The Taylor series in J of the five couplings on the cross: of
    /// [`CrossCoupling::parallel`] or of [`CrossCoupling::dynamical`].
    ///
    /// # Errors
    /// If `order` is 0 or past [`Self::MAX_ORDER`].
    pub fn of_cross_couplings(dynamics: Dynamics, order: usize) -> Result<Self, Error> {
        Self::check_order(order)?;
        let mut terms = Vec::new();
        for order in 1..=order {
            for coupling in CrossCoupling::ALL {
                let (derivative, crosses) = match (dynamics, coupling) {
                    (Dynamics::Sequential, CrossCoupling::J1) => (log_reverse_rate(order), 1),
                    _ => (log_cosh(order), coupling.crosses()),
                };
                let share =
                    i128::from(crosses) * coupling.product().coefficient_in_power(order as u32);
                if share != 0 {
                    let numerators: Vec<_> = derivative.iter().map(|c| c * share).collect();
                    let coefficient = Polynomial::new(&numerators, factorial(order));
                    terms.push(Term {
                        order,
                        shape: coupling.shape(),
                        coefficient,
                    });
                }
            }
        }
        Ok(Self::new(order, terms))
    }
}
