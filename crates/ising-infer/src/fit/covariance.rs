//! Errors that hold when the model is only an approximation.
//!
//! If the model is true, the residuals of different updates are uncorrelated, and it gives their
//! variance. Otherwise that is measured, from their sums over blocks of time and over tiles of space.

use ising_stats::chi2_tail;
use nalgebra::{Matrix3, SVector, Vector3};

use super::linear::{Fitted, Linear};
use super::statistics::{MATCHED, MOMENTS};

/// Blocks or tiles that scatter more than this rarely does are believed, though no check failed.
const SURPRISE: f64 = 0.01;
/// A few blocks add more noise than knowledge, unless they differ as the cells would this rarely.
const BLOCKS_DIFFER: f64 = 0.05;
/// Tiles are joined so many to a side, once they scatter so many times as much as the cells. Both
/// steps were chosen on the Ricker lattice.
const JOININGS: [(usize, f64); 2] = [(2, 1.5), (3, 2.5)];

/// The first `N` residuals in one tile during one block of time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<const N: usize = MOMENTS> {
    pub residual: SVector<f64, N>,
    pub updates: f64,
}

impl<const N: usize> Default for Cell<N> {
    fn default() -> Self {
        let (residual, updates) = (SVector::zeros(), 0.0);
        Self { residual, updates }
    }
}

impl<const N: usize> Cell<N> {
    pub fn add(&mut self, more: &Self) {
        self.residual += more.residual;
        self.updates += more.updates;
    }
}

/// Of J, K and a constant field.
pub(crate) struct Covariances {
    /// If the model is true. For an exact fit this is Fisher's.
    pub model: Matrix3<f64>,
    inverse_slope: Matrix3<f64>,
    /// The Cholesky factor of the moments' covariance in the model.
    factor: Matrix3<f64>,
    fitted: Fitted,
}

impl Covariances {
    pub fn new(moments: Linear<MOMENTS>, fitted: Fitted) -> Option<Self> {
        let Linear {
            slope, covariance, ..
        } = moments.only(fitted);
        let inverse_slope = slope.try_inverse()?;
        Some(Self {
            model: inverse_slope * covariance * inverse_slope.transpose(),
            inverse_slope,
            factor: covariance.cholesky()?.unpack(),
            fitted,
        })
    }

    /// The covariance from `cells[block][tile]`, which is in no direction below the model's.
    ///
    /// It is itself noisy, so it is `None` unless the model is `in_doubt` or the cells refute it.
    /// `across` tiles make a row.
    pub fn measured(
        &self,
        cells: &[Vec<Cell<MATCHED>>],
        across: usize,
        in_doubt: bool,
    ) -> Option<Matrix3<f64>> {
        let whiten = self.factor.try_inverse()?;
        let fitted = Vector3::from(self.fitted.map(f64::from));
        let whitened = |cell: &Cell<MATCHED>| Cell {
            residual: whiten * cell.residual.xyz().component_mul(&fitted),
            updates: cell.updates,
        };
        let mut blocks = vec![Cell::default(); cells.len()];
        let mut tiles = vec![Cell::default(); cells.first()?.len()];
        let mut all = Vec::new();
        for (block, cells) in blocks.iter_mut().zip(cells) {
            for (tile, cell) in tiles.iter_mut().zip(cells.iter().map(whitened)) {
                block.add(&cell);
                tile.add(&cell);
                all.push(cell);
            }
        }
        let (in_time, in_space) = (Scatter::of(&blocks), Scatter::of(&tiles));
        let parameters = fitted.sum();
        let mut both = in_time.iter().chain(&in_space);
        if !in_doubt && !both.any(|scatter| scatter.is_surprising(parameters)) {
            return None;
        }
        let variance = match (in_time, in_space) {
            (Some(time), Some(space)) => {
                let within = Scatter::of(&all)?.variance;
                let space = widened(space.variance, &tiles, across, within.trace());
                let excess = time.variance.trace() / within.trace();
                // Pairs of updates in one cell are counted by the blocks and again by the tiles.
                match chi2_tail(excess * parameters * time.dof, parameters * time.dof)
                    < BLOCKS_DIFFER
                {
                    true => space + time.variance - within,
                    false => space,
                }
            }
            (None, Some(space)) => widened(space.variance, &tiles, across, parameters),
            (time, None) => time?.variance,
        };
        let mut axes = variance.symmetric_eigen();
        axes.eigenvalues.apply(|ratio| *ratio = ratio.max(1.0));
        let back = self.inverse_slope * self.factor;
        Some(back * axes.recompose() * back.transpose())
    }
}

/// The `variance` from the tiles, or from larger ones. Residuals that persist in a tile, so that it
/// scatters far more than the trace `within` of the cells, also spread to the tiles beside it.
fn widened(mut variance: Matrix3<f64>, tiles: &[Cell], across: usize, within: f64) -> Matrix3<f64> {
    let down = tiles.len() / across;
    for (side, excess) in JOININGS {
        let (rows, columns) = (down.div_ceil(side), across.div_ceil(side));
        if variance.trace() <= excess * within || rows * columns < 4 {
            break;
        }
        let mut joined = vec![Cell::default(); rows * columns];
        for (index, tile) in tiles.iter().enumerate() {
            let (y, x) = (index / across, index % across);
            joined[y * rows / down * columns + x * columns / across].add(tile);
        }
        let wider = Scatter::of(&joined).map(|scatter| scatter.variance);
        variance = wider
            .filter(|wider| wider.trace() > variance.trace())
            .unwrap_or(variance);
    }
    variance
}

/// The variance of a total, from the scatter of its independent parts.
struct Scatter {
    variance: Matrix3<f64>,
    dof: f64,
}

impl Scatter {
    fn of(parts: &[Cell]) -> Option<Self> {
        let mut total = Cell::default();
        parts.iter().for_each(|part| total.add(part));
        let (mut squares, mut shares) = (Matrix3::zeros(), 0.0);
        for part in parts {
            let share = part.updates / total.updates;
            let deviation = part.residual - share * total.residual;
            squares += deviation * deviation.transpose();
            shares += share * share;
        }
        (shares < 0.9).then(|| Self {
            variance: squares / (1.0 - shares),
            dof: 1.0 / shares - 1.0,
        })
    }

    /// The model would make the variance 1 for each parameter.
    fn is_surprising(&self, parameters: f64) -> bool {
        chi2_tail(self.variance.trace() * self.dof, parameters * self.dof) < SURPRISE
    }
}
