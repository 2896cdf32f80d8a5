//! The master equation over all 2ᴺ states, and the answers that it is itself checked against.

use ising_core::{Dynamics, Edge, Graph, GraphModel};
use serde::Deserialize;

use super::{DYNAMICS, joined, model};

/// m, |m|, m², the bond, and the means of S′·S and S′·h with S and h from the start.
pub(super) type Observables = [f64; 6];

pub(super) fn observe(graph: &Graph, start: &[i8], spins: &[i8]) -> Observables {
    let dot = |weights: &[f64]| {
        let terms = weights.iter().zip(spins).map(|(w, &s)| w * f64::from(s));
        terms.sum::<f64>() / spins.len() as f64
    };
    let m = dot(&vec![1.0; spins.len()]);
    let products = graph
        .edges()
        .map(|e| f64::from(spins[e.from] * spins[e.to]));
    let bond = products.sum::<f64>() / graph.edge_count().max(1) as f64;
    let old: Vec<f64> = start.iter().map(|&spin| spin.into()).collect();
    let fields = neighbour_sums(graph, start);
    [m, m.abs(), m * m, bond, dot(&old), dot(&fields)]
}

fn neighbour_sums(graph: &Graph, spins: &[i8]) -> Vec<f64> {
    let mut sums = vec![0.0; spins.len()];
    for Edge { from, to, weight } in graph.edges() {
        sums[to] += weight * f64::from(spins[from]);
        if !graph.is_directed() {
            sums[from] += weight * f64::from(spins[to]);
        }
    }
    sums
}

/// The probability of each state, in whose number a 1 is a down spin.
pub(super) struct Distribution {
    weights: Vec<f64>,
    observables: Vec<Observables>,
}

fn spins_of(state: usize, sites: usize) -> Vec<i8> {
    (0..sites).map(|i| 1 - 2 * (state >> i & 1) as i8).collect()
}

impl Distribution {
    pub(super) fn new(graph: &Graph, start: &[i8]) -> Self {
        let states = (0..1 << start.len()).map(|state| spins_of(state, start.len()));
        let (weights, observables) = states
            .map(|s| (f64::from(u8::from(s == start)), observe(graph, start, &s)))
            .unzip();
        Self {
            weights,
            observables,
        }
    }

    pub(super) fn sweep(&mut self, model: &GraphModel, sweeps: usize) {
        let (sites, (j, k, field)) = (model.graph.sites(), model.parameters.into());
        let downs = (0..self.weights.len()).map(|state| {
            let spins = spins_of(state, sites);
            let sums = neighbour_sums(&model.graph, &spins).into_iter().zip(spins);
            sums.map(|(h, s)| 1.0 / (1.0 + (2.0 * (j * h + k * f64::from(s) + field)).exp()))
                .collect::<Vec<f64>>()
        });
        let downs: Vec<_> = downs.collect();
        let sequential = model.dynamics == Dynamics::Sequential;
        for _ in 0..sweeps * if sequential { sites } else { 1 } {
            let mut next = vec![0.0; self.weights.len()];
            for (state, (&weight, downs)) in self.weights.iter().zip(&downs).enumerate() {
                if sequential {
                    for (site, down) in downs.iter().enumerate() {
                        next[state | 1 << site] += weight * down / sites as f64;
                        next[state & !(1 << site)] += weight * (1.0 - down) / sites as f64;
                    }
                } else if weight > 0.0 {
                    let mut product = vec![weight];
                    for down in downs {
                        let length = product.len();
                        product.extend_from_within(..);
                        product[..length].iter_mut().for_each(|p| *p *= 1.0 - down);
                        product[length..].iter_mut().for_each(|p| *p *= down);
                    }
                    next.iter_mut().zip(product).for_each(|(sum, p)| *sum += p);
                }
            }
            self.weights = next;
        }
    }

    pub(super) fn means(&self) -> Observables {
        let states = || self.weights.iter().zip(&self.observables);
        std::array::from_fn(|i| states().map(|(weight, values)| weight * values[i]).sum())
    }
}

/// m, |m|, m² and the bond from all up, from an independent solution of the master equation.
#[derive(Deserialize)]
pub(super) struct Reference {
    dynamics: Dynamics,
    j: f64,
    k: f64,
    field: f64,
    directed: bool,
    edges: Vec<(usize, usize, f64)>,
    /// After one sweep, two, and so on.
    pub(super) sweeps: Vec<[f64; 4]>,
    pub(super) stationary: [f64; 4],
}

impl Reference {
    pub(super) fn all() -> Vec<Self> {
        serde_json::from_str(include_str!("small-graphs.json")).unwrap()
    }

    pub(super) fn model(&self) -> GraphModel {
        let sites = self.edges.iter().map(|e| e.0.max(e.1) + 1).max().unwrap();
        let edges = self.edges.iter().map(|&(a, b, w)| Edge::weighted(a, b, w));
        let graph = Graph::from_edges(sites, edges.collect(), self.directed).unwrap();
        model(self.dynamics, &graph, (self.j, self.k, self.field))
    }
}

#[test]
fn the_master_equation_gives_the_reference_values() {
    let references = Reference::all();
    assert_eq!(references.len(), 6);
    for reference in references {
        let model = reference.model();
        let mut exact = Distribution::new(&model.graph, &vec![1; model.graph.sites()]);
        for expected in reference.sweeps {
            exact.sweep(&model, 1);
            for (found, expected) in exact.means().into_iter().zip(expected) {
                assert!((found - expected).abs() < 1e-9, "{found} for {expected}");
            }
        }
    }
}

/// Sequential dynamics at K = 0 has the Gibbs weights, and parallel dynamics those of Peretto.
#[test]
fn the_master_equation_has_the_known_stationary_states() {
    let graph = joined(5, false, |a, b| Some(((a + 7 * b) as f64).sin()));
    for (dynamics, k) in DYNAMICS.into_iter().zip([0.0, 0.3]) {
        let (j, field) = (0.4, -0.15);
        let mut exact = Distribution::new(&graph, &[1; 5]);
        exact.sweep(&model(dynamics, &graph, (j, k, field)), 400);
        let weight = |state| {
            let spins = spins_of(state, 5);
            let sites = neighbour_sums(&graph, &spins).into_iter().zip(spins);
            let factors = sites.map(|(h, s)| (h, f64::from(s))).map(|(h, s)| {
                (field * s).exp()
                    * match dynamics {
                        Dynamics::Sequential => (0.5 * j * h * s).exp(),
                        Dynamics::Parallel => (j * h + k * s + field).cosh(),
                    }
            });
            factors.product::<f64>()
        };
        let total: f64 = (0..32).map(weight).sum();
        for (state, found) in exact.weights.iter().enumerate() {
            assert!((found - weight(state) / total).abs() < 1e-12);
        }
    }
}
