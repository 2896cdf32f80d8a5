//! The likelihood of one step, given how many of its spins end up.
//!
//! A field acts only on that number, so it drops out. Fitting a field to each step instead would
//! bias J and K by about one part in the number of sites, however many steps there are.
//!
//! The chance of the number is a Fourier sum over the characteristic function of the spins. At the
//! field that makes it the expected number, a few dozen terms give it to rounding.

use std::f64::consts::TAU;

use nalgebra::{Complex, SVector, Vector3};

use super::likelihood::{Terms, add_row};
use super::linear::Linear;
use super::statistics::{H, J, K};
use crate::input::counts::{Row, updates_in};

/// The largest logarithm of odds that is told from a larger one. Their products cannot overflow.
const WIDEST: f64 = 150.0;

/// A step at the field that fits it best.
pub(crate) struct GivenUps<'a> {
    rows: &'a [Row],
    pub field: f64,
    /// For each row, the chances of ending up and down.
    chances: Vec<[f64; 2]>,
    /// The points of the unit circle in the Fourier sum, each with its share of that sum.
    points: Vec<(Complex<f64>, Complex<f64>)>,
    /// The chance of the observed number.
    chance: f64,
}

impl<'a> GivenUps<'a> {
    /// `None` if all spins end alike, which says nothing of J and K.
    pub fn new(rows: &'a [Row], theta: Vector3<f64>) -> Option<Self> {
        let (ups, updates): (f64, f64) = (rows.iter().map(Row::ups).sum(), updates_in(rows));
        if ups == 0.0 || ups == updates {
            return None;
        }
        let pull =
            |row: &Row| theta[J] * row.situation.h + theta[K] * f64::from(row.situation.spin);
        let odds = rows
            .iter()
            .map(|row| libm::exp((2.0 * pull(row)).clamp(-WIDEST, WIDEST)));
        let odds = Vec::from_iter(odds);
        let (shift, variance) = balance(rows, &odds);
        let factor = libm::exp(shift);
        let chances = Vec::from_iter(odds.iter().map(|odds| up_and_down(odds * factor)));

        // Numbers that differ by `count` are confused. It is odd, so that no factor vanishes.
        let count = (7.0 * variance.sqrt() + 12.0).min(updates + 1.0) as u64 | 1;
        let turn = |part: u64| {
            let (sin, cos) = libm::sincos(TAU * (part % count) as f64 / count as f64);
            Complex::new(cos, sin)
        };
        let mut points = vec![(turn(0), turn(0))];
        for part in 1..=count / 2 {
            let point = turn(part);
            let factors = rows.iter().zip(&chances);
            // Each point stands for its mirror image too.
            let term = factors.fold(
                2.0 * turn(part * ups as u64).conj(),
                |term, (row, [up, down])| term * power(down + up * point, row.updates as u64),
            );
            if term.norm_sqr() < 1e-26 {
                break;
            }
            points.push((point, term));
        }
        let sum: f64 = points.iter().map(|(_, term)| term.re).sum();
        points.iter_mut().for_each(|(_, term)| *term /= sum);
        Some(Self {
            rows,
            field: shift / 2.0,
            chances,
            points,
            chance: sum / count as f64,
        })
    }

    /// The logarithm of the likelihood.
    pub fn log(&self) -> f64 {
        let each = self
            .rows
            .iter()
            .zip(&self.chances)
            .map(|(row, &[up, down])| {
                // Only the likelier outcome's logarithm can lose digits.
                let log = |this: f64, other: f64, times: f64| match times {
                    0.0 => 0.0,
                    _ if other < 0.5 => times * libm::log1p(-other),
                    _ => times * libm::log(this),
                };
                log(up, down, row.ups()) + log(down, up, row.updates - row.ups())
            });
        each.sum::<f64>() - libm::log(self.chance)
    }

