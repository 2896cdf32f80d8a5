//! The result of a search.

use ising_core::Dynamics;
use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_stats::Estimate;
use serde::{Serialize, Serializer};

use crate::Cumulant;
use crate::error::one_warning;

/// The critical coupling at one K. It serializes as the JSON of `ising critical`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CriticalPoint {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The self-interaction.
    pub k: f64,
    /// J_c with its statistical error. If there is none, a warning says why.
    pub j_c: Option<Estimate>,
    /// `j_c` minus its value at infinite size.
    pub finite_size_shift: Option<Estimate>,
    /// J_c at infinite size.
    pub j_c_infinite: Option<Estimate>,
    /// The Binder cumulant at `j_c`.
    pub binder: Option<Estimate>,
    /// How it was found: `crossing`, `universal-binder` or `transfer-matrix`.
    pub method: String,
    /// What sampled the model: `dynamics`, `cluster` or `exact`.
    pub sampler: String,
    /// The Binder cumulant that was used.
    pub cumulant: Option<Cumulant>,
    /// The sides of the tori that mark the point, or the widths of the strips, such as `30,60`.
    pub sizes: String,
    /// What the result cost.
    pub spin_updates: u64,
    /// The reasons to doubt it.
    #[serde(rename = "warning", serialize_with = "as_one_warning")]
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
}

impl CriticalPoint {
    /// A point with no estimates yet.
    pub(crate) fn new(
        dynamics: Dynamics,
        k: f64,
        [method, sampler]: [String; 2],
        sizes: impl IntoIterator<Item = usize>,
    ) -> Self {
        let sizes = Vec::from_iter(sizes.into_iter().map(|size| size.to_string()));
        Self {
            dynamics,
            k,
            j_c: None,
            finite_size_shift: None,
            j_c_infinite: None,
            binder: None,
            method,
            sampler,
            cumulant: None,
            sizes: sizes.join(","),
            spin_updates: 0,
            warnings: Vec::new(),
            diagnostics: Diagnostics::new(),
        }
    }

    /// The warnings as one text, as tables and JSON have them.
    pub fn warning(&self) -> Option<String> {
        one_warning(&self.warnings)
    }
}

fn as_one_warning<S: Serializer>(warnings: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    one_warning(warnings).serialize(serializer)
}

impl Diagnosed for CriticalPoint {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        (self.warnings, self.diagnostics) = (diagnostics.warnings(), diagnostics);
    }
}
