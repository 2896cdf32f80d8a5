//! Noticing that more work has stopped making an estimate more precise.

use ising_diagnostics::Diagnostic;

use crate::codes::ERROR_NOT_REACHED;

/// The work grows by this factor between two looks, over which an error should fall to 0.35.
const GROWTH: f64 = 8.0;

/// An error that is still this share of what it was has stalled.
const STALLED: f64 = 0.8;

/// Watches a loop that runs until an error is reached.
#[derive(Default)]
pub(crate) struct StallWatch {
    /// The work and the error at the last look.
    mark: Option<(f64, f64)>,
}

impl StallWatch {
    /// Whether the `error`, after so much `work` in all, has all but stopped falling.
    pub fn has_stalled(&mut self, work: f64, error: f64) -> bool {
        match self.mark {
            Some((earlier, _)) if work < GROWTH * earlier => false,
            Some((_, earlier)) if error.is_nan() || error >= STALLED * earlier => true,
            _ => {
                self.mark = Some((work, error));
                false
            }
        }
    }

    /// The warning of a loop that ends at the error `reached`, and not at the one that was `asked`.
    pub fn warning(reached: f64, asked: f64) -> Diagnostic {
        ERROR_NOT_REACHED.says(format!(
            "no headway: {GROWTH} times the work hardly made the result more precise, so the run \
             ended at an error of {reached:.1e} where {asked:e} was asked for"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work at which a loop that adds a quarter each round is stopped, if it is.
    fn stalls_at(error: impl Fn(f64) -> f64) -> Option<f64> {
        let mut stalling = StallWatch::default();
        let mut work = std::iter::successors(Some(1.0), |work| Some(1.25 * work)).take(100);
        work.find(|&work| stalling.has_stalled(work, error(work)))
    }

    #[test]
    fn an_error_that_falls_as_it_should_goes_on_even_if_it_is_noisy() {
        let noise = |work: f64| 1.0 + 0.35 * (7.0 * work.ln()).sin();
        assert_eq!(stalls_at(|work| noise(work) / work.sqrt()), None);
    }

    #[test]
    fn an_error_with_a_floor_is_stopped_soon_after_it_gets_there() {
        let work = stalls_at(|work| work.powf(-0.5).max(0.1)).unwrap();
        assert!((100.0..100.0 * 90.0).contains(&work), "{work}");
        assert!(stalls_at(|_| f64::NAN).unwrap() < 10.0);
    }
}
