//! Whether the runs of a tally have relaxed, and whether their errors can be believed.

use ising_core::Moment::{Bond, M2, M4, StaggeredM2, StaggeredM4, SublatticeM2, SublatticeM4};
use ising_diagnostics::{Diagnostic, Diagnostics, Setting, text};
use ising_stats::codes::{NOT_EQUILIBRATED, TOO_SHORT};
use ising_stats::{Estimate, Warning};

use super::probe::{BOND_SQUARED, SUBLATTICE_M2_SQUARED};
use super::starts::RIVALS;
use super::{Kernel, MEAN_M, Tally};

/// A burn-in or a run of fewer relaxation times than this is reported.
const FEW_TIMES: f64 = 4.0;

impl Tally {
    /// The columns that show whether a run has relaxed, each with that of its square. Without a
    /// field the signed m is not among them, since no other average depends on it.
    fn watched(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let has_field = (self.longest.as_ref()).is_some_and(|run| !run.system.is_symmetric());
        let even = [
            (SublatticeM2 as usize, SUBLATTICE_M2_SQUARED),
            (Bond as usize, BOND_SQUARED),
            (M2 as usize, M4 as usize),
            (StaggeredM2 as usize, StaggeredM4 as usize),
        ];
        (even.into_iter()).chain(has_field.then_some((MEAN_M, M2 as usize)))
    }

    /// The longest autocorrelation time of the watched quantities, in sweeps, as the scatter of the
    /// rows shows it. It cannot come out above half the length of a run. `None` if nothing moved.
    pub fn relaxation_time(&self) -> Option<f64> {
        let (run, means) = (self.longest.as_ref()?, self.blocks.means());
        let time = |(column, square): (usize, usize)| {
            let Estimate { value, error } = self.blocks.jackknife(|mean| mean[column]).ok()?;
            let square = match run.kernel {
                Kernel::Graph => means[square],
                // Of equal sublattices, m and m_s are half the sum and half the difference.
                _ => {
                    let [own, m4, staggered] = [SublatticeM4, M4, StaggeredM4].map(|m| m as usize);
                    (means[own] + 2.0 * (means[m4] + means[staggered])) / 3.0
                }
            };
            let variance = Some(square - value * value).filter(|&variance| variance > 0.0)?;
            Some((self.sweeps() * error * error / variance).min(run.clock.sweeps as f64) / 2.0)
        };
        // The sublattices' m² is the slowest on the plain torus, and once the burn-in has drawn
        // their relative sign, which then need not relax.
        let is_slowest = run.kernel != Kernel::Graph || run.flips_sublattices();
        let counted = self.watched().take(if is_slowest { 1 } else { usize::MAX });
        counted.filter_map(time).reduce(f64::max)
    }

    /// Whether the early time blocks differ from the late ones.
    pub fn drift(&self) -> Option<Warning> {
        (self.watched()).find_map(|(column, _)| self.blocks.drift(column))
    }

    /// Whether the ordered state was left too seldom for the errors to be known.
    pub fn few_events(&self) -> Option<Warning> {
        let graph = self.longest.as_ref()?.system.graph();
        let order = graph.sublattice_sizes().map_or(M2, |_| SublatticeM2);
        let Estimate { value, error } = self.mean(order).ok()?;
        Warning::few_events(Estimate::new(1.0 - value, error))
    }

    /// Whether the burn-in was short against the relaxation `time`.
    pub fn short_burn_in(&self, time: Option<f64>) -> Option<Diagnostic> {
        let (burn_in, time) = (self.longest.as_ref()?.clock.burn_in, time?);
        ((burn_in as f64) < FEW_TIMES * time).then(|| {
            NOT_EQUILIBRATED.says(format!(
                "not equilibrated: the burn-in is {burn_in} sweeps, and the relaxation time at least {time:.1}"
            ))
        })
    }

    /// Why the moments and their errors may be wrong, for a user who can set the lengths. Pilot
    /// runs may have seen a longer relaxation time.
    pub fn doubts(&self, piloted: Option<f64>) -> Diagnostics {
        let mut doubts = Diagnostics::from_iter(self.drift().into_iter().chain(self.few_events()));
        let time = self.relaxation_time().into_iter().chain(piloted);
        let Some((run, time)) = self.longest.as_ref().zip(time.reduce(f64::max)) else {
            return doubts;
        };
        doubts.extend(self.short_burn_in(Some(time)).map(|short| {
            NOT_EQUILIBRATED.says(text![short.text, "; raise ", Setting::named("burn_in")])
        }));
        let sweeps = run.clock.sweeps;
        let (independent, needed) = match run.clock.blocks {
            Some(blocks) if self.replicas < Self::ENOUGH_REPLICAS => (sweeps / blocks, 10.0),
            _ => (sweeps, FEW_TIMES),
        };
        if (independent as f64) < needed * time {
            let cause = format!(
                "too short for its τ: {sweeps} sweeps, with a relaxation time of at least {time:.1}"
            );
            doubts.push(TOO_SHORT.says(text![cause, "; raise ", Setting::named("sweeps")]));
        }
        doubts
    }

    /// Whether the kinds of rival start give different averages.
    pub fn starts_differ(&self) -> bool {
        /// F with 3 and 28 degrees of freedom exceeds this once in 10,000 times.
        const ALARM: f64 = 10.5;
        self.watched().any(|(column, _)| {
            let kinds: [_; RIVALS] = std::array::from_fn(|kind| {
                let groups = self.groups[kind..].iter().step_by(RIVALS);
                mean_and_variance(&Vec::from_iter(groups.map(|g| g[1 + column] / g[0])))
            });
            let between = mean_and_variance(&kinds.map(|(mean, _)| mean)).1;
            let within = mean_and_variance(&kinds.map(|(_, variance)| variance)).0;
            between * (self.groups.len() / RIVALS) as f64 > ALARM * within.max(1e-24)
        })
    }
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares = values.iter().map(|value| (value - mean) * (value - mean));
    (mean, squares.sum::<f64>() / (count - 1.0))
}
