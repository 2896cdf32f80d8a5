//! The critical coupling of parallel dynamics, from transfer matrices.

use ising_core::Dynamics;
use ising_diagnostics::Diagnostics;
use ising_hamiltonian::Strips;
use ising_stats::Estimate;
use ising_stats::codes::NO_ESTIMATE;
use serde::{Deserialize, Serialize};

use super::watched::watched;
use crate::codes::ERROR_NOT_REACHED;
use crate::{Checkpoint, CriticalPoint, Error, Invalid, Job, Result, Runner};

const NOT_PARALLEL: &str = "the transfer matrix needs parallel dynamics, whose two successive \
    states are an Ising bilayer; sequential dynamics has no Hamiltonian of finite range, so use \
    the Binder method";

/// Finds J_c of parallel dynamics on ever wider strips, free of sampling noise.
#[derive(Clone, Copy, Debug)]
pub struct TransferMatrix {
    k: f64,
    error: f64,
}

impl TransferMatrix {
    /// The strips widen until the error of their extrapolation is at most `error`.
    pub fn new(dynamics: Dynamics, k: f64, error: f64) -> Result<Self, Invalid> {
        Invalid::unless(dynamics == Dynamics::Parallel, "dynamics", NOT_PARALLEL)?;
        let is_positive = error > 0.0 && error.is_finite();
        Invalid::unless(is_positive, "error", "must be a positive number")?;
        Ok(Self { k, error })
    }

    /// Locates the point. A warning says if the error was not reached.
    ///
    /// # Errors
    /// Bad input, if |K| is too small for any strip that fits in memory.
    pub fn run(&self, runner: &impl Runner) -> Result<CriticalPoint> {
        let Self { k, error } = *self;
        let strips = Strips::new(k).map_err(Error::bad_input)?;
        runner.expect(self.seconds());
        let found = strips.critical_coupling_from(error, |width| {
            let root = runner
                .run(&[StripRoot { k: k.abs(), width }])?
                .concat()
                .pop();
            root.ok_or_else(|| Error::failed("a stored root of a strip is empty"))
        })?;
        let j_c = Some(Estimate::new(found.j_c, found.error));
        let warning = (found.error > error).then(|| {
            ERROR_NOT_REACHED.says(format!(
                "at K = {k} the widest strip reaches an error of {:.1e}, not {error:e}",
                found.error
            ))
        });
        let diagnostics = Diagnostics::from_iter(warning);
        Ok(CriticalPoint {
            j_c,
            finite_size_shift: Some(Estimate::exact(0.0)),
            j_c_infinite: j_c,
            warnings: diagnostics.warnings(),
            diagnostics,
            ..self.point(found.widths)
        })
    }

    /// The same as [`run`](Self::run), but a |K| that is too small gives no J_c and a warning.
    pub fn run_or_warn(&self, runner: &impl Runner) -> Result<CriticalPoint> {
        match Strips::new(self.k) {
            Ok(_) => self.run(runner),
            Err(too_narrow) => Ok(CriticalPoint {
                warnings: vec![too_narrow.to_string()],
                diagnostics: Diagnostics::from_iter([NO_ESTIMATE.says(too_narrow.to_string())]),
                ..self.point([])
            }),
        }
    }

    /// A rough cost on one core, from the widths that are usually needed.
    pub fn seconds(&self) -> f64 {
        let Self { k, error } = *self;
        let Ok(strips) = Strips::new(k) else {
            return 0.0;
        };
        let first_error = if k != 0.0 && k.abs() < 0.2 {
            2e-5
        } else {
            3e-6
        };
        let further = (first_error / error).log(1.8).ceil().max(0.0) as usize;
        let widest = strips
            .least_width()
            .saturating_add(further)
            .min(Strips::MAX_WIDTH);
        (Strips::MIN_WIDTH..=widest).map(Strips::seconds).sum()
    }

    fn point(&self, widths: impl IntoIterator<Item = usize>) -> CriticalPoint {
        let route = ["transfer-matrix", "exact"].map(str::to_owned);
        CriticalPoint::new(Dynamics::Parallel, self.k + 0.0, route, widths)
    }
}

/// The [`Job`] of a [`TransferMatrix`]: the J at which one strip is critical.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StripRoot {
    k: f64,
    width: usize,
}

impl StripRoot {
    /// Raise this when the roots change in a way that a narrow strip does not show.
    const VERSION: u32 = 1;

    /// About the length of one vector: 4^w states, less the symmetries.
    fn entries(&self) -> f64 {
        4.0_f64.powf(self.width as f64) / (3.5 * self.width as f64)
    }
}

impl Job for StripRoot {
    const KIND: &'static str = "strip-root";

    fn behaviour() -> Vec<u8> {
        let probe = Strips::new(0.3).and_then(|strips| strips.root(5)).ok();
        format!("{} {probe:?}", Self::VERSION).into_bytes()
    }

    fn spin_updates(&self) -> u64 {
        0
    }

    fn seconds(&self) -> f64 {
        Strips::seconds(self.width)
    }

    fn memory(&self) -> u64 {
        (4.0 * 8.0 * self.entries()) as u64
    }

    fn run(&self, checkpoint: &mut dyn Checkpoint) -> Result<Vec<f64>> {
        let strips = Strips::new(self.k)?;
        let root = watched(checkpoint, |watch| strips.root_watched(self.width, watch))?;
        Ok(vec![root])
    }
}

#[cfg(test)]
mod tests {
    use std::io::{self, Read, Write};

    use super::*;

    /// Saves the job and stops it, once it is past a fraction.
    struct Until {
        fraction: f64,
        first: Option<f64>,
        state: Vec<u8>,
    }

    impl Checkpoint for Until {
        fn saved(&mut self) -> Option<Box<dyn Read + '_>> {
            Some(Box::new(&self.state[..]))
        }

        fn reach(
            &mut self,
            fraction: f64,
            write: &dyn Fn(&mut dyn Write) -> io::Result<()>,
        ) -> Result<()> {
            self.first.get_or_insert(fraction);
            if fraction <= self.fraction {
                return Ok(());
            }
            self.state.clear();
            write(&mut self.state).unwrap();
            Err(Error::failed("the disk is full"))
        }
    }

    #[test]
    fn a_strip_ends_with_its_checkpoints_reason_and_resumes_to_the_same_root() {
        let job = StripRoot { k: 0.5, width: 7 };
        let mut checkpoint = Until {
            fraction: 0.6,
            first: None,
            state: Vec::new(),
        };
        assert_eq!(
            job.run(&mut checkpoint),
            Err(Error::failed("the disk is full"))
        );
        (checkpoint.fraction, checkpoint.first) = (1.0, None);
        let unbroken = Strips::new(0.5).unwrap().root(7).unwrap();
        assert_eq!(job.run(&mut checkpoint), Ok(vec![unbroken]));
        assert!(checkpoint.first.unwrap() > 0.6);
    }
}
