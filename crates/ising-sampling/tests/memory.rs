//! The memory that jobs declare, against the most that they allocate while being saved and resumed.
//!
//! This is a program of its own, since it counts through the global allocator.

use std::io::{self, Read, Write};
use std::sync::Mutex;

use ising_sampling::{
    Checkpoint, Dynamics, Error, Job, Model, Point, Result, Runner, Sampler, Snapshot,
};

/// A store whose buffer is allocated beforehand, as a disk's is. It stops a job that it has saved.
struct Disk {
    bytes: Vec<u8>,
    is_saved: bool,
}

impl Checkpoint for Disk {
    fn saved(&mut self) -> Option<Box<dyn Read + '_>> {
        self.is_saved.then(|| Box::new(&self.bytes[..]) as _)
    }

    fn reach(
        &mut self,
        fraction: f64,
        write: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        if self.is_saved || fraction < 0.5 {
            return Ok(());
        }
        write(&mut self.bytes).unwrap();
        self.is_saved = true;
        Err(Error::Stopped)
    }
}

/// Notes the declared and the measured bytes of each job that was long enough to be saved.
#[derive(Default)]
struct Scales(Mutex<Vec<(u64, u64)>>);

impl Runner for Scales {
    fn run<J: Job>(&self, jobs: &[J]) -> Result<Vec<Vec<f64>>> {
        let weigh = |job: &J| {
            let mut disk = Disk {
                bytes: Vec::with_capacity(2 * job.memory() as usize),
                is_saved: false,
            };
            let mut sums = Err(Error::Stopped);
            let counts = allocation_counter::measure(|| {
                sums = job.run(&mut disk).or_else(|_| job.run(&mut disk));
            });
            if disk.is_saved {
                self.0
                    .lock()
                    .unwrap()
                    .push((job.memory(), counts.bytes_max));
            }
            sums
        };
        jobs.iter().map(weigh).collect()
    }
}

impl Scales {
    /// Checks that no job took more than it declared, and that the largest took `share` of that.
    /// Each also took the `mapped` bytes of a large lattice, which pass the allocator by.
    #[track_caller]
    fn assert_within(self, share: f64, mapped: u64) {
        let mut weights = self.0.into_inner().unwrap();
        weights.iter_mut().for_each(|(_, peak)| *peak += mapped);
        assert!(
            weights.iter().all(|(declared, peak)| peak <= declared),
            "{weights:?}"
        );
        let (declared, peak) = weights.into_iter().max().unwrap();
        assert!(
            peak as f64 >= share * declared as f64,
            "{peak} of {declared}"
        );
    }
}

#[test]
fn a_batch_takes_what_it_declares_and_not_much_less() {
    for (dynamics, sampler, side, share) in [
        (Dynamics::Sequential, Sampler::Dynamics, 1024, 0.9),
        (Dynamics::Parallel, Sampler::Dynamics, 768, 0.9),
        (Dynamics::Parallel, Sampler::Cluster, 3072, 0.6),
    ] {
        // Ordered, so that a cluster fills the lattice.
        let mut point = Point::new(Model::new(dynamics, side, 0.5, 0.5).unwrap());
        (point.sampler, point.replicas) = (sampler, Some(1));
        (point.burn_in, point.sweeps) = (Some(2), Some(2));
        let scales = Scales::default();
        point.measure(&scales).unwrap();
        let is_sliced = sampler == Sampler::Dynamics;
        scales.assert_within(share, u64::from(is_sliced) * 64 * (side * side) as u64);
    }
}

#[test]
fn long_correlators_and_a_whole_state_are_allowed_for() {
    let mut point = Point::new(Model::new(Dynamics::Sequential, 2, 0.1, 0.0).unwrap());
    (point.replicas, point.sweeps) = (Some(512), Some(1 << 15));
    let scales = Scales::default();
    point.measure(&scales).unwrap();
    scales.assert_within(0.1, 0);

    // This one is drawn by clusters, whose lattice is not mapped.
    let snapshot = Snapshot::new(Model::new(Dynamics::Parallel, 512, 0.5, 0.5).unwrap());
    let scales = Scales::default();
    snapshot.draw(&scales).unwrap();
    scales.assert_within(0.1, 0);
}