    /// The sums that `terms` defines. That which would fix the field vanishes.
    pub fn sums<const N: usize, const T: usize>(&self, terms: impl Terms<T>) -> Linear<N> {
        let (mut linear, mut with_field) = (Linear::<N>::default(), SVector::<f64, N>::zeros());
        // The residuals at each point, with their real and imaginary parts.
        let mut residuals = vec![[SVector::<f64, N>::zeros(); 2]; self.points.len()];
        for (row, &[up, down]) in self.rows.iter().zip(&self.chances) {
            let (terms, mut variance) = (terms(row.situation), 0.0);
            let (ups, to_flips) = (row.ups(), -f64::from(row.situation.spin));
            for ((point, share), [real, imaginary]) in self.points.iter().zip(&mut residuals) {
                let whole = (down + up * point).inv();
                let (up, down) = (up * point * whole, down * whole);
                let excess = to_flips * (ups * down - (row.updates - ups) * up);
                variance += row.updates * (share * up * down).re;
                for (index, term) in terms {
                    real[index] += excess.re * term;
                    imaginary[index] += excess.im * term;
                }
            }
            add_row(&mut linear, terms, 0.0, variance);
            for (index, term) in terms {
                with_field[index] += row.updates * up * down * term * 2.0 * to_flips;
            }
        }
        // Any multiple of a constant may be taken away, and this one leaves the least to cancel.
        let share = with_field / with_field[H];
        linear = linear.less(share, H);
        for ((_, weight), parts) in self.points.iter().zip(residuals) {
            let [real, imaginary] = parts.map(|part| part - share * part[H]);
            let weighted = weight.re * real - weight.im * imaginary;
            linear.residual += weighted;
            linear.covariance += weighted * real.transpose()
                - (weight.re * imaginary + weight.im * real) * imaginary.transpose();
        }
        linear.covariance -= linear.residual * linear.residual.transpose();
        linear.slope = linear.covariance.fixed_columns(0).into();
        linear
    }
}

fn up_and_down(odds: f64) -> [f64; 2] {
    let down = 1.0 / (1.0 + odds);
    [odds * down, down]
}

/// What must be added to the logarithms of the `odds` for as many spins to be expected up as were
/// seen, and the variance of that number.
fn balance(rows: &[Row], odds: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = (-2.0 * WIDEST, 2.0 * WIDEST);
    let (mut shift, mut variance) = (0.0, 0.0);
    for _ in 0..400 {
        let (factor, mut excess) = (libm::exp(shift), 0.0);
        variance = 0.0;
        for (row, odds) in rows.iter().zip(odds) {
            let [up, down] = up_and_down(odds * factor);
            excess += row.ups() * down - (row.updates - row.ups()) * up;
            variance += row.updates * up * down;
        }
        let step = (excess / variance).clamp(-4.0, 4.0);
        if step.abs() < 1e-9 || high - low < 1e-9 {
            break;
        }
        *if excess > 0.0 { &mut low } else { &mut high } = shift;
        shift = match shift + step {
            next if low < next && next < high => next,
            _ => f64::midpoint(low, high),
        };
    }
    (shift, variance)
}

fn power(mut base: Complex<f64>, mut exponent: u64) -> Complex<f64> {
    let mut product = Complex::new(1.0, 0.0);
    while exponent > 1 {
        if exponent & 1 == 1 {
            product *= base;
        }
        (base, exponent) = (base * base, exponent >> 1);
    }
    product * base
}

#[cfg(test)]
mod tests {
    use nalgebra::Matrix3;

    use super::*;
    use crate::fit::likelihood::moment_terms;
    use crate::input::counts::Situation;

    #[test]
    fn the_fourier_sum_is_the_sum_over_all_outcomes() {
        let rows = [
            (4.0, 1, 30, 2),
            (-2.0, 1, 9, 4),
            (0.0, -1, 25, 6),
            (2.5, -1, 1, 1),
        ];
        let rows = rows.map(|(h, spin, updates, flips)| Row {
            situation: Situation { h, spin, before: 0 },
            updates: updates.into(),
            flips: flips.into(),
        });
        let theta = Vector3::new(0.3, 0.4, 0.0);
        let sums = |flips: [f64; 4]| -> Vector3<f64> {
            (0..4).map(|i| flips[i] * rows[i].situation.moments()).sum()
        };
        let ways = |n: f64, k: f64| {
            libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
        };
        let observed = sums(rows.map(|row| row.flips));
        let (mut whole, mut mean, mut squares) = (0.0, Vector3::zeros(), Matrix3::zeros());
        for n in 0..31 * 10 * 26 * 2 {
            let flips = [n % 31, n / 31 % 10, n / 310 % 26, n / 8060].map(f64::from);
            let deviation = sums(flips) - observed;
            if deviation[H] == 0.0 {
                let ways: f64 = (0..4).map(|i| ways(rows[i].updates, flips[i])).sum();
                let weight = (ways + deviation.dot(&theta)).exp();
                whole += weight;
                mean += weight * deviation;
                squares += weight * deviation * deviation.transpose();
            }
        }
        mean /= whole;
        let step = GivenUps::new(&rows, theta).unwrap();
        let found: Linear<3> = step.sums(moment_terms);
        assert!((step.log() + whole.ln()).abs() < 1e-9);
        assert!((found.residual + mean).amax() < 1e-8);
        assert!((found.covariance - squares / whole + mean * mean.transpose()).amax() < 1e-7);
    }
}
