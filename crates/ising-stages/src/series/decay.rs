//! The stage that measures how the sequential couplings fall off with the size of a cluster.

use std::collections::BTreeMap;

use ising_hamiltonian::{CriticalLine, Summary};
use ising_pipeline::{
    Checkpoint, Context, Error, Gives, Invalid, Result, Source, Stage, Table, Unit,
};
use serde::{Deserialize, Serialize};

use super::summary;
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

impl CouplingDecay {
    fn unit(&self) -> Classes {
        let points = self.ks.iter().filter_map(|&k| Some([critical_j(k)?, k]));
        Classes {
            order: self.order,
            points: points.collect(),
        }
    }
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
        self.unit().seconds()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let stored = cx.work().run_unit(&self.unit())?;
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
    fn summary(&self) -> Summary<'_> {
        let (order, points) = (self.order, &self.points);
        Summary::Classes { order, points }
    }
}

impl Unit for Classes {
    const KIND: &'static str = "series-classes";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let (order, points) = (summary::PROBE_ORDER, &[[0.3, 0.5]]);
        summary::behaviour(Summary::Classes { order, points })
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
