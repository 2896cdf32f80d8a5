//! The result of a run at one point.

use std::fmt::Display;

use ising_core::{Dynamics, GraphModel};
use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_stats::Estimate;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::error::one_warning;
use crate::run::Run;
use crate::setup::{describe, side_of};
use crate::{Error, Measurement, Result};

/// The observables at one point. It serializes as the JSON of `ising simulate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Averages {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The sites in a few words, such as `periodic square 16×16`.
    pub geometry: String,
    /// The side L, if the sites are a whole lattice that has one.
    pub size: Option<usize>,
    /// The number of sites N.
    pub sites: usize,
    /// The neighbour coupling.
    pub j: f64,
    /// The self-interaction.
    pub k: f64,
    /// The field H.
    pub field: f64,
    /// What sampled the model: `dynamics`, `cluster` or `exact`.
    pub sampler: String,
    /// Each [`Observable`](crate::Observable) by its name. One that is `None` has a diagnostic, unless
    /// it is a τ that was not measured, or needs sublattices or edges that the graph lacks.
    pub estimates: Vec<(&'static str, Option<Estimate>)>,
    /// The observables that are lists.
    pub lists: Vec<Measurement>,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
    /// The replicas that were run; `None` for an exact result, as are the next two.
    pub replicas: Option<usize>,
    /// The sweeps of each replica before the first measurement.
    pub burn_in: Option<u64>,
    /// The measured sweeps of each replica.
    pub sweeps: Option<u64>,
    /// What the result cost, with burn-in and pilot runs.
    pub spin_updates: u64,
    /// The run that holds the first replica.
    pub(super) first: Option<Run>,
}

/// The first replica at one measurement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Sweeps since the end of the burn-in.
    pub sweep: u64,
    /// The magnetization per spin.
    pub m: f64,
    /// The staggered magnetization per spin; NaN if there are no two sublattices.
    pub staggered_m: f64,
    /// The mean product of two neighbours; NaN if there is no edge.
    pub bond: f64,
}

impl Averages {
    /// A result with no estimates yet.
    pub(crate) fn new(model: GraphModel, sampler: impl Display) -> Self {
        let GraphModel {
            dynamics,
            graph,
            parameters,
        } = model;
        Self {
            dynamics,
            geometry: describe(&graph),
            size: side_of(&graph),
            sites: graph.sites(),
            j: parameters.j(),
            k: parameters.k(),
            field: parameters.field(),
            sampler: sampler.to_string(),
            estimates: Vec::new(),
            lists: Vec::new(),
            warnings: Vec::new(),
            diagnostics: Diagnostics::new(),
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

    /// The list of this name, such as `"site_m"`, if it was asked for.
    pub fn list(&self, name: &str) -> Option<&Measurement> {
        self.lists.iter().find(|list| list.name == name)
    }

    /// The warnings as one text, as tables and JSON have them.
    pub fn warning(&self) -> Option<String> {
        one_warning(&self.warnings)
    }

    /// Runs the first replica again, shows `watch` each measurement, and gives its last spins,
    /// ±1 and row by row, with 0 in the holes of a mask.
    pub fn replay<E: From<Error>>(
        &self,
        mut watch: impl FnMut(Frame) -> Result<(), E>,
    ) -> Result<Vec<i8>, E> {
        let no_states = || Error::bad_input("an exact result has drawn no states");
        let run = self.first.as_ref().ok_or_else(no_states)?;
        let graph = run.system.graph();
        let or_nan = |exists: bool, values: &[f64]| if exists { values[0] } else { f64::NAN };
        let chain = run.replay(|sweep, view| {
            let staggered_m = or_nan(graph.sublattice_sizes().is_some(), view.staggered_m());
            let (m, bond) = (view.m()[0], or_nan(graph.edge_count() > 0, view.bonds()));
            watch(Frame {
                sweep,
                m,
                staggered_m,
                bond,
            })
        })?;
        Ok(graph.frame(&chain.spins(0)).map_err(Error::from)?)
    }
}

impl Serialize for Averages {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("dynamics", &self.dynamics)?;
        map.serialize_entry("geometry", &self.geometry)?;
        map.serialize_entry("size", &self.size)?;
        map.serialize_entry("sites", &self.sites)?;
        map.serialize_entry("j", &self.j)?;
        map.serialize_entry("k", &self.k)?;
        map.serialize_entry("field", &self.field)?;
        map.serialize_entry("sampler", &self.sampler)?;
        map.serialize_entry("replicas", &self.replicas)?;
        map.serialize_entry("burn_in", &self.burn_in)?;
        map.serialize_entry("sweeps", &self.sweeps)?;
        for (name, estimate) in &self.estimates {
            map.serialize_entry(name, estimate)?;
        }
        for list in &self.lists {
            map.serialize_entry(list.name, list)?;
        }
        map.serialize_entry("spin_updates", &self.spin_updates)?;
        map.serialize_entry("warning", &self.warning())?;
        map.serialize_entry("diagnostics", &self.diagnostics)?;
        map.end()
    }
}

impl Diagnosed for Averages {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        (self.warnings, self.diagnostics) = (diagnostics.warnings(), diagnostics);
    }
}
