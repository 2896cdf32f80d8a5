//! The keywords that say what is simulated, and from which start.

use ising_data::sites::{SiteOptions, SiteSet};
use ising_data::{Account, Input};
use ising_sampling::{Backend, Dynamics, Ensemble, GraphModel, Parameters, Result, Start};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::keywords::{Keywords, Value};
use crate::messages::exception;

/// The labels of a graph's sites, in their order; `None` for a lattice.
pub type Labels = Option<Vec<String>>;

pub fn labels_of(sites: &SiteSet) -> Labels {
    Some(sites.labels.as_ref()?.iter().map(str::to_owned).collect())
}

/// A model that is read but not yet built, since a large graph is built without the GIL.
pub struct ModelRequest {
    dynamics: Dynamics,
    parameters: Parameters,
    sites: SiteOptions,
}

impl ModelRequest {
    pub fn read(keywords: &Keywords) -> PyResult<Self> {
        let mut sites = SiteOptions::default();
        sites.size = keywords.get("size", Value::count)?;
        sites.shape = keywords.get("shape", |value| value.list(Value::count))?;
        sites.mask = keywords.input("mask")?;
        sites.graph = keywords.get("graph", Value::graph)?;
        sites.graph_options = keywords.graph_options()?;
        sites.lattice = keywords.get("lattice", Value::named)?;
        sites.edges = keywords.get("edges", Value::named)?;
        sites.site_k = keywords.input("site_k")?;
        sites.site_field = keywords.input("site_field")?;
        let parameters = Parameters::new(
            keywords.require("j", Value::number)?,
            keywords.require("k", Value::number)?,
            keywords.get("field", Value::number)?.unwrap_or_default(),
        );
        Ok(Self {
            dynamics: keywords.require("dynamics", Value::named)?,
            parameters: parameters.map_err(exception)?,
            sites,
        })
    }

    pub fn build(self, account: &mut Account) -> Result<(GraphModel, SiteSet)> {
        let (sites, (j, k, field)) = (self.sites.read(account)?, self.parameters.into());
        let model = GraphModel::new(self.dynamics, sites.graph.clone(), j, k, field)?;
        Ok((model, sites))
    }
}

/// An ensemble that is read but not yet built.
pub struct EnsembleRequest {
    model: ModelRequest,
    named_start: Option<Start>,
    /// The start, if it is spins.
    pub spins: Option<Input>,
    replicas: Option<usize>,
    seed: Option<u64>,
    backend: Option<Backend>,
}

impl EnsembleRequest {
    pub fn read(keywords: &Keywords) -> PyResult<Self> {
        let is_named = keywords.get("start", |value| {
            Ok(value.object.is_instance_of::<PyString>())
        })?;
        let named = |value: &Value| Start::named(&value.text()?).map_err(exception);
        let (named_start, spins) = match is_named {
            Some(true) => (keywords.get("start", named)?, None),
            _ => (None, keywords.input("start")?),
        };
        Ok(Self {
            model: ModelRequest::read(keywords)?,
            named_start,
            spins,
            replicas: keywords.get("replicas", Value::count)?,
            seed: keywords.get("seed", Value::count)?,
            backend: keywords.get("backend", Value::named)?,
        })
    }

    pub fn build(self, account: &mut Account) -> Result<(Ensemble, SiteSet)> {
        let (model, sites) = self.model.build(account)?;
        let mut ensemble = Ensemble::new(model);
        ensemble.start = match self.spins {
            Some(spins) => Start::Spins(sites.spins("start", &spins, 1, account)?.into()),
            None => self.named_start.unwrap_or(ensemble.start),
        };
        ensemble.labels = sites.label_texts();
        (ensemble.site_k, ensemble.site_field) = (sites.site_k.clone(), sites.site_field.clone());
        ensemble.replicas = self.replicas.unwrap_or(ensemble.replicas);
        ensemble.seed = self.seed.unwrap_or(ensemble.seed);
        ensemble.backend = self.backend.unwrap_or(ensemble.backend);
        Ok((ensemble, sites))
    }
}
