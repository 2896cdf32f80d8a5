//! The stage that gives how far the parallel critical line has fallen from J_c(0).

use ising_core::{Dynamics, ONSAGER_COUPLING};
use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::tables::CriticalPoint;

/// c = a/b, if K couples the spins of two critical Ising layers: a = 1 and b = 2 − 2/8.
pub(super) const ISING_SHIFT_EXPONENT: f64 = 4.0 / 7.0;

/// Gives J_c(0) − J_c at infinite size for each parallel point with K ≠ 0.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LineShifts {
    /// The critical points.
    points: Input<CriticalPoint>,
}

ising_pipeline::row! {
    /// The fall of the parallel critical line at one K, at infinite size.
    pub struct LineShift in "line-shifts" {
        /// The absolute value of the self-interaction K.
        pub k: f64,
        /// J_c(0) − J_c.
        pub shift: f64,
        /// One standard deviation of `shift`.
        pub shift_error: f64,
        /// `shift` over K^(4/7).
        pub reduced: f64,
        /// One standard deviation of `reduced`.
        pub reduced_error: f64,
        /// J_c(0) less the J_c of the largest tori, which is `shift` before the extrapolation.
        pub finite_shift: f64,
        /// One standard deviation of `finite_shift`.
        pub finite_shift_error: f64,
    }
}

impl Stage for LineShifts {
    const KIND: &'static str = "LineShifts";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<LineShift>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut rows = Vec::new();
        for point in cx.rows(&self.points)? {
            if point.dynamics != Dynamics::Parallel || point.k == 0.0 {
                continue;
            }
            let infinite = point.j_c_infinite.zip(point.j_c_infinite_error);
            let finite = point.j_c.zip(point.j_c_error);
            let Some(((j_c, error), (finite_j_c, finite_error))) = infinite.zip(finite) else {
                cx.warn(format!(
                    "K = {}: left out, since it has no J_c at infinite size",
                    point.k
                ));
                continue;
            };
            let (k, shift) = (point.k.abs(), ONSAGER_COUPLING - j_c);
            let power = libm::pow(k, ISING_SHIFT_EXPONENT);
            rows.push(LineShift {
                k,
                shift,
                shift_error: error,
                reduced: shift / power,
                reduced_error: error / power,
                finite_shift: ONSAGER_COUPLING - finite_j_c,
                finite_shift_error: finite_error,
            });
        }
        Ok(Table::from_rows(&rows))
    }
}
