//! The states that a run's replicas start from.
//!
//! A stationary run starts at home: as near to the stationary state as the couplings tell. Pilot
//! runs also start from rival states. If those do not reach the same averages, phases outlive the run.

use ising_core::{Dynamics, Geometry, Graph, GraphSampler, System};
use serde::{Deserialize, Serialize};

use crate::{Result, Start};

/// Where a run begins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Beginning {
    Home,
    Rivals,
    /// In a user's start. Ensembles of different `branch` are independent.
    Given {
        start: Start,
        branch: u64,
    },
}

impl Beginning {
    pub(super) fn apply(&self, sampler: &mut GraphSampler) -> Result<()> {
        let system = sampler.system().clone();
        match self {
            Self::Home => Landscape::of(&system).start_at_home(sampler),
            Self::Rivals => Landscape::of(&system).start_as_rivals(sampler),
            Self::Given { start, .. } => start.apply(sampler),
        }
    }

    /// One state, or the ground state with its connected parts and the states made from it.
    pub(super) fn bytes_per_site(&self) -> u64 {
        match self {
            Self::Given { .. } => 1,
            _ => 11,
        }
    }
}

/// The kinds of rival start. Replica r has kind r % `RIVALS`, and so has all of its group.
pub(super) const RIVALS: usize = 4;

/// What the signs of the couplings say of the ordered states.
pub(crate) struct Landscape<'a> {
    system: &'a System,
    /// A state that satisfies every edge, if one does.
    ground: Option<Ground>,
    /// Whether it satisfies K too, which under parallel dynamics joins two successive states.
    is_unfrustrated: bool,
}

struct Ground {
    spins: Vec<i8>,
    /// For each site, the first site of its connected part.
    roots: Vec<u32>,
}

impl<'a> Landscape<'a> {
    pub fn of(system: &'a System) -> Self {
        let (j, [least, most]) = (system.model().parameters.j(), system.k_range());
        let ground = |j| Ground::of(system.graph(), j);
        // At K < 0 parallel spins alternate, so that an edge wants the opposite of what J says.
        let best = match system.dynamics() {
            Dynamics::Parallel if least < 0.0 && most > 0.0 => None,
            Dynamics::Parallel if least < 0.0 => ground(-j),
            Dynamics::Parallel if most == 0.0 => ground(j).or_else(|| ground(-j)),
            _ => ground(j),
        };
        Self {
            system,
            is_unfrustrated: best.is_some(),
            ground: best.or_else(|| ground(j)),
        }
    }

    /// Whether there is a field of one sign, and all couplings agree with the state along it.
    fn is_aligned(&self) -> bool {
        let (system, [least, most]) = (self.system, self.system.field_range());
        let alternates = system.dynamics() == Dynamics::Parallel && system.k_range()[0] < 0.0;
        let has_one_sign = (least < 0.0) != (most > 0.0);
        let is_uniform = |ground: &Ground| ground.spins.iter().all(|&spin| spin == 1);
        has_one_sign && !alternates && self.ground.as_ref().is_some_and(is_uniform)
    }

    /// Whether the ordered phases are known to be the ground states and no others. A mask or an
    /// edge list may have parts that hardly feel each other, and sites that differ can pin domains.
    fn is_simple(&self) -> bool {
        let geometry = self.system.graph().geometry();
        let is_whole = matches!(geometry, Geometry::Lattice { mask: None, .. });
        self.is_unfrustrated && is_whole && self.system.is_uniform()
    }

    /// Whether a phase other than home's may count, given a magnetization `m` at home.
    pub fn has_rivals(&self, m: f64) -> bool {
        /// The opposite phase is ignored if it is rarer than e to the minus this.
        const NEGLIGIBLE: f64 = 30.0;
        let (_, k, field) = self.system.model().parameters.into();
        // A negative K weakens the field's pull by about this factor.
        let weakening = 1.0 + libm::tanh(k.min(0.0));
        let advantage = 2.0 * field * m * self.system.graph().sites() as f64 * weakening;
        !self.is_simple() || (field != 0.0 && !(self.is_aligned() && advantage > NEGLIGIBLE))
    }

