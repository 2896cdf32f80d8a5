//! Chooses where the sum of Γ ends.

use super::covariances::{BinCovariances, LagWindow, bin_length};
use crate::{Estimate, Undefined};

/// An octave of lags that continues a run of correlated ones counts from this many standard deviations.
const CONTINUES: f64 = 2.5;

/// An octave counts by itself, and gives a decay time, from this many. Chance does that once in 16,000.
const STANDS_OUT: f64 = 4.0;

/// The window grows until the predicted rest of the sum is below this fraction of the error.
const NEGLIGIBLE: f64 = 0.1;

/// When the window cannot grow, a rest of up to this fraction of the error passes without a warning.
const TOLERABLE: f64 = 0.5;

/// The window spans at least this many decay times, however noisy the data.
const MIN_DECAY_TIMES: f64 = 4.0;

/// A sum that ends within this many decay times is not extrapolated.
const EXTRAPOLABLE: f64 = 2.0;

/// Where the sum of Γ ends, and why.
pub(super) struct Cut {
    pub window: LagWindow,
    /// The window of one bin that does as well, if the data reach it.
    pub binned: Option<LagWindow>,
    pub slowest_decay: f64,
    /// The predicted rest of the sum, when the data end before it is negligible.
    pub missing_tail: Option<f64>,
}

impl Cut {
    pub fn choose(data: &BinCovariances) -> Result<Self, Undefined> {
        let ladder: Vec<LagWindow> = ladder().take_while(|&w| data.reaches(w)).collect();
        let Some(&widest) = ladder.last() else {
            return Err(Undefined::TooShort);
        };
        let octaves = octaves(data);
        let correlated = last_correlated(data, &octaves);
        let modes: Vec<Mode> = [
            correlated.and_then(|last| Mode::slowest(data, &octaves[..=last])),
            Mode::alternating(data),
        ]
        .into_iter()
        .flatten()
        .collect();
        let slowest_decay = modes.iter().map(|mode| mode.decay).fold(0.0, f64::max);
        let tail = |window| modes.iter().map(|mode| mode.tail(window)).sum::<f64>();
        let suffices = |window: LagWindow, fraction: f64| {
            (window.last_full_lag() as f64) >= MIN_DECAY_TIMES * slowest_decay
                && tail(window).abs() <= fraction * data.tau(window).error
        };

        // The middle of the first octave that shows nothing.
        let least = correlated.map_or(0, |level| 4 << level);
        let wide_enough = |window: &&LagWindow| window.last_full_lag() >= least;
        let mut candidates = ladder.iter().filter(wide_enough);
        let found = candidates.find(|&&window| suffices(window, NEGLIGIBLE));
        let window = found.copied().unwrap_or(widest);
        let is_closed = found.is_some() || suffices(widest, TOLERABLE);
        if !is_closed && (widest.last_full_lag() as f64) < EXTRAPOLABLE * slowest_decay {
            return Err(Undefined::TooShort);
        }
        let binned = (window.level + 1..)
            .map(|level| LagWindow { level, lag: 1 })
            .take_while(|&bins| data.reaches(bins))
            .find(|&bins| suffices(bins, NEGLIGIBLE));
        Ok(Self {
            window,
            binned,
            slowest_decay,
            missing_tail: (!is_closed).then(|| tail(widest)),
        })
    }
}

/// Windows of 2, 4, 6, 8, 12, 16, 24 … measurements.
fn ladder() -> impl Iterator<Item = LagWindow> {
    let rest = (1..).flat_map(|level| [2, 3].map(|lag| LagWindow { level, lag }));
    [LagWindow { level: 1, lag: 1 }].into_iter().chain(rest)
}

/// What the lags 2 and 3 of each level add to τ. Lag 1 is left out because neighbouring bins touch,
/// and so are correlated by the fastest mode too.
fn octaves(data: &BinCovariances) -> Vec<Estimate> {
    (0..)
        .take_while(|&level| data.reaches(LagWindow { level, lag: 3 }))
        .map(|level| data.band(level, 2..=3))
        .collect()
}

/// The last level on which the series is correlated.
fn last_correlated(data: &BinCovariances, octaves: &[Estimate]) -> Option<usize> {
    let mut last = None;
    for (level, octave) in octaves.iter().enumerate() {
        let continues = last.map_or(0, |last| last + 1) == level;
        let threshold = if continues { CONTINUES } else { STANDS_OUT };
        // On level 0 the two lags of an alternating series cancel, so look at single ones too.
        let single = level == 0 && (1..=2).any(|lag| data.gamma(lag).significance() > threshold);
        if single || octave.significance() > threshold {
            last = Some(level);
        }
    }
    last
}

/// One exponential in Γ.
struct Mode {
    decay: f64,
    /// What the mode adds to τ in all.
    weight: f64,
}

impl Mode {
    /// The decay on the last level where it can be measured well.
    fn slowest(data: &BinCovariances, octaves: &[Estimate]) -> Option<Self> {
        let last_above = |z| octaves.iter().rposition(|octave| octave.significance() > z);
        let level = last_above(STANDS_OUT).or_else(|| last_above(CONTINUES))?;
        let [first, second, third] = [1, 2, 3].map(|lag| data.term(level, lag));
        // The later lags are freer of fast modes, but noisier.
        let ratio = if data.band(level, 3..=3).significance() > 2.0 * STANDS_OUT {
            third / second
        } else {
            (second + third) / (first + second)
        };
        // A slower decay than 8 bins would have shown on the next level, or else is beyond the data.
        let ratio = ratio.abs().clamp(1e-3, libm::exp(-1.0 / 8.0));
        let bin = bin_length(level);
        let decay = -bin / libm::log(ratio);
        let beyond_first_lag = octaves[level].value / (1.0 - ratio * ratio);
        let weight = beyond_first_lag / (ratio * taper(bin, decay));
        Some(Self { decay, weight })
    }

    /// The mode Γ(t) = a·(−r)^t. Bins nearly cancel it, but what is left can be as large as τ.
    fn alternating(data: &BinCovariances) -> Option<Self> {
        if !data.reaches(LagWindow { level: 0, lag: 3 }) {
            return None;
        }
        let [first, second, third] = [1, 2, 3].map(|lag| data.gamma(lag));
        // Differences of neighbouring lags take out any smooth mode beneath.
        let (early, late) = (second.value - first.value, second.value - third.value);
        if early <= 0.0 || late <= STANDS_OUT * libm::hypot(second.error, third.error) {
            return None;
        }
        let ratio = (late / early).min(1.0 - 1.0 / data.count());
        let decay = -1.0 / libm::log(ratio);
        let amplitude = late / (ratio * ratio * (1.0 + ratio));
        Some(Self {
            decay,
            weight: -amplitude * ratio / ((1.0 + ratio) * (1.0 + ratio) * decay),
        })
    }

    /// What this mode adds to τ beyond a window.
    fn tail(&self, window: LagWindow) -> f64 {
        let decayed = libm::exp(-(window.last_full_lag() as f64) / self.decay);
        self.weight * decayed * taper(bin_length(window.level), self.decay)
    }
}

/// The share of an exponential tail that is left out by weights that fall to 0 over one `bin`.
fn taper(bin: f64, decay: f64) -> f64 {
    -libm::expm1(-bin / decay) * decay / bin
}
