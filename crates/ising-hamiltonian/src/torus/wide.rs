//! Floating-point numbers whose exponent cannot overflow, for probabilities like e^(−10⁶).

use std::f64::consts::LN_2;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

const RADIX_BITS: i32 = 256;
const RADIX: f64 = power_of_two(RADIX_BITS);
const LARGEST: f64 = power_of_two(RADIX_BITS / 2);
const SMALLEST: f64 = 1.0 / LARGEST;

const fn power_of_two(n: i32) -> f64 {
    f64::from_bits(((1023 + n) as u64) << 52)
}

/// mantissa × RADIX^exponent, with the mantissa 0 or from `SMALLEST` to `LARGEST` in size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    /// Its exponent is below all others, so that addition needs no special case.
    pub(super) const ZERO: Self = Self {
        mantissa: 0.0,
        exponent: i64::MIN / 4,
    };
    pub(super) const ONE: Self = Self {
        mantissa: 1.0,
        exponent: 0,
    };

    fn new(mut mantissa: f64, mut exponent: i64) -> Self {
        if mantissa == 0.0 {
            return Self::ZERO;
        }
        while mantissa.abs() < SMALLEST {
            (mantissa, exponent) = (mantissa * RADIX, exponent - 1);
        }
        while mantissa.abs() >= LARGEST && mantissa.is_finite() {
            (mantissa, exponent) = (mantissa / RADIX, exponent + 1);
        }
        Self { mantissa, exponent }
    }

    pub(super) fn exp(x: f64) -> Self {
        let step = f64::from(RADIX_BITS) * LN_2;
        let steps = (x / step).round();
        Self::new(libm::exp(libm::fma(-steps, step, x)), steps as i64)
    }

    pub(super) fn ln(self) -> f64 {
        libm::log(self.mantissa) + self.exponent as f64 * f64::from(RADIX_BITS) * LN_2
    }

    /// The nearest `f64`, which may be 0 or infinite.
    pub(super) fn to_f64(self) -> f64 {
        libm::scalbn(
            self.mantissa,
            self.exponent.clamp(-8, 8) as i32 * RADIX_BITS,
        )
    }

    pub(super) fn abs(self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            ..self
        }
    }

    pub(super) fn is_negative(self) -> bool {
        self.mantissa < 0.0
    }

    pub(super) fn is_smaller_in_size(self, other: Self) -> bool {
        (self.exponent, self.mantissa.abs()) < (other.exponent, other.mantissa.abs())
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match self.exponent - other.exponent {
            0 => Self::new(self.mantissa + other.mantissa, self.exponent),
            1 => Self::new(self.mantissa + other.mantissa / RADIX, self.exponent),
            -1 => Self::new(other.mantissa + self.mantissa / RADIX, other.exponent),
            2.. => self,
            _ => other,
        }
    }
}

impl AddAssign for Wide {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(
            self.mantissa / other.mantissa,
            self.exponent - other.exponent,
        )
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
