//! From edges between labels to a graph on numbered sites.

use ising_core::Graph;
use ising_data::graph::Edges;
use ising_data::memory::OutOfMemory;
use ising_data::reader::Place;

use super::origin::Origin;
use crate::Invalid;

/// Edges between sites that have labels.
///
/// If every label is a whole number, the sites are in the order of those numbers. Otherwise they
/// are in the order in which they first appear.
///
/// ```
/// let mut list = ising_sampling::EdgeList::default();
/// list.push("10", "9", None);
/// list.push("9", "2", Some(-0.5));
/// assert_eq!(list.network(false)?.labels, ["2", "9", "10"]);
/// # Ok::<(), ising_sampling::Invalid>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct EdgeList {
    /// What messages call the list and its rows.
    pub origin: Origin,
    edges: Edges,
    rows: usize,
    /// Why something could not be added, which `network` reports.
    refusal: Option<OutOfMemory>,
}

/// A graph, and the label of each of its sites.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Network {
    /// The graph.
    pub graph: Graph,
    /// The labels, in the order of the sites.
    pub labels: Vec<String>,
}

impl EdgeList {
    /// Adds an edge, of weight 1 unless another is given. If the graph is directed, `from` acts on `to`.
    pub fn push(&mut self, from: &str, to: &str, weight: Option<f64>) {
        let pushed = (self.edges).push([from, to], weight.unwrap_or(1.0), Place::Index(self.rows));
        (self.rows, self.refusal) = (self.rows + 1, self.refusal.or(pushed.err()));
    }

    /// Adds a site, if no edge has named it yet. One that no edge ever names is a free spin.
    pub fn add_site(&mut self, label: &str) {
        self.refusal = self.refusal.or(self.edges.site(label).err());
    }

    /// Two labels that are written almost alike, and so may be meant as one.
    pub fn look_alikes(&self) -> Option<[&str; 2]> {
        self.edges.look_alikes().ok().flatten()
    }

    /// Numbers the sites and checks the edges.
    ///
    /// # Errors
    /// If there is no site, or at the first self-loop, repeated edge or weight that is not finite.
    pub fn network(&self, directed: bool) -> Result<Network, Invalid> {
        let mut edges = self.edges.clone();
        if let Some(refusal) = self.refusal.or(edges.sort_numbers(true).err()) {
            return Err(self.origin.fault("graph", None, refusal));
        }
        let row = |place| match place {
            Place::Index(row) => row,
            _ => 0,
        };
        let graph = edges.graph(directed, |place| self.origin.place(row(place)));
        Ok(Network {
            graph: graph
                .map_err(|(place, cause)| self.origin.fault("graph", place.map(row), cause))?,
            labels: edges.labels().iter().map(str::to_owned).collect(),
        })
    }
}
