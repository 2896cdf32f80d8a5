//! What is measured: a probe looks at the replicas, and adds numbers to its sums.

use std::cell::OnceCell;

use ising_core::{Graph, Moment};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Chain, Kernel, ProbeSums, Run, behaviour};
use crate::Observable;

/// The number of [`Moment`]s, which follow the count in the sums of [`Probe::MOMENTS`].
pub(crate) const MOMENTS: usize = Moment::Bond as usize + 1;

/// What follows them with the graph kernel. The torus's symmetry makes these needless.
pub(crate) const MEAN_M: usize = MOMENTS;
pub(super) const BOND_SQUARED: usize = MOMENTS + 1;
pub(super) const SUBLATTICE_M2_SQUARED: usize = MOMENTS + 2;

/// The raw sums of an observable: one number or many.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    pub name: &'static str,
    pub width: Width,
    /// Adds the present state of every replica.
    pub measure: fn(&View, &mut ProbeSums),
}

/// How many sums a probe has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Width {
    Fixed(usize),
    /// A list, with the name of its key and its length.
    List(&'static str, fn(&Graph) -> usize),
    /// As many as the kernel has moments.
    OfKernel,
}

impl Probe {
    /// The count of states, and the sums from which every usual average follows.
    pub const MOMENTS: Self = Self {
        name: "moments",
        width: Width::OfKernel,
        measure: |view, sums| view.chain.add_moments(view, sums),
    };

    /// The quantities of an evolution's [`Row`](crate::Row), in their order.
    pub const ROW: Self = Self {
        name: "row",
        width: Width::Fixed(5),
        measure: |view, sums| {
            sums.add(0, view.m().iter().copied());
            sums.add(1, view.m().iter().map(|m| m.abs()));
            sums.add(2, view.m().iter().map(|m| m * m));
            sums.add(3, view.bonds().iter().copied());
            sums.add(4, view.measured(view.chain.overlaps()));
        },
    };

    pub fn width(self, run: &Run) -> usize {
        match (self.width, run.kernel) {
            (Width::Fixed(width), _) => width,
            (Width::List(_, length), _) => length(run.system.graph()),
            (Width::OfKernel, Kernel::Torus(_)) => 1 + MOMENTS,
            (Width::OfKernel, Kernel::Cluster) => 2 * (1 + MOMENTS),
            (Width::OfKernel, Kernel::Graph) => 4 + MOMENTS,
        }
    }

    /// The name of its key, if it is a list.
    pub fn key(self) -> Option<&'static str> {
        match self.width {
            Width::List(key, _) => Some(key),
            _ => None,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let on_request = Observable::on_request().filter_map(Observable::probe);
        let mut all = [Self::MOMENTS, Self::ROW].into_iter().chain(on_request);
        all.find(|probe| probe.name == name)
    }
}

impl PartialEq for Probe {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// As its name and a hash of what it gives in short runs, so that an edited probe is not served old sums.
impl Serialize for Probe {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.name, behaviour::of_probe(*self)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Probe {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, _) = <(String, String)>::deserialize(deserializer)?;
        let unknown = || D::Error::custom(format!("there is no observable `{name}`"));
        Self::named(&name).ok_or_else(unknown)
    }
}

/// The magnetizations of each replica, on a graph that has two sublattices.
pub(crate) struct Sublattices {
    pub m: Vec<f64>,
    /// The difference of the two sublattices' sums, over N.
    pub staggered_m: Vec<f64>,
    pub each: [Vec<f64>; 2],
}

/// The measured replicas at one time. Whatever several probes need is counted once, and what the
/// graph lacks is 0.
pub(crate) struct View<'a> {
    run: &'a Run,
    chain: &'a dyn Chain,
    sublattices: OnceCell<Sublattices>,
    m: OnceCell<Vec<f64>>,
    bonds: OnceCell<Vec<f64>>,
}

impl<'a> View<'a> {
    pub(super) fn of(run: &'a Run, chain: &'a dyn Chain) -> Self {
        Self {
            run,
            chain,
            sublattices: OnceCell::new(),
            m: OnceCell::new(),
            bonds: OnceCell::new(),
        }
    }

    pub fn replicas(&self) -> usize {
        self.run.replicas
    }

    /// One replica's spins, ±1 for each site.
    pub fn spins(&self, replica: usize) -> Vec<i8> {
        self.chain.spins(replica)
    }

    /// Adds each site's spin to the column of that site.
    pub fn add_spins(&self, sums: &mut ProbeSums) {
        self.chain.add_spins(self, sums);
    }

    pub fn m(&self) -> &[f64] {
        let m = match self.sublattices.get() {
            Some(sublattices) => &sublattices.m,
            None => self.m.get_or_init(|| self.chain.magnetizations()),
        };
        &m[..self.replicas()]
    }

    pub fn staggered_m(&self) -> &[f64] {
        &self.sublattices().staggered_m[..self.replicas()]
    }

    pub fn bonds(&self) -> &[f64] {
        self.bonds.get_or_init(|| self.measured(self.chain.bonds()))
    }

    pub fn weighted_bonds(&self) -> Vec<f64> {
        self.measured(self.chain.weighted_bonds())
    }

    fn sublattices(&self) -> &Sublattices {
        self.sublattices.get_or_init(|| {
            self.chain.sublattices().unwrap_or_else(|| Sublattices {
                m: self.chain.magnetizations(),
                staggered_m: self.measured(None),
                each: [None, None].map(|none| self.measured(none)),
            })
        })
    }

    fn measured(&self, values: Option<Vec<f64>>) -> Vec<f64> {
        let mut values = values.unwrap_or_default();
        values.resize(self.replicas(), 0.0);
        values
    }

    pub(super) fn add_plain_moments(&self, sums: &mut ProbeSums) {
        let [even, odd] = &self.sublattices().each;
        let (m, staggered_m, bonds) = (self.m(), self.staggered_m(), self.bonds());
        let square = |x: f64| x * x;
        let pairs = || even.iter().zip(odd).take(self.replicas());
        let sublattice_m2 = || pairs().map(|(a, b)| 0.5 * (a * a + b * b));
        let column = |moment: Moment| 1 + moment as usize;
        sums.add(0, m.iter().map(|_| 1.0));
        sums.add(column(Moment::AbsM), m.iter().map(|m| m.abs()));
        for (values, second, fourth) in [
            (m, Moment::M2, Moment::M4),
            (staggered_m, Moment::StaggeredM2, Moment::StaggeredM4),
        ] {
            sums.add(column(second), values.iter().map(|x| x * x));
            sums.add(column(fourth), values.iter().map(|x| square(x * x)));
        }
        sums.add(column(Moment::SublatticeM2), sublattice_m2());
        let fourth = pairs().map(|(a, b)| 0.5 * (square(a * a) + square(b * b)));
        sums.add(column(Moment::SublatticeM4), fourth);
        sums.add(column(Moment::Bond), bonds.iter().copied());
        if self.run.kernel == Kernel::Graph {
            sums.add(1 + MEAN_M, m.iter().copied());
            sums.add(1 + BOND_SQUARED, bonds.iter().map(|bond| bond * bond));
            sums.add(1 + SUBLATTICE_M2_SQUARED, sublattice_m2().map(square));
        }
    }
}
