//! The result of a run at one point.

use std::fmt::Display;

use ising_core::{Dynamics, GraphModel};
use ising_stats::Estimate;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::graph::{GraphBatch, states};
use crate::batch::Batch;
use crate::error::one_warning;
use crate::observables::State;
use crate::setup::{describe, side_of};
use crate::{Error, Result};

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
    /// Each [`Observable`](crate::Observable) by its name. One that is `None` has a warning, unless
    /// it is a τ that was not asked for, or needs sublattices or edges that the graph lacks.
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
    pub(super) first: Option<First>,
}

/// The batch that holds the first replica.
#[derive(Clone, Debug)]
pub(super) enum First {
    Torus(Batch),
    Graph(GraphBatch),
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
    pub(crate) fn new(
        model: impl Into<GraphModel>,
        sampler: impl Display,
        estimates: Vec<(&'static str, Option<Estimate>)>,
        warnings: Vec<String>,
    ) -> Self {
        let GraphModel {
            dynamics,
            graph,
            parameters,
        } = model.into();
        Self {
            dynamics,
            geometry: describe(&graph),
            size: side_of(&graph),
            sites: graph.sites(),
            j: parameters.j(),
            k: parameters.k(),
            field: parameters.field(),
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
    /// ±1 and row by row, with 0 in the holes of a mask.
    pub fn replay<E: From<Error>>(
        &self,
        mut watch: impl FnMut(Frame) -> Result<(), E>,
    ) -> Result<Vec<i8>, E> {
        let mut sweep = 0;
        let mut show = |stride,
                        State {
                            m,
                            staggered_m,
                            bond,
                        }| {
            sweep += stride;
            watch(Frame {
                sweep,
                m,
                staggered_m,
                bond,
            })
        };
        match &self.first {
            None => Err(Error::bad_input("an exact result has drawn no states").into()),
            Some(First::Torus(batch)) => {
                let chain = batch.replay(|chain| {
                    show(
                        batch.schedule.stride,
                        chain.states(batch.model).map_err(Error::from)?[0],
                    )
                })?;
                Ok(chain.spins())
            }
            Some(First::Graph(batch)) => {
                let stride = batch.schedule.stride;
                let replicas =
                    batch.replay(|replicas| show(stride, states(replicas, f64::NAN)[0].0))?;
                let frame = replicas
                    .spins(0)
                    .and_then(|spins| batch.model.graph.frame(&spins));
                Ok(frame.map_err(Error::from)?)
            }
        }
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
        map.serialize_entry("spin_updates", &self.spin_updates)?;
        map.serialize_entry("warning", &self.warning())?;
        map.end()
    }
}
