//! The model on any graph, in a field.

use serde::{Deserialize, Serialize};

use crate::{Boundary, Couplings, Dynamics, Error, Graph, Lattice, Model};

/// J, K and the field H: all that may change between sweeps.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(f64, f64, f64)", into = "(f64, f64, f64)")]
pub struct Parameters {
    j: f64,
    k: f64,
    field: f64,
}

impl Parameters {
    /// Checks that all three are numbers no larger in size than [`Couplings::MAX`].
    pub fn new(j: f64, k: f64, field: f64) -> Result<Self, Error> {
        let couplings = Couplings::new(j, k)?;
        if field.is_nan() || field.abs() > Couplings::MAX {
            return Err(Error::Coupling {
                name: "the field",
                value: field,
            });
        }
        // Adding 0 turns −0 into 0, so that the two name one point.
        let field = field + 0.0;
        let (j, k) = (couplings.j(), couplings.k());
        Ok(Self { j, k, field })
    }

    /// J.
    pub fn j(self) -> f64 {
        self.j
    }

    /// K.
    pub fn k(self) -> f64 {
        self.k
    }

    /// H.
    pub fn field(self) -> f64 {
        self.field
    }

    /// The same, with more K and more field. Two numbers within the limit cannot overflow.
    #[inline(always)]
    pub(crate) fn plus(self, [k, field]: [f64; 2]) -> Self {
        let (k, field) = (self.k + k, self.field + field);
        Self { k, field, ..self }
    }

    /// The probability that a spin S with neighbour sum h is down after its update.
    pub(crate) fn down_probability(self, h: f64, spin: f64) -> f64 {
        1.0 / (1.0 + libm::exp(2.0 * self.pull(h, spin)))
    }

    /// J·h + K·S + H.
    #[inline(always)]
    pub(crate) fn pull(self, h: f64, spin: f64) -> f64 {
        self.j() * h + self.k() * spin + self.field
    }
}

impl TryFrom<(f64, f64, f64)> for Parameters {
    type Error = Error;

    fn try_from((j, k, field): (f64, f64, f64)) -> Result<Self, Error> {
        Self::new(j, k, field)
    }
}

impl From<Parameters> for (f64, f64, f64) {
    fn from(parameters: Parameters) -> Self {
        (parameters.j(), parameters.k(), parameters.field)
    }
}

/// A kinetic Ising model on a graph. An updated spin S becomes S′ with a probability in proportion
/// to exp[(J·h + K·S + H)·S′], where h = Σ w·S over the sites that act on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GraphModel {
    /// The update rule. A sequential sweep is N updates of uniformly random sites.
    pub dynamics: Dynamics,
    /// The sites and their neighbours.
    pub graph: Graph,
    /// J, K and H.
    pub parameters: Parameters,
}

impl GraphModel {
    /// Validates J, K and H.
    pub fn new(
        dynamics: Dynamics,
        graph: Graph,
        j: f64,
        k: f64,
        field: f64,
    ) -> Result<Self, Error> {
        Ok(Self {
            dynamics,
            graph,
            parameters: Parameters::new(j, k, field)?,
        })
    }
}

impl From<Model> for GraphModel {
    fn from(model: Model) -> Self {
        Self {
            dynamics: model.dynamics,
            graph: Graph::lattice(Lattice::Square, model.size.side(), Boundary::Periodic)
                .expect("the largest torus has fewer sites than the largest graph"),
            parameters: Parameters {
                j: model.couplings.j(),
                k: model.couplings.k(),
                field: 0.0,
            },
        }
    }
}
