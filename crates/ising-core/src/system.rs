//! All that defines what is simulated: a model on a graph, whose sites may differ.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{filled, reserved};
use crate::{Boundary, Couplings, Dynamics, Error, Geometry, Graph, GraphModel, Lattice};
use crate::{Model, Parameters};

/// A [`GraphModel`] in which each site may have a K and a field of its own. A [`Model`] and a
/// [`GraphModel`] convert into it.
///
/// ```
/// use ising_core::{Boundary, Dynamics, Graph, GraphModel, Lattice, System};
///
/// let chain = Graph::lattice(Lattice::Chain, 3, Boundary::Open)?;
/// let model = GraphModel::new(Dynamics::Parallel, chain, 0.3, 0.5, 0.0)?;
/// let system = System::new(model, None, Some(&[0.25, 0.0, -0.25]))?;
/// assert_eq!(system.parameters_at(2).field(), -0.25);
/// assert!(!system.is_symmetric());
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredSystem", into = "StoredSystem")]
pub struct System {
    pub(crate) model: GraphModel,
    /// `None` if all are 0. Otherwise the graph lists its neighbours, even if it is a lattice.
    offsets: Option<Arc<Offsets>>,
}

/// What is added to K and to the field at each site.
#[derive(Debug)]
struct Offsets {
    /// The distinct pairs.
    kinds: Vec<[f64; 2]>,
    /// Each site's place among them.
    kind_of: Vec<u32>,
    /// The least and the most that is added to K, and to the field.
    ranges: [[f64; 2]; 2],
    digest: [u8; 32],
}

#[derive(Serialize, Deserialize)]
struct StoredSystem {
    model: GraphModel,
    site_k: Option<Vec<f64>>,
    site_field: Option<Vec<f64>>,
}

impl System {
    /// Adds a number for each site to the model's K, to its field, or to both.
    ///
    /// # Errors
    /// Unless each list has one number for each site, no larger in size than [`Couplings::MAX`].
    pub fn new(
        model: impl Into<GraphModel>,
        site_k: Option<&[f64]>,
        site_field: Option<&[f64]>,
    ) -> Result<Self, Error> {
        let mut model = model.into();
        let lists = [site_k, site_field];
        let sites = model.graph.sites();
        for (values, name) in lists.into_iter().zip(["a site's K", "a site's field"]) {
            let Some(values) = values else { continue };
            if values.len() != sites {
                let given = values.len();
                return Err(Error::SiteValues { sites, given });
            }
            let is_unusable = |value: &&f64| value.is_nan() || value.abs() > Couplings::MAX;
            if let Some(&value) = values.iter().find(is_unusable) {
                return Err(Error::Coupling { name, value });
            }
        }
        if lists.iter().flatten().copied().flatten().all(|&x| x == 0.0) {
            return Ok(model.into());
        }
        let offsets = Some(Arc::new(Offsets::new(lists, sites)?));
        model.graph = model.graph.listed()?;
        Ok(Self { model, offsets })
    }

    /// The dynamics, the graph, and the J, K and field that all sites have in common.
    pub fn model(&self) -> &GraphModel {
        &self.model
    }

    /// The sites and their neighbours.
    pub fn graph(&self) -> &Graph {
        &self.model.graph
    }

    /// The update rule.
    pub fn dynamics(&self) -> Dynamics {
        self.model.dynamics
    }

    /// Whether nothing is added at any site.
    pub fn is_uniform(&self) -> bool {
        self.offsets.is_none()
    }

    /// J, K and the field at one site.
    ///
    /// # Panics
    /// If the sites differ, and there is none of that number.
    #[inline(always)]
    pub fn parameters_at(&self, site: usize) -> Parameters {
        self.parameters_of_kind(self.kind_of(site))
    }

    /// The least and the greatest K of any site.
    pub fn k_range(&self) -> [f64; 2] {
        self.range(0).map(|more| self.model.parameters.k() + more)
    }

    /// The least and the greatest field at any site.
    pub fn field_range(&self) -> [f64; 2] {
        (self.range(1)).map(|more| self.model.parameters.field() + more)
    }

