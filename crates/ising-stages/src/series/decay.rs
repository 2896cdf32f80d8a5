//! The stage that measures how the sequential couplings fall off with the size of a cluster.

use std::collections::BTreeMap;

use ising_core::Couplings;
use ising_hamiltonian::{CriticalLine, Series};
use ising_pipeline::{
    BadInput, Checkpoint, Context, Error, Gives, Invalid, Result, Source, Stage, Table, Unit,
};
use serde::{Deserialize, Serialize};

use crate::tables::CouplingSize;
use crate::validation::{check_k, check_list};

/// Gives the leading order and the size of the sequential couplings, by span and by number of
/// spins, on the approximate critical line J₁(J, K) = J_c(0).
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CouplingDecay {
    /// The highest power of J.
    order: usize,
    /// The self-interactions K.
    ks: Vec<f64>,
}

impl Stage for CouplingDecay {
    const KIND: &'static str = "CouplingDecay";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<CouplingSize>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        super::check_order(self.order, 1)?;
        check_list("ks", &self.ks, |field, k| {
            check_k(field, k)?;
            let message = format!("at K = {k} the critical J is out of range");
            Invalid::unless(critical_j(k).is_some(), field, message)
        })
    }

    fn seconds(&self) -> f64 {
        super::seconds(self.order, self.ks.len())
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let points = self.ks.iter().filter_map(|&k| Some([critical_j(k)?, k]));
        let stored = cx.work().run_unit(&Classes {
            order: self.order,
            points: points.collect(),
        })?;
        let (classes, []) = stored.as_chunks() else {
            return Err(Error::failed("a stored class of clusters is cut short"));
        };
        let classes = Vec::from_iter(classes.iter().map(row));
        let mut rows = Vec::new();
        for at_one_k in classes.chunk_by(|a, b| a.k == b.k) {
            rows.extend(merged(at_one_k, "span", |class| (class.span, None)));
            rows.extend(merged(at_one_k, "spins", |class| (None, class.spins)));
            rows.extend_from_slice(at_one_k);
        }
        Ok(Table::from_rows(&rows))
    }
}

fn critical_j(k: f64) -> Option<f64> {
    CriticalLine::SequentialApproximation.j_c(k)
}

fn row(stored: &[f64; 9]) -> CouplingSize {
    let [j, k, spins, span, shapes, order, largest, change, per_spin] = *stored;
    CouplingSize {
        k,
        j,
        by: "both".to_owned(),
        span: Some(span as i64),
        spins: Some(spins as i64),
        shapes: shapes as i64,
        leading_order: order as i64,
        largest,
        largest_error: change,
        log_largest: (largest > 0.0).then(|| libm::log(largest)),
        per_spin,
    }
}

/// One row for all the classes that `key` gives the same span and spins.
fn merged(
    classes: &[CouplingSize],
    by: &str,
    key: fn(&CouplingSize) -> (Option<i64>, Option<i64>),
) -> Vec<CouplingSize> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for class in classes {
        groups.entry(key(class)).or_default().push(class);
    }
    let rows = groups.into_iter().filter_map(|((span, spins), group)| {
        let largest = group
            .iter()
            .max_by(|a, b| a.largest.total_cmp(&b.largest))?;
        Some(CouplingSize {
            by: by.to_owned(),
            span,
            spins,
            shapes: group.iter().map(|class| class.shapes).sum(),
            leading_order: group.iter().map(|class| class.leading_order).min()?,
            per_spin: group.iter().map(|class| class.per_spin).sum(),
            ..(*largest).clone()
        })
    });
    rows.collect()
}

/// Every class of clusters at each point (J, K), in the layout that [`row`] reads.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Classes {
    order: usize,
    points: Vec<[f64; 2]>,
}

impl Classes {
    fn numbers(&self) -> Result<Vec<f64>> {
        let series = Series::sequential(self.order)?;
        let mut numbers = Vec::new();
        for &[j, k] in &self.points {
            for class in series.classes(Couplings::new(j, k).bad_input()?) {
                let counts = [class.spins, class.span, class.shapes, class.leading_order];
                numbers.extend([j, k]);
                numbers.extend(counts.map(|count| count as f64));
                numbers.extend([class.largest, class.last_change, class.per_spin]);
            }
        }
        Ok(numbers)
    }
}

impl Unit for Classes {
    const KIND: &'static str = "series-classes";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let (order, points) = (super::PROBE_ORDER, vec![[0.3, 0.5]]);
        super::behaviour(Self { order, points }.numbers())
    }

    fn seconds(&self) -> f64 {
        super::seconds(self.order, self.points.len())
    }

    fn memory(&self) -> u64 {
        Series::memory(self.order)
    }

    fn run(&self, _: &mut Checkpoint) -> Result<Vec<f64>> {
        self.numbers()
    }
}
