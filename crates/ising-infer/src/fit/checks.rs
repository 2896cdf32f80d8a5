//! Tests of the fitted model against the data. Each that fails gives a sentence.

use ising_stats::chi2_tail;
use std::f64::consts::LN_2;

use nalgebra::{Matrix2, SMatrix, Vector2};

use super::likelihood::{self, Likelihood};
use super::linear::{Linear, pooled};
use super::statistics::{AGAIN, ALL, BINS, FIRST_BIN, H, J, K, MOMENTS};
use crate::error::Error;
use crate::input::counts::Row;
use crate::options::{Edges, Field, Options, Spins};
use crate::watch::Watch;

/// The chance that one check fails on data from the model. There are four of them.
const FALSE_ALARM: f64 = 0.005;
/// The chance that two-cycle spins of white noise are taken for something else.
const MISSED_NOISE: f64 = 1e-4;
/// Added to the variance of every count of flips. A count that is expected to be near 0 is far
/// from normal, and one stray flip would otherwise be many standard deviations.
const STRAY_FLIPS: f64 = 1.0;
/// Shocks matter if they explain this share of J and twice its error, or if what they leave of it
/// is within this many errors of 0. A poor model alone can move J by a tenth.
const SHOCKS_SHARE: f64 = 0.25;
const ERRORS_LEFT: f64 = 3.0;

/// The flips by neighbourhood. In `left`, all parameters have been fitted.
pub(crate) fn flips(left: &Linear<ALL>, options: &Options, is_grid: bool) -> Option<String> {
    let residual = left.residual.fixed_rows::<BINS>(FIRST_BIN).into_owned();
    let covariance = left
        .covariance
        .fixed_view::<BINS, BINS>(FIRST_BIN, FIRST_BIN);
    let padded = (covariance + STRAY_FLIPS * SMatrix::<f64, BINS, BINS>::identity()).cholesky()?;
    let chi2 = residual.dot(&padded.solve(&residual));
    let dof = padded.solve(&covariance).trace();
    (chi2_tail(chi2, dof) < FALSE_ALARM).then(|| {
        let other = match options.dynamics {
            ising_core::Dynamics::Parallel => "sequential",
            ising_core::Dynamics::Sequential => "parallel",
        };
        let edges = match is_grid && options.edges != Edges::Cropped {
            true => ", --edges cropped",
            false => "",
        };
        format!(
            "the observed flips disagree with the fitted ones (χ² = {chi2:.0} for {:.0} degrees of \
             freedom), so J and K describe the data only roughly; see --plot, try --dynamics \
             {other}{edges} or another --gap, and look for misread spins",
            dof.max(1.0)
        )
    })
}

/// Flips up beside flips down, which only a field sets apart.
pub(crate) fn direction(left: &Linear<ALL>, field: Field) -> Option<String> {
    // A flip changes ΣS′ by 2.
    let (excess, variance) = (left.residual[H] / 2.0, left.covariance[(H, H)] / 4.0);
    (field == Field::None && is_surprising(excess, variance)).then(|| {
        format!(
            "the observed flips disagree with the fitted ones in direction: {:.0} more spins end \
             {} than the fit expects; try --field constant",
            excess.abs(),
            if excess > 0.0 { "up" } else { "down" }
        )
    })
}

/// The flips of spins that have just flipped.
pub(crate) fn memory(left: &Linear<ALL>, total: &[Row], spins: Spins) -> Option<String> {
    let excess = left.residual[AGAIN];
    is_surprising(excess, left.covariance[(AGAIN, AGAIN)]).then(|| {
        let rows = || total.iter().filter(|row| row.situation.has_just_flipped());
        let updates: f64 = rows().map(|row| row.updates).sum();
        let flips: f64 = rows().map(|row| row.flips).sum();
        let remedy = match spins {
            Spins::TwoCycle => "a spin leaves out the size of a swing and the noise in it, so try a \
                model of the values themselves",
            _ => "look for misread spins and for sites that differ, or try other --dynamics or another --gap",
        };
        format!(
            "the spins remember more than one step: one that has just flipped flips again with \
             probability {:.3}, where the fit says {:.3}; J and K then describe single steps and \
             not the long run; {remedy}",
            flips / updates,
            ((flips - excess) / updates).clamp(0.0, 1.0)
        )
    })
}

