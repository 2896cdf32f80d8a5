//! How the sites of a graph are laid out for frames and starts.

use super::{Geometry, Graph};
use crate::Error;

impl Graph {
    /// The shape of a frame, the slowest axis first. That of an edge list is `[N]`.
    pub fn shape(&self) -> Vec<usize> {
        match self.geometry() {
            Geometry::Lattice { shape, .. } => shape.clone(),
            Geometry::Edges { sites, .. } => vec![*sites],
        }
    }

    /// For each cell of a frame whether it is a site, if a mask was given. Sites are numbered in
    /// the order of their cells.
    pub fn mask(&self) -> Option<&[bool]> {
        match self.geometry() {
            Geometry::Lattice { mask, .. } => mask.as_deref(),
            Geometry::Edges { .. } => None,
        }
    }

    /// Lays one spin for each site out in a frame, with 0 in the holes.
    pub fn frame(&self, spins: &[i8]) -> Result<Vec<i8>, Error> {
        self.check_spins(spins)?;
        let Some(mask) = self.mask() else {
            return Ok(spins.to_vec());
        };
        let mut frame = vec![0; mask.len()];
        let cells = frame.iter_mut().zip(mask).filter(|(_, is_site)| **is_site);
        cells.zip(spins).for_each(|((cell, _), &spin)| *cell = spin);
        Ok(frame)
    }

    /// The sites' spins in a frame. What it has in the holes is ignored.
    pub fn spins_in(&self, frame: &[i8]) -> Result<Vec<i8>, Error> {
        let cells = self.shape().iter().product();
        if frame.len() != cells {
            let given = frame.len();
            return Err(Error::Cells { cells, given });
        }
        let is_site = |cell: &usize| self.mask().is_none_or(|mask| mask[*cell]);
        let spins: Vec<i8> = (0..cells).filter(is_site).map(|i| frame[i]).collect();
        self.check_spins(&spins).map(|()| spins)
    }

    pub(crate) fn check_spins(&self, spins: &[i8]) -> Result<(), Error> {
        let (sites, given) = (self.sites(), spins.len());
        if given != sites {
            return Err(Error::SpinCount { sites, given });
        }
        match spins.iter().position(|spin| spin.unsigned_abs() != 1) {
            Some(site) => Err(Error::Spin {
                site,
                value: spins[site],
            }),
            None => Ok(()),
        }
    }
}
