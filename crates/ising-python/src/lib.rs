//! `kinetic_ising._native`: the calls into the libraries that the Python package makes.
//!
//! Each function takes the keywords as one dict, in which `None` leaves the library's default, and
//! gives an [`Outcome`](outcome::Outcome) that holds the verb's JSON. Signatures, docstrings and
//! result classes are in `python/kinetic_ising/`, and `_native.pyi` there describes this module.
//!
//! Arrays cross as bytes. They cannot change while the GIL is released, and they tie the wheel to
//! no version of numpy.
#![cfg(feature = "python")]

mod estimators;
mod evolve;
mod hamiltonian;
mod infer;
mod input;
mod keywords;
mod messages;
mod model;
mod outcome;
mod replicas;
mod sampling;
mod spelling;
mod task;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        estimators::{analyze, crossing, curve, fit},
        evolve::evolve,
        hamiltonian::hamiltonian,
        infer::Observations,
        outcome::{Outcome, rounded},
        replicas::Replicas,
        sampling::{critical, simulate},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
