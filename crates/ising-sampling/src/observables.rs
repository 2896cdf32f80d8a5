//! Every observable: the one place where a new one is added.
//!
//! An entry of [`OBSERVABLES`] reaches the results of [`Point`](crate::Point) and
//! [`Evolve`](crate::Evolve), and through them the command, the stages and Python. It changes no
//! stored run. One that follows from the moments is worked out from the sums that every run holds.
//! One with a probe is measured only on request, and only the runs of such a request differ.

use ising_core::Graph;
use ising_core::Moment::{self, AbsM, Bond, M2, M4, StaggeredM2, SublatticeM2, SublatticeM4};
use ising_stats::binder_cumulant;

use self::Needs::{Edges, Sublattices};
use self::Symmetry::{SpinFlip, SublatticeFlip};
use crate::run::{Kernel, MEAN_M, Probe, ProbeSums, Run, View, Width};
use crate::{Invalid, Row, Signal};

#[rustfmt::skip]
const OBSERVABLES: &[Observable] = &[
    derived("m", "The mean magnetization per site, which is exactly 0 without a field.", |mean| mean.moments[MEAN_M]).odd_under(SpinFlip),
    derived("abs_m", "The mean absolute magnetization per site.", |mean| mean.of(AbsM)),
    derived("m2", "⟨m²⟩.", |mean| mean.of(M2)),
    derived("m4", "⟨m⁴⟩.", |mean| mean.of(M4)),
    derived("binder", "The Binder cumulant U = 1 − ⟨m⁴⟩/3⟨m²⟩².", |mean| binder_cumulant(mean.of(M2), mean.of(M4))),
    derived("sublattice_binder", "The Binder cumulant of one sublattice.", |mean| binder_cumulant(mean.of(SublatticeM2), mean.of(SublatticeM4))).needs(Sublattices),
    derived("staggered_m2", "The mean square of the staggered magnetization.", |mean| mean.of(StaggeredM2)).needs(Sublattices),
    derived("bond", "The correlation of nearest neighbours.", |mean| mean.of(Bond)).needs(Edges).odd_under(SublatticeFlip),
    time("tau_m", "The autocorrelation time of m, in sweeps.", Signal::M),
    time("tau_abs_m", "The autocorrelation time of the absolute value of m, in sweeps.", Signal::AbsM),
    probed("bond_variance", "The variance of a state's mean bond.", |view, sums| sums.add(0, view.bonds().iter().map(|bond| bond * bond)))
        .then(|mean| mean.own - mean.of(Bond) * mean.of(Bond)).needs(Edges),
    probed("abs_staggered_m", "The mean absolute staggered magnetization.", |view, sums| sums.add(0, view.staggered_m().iter().map(|m| m.abs())))
        .needs(Sublattices),
    probed("weighted_bond", "The mean over the edges of the weight times the two spins.", |view, sums| sums.add(0, view.weighted_bonds()))
        .needs(Edges).odd_under(SublatticeFlip),
    probed("site_m", "The mean spin of each site, in the sites' order.", |view, sums| view.add_spins(sums))
        .by("site", Graph::sites).odd_under(SpinFlip),
];

/// A quantity that a [`Point`](crate::Point) can estimate.
#[derive(Clone, Copy, Debug)]
pub struct Observable {
    name: &'static str,
    meaning: &'static str,
    probe: Option<Probe>,
    pub(crate) recipe: Recipe,
    needs: Option<Needs>,
    odd_under: Option<Symmetry>,
}

/// How an observable is estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    /// As the mean of its probe, which has a meaning at any one time too.
    Mean,
    /// As a function of means, with a jackknife error.
    Formula(fn(Averaged) -> f64),
    /// As an autocorrelation time.
    Time(Signal),
}

/// What a graph must have, or the observable is left undefined.
#[derive(Clone, Copy, Debug)]
enum Needs {
    Edges,
    Sublattices,
}

/// What changes an observable's sign. Its stationary mean is exactly 0 where that changes nothing else.
#[derive(Clone, Copy, Debug)]
enum Symmetry {
    SpinFlip,
    SublatticeFlip,
}

/// The means over a run, or over a jackknife sample of it.
#[derive(Clone, Copy)]
pub(crate) struct Averaged<'a> {
    pub moments: &'a [f64],
    /// That of the observable's probe: of the entry in question, if it is a list.
    pub own: f64,
}

impl Averaged<'_> {
    fn of(self, moment: Moment) -> f64 {
        self.moments[moment as usize]
    }
}

const fn derived(
    name: &'static str,
    meaning: &'static str,
    formula: fn(Averaged) -> f64,
) -> Observable {
    Observable::new(name, meaning, Recipe::Formula(formula))
}

const fn time(name: &'static str, meaning: &'static str, signal: Signal) -> Observable {
    Observable::new(name, meaning, Recipe::Time(signal))
}

