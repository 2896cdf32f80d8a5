//! A value for each site, from a matrix in the sites' shape or from one row or column.

use super::{SiteSet, written};
use crate::Input;
use crate::reader::error::Fault;
use crate::reader::sheet::Matrix;

/// The fault of one cell, of which `cause` says what it holds.
pub(super) fn fault_in<T>(matrix: &Matrix<T>, input: &Input, cell: usize, cause: &str) -> Fault {
    let width = matrix.shape.last().copied().unwrap_or(1);
    let in_array = || input.first_place().after(cell / width);
    let place = matrix
        .places
        .get(cell / width)
        .copied()
        .unwrap_or_else(in_array);
    Fault::at(
        place,
        format!("cell {} of {width} {cause}", cell % width + 1),
    )
}

/// How the cells of a matrix lie on the sites.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// Whether it has cells for the holes of a mask too.
    pub has_holes: bool,
    /// Whether one row or column stands for several axes.
    pub is_run: bool,
}

impl SiteSet {
    /// Fits a matrix to the sites, once or in so many `copies`. It may drop what a program added
    /// around it. Axes of length 1 do not count, and the layers of a cube may follow each other.
    pub(super) fn fit<T: Copy>(&self, matrix: &mut Matrix<T>, copies: usize) -> Result<Fit, Fault> {
        if let Some(fit) = self.fit_of(&matrix.shape, copies) {
            return Ok(fit);
        }
        if let (Some([rows, columns]), &[_, width]) = (matrix.filled, &matrix.shape[..]) {
            // A spreadsheet's empty rows and columns at the end, and pandas' header above.
            let first = usize::from(matrix.begins_with_count);
            let crops = [
                (0..rows, columns),
                (0..rows, width),
                (first..rows, columns),
                (first..matrix.shape[0], width),
            ];
            for (rows, columns) in crops {
                if let Some(fit) = self.fit_of(&[rows.len(), columns], copies) {
                    matrix.crop(rows, columns);
                    return Ok(fit);
                }
            }
        }
        Err(Fault::new(format!(
            "the values have the shape {}, but the sites have the shape {}",
            written(&matrix.shape),
            written(&self.graph.shape())
        )))
    }

    fn fit_of(&self, shape: &[usize], copies: usize) -> Option<Fit> {
        let long_axes = |shape: &[usize]| Vec::from_iter(shape.iter().copied().filter(|&n| n != 1));
        let wanted = self.graph.shape();
        let is_stacked = matches!(wanted[..], [z, y, x] if shape == [z * y, x]);
        let is_copied = shape == [&[copies], &wanted[..]].concat();
        let (has_holes, is_run) = match long_axes(shape)[..] {
            ref axes if axes == long_axes(&wanted) || is_stacked || is_copied => (true, false),
            [cells] if cells == wanted.iter().product() => (true, true),
            [sites] if sites == self.graph.sites() => (false, true),
            _ => return None,
        };
        Some(Fit { has_holes, is_run })
    }
}
