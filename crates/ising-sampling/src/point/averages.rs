//! The result of a run at one point.

use std::fmt::Display;

use ising_core::{Dynamics, Model};
use ising_stats::Estimate;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::batch::Batch;
use crate::error::one_warning;
use crate::observables::State;
use crate::{Error, Result};

/// The observables at one point. It serializes as the JSON of `ising simulate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Averages {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The side L of the torus.
    pub size: usize,
    /// The neighbour coupling.
    pub j: f64,
    /// The self-interaction.
    pub k: f64,
    /// What sampled the model: `dynamics`, `cluster` or `exact`.
    pub sampler: String,
    /// Each [`Observable`](crate::Observable) by its name. One that is `None` has a warning, unless
    /// it is a τ that was not asked for.
    pub estimates: Vec<(&'static str, Option<Estimate>)>,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// The replicas that were run; `None` for an exact result, as are the next two.
    pub replicas: Option<usize>,
    /// The sweeps of each replica before the first measurement.
    pub burn_in: Option<u64>,
    /// The measured sweeps of each replica.
    pub sweeps: Option<u64>,
    /// What the result cost, with burn-in and pilot runs.
    pub spin_updates: u64,
    pub(super) first: Option<Batch>,
}

/// The first replica at one measurement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Sweeps since the end of the burn-in.
    pub sweep: u64,
    /// The magnetization per spin.
    pub m: f64,
    /// The staggered magnetization per spin.
    pub staggered_m: f64,
    /// The mean product of two neighbours.
    pub bond: f64,
}

impl Averages {
    pub(crate) fn new(
        model: Model,
        sampler: impl Display,
        estimates: Vec<(&'static str, Option<Estimate>)>,
        warnings: Vec<String>,
    ) -> Self {
        Self {
            dynamics: model.dynamics,
            size: model.size.side(),
            j: model.couplings.j(),
            k: model.couplings.k(),
            sampler: sampler.to_string(),
            estimates,
            warnings,
            replicas: None,
            burn_in: None,
            sweeps: None,
            spin_updates: 0,
            first: None,
        }
    }

    /// The observable of this name, such as `"binder"`, if it was measured and is defined.
    pub fn get(&self, name: &str) -> Option<Estimate> {
        self.estimates.iter().find(|(known, _)| *known == name)?.1
    }

    /// The warnings as one text, as tables and JSON have them.
    pub fn warning(&self) -> Option<String> {
        one_warning(&self.warnings)
    }

    /// Runs the first replica again, shows `watch` each measurement, and gives its last spins,
    /// ±1 and row by row.
    pub fn replay<E: From<Error>>(
        &self,
        mut watch: impl FnMut(Frame) -> Result<(), E>,
    ) -> Result<Vec<i8>, E> {
        let first = self.first.as_ref();
        let first = first.ok_or_else(|| Error::bad_input("an exact result has drawn no states"))?;
        let mut sweep = 0;
        let chain = first.replay(|chain| {
            sweep += first.schedule.stride;
            let State {
                m,
                staggered_m,
                bond,
            } = chain.states(first.model).map_err(Error::from)?[0];
            watch(Frame {
                sweep,
                m,
                staggered_m,
                bond,
            })
        })?;
        Ok(chain.spins())
    }
}

impl Serialize for Averages {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("dynamics", &self.dynamics)?;
        map.serialize_entry("size", &self.size)?;
        map.serialize_entry("j", &self.j)?;
        map.serialize_entry("k", &self.k)?;
        map.serialize_entry("sampler", &self.sampler)?;
        map.serialize_entry("replicas", &self.replicas)?;
        map.serialize_entry("burn_in", &self.burn_in)?;
        map.serialize_entry("sweeps", &self.sweeps)?;
        for (name, estimate) in &self.estimates {
            map.serialize_entry(name, estimate)?;
        }
        map.serialize_entry("spin_updates", &self.spin_updates)?;
        map.serialize_entry("warning", &self.warning())?;
        map.end()
    }
}
