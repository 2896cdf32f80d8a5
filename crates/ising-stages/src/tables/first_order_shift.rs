//! The table `first-order-shifts`.

use ising_core::Dynamics;
use ising_hamiltonian::OrderShift;
use ising_stats::Estimate;

use super::critical_point::CriticalPoint;

ising_pipeline::row! {
    /// How far a critical point lies from its approximation, as measured and as predicted.
    pub struct FirstOrderShift in "first-order-shifts" {
        /// The update rule: `sequential` or `parallel`.
        pub dynamics: Dynamics as Text,
        /// The self-interaction K.
        pub k: f64,
        /// The root of J₁(J, K) = J_c(0).
        pub approximation: f64,
        /// J_c at infinite size, less `approximation`.
        pub measured: Option<f64>,
        /// One standard deviation of `measured`.
        pub measured_error: Option<f64>,
        /// The highest order of the series used. Null for parallel dynamics, whose couplings are exact.
        pub order: Option<i64>,
        /// The first-order shift from the terms, or the shapes, up to `order`.
        pub partial_sum: Option<f64>,
        /// The first-order shift: exact; or the median of Padé approximants, from order 8 on; or for
        /// `BalancedShifts` the limit of a power law in the order, from order 6 on.
        pub predicted: Option<f64>,
        /// Its doubt, which is no standard deviation and leaves out the second order.
        pub predicted_error: Option<f64>,
        /// `measured` less `predicted`.
        pub unexplained: Option<f64>,
        /// Their errors in quadrature.
        pub unexplained_error: Option<f64>,
        /// The measured point's warning.
        pub warning: Option<String>,
    }
}

impl FirstOrderShift {
    /// A row for each order of the sequential series.
    pub(crate) fn by_order(
        point: &CriticalPoint,
        approximation: f64,
        shifts: &[OrderShift],
    ) -> Vec<Self> {
        let row = |shift: &OrderShift| {
            let predicted = shift
                .limit
                .map(|limit| Estimate::new(limit.value, limit.error));
            Self {
                order: Some(shift.order as i64),
                partial_sum: Some(shift.partial_sum),
                ..Self::new(point, approximation, predicted)
            }
        };
        shifts.iter().map(row).collect()
    }

    /// The one row of a shift that needs no series.
    pub(crate) fn exact(point: &CriticalPoint, approximation: f64, shift: f64) -> Self {
        Self::new(point, approximation, Some(Estimate::exact(shift)))
    }

    fn new(point: &CriticalPoint, approximation: f64, predicted: Option<Estimate>) -> Self {
        let measured = point.j_c_infinite.map(|j_c| j_c - approximation);
        let errors = point.j_c_infinite_error.zip(predicted);
        Self {
            dynamics: point.dynamics,
            k: point.k,
            approximation,
            measured,
            measured_error: point.j_c_infinite_error,
            order: None,
            partial_sum: None,
            predicted: predicted.map(|shift| shift.value),
            predicted_error: predicted.map(|shift| shift.error),
            unexplained: measured.zip(predicted).map(|(all, part)| all - part.value),
            unexplained_error: errors.map(|(error, part)| libm::hypot(error, part.error)),
            warning: point.warning.clone(),
        }
    }
}
