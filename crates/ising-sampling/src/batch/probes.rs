//! The short runs by which a change in what batches compute is noticed.

use ising_core::{Dynamics, Model, Rates};

use super::layout::{Batch, Record, Schedule};
use super::progress;
use crate::Signal;
use crate::runner::Unwatched;
use crate::sampler::Algorithm;

/// Raise this when results change in a way that the probe runs cannot see.
const STREAM_VERSION: u8 = 1;

/// The [`Job::behaviour`](crate::Job::behaviour) of a batch.
pub(super) fn behaviour() -> Vec<u8> {
    let sums = probes().flat_map(|probe| progress::run(&probe, &mut Unwatched).unwrap_or_default());
    sums.flat_map(f64::to_le_bytes)
        .chain([STREAM_VERSION])
        .collect()
}

/// Short runs that cover each sampler, dynamics, sign of J and record.
fn probes() -> impl Iterator<Item = Batch> {
    use Dynamics::{Parallel, Sequential};
    let [literal, rescaled] = [Rates::Literal, Rates::Rescaled].map(Algorithm::Dynamics);
    let times = |signal| Record::Times { signal, levels: 3 };
    let both = Record::MomentsAndTimes {
        levels: 3,
        every: 2,
    };
    let probes = [
        (Sequential, rescaled, 18, 0.3, 0.5, Record::Moments),
        (Sequential, rescaled, 6, 0.3, 0.5, times(Signal::AbsM)),
        (Sequential, literal, 6, -0.3, -0.2, both),
        (Parallel, literal, 18, 0.3, 2.0, Record::Moments),
        (Parallel, literal, 4, -0.3, 0.01, times(Signal::M)),
        (Parallel, literal, 4, 0.4, -0.01, Record::Spins),
        (Parallel, Algorithm::Cluster, 10, 0.4, 0.01, Record::Moments),
        (Parallel, Algorithm::Cluster, 18, 0.3, -0.5, Record::Spins),
    ];
    let schedule = Schedule {
        burn_in: 34,
        stride: 2,
        measurements: 32,
    };
    probes
        .into_iter()
        .filter_map(move |(dynamics, algorithm, side, j, k, record)| {
            let model = Model::new(dynamics, side, j, k).ok()?;
            Some(Batch {
                record,
                ..Batch::new(model, algorithm, 1, 0, schedule)
            })
        })
}

#[cfg(test)]
mod tests {
    use ising_core::Backend;

    use super::*;
    use crate::{Error, Job};

    /// The tables under data/ hold units of this behaviour. After a change that is meant, they
    /// must be simulated again.
    #[test]
    fn the_probes_give_the_published_behaviour_on_every_back_end() {
        assert_eq!(
            &blake3::hash(&Batch::behaviour()).to_hex()[..16],
            "ebb6180157da76f7"
        );
        for probe in probes() {
            let sums = |backend| {
                Batch {
                    backend,
                    ..probe.clone()
                }
                .run(&mut Unwatched)
                .unwrap()
            };
            assert!(Backend::available().all(|backend| sums(backend) == sums(Backend::Portable)));
        }
    }

    #[test]
    fn a_chain_does_not_depend_on_how_its_sweeps_are_cut() {
        for probe in probes() {
            let schedule = Schedule {
                burn_in: 83,
                stride: 7,
                measurements: 3,
            };
            let batch = Batch { schedule, ..probe };
            let (mut chain, mut done, mut due) = (batch.start().unwrap(), 0, Vec::new());
            while done < schedule.sweeps() {
                due.extend(
                    batch
                        .advance(&mut chain, &mut done, 3)
                        .map(|number| (number, done)),
                );
            }
            assert_eq!(due, [(1, 90), (2, 97), (3, 104)]);
            assert_eq!(
                chain.save(),
                batch.replay::<Error>(|_| Ok(())).unwrap().save()
            );
        }
    }
}
