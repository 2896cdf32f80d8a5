//! A list of couplings, before it is given a format.

use ising_core::Couplings;
use ising_diagnostics::Diagnostics;

use crate::series::{Evaluation, ShapeSum};
use crate::{CrossCoupling, Series, Shape, Term};

/// Whose couplings are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The Hamiltonian of sequential dynamics, whose couplings the paper writes with a tilde.
    Sequential,
    /// The flip rate of sequential dynamics.
    FlipRate,
    /// The Hamiltonian of parallel dynamics.
    Parallel,
}

/// The answer to a [`ListingRequest`](crate::ListingRequest). It serializes as the JSON of
/// `ising hamiltonian`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Listing {
    /// Whose couplings they are.
    pub subject: Subject,
    /// Their series, or `None` for the closed forms.
    pub series: Option<Series>,
    /// Where they are evaluated, if anywhere.
    pub point: Option<Couplings>,
    /// The couplings of the series at the point, the largest in size first.
    sums: Vec<ShapeSum>,
    /// The size there of each order's largest term.
    largest: Vec<f64>,
}

/// One coupling of a [`Listing`], or one term of it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ListingRow<'a> {
    /// The spins that it couples.
    pub shape: Shape,
    /// Its formula or its value.
    pub entry: ListingEntry<'a>,
}

/// What is known of a coupling.
#[derive(Clone, Copy, Debug)]
pub enum ListingEntry<'a> {
    /// One power of J in its series.
    Term(&'a Term),
    /// Its [closed form](CrossCoupling::closed_form).
    ClosedForm(CrossCoupling),
    /// A number.
    Value {
        /// The coupling.
        value: f64,
        /// What the two highest orders of a series add: two, since a cluster may have only even or
        /// only odd ones.
        last_orders: Option<f64>,
    },
}

impl Listing {
    pub(super) fn closed_forms(subject: Subject, point: Option<Couplings>) -> Self {
        Self {
            subject,
            series: None,
            point,
            sums: Vec::new(),
            largest: Vec::new(),
        }
    }

    pub(super) fn of_series(
        subject: Subject,
        series: Series,
        point: Option<Couplings>,
        evaluation: Option<Evaluation>,
    ) -> Self {
        let evaluation = evaluation.unwrap_or_default();
        Self {
            subject,
            series: Some(series),
            point,
            largest: evaluation.largest.clone(),
            sums: evaluation.largest_first(),
        }
    }

    /// Terms by order, or values with the largest first.
    pub fn rows(&self) -> Vec<ListingRow<'_>> {
        let named = |entry: &dyn Fn(CrossCoupling) -> ListingEntry<'static>| {
            CrossCoupling::ALL
                .map(|coupling| ListingRow {
                    shape: coupling.shape(),
                    entry: entry(coupling),
                })
                .into()
        };
        match (&self.series, self.point) {
            (None, None) => named(&ListingEntry::ClosedForm),
            (Some(series), None) => series
                .terms()
                .iter()
                .map(|term| ListingRow {
                    shape: term.shape,
                    entry: ListingEntry::Term(term),
                })
                .collect(),
            (None, Some(at)) => {
                let mut values = CrossCoupling::ALL.map(|coupling| match self.subject {
                    Subject::Parallel => (coupling.shape(), coupling.parallel(at)),
                    _ => (coupling.shape(), coupling.dynamical(at)),
                });
                values.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
                values
                    .map(|(shape, value)| ListingRow {
                        shape,
                        entry: ListingEntry::Value {
                            value,
                            last_orders: None,
                        },
                    })
                    .into()
            }
            (Some(_), Some(_)) => {
                let rows = self.sums.iter().map(|sum| ListingRow {
                    shape: sum.shape,
                    entry: ListingEntry::Value {
                        value: sum.value,
                        last_orders: Some(sum.recent),
                    },
                });
                rows.collect()
            }
        }
    }

    /// One sentence on what is listed, in ASCII so that every format can use it.
    pub fn title(&self) -> String {
        let subject = match self.subject {
            Subject::Sequential => "-H for sequential dynamics",
            Subject::FlipRate => "the flip rate of sequential dynamics",
            Subject::Parallel => "-H for parallel dynamics",
        };
        let order = self
            .series
            .as_ref()
            .map(|series| format!(", to order {} in J", series.order()));
        let place = match (self.point, &order) {
            (Some(at), _) => format!(", at J = {:?} and K = {:?}", at.j(), at.k()),
            (None, Some(_)) => ", with t = tanh K".to_owned(),
            (None, None) => ", with g(n) = log cosh(K + nJ)".to_owned(),
        };
        format!("Couplings of {subject}{}{place}", order.unwrap_or_default())
    }

    /// The reasons to doubt it.
    pub fn diagnostics(&self) -> Diagnostics {
        let slow = self.convergence_warning();
        Diagnostics::from_iter(slow.map(|text| crate::codes::SLOW_CONVERGENCE.says(text)))
    }

    /// Says so if the largest term of the last two orders is not well below that of the two before.
    pub fn convergence_warning(&self) -> Option<String> {
        let &[a, b, c, d] = self.largest.last_chunk()?;
        let (before, last) = (a.max(b), c.max(d));
        (last > before / 2.0).then(|| {
            format!(
                "the series converges slowly or not at all here: the largest term of the last two \
                 orders is {last:.1e}, after {before:.1e} in the two before"
            )
        })
    }
}