    /// Home, in words that follow "the start".
    pub fn home_in_words(&self) -> &'static str {
        match self.ground {
            _ if self.is_aligned() => "with all spins along the field",
            Some(_) => "in ground states of random sign",
            None => "with random spins",
        }
    }

    fn start_at_home(&self, replicas: &mut GraphSampler) -> Result<()> {
        match &self.ground {
            _ if self.is_aligned() => replicas.fill(&self.along_the_field())?,
            // Without a field, nothing that is measured depends on the overall sign.
            Some(ground)
                if self.system.is_symmetric() && ground.roots.iter().all(|&root| root == 0) =>
            {
                replicas.fill(&ground.spins)?;
            }
            Some(ground) => {
                replicas.randomize();
                for replica in 0..replicas.count() {
                    let coins = replicas.spins(replica)?;
                    let parts = ground.spins.iter().zip(&ground.roots);
                    let spins = parts.map(|(spin, &root)| spin * coins[root as usize]);
                    replicas.set_spins(replica, &Vec::from_iter(spins))?;
                }
            }
            None => replicas.randomize(),
        }
        Ok(())
    }

    fn start_as_rivals(&self, replicas: &mut GraphSampler) -> Result<()> {
        let opposite = |spins: &[i8]| Vec::from_iter(spins.iter().map(|spin| -spin));
        let ordered = match &self.ground {
            Some(ground) => ground.spins.clone(),
            None => self.along_the_field(),
        };
        // `None` is a random state. A simple lattice gets none, since it would only form stripes.
        let others = match self.system.graph().checkerboard() {
            _ if !self.is_simple() => [
                None,
                (!self.system.is_symmetric()).then(|| self.along_the_field()),
            ],
            Some(mut spins) if self.system.dynamics() == Dynamics::Parallel => {
                spins
                    .iter_mut()
                    .zip(&ordered)
                    .for_each(|(spin, sign)| *spin *= sign);
                [opposite(&spins), spins].map(Some)
            }
            _ => [opposite(&ordered), ordered.clone()].map(Some),
        };
        let [third, fourth] = others;
        let kinds: [_; RIVALS] = [Some(opposite(&ordered)), Some(ordered), third, fourth];
        replicas.randomize();
        for replica in 0..replicas.count() {
            if let Some(spins) = &kinds[replica % RIVALS] {
                replicas.set_spins(replica, spins)?;
            }
        }
        Ok(())
    }

    /// A site without a field is down if no site's field is positive.
    fn along_the_field(&self) -> Vec<i8> {
        let [least, most] = self.system.field_range();
        let is_down = |site| self.system.parameters_at(site).field() < 0.0;
        let spin = |site| 1 - 2 * i8::from(is_down(site) || least < 0.0 && most <= 0.0);
        (0..self.system.graph().sites()).map(spin).collect()
    }
}

impl Ground {
    /// Joins the sites edge by edge, with each spin kept relative to its parent's.
    fn of(graph: &Graph, j: f64) -> Option<Self> {
        let sites = graph.sites();
        let mut ground = Self {
            spins: vec![1; sites],
            roots: (0..sites as u32).collect(),
        };
        for edge in graph.edges().filter(|edge| j != 0.0 && edge.weight != 0.0) {
            let wanted = if (j > 0.0) == (edge.weight > 0.0) {
                1
            } else {
                -1
            };
            let [(a, first), (b, second)] = [edge.from, edge.to].map(|site| ground.find(site));
            if a != b {
                ground.roots[a.max(b)] = a.min(b) as u32;
                ground.spins[a.max(b)] = wanted * first * second;
            } else if first * second != wanted {
                return None;
            }
        }
        // A parent comes before its children, so one pass makes every root a parent.
        for site in 0..sites {
            ground.skip_parent(site);
        }
        Some(ground)
    }

    /// The root of `site`, and its spin relative to the root's.
    fn find(&mut self, mut site: usize) -> (usize, i8) {
        let mut sign = 1;
        while self.roots[site] as usize != site {
            self.skip_parent(site);
            sign *= self.spins[site];
            site = self.roots[site] as usize;
        }
        (site, sign)
    }

    fn skip_parent(&mut self, site: usize) {
        let parent = self.roots[site] as usize;
        self.spins[site] *= self.spins[parent];
        self.roots[site] = self.roots[parent];
    }
}

#[cfg(test)]
mod tests {
    use ising_core::{Boundary, Edge, Lattice};

    use super::*;

    #[test]
    fn the_ground_state_satisfies_every_edge_if_any_state_does() {
        let edges = [
            (4, 3, -1.0),
            (3, 2, 2.0),
            (0, 5, -1.0),
            (1, 2, -0.5),
            (1, 4, 1.0),
            (0, 1, 0.0),
        ];
        let edges = edges.map(|(from, to, weight)| Edge::weighted(from, to, weight));
        let graph = Graph::from_edges(6, edges.into(), false).unwrap();
        let ground = Ground::of(&graph, 1.0).unwrap();
        assert_eq!(ground.spins, [1, 1, -1, -1, 1, -1]);
        assert_eq!(ground.roots, [0, 1, 1, 1, 1, 0]);
        let triangles = Graph::lattice(Lattice::Triangular, 4, Boundary::Open).unwrap();
        assert!(Ground::of(&triangles, 1.0).is_some() && Ground::of(&triangles, -1.0).is_none());
    }
}
