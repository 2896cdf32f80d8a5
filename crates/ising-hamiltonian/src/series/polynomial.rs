//! Polynomials in t = tanh K with exact rational coefficients.

use num_integer::Integer;
use num_rational::Ratio;

use crate::couplings::one_plus_tanh;
use crate::watch::{StateDecoder, StateEncoder};

/// A polynomial in t = tanh K over the rationals. It prints in factored form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    /// Constant first, without trailing zeros, and in lowest terms with the denominator.
    pub(super) numerators: Box<[i128]>,
    pub(super) denominator: i128,
}

/// scale · tᵃ (1 + t)ᵇ (1 − t)ᶜ · rest, where `rest` has coprime coefficients and starts positive.
pub(super) struct Factored {
    pub(super) scale: Ratio<i128>,
    pub(super) powers: [usize; 3],
    pub(super) rest: Vec<i128>,
}

impl Polynomial {
    /// Needs a positive denominator.
    pub(crate) fn new(numerators: &[i128], denominator: i128) -> Self {
        let length = numerators
            .iter()
            .rposition(|&n| n != 0)
            .map_or(0, |last| last + 1);
        let common = numerators
            .iter()
            .fold(denominator, |common, n| common.gcd(n));
        Self {
            numerators: numerators[..length].iter().map(|n| n / common).collect(),
            denominator: denominator / common,
        }
    }

    /// The coefficients, constant first, each in lowest terms as `-10/3` or `2`.
    pub fn coefficients(&self) -> Vec<String> {
        self.numerators
            .iter()
            .map(|&n| Ratio::new(n, self.denominator).to_string())
            .collect()
    }

    /// The coefficients, constant first, rounded.
    pub fn rounded_coefficients(&self) -> Vec<f64> {
        self.numerators
            .iter()
            .map(|&n| n as f64 / self.denominator as f64)
            .collect()
    }

    /// Its value at t = tanh `k`, accurate also near its roots at t = 0 and ±1.
    pub fn at(&self, k: f64) -> f64 {
        let Factored {
            scale,
            powers,
            rest,
        } = self.factored();
        let t = libm::tanh(k);
        let factors = [t, one_plus_tanh(k), one_plus_tanh(-k)]
            .into_iter()
            .zip(powers);
        let roots: f64 = factors
            .flat_map(|(factor, n)| std::iter::repeat_n(factor, n))
            .product();
        let rest = rest
            .iter()
            .rev()
            .fold(0.0, |higher, &c| higher * t + c as f64);
        *scale.numer() as f64 / *scale.denom() as f64 * roots * rest
    }

    pub(super) fn write_state(&self, writer: &mut StateEncoder) {
        writer.count(self.numerators.len());
        self.numerators.iter().for_each(|&n| writer.integer(n));
        writer.integer(self.denominator);
    }

    pub(super) fn read_state(reader: &mut StateDecoder<'_>) -> Option<Self> {
        let mut numerators = Box::from_iter(std::iter::repeat_n(0, reader.count()?));
        for numerator in &mut numerators {
            *numerator = reader.integer()?;
        }
        Some(Self {
            numerators,
            denominator: reader.integer()?,
        })
    }

    pub(super) fn factored(&self) -> Factored {
        let Some(zeros) = self.numerators.iter().position(|&n| n != 0) else {
            return Factored {
                scale: Ratio::ZERO,
                powers: [0; 3],
                rest: vec![1],
            };
        };
        let content = self.numerators.iter().fold(0, |common, n| n.gcd(&common))
            * self.numerators[zeros].signum();
        let mut rest: Vec<_> = self.numerators[zeros..]
            .iter()
            .map(|n| n / content)
            .collect();
        let mut powers = [zeros, 0, 0];
        for (power, sign) in powers[1..].iter_mut().zip([1, -1]) {
            while let Some(quotient) = divided(&rest, sign) {
                rest = quotient;
                *power += 1;
            }
        }
        Factored {
            scale: Ratio::new_raw(content, self.denominator),
            powers,
            rest,
        }
    }
}

/// The quotient by 1 + `sign`·t, if there is no remainder.
fn divided(polynomial: &[i128], sign: i128) -> Option<Vec<i128>> {
    let mut quotient = Vec::with_capacity(polynomial.len());
    let mut last = 0_i128;
    for &coefficient in polynomial {
        last = coefficient.checked_sub(last.checked_mul(sign)?)?;
        quotient.push(last);
    }
    (quotient.pop()? == 0).then_some(quotient)
}
