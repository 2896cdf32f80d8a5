//! The integrated autocorrelation time τ = 1/2 + ΣΓ(t), from lag sums on many time scales.

mod correlator;
mod covariances;
mod tail;
mod window;

pub use correlator::Correlator;

use crate::{Blocks, Estimate, Undefined, Warning};
use covariances::BinCovariances;
use window::Cut;

/// A run of fewer decay times than this, all replicas together, is reported as too short.
const ENOUGH_DECAY_TIMES: f64 = 100.0;

/// The mean about which fluctuations are measured.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mean {
    /// The mean of all replicas together. Each one's own mean would hide its slowest fluctuations.
    Pooled,
    /// A mean that is known exactly, such as 0 for the signed magnetization.
    Known(f64),
}

/// An autocorrelation time and how it was found. Times are in measurements.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Autocorrelation {
    /// τ = 1/2 + ΣΓ(t), which is 1/2 for independent values.
    pub tau: Estimate,
    /// τ from the variance of the means of bins of b and 2b measurements, as 2τ(2b) − τ(b), which
    /// has no bias of order 1/b. It is `None` when the run is too short for such bins.
    pub binned: Option<Estimate>,
    /// τ from the lags up to two or three decay times, with the rest summed as one exponential. It
    /// is less noisy than `tau`, and is `None` where Γ shows no such tail.
    pub tail: Option<Estimate>,
    /// A rough decay time of the slowest mode of |Γ| that stands out of the noise, or 0 if none does.
    pub slowest_decay: f64,
    /// The last lag that counts fully in τ. The weights then fall linearly to 0.
    pub window: usize,
    /// The standard deviation of one measurement.
    pub deviation: f64,
    /// Why τ is doubtful, if it is.
    pub warnings: Vec<Warning>,
}

/// τ = 1/2 + ΣΓ(t) from blocks of the sums of a [`Correlator`], which has an example.
///
/// The window passes the last octave of lags in which Γ stands out of its noise. It then grows until
/// the rest of the sum, as the slowest decay predicts it, is below a tenth of the error. So it
/// widens with precision, and follows weak slow modes and alternating series.
///
/// # Errors
/// If the series is constant, there are too few blocks or measurements, the correlations outlast the
/// longest lag, or the sums are not those of a correlator.
pub fn autocorrelation_time(blocks: &Blocks, mean: Mean) -> Result<Autocorrelation, Undefined> {
    let covariances = BinCovariances::new(blocks, mean)?;
    let cut = Cut::choose(&covariances)?;
    let mut tau = covariances.tau(cut.window);
    let mut warnings = Vec::new();
    if let Some(tail) = cut.missing_tail {
        tau = Estimate::new(tau.value + tail, libm::hypot(tau.error, tail));
        let share = (tail / tau.value).abs();
        if share > 0.25 {
            return Err(Undefined::TooShort);
        }
        warnings.push(Warning::Extrapolated { share });
    }
    let decay_times = covariances.count() / cut.slowest_decay.max(tau.value);
    if tau.value <= covariances.rounding() {
        return Err(if covariances.gamma(1).value < -0.5 {
            Undefined::Alternating
        } else {
            Undefined::TooShort
        });
    }
    if decay_times < ENOUGH_DECAY_TIMES {
        warnings.push(Warning::TooShort { decay_times });
    } else {
        warnings.extend(Warning::few_events(covariances.departures()));
    }
    Ok(Autocorrelation {
        tau: Estimate::measured(tau.value, tau.error)?,
        binned: cut
            .binned
            .map(|window| covariances.tau(window))
            .filter(|binned| binned.value > 0.0),
        tail: tail::tau(&covariances, tau),
        slowest_decay: cut.slowest_decay,
        window: cut.window.last_full_lag(),
        deviation: covariances.variance(tau.value).sqrt(),
        warnings,
    })
}

impl Autocorrelation {
    /// At most 49 evenly spaced lags that span the window. The step is odd, so that alternation shows.
    pub fn plot_lags(&self) -> Vec<usize> {
        let last = (self.window + self.window / 2).max(10);
        (0..=last).step_by(last.div_ceil(48) | 1).collect()
    }
}
