//! Every observable of a point: the one place where a new one is added.
//!
//! An entry of [`OBSERVABLES`] reaches the library's results, the command's output and the
//! `Simulate` stage's table. It changes no stored batch. One that follows from the moments is
//! worked out from the sums that every batch holds. One that needs sums of its own is measured
//! only on request, and only the batches of such a request differ. One that uses the
//! sublattices or the bond is left undefined on a graph that has none.

use ising_core::Graph;
use ising_core::Moment::{
    self, AbsM, Bond, M2, M4, StaggeredM2, StaggeredM4, SublatticeM2, SublatticeM4,
};
use ising_stats::binder_cumulant;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Invalid, Signal};

/// The number of [`Moment`]s.
pub(crate) const MOMENTS: usize = Bond as usize + 1;

#[rustfmt::skip]
const OBSERVABLES: &[Observable] = &[
    Observable { name: "m", meaning: "The mean magnetization per site, which is exactly 0 without a field.", recipe: Recipe::Signed },
    derived("abs_m", "The mean absolute magnetization per site.", |mean| mean.of(AbsM)),
    derived("m2", "⟨m²⟩.", |mean| mean.of(M2)),
    derived("m4", "⟨m⁴⟩.", |mean| mean.of(M4)),
    derived("binder", "The Binder cumulant U = 1 − ⟨m⁴⟩/3⟨m²⟩².", |mean| binder_cumulant(mean.of(M2), mean.of(M4))),
    derived("sublattice_binder", "The Binder cumulant of one sublattice.", |mean| binder_cumulant(mean.of(SublatticeM2), mean.of(SublatticeM4))),
    derived("staggered_m2", "The mean square of the staggered magnetization.", |mean| mean.of(StaggeredM2)),
    derived("bond", "The correlation of nearest neighbours.", |mean| mean.of(Bond)),
    time("tau_m", "The autocorrelation time of m, in sweeps.", Signal::M),
    time("tau_abs_m", "The autocorrelation time of the absolute value of m, in sweeps.", Signal::AbsM),
    on_request("bond_variance", "The variance of a state's mean bond.", |state| state.bond * state.bond, |mean| mean.own - mean.of(Bond) * mean.of(Bond)),
    on_request("abs_staggered_m", "The mean absolute staggered magnetization.", |state| state.staggered_m.abs(), |mean| mean.own),
];

/// A quantity that a [`Point`](crate::Point) can estimate.
#[derive(Clone, Copy, Debug)]
pub struct Observable {
    name: &'static str,
    meaning: &'static str,
    pub(crate) recipe: Recipe,
}

/// How an observable is estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    /// As the mean of m, which only a field moves from 0.
    Signed,
    /// As a function of means, with a jackknife error.
    Means {
        /// What it needs summed besides the moments.
        own: Option<fn(State) -> f64>,
        formula: fn(Means) -> f64,
    },
    /// As an autocorrelation time.
    Time(Signal),
}

/// One replica at one measurement.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub m: f64,
    pub staggered_m: f64,
    pub bond: f64,
}

/// The means over a run, or over a jackknife sample of it.
#[derive(Clone, Copy)]
pub(crate) struct Means<'a> {
    pub moments: &'a [f64],
    /// That of the observable's own sum.
    pub own: f64,
}

impl Means<'_> {
    fn of(self, moment: Moment) -> f64 {
        self.moments[moment as usize]
    }
}

const fn derived(
    name: &'static str,
    meaning: &'static str,
    formula: fn(Means) -> f64,
) -> Observable {
    let recipe = Recipe::Means { own: None, formula };
    Observable {
        name,
        meaning,
        recipe,
    }
}

const fn on_request(
    name: &'static str,
    meaning: &'static str,
    own: fn(State) -> f64,
    formula: fn(Means) -> f64,
) -> Observable {
    let own = Some(own);
    let recipe = Recipe::Means { own, formula };
    Observable {
        name,
        meaning,
        recipe,
    }
}

const fn time(name: &'static str, meaning: &'static str, signal: Signal) -> Observable {
    let recipe = Recipe::Time(signal);
    Observable {
        name,
        meaning,
        recipe,
    }
}

impl Observable {
    /// The observables of a point that asks for those named in `also`, in the order of its results.
    pub fn of_point(also: &[String]) -> Result<Vec<Self>, Invalid> {
        if let Some(unknown) = also.iter().find(|name| Self::named(name).is_none()) {
            let choices = Vec::from_iter(Self::on_request().map(Self::name)).join("`, `");
            let message =
                format!("there is no observable `{unknown}`; the choices are `{choices}`");
            return Err(Invalid::new("also", message));
        }
        let is_wanted = |o: &&Self| o.own().is_none() || also.iter().any(|name| name == o.name);
        Ok(OBSERVABLES.iter().filter(is_wanted).copied().collect())
    }

    /// Those that are measured only if a point's `also` names them.
    pub fn on_request() -> impl Iterator<Item = Self> {
        OBSERVABLES.iter().copied().filter(|o| o.own().is_some())
    }

    /// Its name in results, such as `abs_m`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// A sentence that says what it is.
    pub fn meaning(self) -> &'static str {
        self.meaning
    }

    fn named(name: &str) -> Option<Self> {
        OBSERVABLES.iter().copied().find(|o| o.name == name)
    }

    fn own(self) -> Option<fn(State) -> f64> {
        match self.recipe {
            Recipe::Means { own, .. } => own,
            Recipe::Signed | Recipe::Time(_) => None,
        }
    }

    /// Whether the graph has what it is made from: its formula is tried with NaN for all else.
    pub(crate) fn exists_on(self, graph: &Graph) -> bool {
        let Recipe::Means { own, formula } = self.recipe else {
            return true;
        };
        let [staggered_m, bond] = [graph.sublattice_sizes().is_some(), graph.edge_count() > 0]
            .map(|exists| if exists { 0.5 } else { f64::NAN });
        let mut moments = [0.5; MOMENTS];
        for moment in [SublatticeM2, SublatticeM4, StaggeredM2, StaggeredM4] {
            moments[moment as usize] = staggered_m;
        }
        moments[Bond as usize] = bond;
        let own = own.map_or(0.5, |term| {
            term(State {
                m: 0.5,
                staggered_m,
                bond,
            })
        });
        !formula(Means {
            moments: &moments,
            own,
        })
        .is_nan()
    }

    /// What a batch must sum for it besides the moments.
    pub(crate) fn own_sum(self) -> Option<OwnSum> {
        let (name, term) = (self.name, self.own()?);
        Some(OwnSum { name, term })
    }
}

/// A sum that a batch takes for one observable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OwnSum {
    pub name: &'static str,
    pub term: fn(State) -> f64,
}

/// As its name and its term in two fixed states, so that an edited term is not served old sums.
impl Serialize for OwnSum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let probes = [(0.3, -0.2, 0.7), (-0.6, 0.1, -0.4)];
        let terms = probes.map(|(m, staggered_m, bond)| {
            (self.term)(State {
                m,
                staggered_m,
                bond,
            })
        });
        (self.name, terms).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for OwnSum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, _) = <(String, [f64; 2])>::deserialize(deserializer)?;
        let known = Observable::named(&name).and_then(Observable::own_sum);
        known.ok_or_else(|| D::Error::custom(format!("there is no observable `{name}`")))
    }
}
