//! The listing for programs.

use ising_diagnostics::Diagnostics;
use serde::{Serialize, Serializer};

use super::rows::{Listing, ListingEntry, ListingRow};
use crate::Term;

#[derive(Serialize)]
struct ListingJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    terms: Option<ListedTerms<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    couplings: Vec<ListedCoupling>,
    /// Only values at some J and K can be in doubt.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostics: Option<Diagnostics>,
}

/// Written one at a time, since there may be a million.
struct ListedTerms<'a>(&'a [Term]);

#[derive(Serialize)]
struct ExactTerm {
    order: usize,
    sites: Vec<[i32; 2]>,
    tanh_k_coefficients: Vec<String>,
}

#[derive(Serialize)]
struct ListedCoupling {
    name: Option<String>,
    sites: Vec<[i32; 2]>,
    multiplicity: usize,
    #[serde(flatten)]
    content: CouplingContent,
}

#[derive(Serialize)]
#[serde(untagged)]
enum CouplingContent {
    Value {
        value: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        last_orders: Option<f64>,
    },
    /// Pairs (n, c) in Σ c·log cosh(K + n·J).
    ClosedForm { log_cosh_terms: Vec<(i32, f64)> },
}

impl Serialize for Listing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let diagnostics = self.point.map(|_| self.diagnostics());
        let document = ListingJson {
            terms: self
                .series
                .as_ref()
                .map(|series| ListedTerms(series.terms())),
            couplings: self.rows().iter().filter_map(coupling).collect(),
            warnings: diagnostics.as_ref().map(Diagnostics::warnings),
            diagnostics,
        };
        document.serialize(serializer)
    }
}

impl Serialize for ListedTerms<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|term| ExactTerm {
            order: term.order,
            sites: term.shape.sites(),
            tanh_k_coefficients: term.coefficient.coefficients(),
        }))
    }
}

fn coupling(ListingRow { shape, entry }: &ListingRow<'_>) -> Option<ListedCoupling> {
    let content = match *entry {
        ListingEntry::Term(_) => return None,
        ListingEntry::Value { value, last_orders } => CouplingContent::Value { value, last_orders },
        ListingEntry::ClosedForm(coupling) => CouplingContent::ClosedForm {
            log_cosh_terms: coupling
                .closed_form()
                .into_iter()
                .map(|(n, c)| (n, f64::from(c) / 16.0))
                .collect(),
        },
    };
    Some(ListedCoupling {
        name: shape.name().map(|name| name.to_string()),
        sites: shape.sites(),
        multiplicity: shape.multiplicity(),
        content,
    })
}
