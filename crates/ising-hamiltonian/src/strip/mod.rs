//! The critical line of parallel dynamics, from transfer matrices of the equivalent bilayer.

mod extrapolation;
mod lanczos;
mod matrix;
mod root;
mod symmetry;

use std::sync::LazyLock;

use ising_core::Couplings;

use crate::Error;
use crate::watch::{Journal, Watch, go_on, seconds_on_one_core};

/// Periodic strips of the bilayer that two successive states of parallel dynamics form, at one K.
///
/// A strip of width w is critical where w/ξ = π/4, and those J tend to J_c as w⁻³, w⁻⁵, …. The phase
/// diagram is even in K, so only |K| matters.
///
/// ```
/// let critical = ising_hamiltonian::Strips::new(0.0)?.critical_coupling(1e-5)?;
/// let onsager = 1.0_f64.asinh() / 2.0;
/// assert!((critical.j_c - onsager).abs() < critical.error);
/// # Ok::<(), ising_hamiltonian::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strips {
    k: f64,
}

/// A critical coupling at infinite width.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extrapolation {
    /// J_c.
    pub j_c: f64,
    /// The most that J_c moves when the widest one or two strips are left out, or the last
    /// power of 1/w, and at least a third of that one width before. The true error is usually
    /// several times smaller.
    pub error: f64,
    /// The widths behind the value and its error.
    pub widths: std::ops::RangeInclusive<usize>,
}

/// The roots that one extrapolation passes through.
const POINTS: usize = 5;
/// How many of the widest strips are left out, at most, to find the error.
const LEFT_OUT: usize = 2;
/// The most that one more width may divide the error by. Extrapolations oscillate, and agree by
/// accident where they turn.
const FASTEST_GAIN: f64 = 3.0;
/// What the extrapolation makes of the rounding of the roots, with room to spare.
const ROUNDING: f64 = 1e-9;
/// The layers lock together over a length |K|^(−4/7). Extrapolations overshoot until the width
/// is this many such lengths, and their changes say nothing of their error before.
const LOCKED: f64 = 2.3;

/// The width that is timed, and how long it takes where width 12 takes a second.
const PROBE: (usize, f64) = (7, 1.55e-3);

/// The seconds that width 12 takes on this machine.
static AT_WIDTH_12: LazyLock<f64> = LazyLock::new(|| {
    let timed = seconds_on_one_core(|| drop(Strips { k: 0.5 }.root(PROBE.0)));
    timed.map_or(1.0, |seconds| seconds / PROBE.1)
});

impl Strips {
    /// The narrowest strip.
    pub const MIN_WIDTH: usize = 3;
    /// The widest strip, which takes 0.7 GB. Each width costs four to five times the one before.
    pub const MAX_WIDTH: usize = 15;
    /// The smallest |K| other than 0 at which the widest strip is wide enough.
    pub const MIN_K: f64 = 0.05;

    /// Checks that strips can find the critical coupling at `k`.
    ///
    /// # Errors
    /// If `k` is not a valid coupling, or 0 < |K| < [`Self::MIN_K`].
    pub fn new(k: f64) -> Result<Self, Error> {
        Couplings::new(0.0, k)?;
        if k != 0.0 && k.abs() < Self::MIN_K {
            return Err(Error::StripsTooNarrow { k });
        }
        Ok(Self { k: k.abs() })
    }

    /// The width from which an extrapolation's error can be trusted.
    pub fn least_width(self) -> usize {
        let locked = if self.k == 0.0 {
            0.0
        } else {
            LOCKED / libm::pow(self.k, 4.0 / 7.0)
        };
        (locked.ceil() as usize).max(Self::MIN_WIDTH + POINTS - 1) + LEFT_OUT
    }

    /// The J at which the strip of this width has w/ξ = π/4, to about 10⁻¹³.
    ///
    /// # Errors
    /// If `width` is outside [`Self::MIN_WIDTH`] to [`Self::MAX_WIDTH`], or the iteration does not
    /// settle.
    pub fn root(self, width: usize) -> Result<f64, Error> {
        self.root_watched(width, &mut go_on)
    }

    /// [`Self::root`], which `watch` can follow, stop and resume.
    ///
    /// # Errors
    /// As [`Self::root`], or [`Error::Stopped`].
    pub fn root_watched(self, width: usize, watch: &mut dyn Watch) -> Result<f64, Error> {
        if !(Self::MIN_WIDTH..=Self::MAX_WIDTH).contains(&width) {
            return Err(Error::Width(width));
        }
        let task = format!("strip {:?} {width}", self.k);
        root::root(self.k, width, &mut Journal::open(watch, &task))
    }

