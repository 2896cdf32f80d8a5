//! Arrays of numbers that stand for a mask or a state.

use ising_core::Graph;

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

    /// Whether each cell is a site. One that is 0 or empty is a hole.
    pub(super) fn mask(&self) -> Result<Vec<bool>, Invalid> {
        if let Some(cell) = self.values.iter().position(|value| value.is_infinite()) {
            return Err(self.fault_in("mask", cell, "a cell of a mask must be finite"));
        }
        Ok(Vec::from_iter(
            self.values.iter().map(|value| value.abs() > 0.0),
        ))
    }

    /// The spin of each site of `graph`. Holes may hold anything.
    ///
    /// # Errors
    /// If the array is not of the graph's shape, or a site's cell is not ±1. Axes of length 1 do not
    /// count, and the layers of a cube may follow each other in one matrix.
    pub fn spins(&self, graph: &Graph) -> Result<Vec<i8>, Invalid> {
        let long_axes = |shape: &[usize]| Vec::from_iter(shape.iter().copied().filter(|&n| n != 1));
        let wanted = graph.shape();
        let is_stacked = matches!(wanted[..], [z, y, x] if self.shape == [z * y, x]);
        if long_axes(&self.shape) != long_axes(&wanted) && !is_stacked {
            if let Some(trimmed) = self.without_empty_end() {
                return trimmed.spins(graph);
            }
            let cause = format!(
                "the state has the shape {}, but the sites have the shape {}",
                written(&self.shape),
                written(&wanted)
            );
            return Err(self.origin.fault("start", cause));
        }
        self.site_spins(graph)
    }

    /// The matrix without the empty rows and columns that a spreadsheet left at its ends, if any.
    fn without_empty_end(&self) -> Option<Self> {
        let [rows @ 2..=usize::MAX, columns @ 1..=usize::MAX] = self.shape[..] else {
            return None;
        };
        let lines = || self.values.chunks(columns);
        let is_filled = |line: &[f64]| line.iter().any(|value| !value.is_nan());
        let filled_rows = lines().rposition(is_filled)? + 1;
        let widths = lines().filter_map(|line| line.iter().rposition(|value| !value.is_nan()));
        let width = widths.max()? + 1;
        let values = lines().take(filled_rows).flat_map(|line| &line[..width]);
        (filled_rows < rows || width < columns).then(|| Self {
            origin: self.origin.clone(),
            shape: vec![filled_rows, width],
            values: values.copied().collect(),
        })
    }

    /// The spins at the sites of one frame after another.
    pub(crate) fn site_spins(&self, graph: &Graph) -> Result<Vec<i8>, Invalid> {
        let is_site = |cell: usize| graph.mask().is_none_or(|mask| mask[cell % mask.len()]);
        let sites = self
            .values
            .iter()
            .enumerate()
            .filter(|&(cell, _)| is_site(cell));
        let spin = |(cell, &value): (usize, &f64)| match value {
            1.0 => Ok(1),
            -1.0 => Ok(-1),
            _ => Err(self.fault_in("start", cell, "a spin must be 1 or -1")),
        };
        sites.map(spin).collect()
    }

    fn fault_in(&self, field: &'static str, cell: usize, rule: &str) -> Invalid {
        let width = self.shape.last().copied().unwrap_or(1);
        let content = match self.values[cell] {
            value if value.is_nan() => "is empty".to_owned(),
            value => format!("holds {value}"),
        };
        let cause = format!("cell {} of {width} {content}, but {rule}", cell % width + 1);
        self.origin.fault_at(field, cell / width, cause)
    }
}

/// A shape as `20×30`.
pub(super) fn written(shape: &[usize]) -> String {
    Vec::from_iter(shape.iter().map(usize::to_string)).join("×")
}
