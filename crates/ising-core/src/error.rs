//! Why a model or a sampler cannot be built.

use crate::{Backend, Couplings, Edge, GraphSampler, Lattice, Size};

/// The most sites of a graph, and the most edges in a list.
pub(crate) const MAX_SITES: usize = 1 << 30;

/// A parameter that no simulation can take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The side of the torus is odd, zero or too large.
    #[error("L must be even and from 2 to {max}, not {0}", max = Size::MAX)]
    Size(u64),
    /// J, K or the field is not a usable number.
    #[error("{name} must be a finite number within ±{max:e}, not {value:?}", max = Couplings::MAX)]
    Coupling {
        /// Which it is, such as `J` or `the field`.
        name: &'static str,
        /// What was given.
        value: f64,
    },
    /// The name is that of no dynamics.
    #[error("unknown dynamics {0:?}: use sequential or parallel")]
    UnknownDynamics(String),
    /// The name is that of no back end.
    #[error("unknown back end {0:?}: use avx512, avx2, neon or portable")]
    UnknownBackend(String),
    /// This processor lacks the back end's instructions.
    #[error("this processor cannot run the {0} back end; every back end gives the same result")]
    UnsupportedBackend(Backend),
    /// The cluster sampler was asked for sequential dynamics.
    #[error(
        "the cluster sampler is for parallel dynamics: only its stationary state is an Ising bilayer"
    )]
    SequentialClusters,
    /// The lattice does not fit in memory.
    #[error("cannot allocate {mib} MiB for L = {0}", mib = (.0.sites() * 64) >> 20)]
    Memory(Size),
    /// The spins are not a state of this torus.
    #[error("a state of the torus of L = {0} needs {sites} spins, each +1 or -1", sites = .0.sites())]
    Spins(Size),
    /// The bytes are not a saved state of this sampler.
    #[error("the saved state is damaged, or belongs to another model or format version")]
    SavedState,
    /// The name is that of no lattice.
    #[error("unknown lattice {0:?}: use square, triangular, honeycomb, cubic or chain")]
    UnknownLattice(String),
    /// The name is that of no boundary.
    #[error("unknown edges {0:?}: use periodic or open")]
    UnknownBoundary(String),
    /// The graph has no site, or too many. The count stops at `usize::MAX`.
    #[error("a lattice or graph must have from 1 to {MAX_SITES} sites, not {0}")]
    Sites(usize),
    /// The graph has too many edges.
    #[error("a graph may have at most {MAX_SITES} edges, not {0}")]
    Edges(usize),
    /// The shape is of another dimension than the lattice.
    #[error("the {lattice} lattice is {axes}-dimensional, but the shape is {given}-dimensional")]
    Axes {
        /// The lattice.
        lattice: Lattice,
        /// Its dimension.
        axes: usize,
        /// That of the shape.
        given: usize,
    },
    /// A periodic honeycomb has an odd number of columns.
    #[error("a periodic honeycomb has cells of two sites, so its {0} columns must be even")]
    OddHoneycomb(usize),
    /// Every cell of the mask is a hole.
    #[error("the mask has no site: every cell is a hole")]
    EmptyMask,
    /// A mask or a frame is not of the lattice's shape.
    #[error("the shape has {cells} cells, but {given} were given")]
    Cells {
        /// How many the shape has.
        cells: usize,
        /// How many were given.
        given: usize,
    },
    /// An edge cannot be part of a graph.
    #[error("the edge at index {index} {fault}")]
    Edge {
        /// Its place in the list, from 0.
        index: usize,
        /// What is wrong with it.
        fault: EdgeFault,
    },
    /// A state has more or fewer spins than the graph has sites.
    #[error("a state needs {sites} spins, one for each site, not {given}")]
    SpinCount {
        /// N.
        sites: usize,
        /// How many were given.
        given: usize,
    },
    /// A list has more or fewer numbers than the graph has sites.
    #[error("there must be one number for each of the {sites} sites, not {given}")]
    SiteValues {
        /// N.
        sites: usize,
        /// How many were given.
        given: usize,
    },
    /// A spin is neither +1 nor −1.
    #[error("the spin of site {site} must be +1 or -1, not {value}")]
    Spin {
        /// Its site, from 0.
        site: usize,
        /// What was given.
        value: i8,
    },
    /// There are no replicas, or too many for one sampler.
    #[error("one sampler takes from 1 to {max} replicas, not {0}", max = GraphSampler::MAX)]
    Replicas(usize),
    /// The number is past the last replica.
    #[error("there is no replica {replica}: the {count} replicas are numbered from 0")]
    NoSuchReplica {
        /// What was asked for.
        replica: usize,
        /// How many there are.
        count: usize,
    },
    /// This many bytes are more than the system has to give.
    #[error("cannot allocate {} MiB: use fewer sites or replicas", .0.div_ceil(1 << 20))]
    Allocation(u64),
}

/// What is wrong with an edge. Its text ends a sentence that begins with the edge.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EdgeFault {
    /// It joins a site to itself.
    #[error("joins a site to itself: leave it out, and use K for the self-interaction")]
    SelfLoop,
    /// An earlier edge joins the same sites, in either direction unless the graph is directed.
    #[error("joins the same sites as an earlier one: give each edge once, with its whole weight")]
    Repeated {
        /// The earlier edge's place in the list.
        first: usize,
    },
    /// Its weight is not a usable number.
    #[error("has the weight {0:?}, which must be finite and within ±{max:e}", max = Edge::MAX_WEIGHT)]
    Weight(f64),
    /// It names a site past the last.
    #[error("names site {site}, but the {sites} sites are numbered from 0")]
    NoSuchSite {
        /// The site that it names.
        site: usize,
        /// N.
        sites: usize,
    },
}

/// Room for `length` items, or an error where `Vec::with_capacity` would end the program.
pub(crate) fn reserved<T>(length: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    let bytes = (length as u64).saturating_mul(size_of::<T>() as u64);
    (items.try_reserve_exact(length)).map_err(|_| Error::Allocation(bytes))?;
    Ok(items)
}

/// `length` copies of `item`, or an error.
pub(crate) fn filled<T: Clone>(length: usize, item: T) -> Result<Vec<T>, Error> {
    let mut items = reserved(length)?;
    items.resize(length, item);
    Ok(items)
}