const fn probed(
    name: &'static str,
    meaning: &'static str,
    measure: fn(&View, &mut ProbeSums),
) -> Observable {
    let mut observable = Observable::new(name, meaning, Recipe::Mean);
    let width = Width::Fixed(1);
    observable.probe = Some(Probe {
        name,
        width,
        measure,
    });
    observable
}

/// What an entry may add.
impl Observable {
    const fn new(name: &'static str, meaning: &'static str, recipe: Recipe) -> Self {
        Self {
            name,
            meaning,
            probe: None,
            recipe,
            needs: None,
            odd_under: None,
        }
    }

    /// Makes it a list, whose probe has a column for each value of `key` from 0.
    const fn by(mut self, key: &'static str, length: fn(&Graph) -> usize) -> Self {
        if let Some(probe) = &mut self.probe {
            probe.width = Width::List(key, length);
        }
        self
    }

    const fn then(mut self, formula: fn(Averaged) -> f64) -> Self {
        self.recipe = Recipe::Formula(formula);
        self
    }

    const fn needs(mut self, needs: Needs) -> Self {
        self.needs = Some(needs);
        self
    }

    const fn odd_under(mut self, symmetry: Symmetry) -> Self {
        self.odd_under = Some(symmetry);
        self
    }
}

impl Observable {
    /// The observables of a point that asks for those named in `also`, in the order of its results.
    pub fn of_point(also: &[String]) -> Result<Vec<Self>, Invalid> {
        let is_known = |name: &&String| OBSERVABLES.iter().any(|o| o.name == *name);
        if let Some(unknown) = also.iter().find(|name| !is_known(name)) {
            return Err(refusal(
                &format!("there is no observable `{unknown}`"),
                Self::on_request(),
            ));
        }
        let is_wanted = |o: &&Self| o.probe.is_none() || o.is_among(also);
        Ok(OBSERVABLES.iter().filter(is_wanted).copied().collect())
    }

    /// Those that `also` adds to the rows of an evolution, in the order of its results.
    pub fn of_evolution(also: &[String]) -> Result<Vec<Self>, Invalid> {
        let is_known = |name: &&String| {
            Row::NAMES.contains(&name.as_str()) || Self::at_one_time().any(|o| o.name == *name)
        };
        if let Some(unknown) = also.iter().find(|name| !is_known(name)) {
            let cause = format!("there is no observable `{unknown}` of one time");
            return Err(refusal(&cause, Self::at_one_time()));
        }
        Ok(Self::at_one_time().filter(|o| o.is_among(also)).collect())
    }

    /// Those that are measured only if a point's `also` names them.
    pub fn on_request() -> impl Iterator<Item = Self> {
        OBSERVABLES.iter().copied().filter(|o| o.probe.is_some())
    }

    /// Those of them that an evolution can follow.
    pub fn at_one_time() -> impl Iterator<Item = Self> {
        Self::on_request().filter(|o| matches!(o.recipe, Recipe::Mean))
    }

    /// The autocorrelation times.
    pub fn times() -> impl Iterator<Item = Self> {
        (OBSERVABLES.iter().copied()).filter(|o| matches!(o.recipe, Recipe::Time(_)))
    }

    /// Its name in results, such as `abs_m`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// A sentence that says what it is.
    pub fn meaning(self) -> &'static str {
        self.meaning
    }

    /// What tells its entries apart, such as `site`, if it is a list and not one number.
    pub fn key(self) -> Option<&'static str> {
        self.probe?.key()
    }

    /// How many numbers it has on a graph.
    pub fn entries(self, graph: &Graph) -> usize {
        match self.probe.map(|probe| probe.width) {
            Some(Width::List(_, length)) => length(graph),
            _ => 1,
        }
    }

    pub(crate) fn probe(self) -> Option<Probe> {
        self.probe
    }

    pub(crate) fn is_among(self, names: &[String]) -> bool {
        names.iter().any(|name| name == self.name)
    }

    pub(crate) fn exists_on(self, graph: &Graph) -> bool {
        self.needs.is_none_or(|needs| match needs {
            Edges => graph.edge_count() > 0,
            Sublattices => graph.sublattice_sizes().is_some(),
        })
    }

    /// Whether its stationary mean is 0 by symmetry, so that a run need not measure it.
    pub(crate) fn vanishes_in(self, run: &Run) -> bool {
        self.odd_under.is_some_and(|symmetry| match symmetry {
            SpinFlip => run.system.is_symmetric(),
            // The cluster kernel sums over the relative sign of the sublattices, which is free at K = 0.
            SublatticeFlip => run.kernel == Kernel::Cluster && run.system.k_range() == [0.0; 2],
        })
    }
}

fn refusal(cause: &str, choices: impl Iterator<Item = Observable>) -> Invalid {
    let choices = Vec::from_iter(choices.map(Observable::name)).join("`, `");
    Invalid::new("also", format!("{cause}; the choices are `{choices}`"))
}
