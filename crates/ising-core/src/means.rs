//! The signed observables of one state, from its plain spins.

use crate::{Error, Moments, Size};

/// The magnetizations per spin and the bond of one state.
///
/// ```
/// use ising_core::{Means, Size};
///
/// let checkerboard = Means::of(Size::new(2)?, &[1, -1, -1, 1])?;
/// assert_eq!((checkerboard.m, checkerboard.staggered_m, checkerboard.bond), (0.0, 1.0, -1.0));
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Means {
    /// The mean of the two sublattices' magnetizations.
    pub m: f64,
    /// Half their difference: that of the sites with x + y even, less that of the others.
    pub staggered_m: f64,
    /// The mean product of two neighbours.
    pub bond: f64,
}

impl Means {
    /// Measures `spins`, row by row as every sampler gives them.
    ///
    /// # Errors
    /// Unless there is one spin, ±1, for each site.
    pub fn of(size: Size, spins: &[i8]) -> Result<Self, Error> {
        if spins.len() != size.sites() || spins.iter().any(|spin| spin.unsigned_abs() != 1) {
            return Err(Error::Spins(size));
        }
        let ([even, odd], bond) = sublattices_and_bond(size, spins);
        Ok(Self {
            m: 0.5 * (even + odd),
            staggered_m: 0.5 * (even - odd),
            bond,
        })
    }
}

impl Moments {
    pub(crate) fn of_spins(size: Size, spins: &[i8]) -> Self {
        let ([even, odd], bond) = sublattices_and_bond(size, spins);
        Self::of_state(even, odd, bond)
    }
}

fn sublattices_and_bond(size: Size, spins: &[i8]) -> ([f64; 2], f64) {
    let (mut sublattices, mut bonds) = ([0.0; 2], 0.0);
    for (site, &spin) in spins.iter().enumerate() {
        let [east, south, ..] = size.neighbours(site);
        sublattices[size.sublattice(site)] += f64::from(spin);
        bonds += f64::from(spin * (spins[east] + spins[south]));
    }
    let sites = size.sites() as f64;
    (
        sublattices.map(|sum| 2.0 * sum / sites),
        bonds / (2.0 * sites),
    )
}
