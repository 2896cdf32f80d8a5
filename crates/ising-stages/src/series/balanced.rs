//! The stage that predicts the first-order shift of the sequential line with no expansion in J.

use ising_core::Dynamics;
use ising_hamiltonian::{FirstOrder, LinearBalance, Summary};
use ising_pipeline::{
    Checkpoint, Context, Gives, Input, Invalid, Result, Source, Stage, Table, Unit,
};
use serde::{Deserialize, Serialize};

use super::summary;
use crate::tables::{CriticalPoint, FirstOrderShift};

/// `FirstOrderShifts` for the sequential line, with the couplings of the series' shapes taken from
/// global balance at J_c and not from their powers of J. This converges as the order grows.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BalancedShifts {
    /// The measured points. Parallel ones are left out.
    points: Input<CriticalPoint>,
    /// The shapes are those of the series up to this power of J, from 3 to 7.
    order: usize,
}

impl BalancedShifts {
    fn unit(&self, ks: Vec<f64>) -> ThermalExcess {
        let order = self.order;
        ThermalExcess { order, ks }
    }
}

impl Stage for BalancedShifts {
    const KIND: &'static str = "BalancedShifts";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<FirstOrderShift>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        let (least, most) = (FirstOrder::LEAST_ORDER, LinearBalance::MAX_ORDER);
        Invalid::unless(
            (least..=most).contains(&self.order),
            "order",
            format!("must be from {least} to {most}"),
        )
    }

    fn seconds(&self) -> f64 {
        self.unit(Vec::new()).seconds()
    }

    fn memory(&self) -> u64 {
        self.unit(Vec::new()).memory()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut points = Vec::new();
        for point in cx.rows(&self.points)? {
            match FirstOrder::sequential(point.k) {
                Some(root) if point.dynamics == Dynamics::Sequential => points.push((point, root)),
                _ => cx.warn(format!(
                    "{} K = {} is left out: it is not on the sequential approximation's line",
                    point.dynamics, point.k
                )),
            }
        }
        let ks = points.iter().map(|(point, ..)| point.k).collect();
        let excesses = cx.work().run_unit(&self.unit(ks))?;
        let mut rows = Vec::new();
        for ((point, root), excess) in points.iter().zip(excesses.chunks(self.order + 1)) {
            rows.extend(FirstOrderShift::by_order(
                point,
                root.j(),
                &root.balanced(excess),
            ));
        }
        Ok(Table::from_rows(&rows))
    }
}

/// [`LinearBalance::thermal_excess`] at each K in turn.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ThermalExcess {
    order: usize,
    ks: Vec<f64>,
}

impl ThermalExcess {
    fn summary(&self) -> Summary<'_> {
        let (order, ks) = (self.order, &self.ks);
        Summary::ThermalExcess { order, ks }
    }
}

impl Unit for ThermalExcess {
    const KIND: &'static str = "balance-thermal-excess";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let (order, ks) = (FirstOrder::LEAST_ORDER + 1, &[0.5]);
        summary::behaviour(Summary::ThermalExcess { order, ks })
    }

    fn seconds(&self) -> f64 {
        self.summary().seconds()
    }

    fn memory(&self) -> u64 {
        self.summary().memory()
    }

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
        summary::run(self.summary(), checkpoint)
    }
}
