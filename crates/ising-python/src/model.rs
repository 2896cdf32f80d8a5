//! The keywords that say what is simulated, and from which start.

use ising_sampling::{
    Backend, Dynamics, EdgeList, Ensemble, GraphModel, Layout, Matrix, Parameters, Result, Start,
};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::keywords::{Keywords, Value};
use crate::messages::{check_memory, exception};

/// About how much memory an edge takes until its graph is built.
const BYTES_PER_EDGE: u64 = 160;

/// The labels of a graph's sites, in their order; `None` for a lattice.
pub type Labels = Option<Vec<String>>;

/// A graph as `_graphs.Edges` gives it.
pub struct Edges {
    labels: Vec<String>,
    /// For each edge, the places of its ends among the labels, and its weight.
    rows: Vec<f64>,
}

impl Edges {
    pub fn read(value: &Value) -> PyResult<Self> {
        let (name, object) = (value.name, value.object.get_item(1)?);
        let (_, rows) = Value { name, object }.array()?;
        let labels = value.object.get_item(0)?.extract()?;
        Ok(Self { labels, rows })
    }

    pub fn list(&self) -> Result<EdgeList> {
        let (rows, _) = self.rows.as_chunks();
        check_memory(rows.len() as u64 * BYTES_PER_EDGE)?;
        let mut list = EdgeList::default();
        self.labels.iter().for_each(|label| list.add_site(label));
        for &[from, to, weight] in rows {
            let [from, to] = [from, to].map(|end| &self.labels[end as usize]);
            list.push(from, to, Some(weight));
        }
        Ok(list)
    }
}

/// A model that is read but not yet built, since a large graph is built without the GIL.
pub struct ModelRequest {
    dynamics: Dynamics,
    parameters: Parameters,
    layout: Layout,
    edges: Option<Edges>,
}

impl ModelRequest {
    pub fn read(keywords: &Keywords) -> PyResult<Self> {
        let mut layout = Layout::default();
        layout.size = keywords.get("size", Value::count)?;
        layout.shape = keywords.get("shape", |value| value.list(Value::count))?;
        layout.mask = keywords.get("mask", Value::matrix)?;
        layout.lattice = keywords.get("lattice", Value::named)?;
        layout.edges = keywords.get("edges", Value::named)?;
        layout.directed = keywords.flag("directed")?;
        let parameters = Parameters::new(
            keywords.require("j", Value::number)?,
            keywords.require("k", Value::number)?,
            keywords.get("field", Value::number)?.unwrap_or_default(),
        );
        Ok(Self {
            dynamics: keywords.require("dynamics", Value::named)?,
            parameters: parameters.map_err(exception)?,
            layout,
            edges: keywords.get("graph", Edges::read)?,
        })
    }

    pub fn build(mut self) -> Result<(GraphModel, Labels)> {
        self.layout.graph = self.edges.as_ref().map(Edges::list).transpose()?;
        let (graph, directed) = (self.layout.build()?, self.layout.directed);
        let network = self.layout.graph.map(|list| list.network(directed));
        let labels = network.transpose()?.map(|network| network.labels);
        let (j, k, field) = self.parameters.into();
        Ok((GraphModel::new(self.dynamics, graph, j, k, field)?, labels))
    }
}

/// An ensemble that is read but not yet built.
pub struct EnsembleRequest {
    model: ModelRequest,
    named_start: Option<Start>,
    /// The start, if it is an array.
    pub spins: Option<Matrix>,
    replicas: Option<usize>,
    seed: Option<u64>,
    backend: Option<Backend>,
}

impl EnsembleRequest {
    pub fn read(keywords: &Keywords) -> PyResult<Self> {
        let (mut named_start, mut spins) = (None, None);
        keywords.get("start", |value| {
            if value.object.is_instance_of::<PyString>() {
                named_start = Some(Start::named(&value.text()?).map_err(exception)?);
            } else {
                spins = Some(value.matrix()?);
            }
            Ok(())
        })?;
        Ok(Self {
            model: ModelRequest::read(keywords)?,
            named_start,
            spins,
            replicas: keywords.get("replicas", Value::count)?,
            seed: keywords.get("seed", Value::count)?,
            backend: keywords.get("backend", Value::named)?,
        })
    }

    pub fn build(self) -> Result<(Ensemble, Labels)> {
        let (model, labels) = self.model.build()?;
        let mut ensemble = Ensemble::new(model);
        ensemble.start = match self.spins {
            Some(spins) => Start::Spins(spins.spins(&ensemble.model.graph)?.into()),
            None => self.named_start.unwrap_or(ensemble.start),
        };
        ensemble.replicas = self.replicas.unwrap_or(ensemble.replicas);
        ensemble.seed = self.seed.unwrap_or(ensemble.seed);
        ensemble.backend = self.backend.unwrap_or(ensemble.backend);
        Ok((ensemble, labels))
    }
}
