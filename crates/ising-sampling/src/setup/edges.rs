//! From edges between labels to a graph on numbered sites.

use std::collections::HashMap;

use ising_core::{Edge, EdgeFault, Graph};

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
    /// Each label's place in the order of first appearance.
    sites: HashMap<String, usize>,
    edges: Vec<Edge>,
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
        let (from, to) = (self.site(from), self.site(to));
        self.edges
            .push(Edge::weighted(from, to, weight.unwrap_or(1.0)));
    }

    /// Adds a site, if no edge has named it yet. One that no edge ever names is a free spin.
    pub fn add_site(&mut self, label: &str) {
        self.site(label);
    }

    /// Two labels that differ only in case or in a final full stop, and so may be meant as one.
    pub fn look_alikes(&self) -> Option<[&str; 2]> {
        let words = self
            .sites
            .keys()
            .filter(|label| label.parse::<f64>().is_err());
        let mut folded = Vec::from_iter(
            words.map(|label| (label.trim_end_matches('.').to_lowercase(), label.as_str())),
        );
        folded.sort_unstable();
        let pair = folded.windows(2).find(|pair| pair[0].0 == pair[1].0)?;
        Some([pair[0].1, pair[1].1])
    }

    /// Numbers the sites and checks the edges.
    ///
    /// # Errors
    /// If there is no site, or at the first self-loop, repeated edge or weight that is not finite.
    pub fn network(&self, directed: bool) -> Result<Network, Invalid> {
        let mut labels = vec![String::new(); self.sites.len()];
        for (label, &site) in &self.sites {
            labels[site].clone_from(label);
        }
        let mut edges = self.edges.clone();
        let numbers: Option<Vec<i128>> = labels.iter().map(|label| whole_number(label)).collect();
        if let Some(numbers) = numbers {
            let mut sorted = numbers.clone();
            sorted.sort_unstable();
            sorted.dedup();
            let rank = |site: usize| sorted.partition_point(|&number| number < numbers[site]);
            for edge in &mut edges {
                (edge.from, edge.to) = (rank(edge.from), rank(edge.to));
            }
            labels = sorted.iter().map(i128::to_string).collect();
        }
        match Graph::from_edges(labels.len(), edges.clone(), directed) {
            Ok(graph) => Ok(Network { graph, labels }),
            Err(ising_core::Error::Edge { index, fault }) => {
                let Edge { from, to, .. } = edges[index];
                let mut cause = format!("the edge {:?} {:?} {fault}", labels[from], labels[to]);
                if let EdgeFault::Repeated { first } = fault {
                    cause += &format!("; the earlier one is at {}", self.origin.place(first));
                    if edges[first].from != from {
                        cause += ", and a list that gives each direction must be read as directed";
                    }
                }
                Err(self.origin.fault_at("graph", index, cause))
            }
            Err(other) => Err(self.origin.fault("graph", other)),
        }
    }

    fn site(&mut self, label: &str) -> usize {
        let next = self.sites.len();
        match self.sites.get(label) {
            Some(&site) => site,
            None => *self.sites.entry(label.to_owned()).or_insert(next),
        }
    }
}

/// The whole number that a label spells, such as `7`, `07`, or NumPy's `7.000e+00`.
fn whole_number(label: &str) -> Option<i128> {
    const EXACT: f64 = (1u64 << 53) as f64;
    label.parse().ok().or_else(|| {
        let number: f64 = label.parse().ok()?;
        (number.fract() == 0.0 && number.abs() < EXACT).then_some(number as i128)
    })
}
