//! Replicas of the model on any graph, which one can step, read and set.

mod draws;
mod few;
mod many;
mod measure;
mod saved;

use crate::backend::{LANES, Processor};
use crate::{Backend, Dynamics, Error, Graph, GraphModel, Parameters, Stream, System, memory};
use few::Few;
use many::Many;

/// From 1 to 512 replicas of a [`System`], which advance together in the model's own time.
///
/// Each follows the model exactly. Up to [`GraphSampler::FEW`] take a byte for each spin and cost in
/// proportion to their number. More take a bit of a word, and cost about as much as 512 do.
/// Errors must come from the scatter between their [groups](GraphSampler::groups).
///
/// ```
/// use ising_core::{Backend, Boundary, Dynamics, Graph, GraphModel, Lattice};
/// use ising_core::{Parameters, GraphSampler, Stream};
///
/// let graph = Graph::lattice(Lattice::Triangular, 15, Boundary::Open)?;
/// let model = GraphModel::new(Dynamics::Sequential, graph, 0.4, 0.2, 0.0)?;
/// let mut replicas = GraphSampler::new(model, 64, Stream::new(1), Backend::best())?;
/// replicas.sweep(10);
/// assert!(replicas.magnetizations().iter().all(|&m| m > 0.5));
///
/// replicas.set_parameters(Parameters::new(0.4, 0.2, -1.0)?);
/// replicas.sweep(50);
/// assert!(replicas.magnetizations().iter().all(|&m| m < -0.5));
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphSampler {
    system: System,
    count: usize,
    stream: Stream,
    processor: Processor,
    orders: Orders,
    sampler: Storage,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one for a whole run")]
enum Storage {
    Few(Few),
    Many(Many),
}

/// Whether more than [`GraphSampler::FEW`] replicas visit the same sites under sequential dynamics.
///
/// Sharing an order of sites is up to ten times faster, and each replica still follows the model.
/// But it is noise that they have in common, which their scatter does not show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orders {
    /// As `Separate`, but they share one order while its noise is measured to be negligible. That
    /// is never so on a directed graph, at K < −0.25, or in the first 8 sweeps after the spins or
    /// the parameters were set.
    #[default]
    Automatic,
    /// Each of 16 groups has an order of its own.
    Separate,
    /// All share one order, and are one group.
    Shared,
}

impl GraphSampler {
    /// The most replicas. For more, make several with a branch of the stream for each.
    pub const MAX: usize = 512;

    /// The most replicas that are run one after another.
    pub const FEW: usize = LANES;

    /// The most bytes that [`GraphSampler::new`] would allocate.
    pub fn memory(graph: &Graph, dynamics: Dynamics, count: usize) -> u64 {
        let model = GraphModel::new(dynamics, graph.clone(), 0.0, 0.0, 0.0);
        model.map_or(0, |model| Self::memory_of(&model.into(), count))
    }

    /// The most bytes that [`GraphSampler::of_system`] would allocate.
    pub fn memory_of(system: &System, count: usize) -> u64 {
        if count <= Self::FEW {
            Few::bytes(system.graph(), count)
        } else {
            Many::bytes(system)
        }
    }

    /// Starts `count` replicas with all spins up.
    ///
    /// # Errors
    /// If `count` is not from 1 to [`GraphSampler::MAX`], this processor lacks the back end, or the
    /// replicas do not fit in memory.
    pub fn new(
        model: GraphModel,
        count: usize,
        stream: Stream,
        backend: Backend,
    ) -> Result<Self, Error> {
        Self::of_system(model.into(), count, stream, backend)
    }

    /// The same, for sites that may differ. With more than 32 distinct pairs of K and field, many
    /// replicas are as slow as on a graph whose weights differ.
    pub fn of_system(
        system: System,
        count: usize,
        stream: Stream,
        backend: Backend,
    ) -> Result<Self, Error> {
        let processor = backend.checked()?;
        if !(1..=Self::MAX).contains(&count) {
            return Err(Error::Replicas(count));
        }
        // A system may grant what it does not have, and end the program when it is used. Asking it
        // takes longer than making a small sampler.
        let bytes = Self::memory_of(&system, count);
        if bytes > 1 << 26 && bytes > memory::available() {
            return Err(Error::Allocation(bytes));
        }
        let sampler = if count <= Self::FEW {
            Storage::Few(Few::new(system.model(), count, stream)?)
        } else {
            Storage::Many(Many::new(&system, stream)?)
        };
        Ok(Self {
            system,
            count,
            stream,
            processor,
            orders: Orders::default(),
            sampler,
        })
    }