fn is_surprising(excess: f64, variance: f64) -> bool {
    chi2_tail(excess * excess / (variance + STRAY_FLIPS), 1.0) < FALSE_ALARM
}

/// Whether ΣS′ varies from step to step by more than the model allows.
pub(crate) fn has_shocks(steps: &[Linear<MOMENTS>]) -> bool {
    let (mut squares, mut mean, mut variance) = (0.0, 0.0, 0.0);
    for step in steps {
        let (excess, expected) = (step.residual[H] / 2.0, step.covariance[(H, H)] / 4.0);
        squares += excess * excess;
        mean += expected;
        // The second term is the fourth cumulant of rare flips.
        variance += 2.0 * expected * expected + expected;
    }
    // The multiple of a χ² that has this mean and variance.
    let scale = variance / (2.0 * mean);
    chi2_tail(squares / scale, mean / scale) < FALSE_ALARM
}

/// What a field for each of the sampled `steps` would do to the one-sweep fit of J.
pub(crate) fn shocks(
    steps: &[Vec<Row>],
    total: &[Row],
    field: Field,
    watch: &mut Watch,
) -> Result<Option<String>, Error> {
    let mut fit = |groups: &[Vec<Row>], have_fields: bool| {
        let (point, _) = Likelihood::new(groups, have_fields, total).maximum(watch)?;
        let each = |(group, rows): (usize, &Vec<Row>)| likelihood::moments(rows, point.of(group));
        let moments = pooled(
            &Vec::from_iter(groups.iter().enumerate().map(each)),
            have_fields,
        );
        let information = moments.fitting(K).slope[(J, J)].max(0.0);
        Ok::<_, Error>((point.couplings[J], information.sqrt().recip()))
    };
    let (j, error) = fit(&[steps.concat()], field != Field::None)?;
    let (left, error_left) = fit(steps, true)?;
    let explained = (j - left) * j.signum();
    let finding = if j.abs() < 2.0 * error {
        return Ok(None);
    } else if left * j.signum() < ERRORS_LEFT * error_left {
        "J".to_owned()
    } else if explained > (SHOCKS_SHARE * j.abs()).max(2.0 * error) {
        format!("about {:.0}% of J", 100.0 * explained / j.abs())
    } else {
        return Ok(None);
    };
    Ok(Some(format!(
        "a shock that is common to all sites, such as a good or a bad year, would explain {finding}; \
         try --field each-frame, which measures only the coupling of neighbours"
    )))
}

/// Whether two-cycle spins flip as those of independent values do: one time in three, whatever
/// their neighbours. `ties` is their share of the spins.
pub(crate) fn noise(total: &[Row], ties: f64) -> Option<String> {
    let null = Vector2::new(0.0, LN_2 / 2.0);
    let moments = likelihood::moments(total, null.push(0.0));
    let information: Matrix2<f64> = moments.slope.fixed_view::<2, 2>(0, 0).into();
    // Padded, since every h may be 0.
    let covariance = (information + Matrix2::from_diagonal_element(1e-9)).try_inverse()?;
    let shift = covariance * moments.residual.xy();
    // Ties are all −1, which makes noise look coupled and slow, by about the square of their share.
    let allowance = Matrix2::from_diagonal_element(ties * ties * ties * ties);
    let chi2 = shift.dot(&((covariance + allowance).try_inverse()? * shift));
    (chi2_tail(chi2, 2.0) > MISSED_NOISE).then(|| {
        format!(
            "these two-cycle spins cannot be told from noise, which gives J = 0 and \
             K = ½·ln 2 = {:.3} because successive differences share a value; the data show \
             neither a two-cycle nor a coupling, so try more years or more sites",
            null.y
        )
    })
}
