//! The result of a time evolution, and how its rows are made from the batches' sums.

use std::fmt;

use ising_core::{Dynamics, Parameters};
use ising_stats::Estimate;
use serde::{Serialize, Serializer};

use super::ensemble::Ensemble;
use super::scatter::{Groups, QUANTITIES, pool};
use crate::Start;
use crate::error::one_warning;
use crate::resumable::spin_updates;
use crate::setup::{describe, side_of};

/// With fewer replicas than this, an error is itself uncertain by more than a quarter.
const ENOUGH_REPLICAS: usize = 8;

/// About how far one flipped spin moves each quantity, times N.
const ONE_FLIP: [f64; QUANTITIES] = [2.0, 2.0, 4.0, 4.0, 2.0];

/// The means over replicas as time goes on. It serializes as the JSON of `ising evolve`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evolution {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The sites in a few words, such as `periodic square 16×16`.
    pub geometry: String,
    /// The side L, if the sites are a whole lattice that has one.
    pub size: Option<usize>,
    /// The number of sites N.
    pub sites: usize,
    /// The neighbour coupling, before any schedule changes it.
    pub j: f64,
    /// The self-interaction, likewise.
    pub k: f64,
    /// The field, likewise.
    pub field: f64,
    /// The replicas that were run.
    pub replicas: usize,
    /// The sweeps of each.
    pub sweeps: u64,
    /// A row for sweep 0, and one for each measurement.
    pub series: Vec<Row>,
    /// What the result cost.
    pub spin_updates: u64,
    /// The reasons to doubt the errors. The JSON has them as one text, `warning`.
    #[serde(rename = "warning", serialize_with = "as_one_text")]
    pub warnings: Vec<String>,
}

/// The means over replicas at one time. All rows come from the same replicas, so they are correlated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The sweeps since the start.
    pub sweep: u64,
    /// J in the sweep that led to this row; at sweep 0, in the first sweep.
    pub j: f64,
    /// K, likewise.
    pub k: f64,
    /// The field, likewise.
    pub field: f64,
    /// The magnetization per site.
    pub m: Mean,
    /// Its absolute value.
    pub abs_m: Mean,
    /// Its square.
    pub m2: Mean,
    /// The mean product of the two spins of an edge; `None` if there is no edge.
    pub bond: Option<Mean>,
    /// The mean product of a spin and its value at the start.
    pub overlap: Mean,
}

/// A mean over replicas.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Mean {
    /// The mean.
    pub value: f64,
    /// One standard deviation of it: 0 if the start fixes it, and otherwise `None` for one replica.
    pub error: Option<f64>,
}

impl Mean {
    /// The mean with its error, if it has one.
    pub fn estimate(self) -> Option<Estimate> {
        Some(Estimate::new(self.value, self.error?))
    }
}

impl fmt::Display for Mean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.estimate().filter(|estimate| estimate.error > 0.0) {
            Some(estimate) => f.pad(&estimate.to_string()),
            None => f.pad(&((self.value * 1e6).round() / 1e6).to_string()),
        }
    }
}

impl Row {
    /// The names of the [`means`](Self::means).
    pub const NAMES: [&str; QUANTITIES] = ["m", "abs_m", "m2", "bond", "overlap"];

    /// The means, in the order of their [`NAMES`](Self::NAMES).
    pub fn means(&self) -> [Option<Mean>; QUANTITIES] {
        let [m, abs_m, m2, overlap] = [self.m, self.abs_m, self.m2, self.overlap].map(Some);
        [m, abs_m, m2, self.bond, overlap]
    }
}

impl Evolution {
    /// The warnings as one text, as tables and JSON have them.
    pub fn warning(&self) -> Option<String> {
        one_warning(&self.warnings)
    }
}

fn as_one_text<S: Serializer>(warnings: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    one_warning(warnings).serialize(serializer)
}

/// Makes the rows of one run, and remembers what was doubtful about them.
pub(super) struct Pooling {
    ensemble: Ensemble,
    /// Whether the spins at sweep 0 are those of the ensemble's start.
    pub start_is_kept: bool,
    /// How many rows had a quantity on which all groups agreed, and the sweep of the first.
    unanimous: Option<(u64, u64)>,
}

impl Pooling {
    pub fn new(ensemble: Ensemble) -> Self {
        let (start_is_kept, unanimous) = (true, None);
        Self {
            ensemble,
            start_is_kept,
            unanimous,
        }
    }

    pub fn row(&mut self, sweep: u64, parameters: Parameters, batches: &[(Groups, &[f64])]) -> Row {
        let Ensemble {
            model,
            start,
            replicas,
            ..
        } = &self.ensemble;
        let spins = (model.graph.sites() * replicas) as f64;
        let mut is_unanimous = false;
        let [m, abs_m, m2, bond, overlap] = std::array::from_fn(|quantity| {
            let (value, error) = pool(batches, quantity);
            let name = Row::NAMES[quantity];
            let is_fixed = match name {
                "bond" if model.graph.edge_count() == 0 => true,
                "abs_m" | "m2" if model.graph.sites() == 1 => true,
                _ if sweep > 0 || !self.start_is_kept => false,
                _ => *start != Start::Random || name == "overlap",
            };
            let error = match error {
                _ if is_fixed => Some(0.0),
                // No scatter shows only that a flip is rare, so the error is that of one event.
                Some(..1e-15) => {
                    is_unanimous = true;
                    Some(ONE_FLIP[quantity] / spins)
                }
                error => error,
            };
            Mean { value, error }
        });
        if is_unanimous {
            self.unanimous.get_or_insert((0, sweep)).0 += 1;
        }
        Row {
            sweep,
            j: parameters.j(),
            k: parameters.k(),
            field: parameters.field(),
            m,
            abs_m,
            m2,
            bond: (model.graph.edge_count() > 0).then_some(bond),
            overlap,
        }
    }

    pub fn finish(self, sweeps: u64, series: Vec<Row>) -> Evolution {
        let Ensemble {
            model, replicas, ..
        } = self.ensemble;
        let mut warnings = Vec::from_iter(match replicas {
            1 => Some("one replica gives no errors".to_owned()),
            ..ENOUGH_REPLICAS => Some(format!(
                "the errors rest on only {replicas} replicas, and may be far too small; \
                 run {ENOUGH_REPLICAS} or more"
            )),
            _ => None,
        });
        warnings.extend(self.unanimous.map(|(rows, first)| {
            format!(
                "too few events: a mean has no scatter in {rows} of the rows, from sweep {first} \
                 on, so its error there is that of one flipped spin in one replica"
            )
        }));
        Evolution {
            dynamics: model.dynamics,
            geometry: describe(&model.graph),
            size: side_of(&model.graph),
            sites: model.graph.sites(),
            j: model.parameters.j(),
            k: model.parameters.k(),
            field: model.parameters.field(),
            replicas,
            sweeps,
            series,
            spin_updates: spin_updates(&model, replicas, sweeps),
            warnings,
        }
    }
}