    /// The model, with its present parameters.
    pub fn model(&self) -> &GraphModel {
        self.system.model()
    }

    /// The system, with its present parameters.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The number of replicas.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of independent groups. Replica r is in group r % `groups()`.
    ///
    /// Each replica is a group of its own, unless more than [`GraphSampler::FEW`] follow sequential
    /// dynamics. Those of a group then visit the same sites, as [`Orders`] says.
    pub fn groups(&self) -> usize {
        match (&self.sampler, self.system.model.dynamics, self.orders) {
            (Storage::Few(_), ..) | (_, Dynamics::Parallel, _) => self.count,
            (.., Orders::Shared) => 1,
            _ => LANES,
        }
    }

    /// Chooses who shares an order of sites. Call it before the first sweep.
    pub fn set_orders(&mut self, orders: Orders) {
        self.orders = orders;
    }

    /// Changes J, K and H for the sweeps that follow.
    pub fn set_parameters(&mut self, parameters: Parameters) {
        if parameters == self.system.model.parameters {
            return;
        }
        self.system.model.parameters = parameters;
        match &mut self.sampler {
            Storage::Few(few) => few.tune(self.system.model()),
            Storage::Many(many) => many.tune(&self.system),
        }
    }

    /// Advances every replica by `sweeps` times N updates. How a run is cut into calls, and what
    /// is measured between them, does not change it.
    pub fn sweep(&mut self, sweeps: u64) {
        match &mut self.sampler {
            Storage::Few(few) => few.sweep(&self.system, self.processor, sweeps),
            Storage::Many(many) => {
                for _ in 0..sweeps {
                    many.sweep(&self.system, self.processor, self.count, self.orders);
                }
            }
        }
    }

    /// One replica's spins, ±1 for each site. [`Graph::frame`] lays them out.
    pub fn spins(&self, replica: usize) -> Result<Vec<i8>, Error> {
        self.check(replica)?;
        Ok(match &self.sampler {
            Storage::Few(few) => few.replicas[replica].spins.clone(),
            Storage::Many(many) => many::spins_of(&many.spins, replica),
        })
    }

    /// Sets one replica's spins, which must be ±1 for each site.
    pub fn set_spins(&mut self, replica: usize, spins: &[i8]) -> Result<(), Error> {
        self.check(replica)?;
        self.system.model.graph.check_spins(spins)?;
        match &mut self.sampler {
            Storage::Few(few) => few.replicas[replica].spins.copy_from_slice(spins),
            Storage::Many(many) => many.set(Some(replica), spins),
        }
        Ok(())
    }

    /// Gives every replica the same spins.
    pub fn fill(&mut self, spins: &[i8]) -> Result<(), Error> {
        if let Storage::Many(many) = &mut self.sampler {
            self.system.model.graph.check_spins(spins)?;
            many.set(None, spins);
            return Ok(());
        }
        (0..self.count).try_for_each(|replica| self.set_spins(replica, spins))
    }

    /// Tosses a coin for every spin of every replica.
    pub fn randomize(&mut self) {
        let sites = self.sites();
        match &mut self.sampler {
            Storage::Few(few) => few.randomize(),
            Storage::Many(many) => many.randomize(sites),
        }
    }

    /// Makes the present spins the start that [`GraphSampler::overlaps`] compares with. Until then it
    /// is all up.
    pub fn remember(&mut self) {
        match &mut self.sampler {
            Storage::Few(few) => {
                for replica in &mut few.replicas {
                    replica.start.copy_from_slice(&replica.spins);
                }
            }
            Storage::Many(many) => many.remember(),
        }
    }

    fn sites(&self) -> usize {
        self.system.model.graph.sites()
    }

    fn check(&self, replica: usize) -> Result<(), Error> {
        let count = self.count;
        if replica < count {
            Ok(())
        } else {
            Err(Error::NoSuchReplica { replica, count })
        }
    }
}
