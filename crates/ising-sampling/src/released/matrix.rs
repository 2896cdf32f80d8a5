//! Arrays of numbers that stand for a mask or a state.

use ising_core::Graph;
use ising_data::sites::SiteSet;
use ising_data::{Account, Input};

use super::origin::Origin;
use crate::Invalid;

/// An array of numbers, with NaN for an empty cell: a mask, or a state to start from.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// What messages call the array and its rows.
    pub origin: Origin,
    shape: Vec<usize>,
    values: Vec<f64>,
}

impl Matrix {
    /// The array of this shape, with the last index running fastest in `values`.
    ///
    /// # Errors
    /// Unless there is one value for each cell.
    pub fn new(shape: Vec<usize>, values: Vec<f64>) -> Result<Self, Invalid> {
        let cells = shape
            .iter()
            .try_fold(1, |cells: usize, &n| cells.checked_mul(n));
        let message = format!(
            "{} values are no array of the shape {shape:?}",
            values.len()
        );
        Invalid::unless(cells == Some(values.len()), "shape", message)?;
        let origin = Origin::default();
        Ok(Self {
            origin,
            shape,
            values,
        })
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The spin of each site of `graph`, as [`SiteSet::spins`] reads them.
    pub fn spins(&self, graph: &Graph) -> Result<Vec<i8>, Invalid> {
        self.spins_of(graph, 1)
    }

    pub(crate) fn spins_of(&self, graph: &Graph, replicas: usize) -> Result<Vec<i8>, Invalid> {
        let sites = SiteSet::from(graph.clone());
        let spins = sites.spins("start", &self.input(), replicas, &mut Account::default());
        spins.map_err(|invalid| self.origin.within(&invalid))
    }

    pub(super) fn input(&self) -> Input {
        let bytes = Vec::from_iter(self.values.iter().flat_map(|value| value.to_le_bytes()));
        let mut input = Input::array("", "<f8", self.shape.clone(), bytes);
        let origin = self.origin.clone();
        input.row_names = Some(std::sync::Arc::new(move |row| origin.place(row)));
        input
    }
}
