//! Whether two-cycle spins alternate more than those of noise with the data's own years.
//!
//! Noise is a level for each year and one for each site, plus independent values. Successive
//! changes then share a value, and their spins agree: two times in three if all years are alike.
//! Changes two years apart share nothing, so within a step their spins are independent, whatever
//! the trend and however the values are distributed.

use std::f64::consts::{FRAC_PI_6, SQRT_2, TAU};

use ising_diagnostics::Diagnostic;

use crate::codes;
use crate::input::counts::{Row, flips_in, updates_in};
use crate::observed::Observed;

/// The standard deviations by which one sign of a two-cycle must stand out. There are three signs.
const STANDS_OUT: f64 = 2.5;
/// The sums of successive steps share values, which raises their variance by about this factor.
const OVERLAP: f64 = 1.4;

/// The covariance of some quantity with ending up, summed over steps.
#[derive(Default)]
struct Association {
    sum: f64,
    variance: f64,
    updates: f64,
}

impl Association {
    /// Adds the rows of one step in which the quantity is known.
    fn add(&mut self, rows: &[Row], quantity: impl Fn(&Row) -> Option<f64>) {
        let [mut updates, mut ups, mut sum, mut squares, mut with_ups] = [0.0; 5];
        for (row, x) in rows.iter().filter_map(|row| Some((row, quantity(row)?))) {
            updates += row.updates;
            ups += row.ups();
            sum += row.updates * x;
            squares += row.updates * x * x;
            with_ups += row.ups() * x;
        }
        if updates > 1.0 {
            let (up, spread) = (ups / updates, squares - sum * sum / updates);
            self.sum += with_ups - up * sum;
            self.variance += spread * up * (1.0 - up) * updates / (updates - 1.0);
            self.updates += updates;
        }
    }

    /// In standard deviations. Ties are all −1, so a site that never changes looks steady: their
    /// share is allowed for.
    fn deviations(&self, ties: f64) -> f64 {
        let allowance = ties * self.updates / 4.0;
        self.sum / (OVERLAP * self.variance + allowance * allowance + 1.0).sqrt()
    }
}

/// `is_shared` says that neighbours' agreement has been put down to their surroundings.
pub(super) fn check(observed: &Observed, is_shared: bool) -> Option<Diagnostic> {
    let steps = &observed.tally.samples;
    let [mut last, mut second_last, mut neighbours] = Default::default();
    let mut all_together = 0.0;
    for rows in steps.iter().filter(|rows| !rows.is_empty()) {
        Association::add(&mut last, rows, |row| Some(row.situation.spin.into()));
        last.sum -= association_of_noise(rows);
        Association::add(&mut second_last, rows, |row| {
            Some(row.situation.before.into()).filter(|&before| before != 0.0)
        });
        for spin in [-1, 1] {
            let h = |row: &Row| Some(row.situation.h).filter(|_| row.situation.spin == spin);
            Association::add(&mut neighbours, rows, h);
        }
        all_together += 1.0 / 3.0 - flips_in(rows) / updates_in(rows);
    }
    let ties = observed.ties;
    // The first sign rests on normal noise, and the second alone is also that of sites' own trends.
    let sites_alternate = match second_last.updates {
        0.0 => last.deviations(ties) > STANDS_OUT,
        _ => last.sum > 0.0 && second_last.deviations(ties) > STANDS_OUT,
    };
    // If all sites move as one, only the number of years counts.
    let deviation = (8.0 / 45.0 * steps.len() as f64).sqrt() + ties * steps.len() as f64;
    let years_alternate = all_together > STANDS_OUT * deviation;
    let are_coupled = !is_shared && neighbours.deviations(ties).abs() > STANDS_OUT + 0.5;
    (!sites_alternate && !years_alternate && !are_coupled).then(|| {
        let remedy = match second_last.updates {
            ..500.0 => "; more years or more sites might show a faint one",
            _ => "",
        };
        codes::NO_TWO_CYCLE.says(format!(
            "these two-cycle spins cannot be told from noise that has the same good and bad years \
             and the same trend; such noise gives K > 0 too, since successive changes share a \
             value, so the data show neither a two-cycle nor a coupling{remedy}"
        ))
    })
}

/// The sum of [`Association`] with the earlier spin that normal noise gives, if as many spins are
/// up before and after the step. This is Plackett's integral up to a correlation of ½.
fn association_of_noise(rows: &[Row]) -> f64 {
    const POINTS: u32 = 6;
    let updates = updates_in(rows);
    let before: f64 = rows
        .iter()
        .map(|row| row.updates * f64::from(row.situation.spin > 0))
        .sum();
    let [x, y] =
        [before, rows.iter().map(Row::ups).sum()].map(|ups| normal_quantile(ups / updates));
    let density = |point: u32| {
        let (sin, cos) = libm::sincos(FRAC_PI_6 * (f64::from(point) + 0.5) / f64::from(POINTS));
        libm::exp(-(x * x + y * y - 2.0 * x * y * sin) / (2.0 * cos * cos))
    };
    let integral = (0..POINTS).map(density).sum::<f64>() * FRAC_PI_6 / f64::from(POINTS);
    2.0 * (updates - 1.0) * integral / TAU
}

fn normal_quantile(chance: f64) -> f64 {
    let (mut low, mut high) = (-8.0, 8.0);
    for _ in 0..20 {
        let middle = f64::midpoint(low, high);
        let is_below = 0.5 * libm::erfc(-middle / SQRT_2) < chance;
        *if is_below { &mut low } else { &mut high } = middle;
    }
    low
}
