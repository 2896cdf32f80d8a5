//! What a user says about the sites and their neighbours, before it is checked.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// A regular arrangement of sites, which are numbered row by row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Lattice {
    /// L×L sites with four neighbours.
    #[default]
    Square,
    /// L×L sites with six: the square lattice, and the diagonal from (y, x) to (y + 1, x + 1).
    Triangular,
    /// L×L cells of two sites with three neighbours, as L rows of 2L. Each row is a chain, and a
    /// site (y, x) with odd x is also joined to (y + 1, x − 1).
    Honeycomb,
    /// L×L×L sites with six neighbours.
    Cubic,
    /// L sites with two neighbours.
    Chain,
}

impl Lattice {
    /// Every lattice.
    pub const ALL: [Self; 5] = [
        Self::Square,
        Self::Triangular,
        Self::Honeycomb,
        Self::Cubic,
        Self::Chain,
    ];

    /// The number of sites along each axis at L = `side`, the slowest axis first.
    pub fn shape(self, side: usize) -> Vec<usize> {
        match self {
            Self::Square | Self::Triangular => vec![side; 2],
            Self::Honeycomb => vec![side, side.saturating_mul(2)],
            Self::Cubic => vec![side; 3],
            Self::Chain => vec![side],
        }
    }

    /// The number of neighbours of a site that is not at an open edge.
    pub fn degree(self) -> usize {
        match self {
            Self::Chain => 2,
            Self::Honeycomb => 3,
            Self::Square => 4,
            Self::Triangular | Self::Cubic => 6,
        }
    }
}

impl fmt::Display for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Square => "square",
            Self::Triangular => "triangular",
            Self::Honeycomb => "honeycomb",
            Self::Cubic => "cubic",
            Self::Chain => "chain",
        })
    }
}

impl FromStr for Lattice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .into_iter()
            .find(|lattice| lattice.to_string() == name)
            .ok_or_else(|| Error::UnknownLattice(name.to_owned()))
    }
}

/// What lies past a lattice's last site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Boundary {
    /// Its first site. Along an axis of two sites that makes a double bond, as on the torus of
    /// L = 2. Along an axis of one it makes none, since no site is its own neighbour.
    #[default]
    Periodic,
    /// Nothing: the missing neighbour adds 0 to h.
    Open,
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Periodic => "periodic",
            Self::Open => "open",
        })
    }
}

impl FromStr for Boundary {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "periodic" => Ok(Self::Periodic),
            "open" => Ok(Self::Open),
            _ => Err(Error::UnknownBoundary(name.to_owned())),
        }
    }
}

/// Two sites that are joined. Unless the graph is directed, each acts on the other.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    /// The site that acts.
    pub from: usize,
    /// The site that is acted on.
    pub to: usize,
    /// The factor of the acting spin in h.
    pub weight: f64,
}

impl Edge {
    /// The largest size of a weight, at which J·h still cannot overflow.
    pub const MAX_WEIGHT: f64 = 1e100;

    /// An edge of weight 1.
    pub fn new(from: usize, to: usize) -> Self {
        Self::weighted(from, to, 1.0)
    }

    /// An edge of any weight.
    pub fn weighted(from: usize, to: usize, weight: f64) -> Self {
        Self { from, to, weight }
    }
}

/// The description of a [`Graph`](crate::Graph), and its serialized form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Geometry {
    /// A box cut from a lattice.
    Lattice {
        /// Which sites are neighbours.
        lattice: Lattice,
        /// The number of sites along each axis, as from [`Lattice::shape`].
        shape: Vec<usize>,
        /// Whether the box wraps around.
        boundary: Boundary,
        /// For each cell of the box, row by row, whether it is a site or a hole.
        mask: Option<Vec<bool>>,
    },
    /// Any graph.
    Edges {
        /// The number of sites. Those that no edge names are free spins.
        sites: usize,
        /// No edge may join a site to itself, or repeat another.
        edges: Vec<Edge>,
        /// Whether an edge acts one way only.
        directed: bool,
    },
}
