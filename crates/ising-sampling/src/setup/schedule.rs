//! J, K and the field as they change in time.

use std::sync::Arc;

use ising_core::Parameters;
use ising_data::{Account, Input};
use serde::{Deserialize, Serialize};

use crate::{Invalid, Origin};

/// One row of a [`Schedule`]. What is `None` is not changed by this row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The number of sweeps that are done when it takes effect: a whole number from 0 up.
    pub sweep: f64,
    /// J.
    pub j: Option<f64>,
    /// K.
    pub k: Option<f64>,
    /// The field H.
    pub field: Option<f64>,
}

/// J, K and the field by sweep. The default changes nothing.
///
/// A value at sweep t drives the sweeps from t on, so the state at t does not feel it yet. Before
/// its first value, a parameter is the model's own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Schedule {
    /// Shared, since every job of a run holds them.
    knots: Arc<Knots>,
    ramp: bool,
}

/// For each of J, K and H, its values and their sweeps, in order.
type Knots = [Vec<(u64, f64)>; 3];

#[derive(Serialize, Deserialize)]
struct Stored {
    knots: Knots,
    ramp: bool,
}

impl Change {
    /// A row from its cells, in which NaN is an empty one.
    pub fn new(sweep: f64, j: f64, k: f64, field: f64) -> Self {
        let [j, k, field] = [j, k, field].map(|value| Some(value).filter(|value| !value.is_nan()));
        Self { sweep, j, k, field }
    }
}

impl Schedule {
    /// The columns of a schedule's table, in the order of one that has no header.
    pub const COLUMNS: [&str; 4] = ising_data::schedule::COLUMNS;

    /// Checks the rows. With `ramp`, each parameter moves in a straight line from one of its values
    /// to the next. Without, it keeps a value until the next.
    ///
    /// # Errors
    /// If no row has a value, or at the first row whose sweep is no whole number above the one
    /// before it, or whose value the model cannot take.
    pub fn new(rows: &[Change], ramp: bool, origin: &Origin) -> Result<Self, Invalid> {
        let checked = Self::checked(rows.iter().copied(), ramp);
        checked.map_err(|(row, cause)| origin.fault("schedule", row, cause))
    }

    /// The same, from a user's table.
    pub fn read(input: &Input, ramp: bool, account: &mut Account) -> Result<Self, Invalid> {
        let change = |[sweep, j, k, field]: [f64; 4]| Change::new(sweep, j, k, field);
        ising_data::schedule::read(input, account, |rows| Self::checked(rows.map(change), ramp))
    }

    fn checked(
        rows: impl Iterator<Item = Change>,
        ramp: bool,
    ) -> Result<Self, (Option<usize>, String)> {
        let (mut knots, mut last) = (Knots::default(), None);
        for (index, Change { sweep, j, k, field }) in rows.enumerate() {
            let fault = |cause: String| (Some(index), cause);
            if !(sweep >= 0.0 && sweep.fract() == 0.0) {
                return Err(fault(format!(
                    "the sweep must be a whole number from 0 up, not {sweep}"
                )));
            }
            if let Some(last) = last.replace(sweep).filter(|&last| last >= sweep) {
                return Err(fault(format!(
                    "sweep {sweep} follows sweep {last}, but the sweeps of a schedule must increase"
                )));
            }
            Parameters::new(j.unwrap_or(0.0), k.unwrap_or(0.0), field.unwrap_or(0.0))
                .map_err(|error| fault(error.to_string()))?;
            for (knots, value) in knots.iter_mut().zip([j, k, field]) {
                knots.extend(value.map(|value| (sweep as u64, value)));
            }
        }
        if knots.iter().all(Vec::is_empty) {
            return Err((None, "no row has a value of j, k or field".to_owned()));
        }
        Ok(Stored { knots, ramp }.into())
    }

    /// The parameters of the sweep that follows `done` sweeps, and for how many sweeps they hold.
    pub(crate) fn at(
        &self,
        done: u64,
        own: Parameters,
    ) -> Result<(Parameters, u64), ising_core::Error> {
        let (mut values, mut lasting) = ([own.j(), own.k(), own.field()], u64::MAX);
        for (value, knots) in values.iter_mut().zip(self.knots.iter()) {
            let (past, future) = knots.split_at(knots.partition_point(|knot| knot.0 <= done));
            *value = past.last().map_or(*value, |knot| knot.1);
            match (past.last(), future.first()) {
                (Some(&(from, first)), Some(&(to, second))) if self.ramp && first != second => {
                    *value += (second - first) * ((done - from) as f64 / (to - from) as f64);
                    lasting = 1;
                }
                (_, Some(&(next, _))) => lasting = lasting.min(next - done),
                (_, None) => {}
            }
        }
        let [j, k, field] = values;
        Ok((Parameters::new(j, k, field)?, lasting))
    }
}

impl From<Stored> for Schedule {
    fn from(Stored { knots, ramp }: Stored) -> Self {
        let knots = Arc::new(knots);
        Self { knots, ramp }
    }
}

impl From<Schedule> for Stored {
    fn from(Schedule { knots, ramp }: Schedule) -> Self {
        let knots = Arc::unwrap_or_clone(knots);
        Self { knots, ramp }
    }
}
