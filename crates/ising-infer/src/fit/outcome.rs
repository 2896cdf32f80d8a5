//! What either method finds, gathered step by step in the form that the errors and checks take.

use nalgebra::{Matrix3, SMatrix, SVector, Vector2, Vector3};

use super::bounds::Bounds;
use super::covariance::Cell;
use super::linear::{Fitted, Linear};
use super::statistics::{ALL, H, MATCHED, MOMENTS};
use crate::error::Error;
use crate::input::tally::Tally;
use crate::watch::Watch;

pub(crate) struct Outcome {
    /// J, K and the constant field: the estimates, or else a point that fits as well as any.
    pub theta: Vector3<f64>,
    /// The field of each step, if each has one, unless it is infinite.
    pub fields: Vec<Option<f64>>,
    pub missing: Option<Missing>,
    pub evidence: Evidence,
    /// What the errors of J and K must at least be, to reach all that the data allow.
    pub least_errors: Vector2<f64>,
    /// Where more sums were matched than there are parameters: their χ², and its freedom.
    pub misfit: Option<(f64, f64)>,
    /// Whether (−J, −K) fits as well.
    pub has_mirror: bool,
}

/// What there is in place of an estimate.
pub(crate) struct Missing {
    pub cause: Cause,
    pub bounds: Bounds,
    /// The parameters that have estimates all the same.
    pub fixed: Fitted,
    /// Of all parameters, if any has an estimate. It is huge for those that have none.
    pub covariance: Option<Matrix3<f64>>,
}

pub(crate) enum Cause {
    /// The likelihood rises without end.
    NoMaximum,
    /// No J and K reproduce the observed sums.
    NoRoot,
    /// Two separate choices of (J, K) do.
    TwoRoots([Vector2<f64>; 2]),
    /// A wide region does.
    WideRegion,
}

/// The data beside the model, at or very near the fit.
pub(crate) struct Evidence {
    /// All steps together. The field of each frame has been fitted, but a constant one has not.
    pub total: Linear<ALL>,
    /// The moments of single steps: of all, or of a sample if no step has a field of its own.
    pub steps: Vec<Linear<MOMENTS>>,
    /// By block of time and by tile.
    pub cells: Vec<Vec<Cell<MATCHED>>>,
    block_steps: usize,
}

impl Evidence {
    /// No steps yet, and room for so many.
    pub fn new(tally: &Tally, steps: usize, watch: &mut Watch) -> Result<Self, Error> {
        // A step's field takes about as much again in the result and in its JSON.
        (watch.memory).claim(steps, 3 * size_of::<Linear<MOMENTS>>())?;
        Ok(Self {
            total: Linear::default(),
            steps: Vec::with_capacity(steps),
            cells: vec![vec![Cell::default(); tally.tiles]; tally.blocks.len()],
            block_steps: tally.block_steps,
        })
    }

    /// Adds the next `step`, with its residuals in each tile. If it has a field of its own, `left`
    /// is what remains once that is allowed for.
    pub fn add_step(
        &mut self,
        step: &Linear<ALL>,
        left: Option<&Linear<ALL>>,
        tiles: &[Cell<MATCHED>],
    ) {
        self.total += left.unwrap_or(step);
        let (mut share, mut rest) = (SVector::zeros(), SVector::zeros());
        let updates: f64 = tiles.iter().map(|tile| tile.updates).sum();
        if let Some(left) = left {
            // What is not linear in the field belongs to all tiles alike.
            let step = step.head::<MATCHED>();
            share = step.share(H);
            let linear = step.residual - share * step.residual[H];
            rest = (left.residual.fixed_rows::<MATCHED>(0) - linear) / updates.max(1.0);
        }
        let block = &mut self.cells[self.steps.len() / self.block_steps];
        for (cell, tile) in block.iter_mut().zip(tiles) {
            let residual = tile.residual - share * tile.residual[H] + rest * tile.updates;
            cell.add(&Cell { residual, ..*tile });
        }
        self.steps.push(step.head());
    }

    /// Makes the sums that fix J and K these mixtures of the matched ones.
    pub fn mix(&mut self, mixtures: SMatrix<f64, 2, MATCHED>) {
        let mut map = SMatrix::<f64, ALL, ALL>::identity();
        map.fixed_view_mut::<2, MATCHED>(0, 0).copy_from(&mixtures);
        self.total = Linear {
            residual: map * self.total.residual,
            slope: map * self.total.slope,
            covariance: map * self.total.covariance * map.transpose(),
        };
        for cell in self.cells.iter_mut().flatten() {
            cell.residual = map.fixed_view::<MATCHED, MATCHED>(0, 0) * cell.residual;
        }
    }
}