    /// About how long [`Self::root`] takes on one core of this machine. The first call times a
    /// narrow strip, for milliseconds.
    pub fn seconds(width: usize) -> f64 {
        *AT_WIDTH_12 * root::cost(width)
    }

    /// Widens the strip until the extrapolation's error is at most `target`.
    ///
    /// If the widest strip does not get there, the result has the larger error that it reached.
    ///
    /// # Errors
    /// If `target` is not a positive number, or an iteration does not settle.
    pub fn critical_coupling(self, target: f64) -> Result<Extrapolation, Error> {
        self.critical_coupling_from(target, |width| self.root(width))
    }

    /// [`Self::critical_coupling`], with each [`Self::root`] supplied by the caller, who may have
    /// it in a cache or want to show progress.
    ///
    /// # Errors
    /// If `target` is not a positive number, or `root` fails or is not finite.
    pub fn critical_coupling_from<E: From<Error>>(
        self,
        target: f64,
        mut root: impl FnMut(usize) -> Result<f64, E>,
    ) -> Result<Extrapolation, E> {
        if !(target > 0.0 && target.is_finite()) {
            return Err(Error::TargetError(target).into());
        }
        let (mut roots, mut width) = (Vec::new(), Self::MIN_WIDTH);
        loop {
            let next = root(width)?;
            if !next.is_finite() {
                return Err(Error::NoConvergence { k: self.k, width }.into());
            }
            roots.push(next);
            match self.extrapolate(&roots) {
                Some(found) if found.error <= target || width == Self::MAX_WIDTH => {
                    return Ok(found);
                }
                _ => width += 1,
            }
        }
    }

    /// Extrapolates the roots of successive widths, from [`Self::MIN_WIDTH`] up, in w⁻³ to w⁻⁹.
    ///
    /// `None` if they stop short of [`Self::least_width`].
    fn extrapolate(self, roots: &[f64]) -> Option<Extrapolation> {
        let widest = Self::MIN_WIDTH + roots.len() - 1;
        if widest < self.least_width() {
            return None;
        }
        let all: Vec<_> = (Self::MIN_WIDTH..)
            .map(|w| w as f64)
            .zip(roots.iter().copied())
            .collect();
        let points = &all[all.len().saturating_sub(POINTS + LEFT_OUT + 1)..];
        let mut spreads = points.windows(POINTS + LEFT_OUT).rev().map(spread);
        let (last, before) = (spreads.next()?, spreads.next().unwrap_or(0.0));
        Some(Extrapolation {
            j_c: extrapolation::limit(&points[points.len() - POINTS..]),
            error: last.max(before / FASTEST_GAIN).max(ROUNDING),
            widths: widest + 1 - points.len()..=widest,
        })
    }
}

/// The most that the limit moves when the widest strips, or the last power, are left out.
fn spread(points: &[(f64, f64)]) -> f64 {
    let j_c = extrapolation::limit(&points[LEFT_OUT..]);
    let rivals = points.windows(POINTS).chain([&points[LEFT_OUT + 1..]]);
    rivals
        .map(|rival| (extrapolation::limit(rival) - j_c).abs())
        .fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every narrower extrapolation is within its error of the widest.
    fn assert_honest(k: f64, widest: usize) {
        let strips = Strips::new(k).unwrap();
        let roots: Vec<_> = (Strips::MIN_WIDTH..=widest)
            .map(|width| strips.root(width).unwrap())
            .collect();
        let best = strips.extrapolate(&roots).unwrap();
        let narrower: Vec<_> = (0..roots.len())
            .filter_map(|n| strips.extrapolate(&roots[..n]))
            .collect();
        assert!(!narrower.is_empty());
        for found in narrower {
            assert!(
                (found.j_c - best.j_c).abs() <= found.error,
                "K = {k}: {found:?} against {best:?}"
            );
        }
    }

    #[test]
    fn the_error_covers_what_wider_strips_find() {
        for k in [0.17, 0.4] {
            assert_honest(k, 12);
        }
    }

    #[test]
    #[ignore = "long"]
    fn the_error_covers_what_much_wider_strips_find() {
        for k in [0.07, 0.1, 0.14, 0.2, 0.31, 0.5] {
            assert_honest(k, 14);
        }
    }
}