    /// Whether flipping every spin leaves the dynamics as it is: no site is in a field.
    pub fn is_symmetric(&self) -> bool {
        self.field_range() == [0.0; 2]
    }

    /// The same system as a [`Model`], if it is the even torus with one K and no field.
    pub fn torus(&self) -> Option<Model> {
        let Geometry::Lattice {
            lattice: Lattice::Square,
            boundary: Boundary::Periodic,
            mask: None,
            shape,
        } = self.graph().geometry()
        else {
            return None;
        };
        let (j, k, _) = self.model.parameters.into();
        let is_plain = shape[0] == shape[1] && self.is_uniform() && self.is_symmetric();
        is_plain.then(|| Model::new(self.dynamics(), shape[0], j, k).ok())?
    }

    /// The number of distinct pairs of K and field.
    pub(crate) fn kinds(&self) -> usize {
        self.offsets.as_ref().map_or(1, |own| own.kinds.len())
    }

    #[inline(always)]
    pub(crate) fn kind_of(&self, site: usize) -> usize {
        (self.offsets.as_ref()).map_or(0, |own| own.kind_of[site] as usize)
    }

    #[inline(always)]
    pub(crate) fn parameters_of_kind(&self, kind: usize) -> Parameters {
        let common = self.model.parameters;
        (self.offsets.as_ref()).map_or(common, |own| common.plus(own.kinds[kind]))
    }

    /// A hash of what is added at the sites, if anything is.
    pub(crate) fn digest(&self) -> Option<[u8; 32]> {
        self.offsets.as_ref().map(|own| own.digest)
    }

    fn range(&self, which: usize) -> [f64; 2] {
        (self.offsets.as_ref()).map_or([0.0; 2], |own| own.ranges[which])
    }
}

impl Offsets {
    fn new(lists: [Option<&[f64]>; 2], sites: usize) -> Result<Self, Error> {
        let (mut kinds, mut kind_of) = (reserved(sites)?, filled(sites, 0)?);
        let (mut known, mut hasher) = (HashMap::new(), blake3::Hasher::new());
        let mut ranges = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for (site, kind) in kind_of.iter_mut().enumerate() {
            // Adding 0 turns −0 into 0, so that the two are of one kind.
            let pair = lists.map(|values| values.map_or(0.0, |values| values[site] + 0.0));
            hasher.update(pair.map(f64::to_le_bytes).as_flattened());
            for ([least, most], value) in ranges.iter_mut().zip(pair) {
                (*least, *most) = (least.min(value), most.max(value));
            }
            let bits = pair.map(f64::to_bits);
            *kind = known.get(&bits).copied().unwrap_or(kinds.len() as u32);
            if *kind as usize == kinds.len() {
                kinds.push(pair);
                // Only a few kinds are worth finding again, and the map then stays small.
                if known.len() < 256 {
                    known.insert(bits, *kind);
                }
            }
        }
        kinds.shrink_to_fit();
        Ok(Self {
            kinds,
            kind_of,
            ranges,
            digest: hasher.finalize().into(),
        })
    }
}

impl PartialEq for Offsets {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl<M: Into<GraphModel>> From<M> for System {
    fn from(model: M) -> Self {
        let (model, offsets) = (model.into(), None);
        Self { model, offsets }
    }
}

impl TryFrom<StoredSystem> for System {
    type Error = Error;

    fn try_from(stored: StoredSystem) -> Result<Self, Error> {
        let [site_k, site_field] = [&stored.site_k, &stored.site_field].map(Option::as_deref);
        Self::new(stored.model, site_k, site_field)
    }
}

impl From<System> for StoredSystem {
    fn from(system: System) -> Self {
        let [site_k, site_field] = [0, 1].map(|which| {
            let own = system.offsets.as_ref()?;
            let values = own
                .kind_of
                .iter()
                .map(|&kind| own.kinds[kind as usize][which]);
            (system.range(which) != [0.0; 2]).then(|| values.collect())
        });
        Self {
            model: system.model,
            site_k,
            site_field,
        }
    }
}
