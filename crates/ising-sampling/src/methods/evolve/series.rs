//! The result of a time evolution.

use ising_core::Dynamics;
use ising_diagnostics::{Diagnosed, Diagnostics};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::error::one_warning;
use crate::{Mean, Measurement};

/// The means over replicas as time goes on. It serializes as the JSON of `ising evolve`.
#[derive(Clone, Debug, PartialEq)]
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
    /// For each row, the further observables. The JSON has them in the rows of `series`.
    pub also: Vec<Vec<Measurement>>,
    /// What the result cost.
    pub spin_updates: u64,
    /// The reasons to doubt the errors. The JSON has them as one text, `warning`.
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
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

impl Row {
    /// The names of the [`means`](Self::means).
    pub const NAMES: [&str; 5] = ["m", "abs_m", "m2", "bond", "overlap"];

    /// The means, in the order of their [`NAMES`](Self::NAMES).
    pub fn means(&self) -> [Option<Mean>; 5] {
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

#[derive(Serialize)]
struct WholeRow<'a> {
    #[serde(flatten)]
    row: &'a Row,
    #[serde(flatten, serialize_with = "by_name")]
    also: &'a [Measurement],
}

fn by_name<S: Serializer>(also: &[Measurement], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(also.iter().map(|each| (each.name, each)))
}

impl Serialize for Evolution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let also = |index| self.also.get(index).map_or(&[][..], Vec::as_slice);
        let series = self.series.iter().enumerate();
        let series = Vec::from_iter(series.map(|(index, row)| WholeRow {
            row,
            also: also(index),
        }));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("dynamics", &self.dynamics)?;
        map.serialize_entry("geometry", &self.geometry)?;
        map.serialize_entry("size", &self.size)?;
        map.serialize_entry("sites", &self.sites)?;
        map.serialize_entry("j", &self.j)?;
        map.serialize_entry("k", &self.k)?;
        map.serialize_entry("field", &self.field)?;
        map.serialize_entry("replicas", &self.replicas)?;
        map.serialize_entry("sweeps", &self.sweeps)?;
        map.serialize_entry("series", &series)?;
        map.serialize_entry("spin_updates", &self.spin_updates)?;
        map.serialize_entry("warning", &self.warning())?;
        map.serialize_entry("diagnostics", &self.diagnostics)?;
        map.end()
    }
}

impl Diagnosed for Evolution {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        (self.warnings, self.diagnostics) = (diagnostics.warnings(), diagnostics);
    }
}
