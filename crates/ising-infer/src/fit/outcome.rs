//! What either method finds, gathered step by step in the form that the errors and checks take.

use nalgebra::Vector3;

use super::bounds::Bounds;
use super::covariance::Cell;
use super::linear::{Linear, Point};
use super::statistics::{ALL, H, MOMENTS};
use crate::input::tally::Tally;
use crate::options::Field;

pub(crate) struct Outcome {
    pub point: Point,
    /// Whether J and K have finite estimates. If not, there are bounds.
    pub fixed: [bool; 2],
    pub bounds: Option<Bounds>,
    /// Whether the field of each group has a finite estimate.
    pub fixed_fields: Vec<bool>,
    pub evidence: Evidence,
}

/// The data beside the model, at or very near the fit.
pub(crate) struct Evidence {
    /// All steps together. The field of each frame has been fitted, but a constant one has not.
    pub total: Linear<ALL>,
    /// The moments of single steps: of all, or of a sample if no step has a field of its own.
    pub steps: Vec<Linear<MOMENTS>>,
    /// By block of time and by tile.
    pub cells: Vec<Vec<Cell>>,
    block_steps: usize,
    field: Field,
}

impl Evidence {
    pub fn new(tally: &Tally, field: Field) -> Self {
        Self {
            total: Linear::default(),
            steps: Vec::new(),
            cells: vec![vec![Cell::default(); tally.tiles]; tally.blocks.len()],
            block_steps: tally.block_steps,
            field,
        }
    }

    /// Adds the next step, with its residuals in each tile.
    pub fn add_step(&mut self, step: &Linear<ALL>, tiles: &[Cell]) {
        let (moments, mut share) = (step.moments(), Vector3::zeros());
        if self.field == Field::EachFrame {
            self.total += &step.fitting(H);
            share = moments.share(H);
        } else {
            self.total += step;
        }
        let block = &mut self.cells[self.steps.len() / self.block_steps];
        for (cell, tile) in block.iter_mut().zip(tiles) {
            let residual = tile.residual - share * tile.residual[H];
            cell.add(&Cell { residual, ..*tile });
        }
        self.steps.push(moments);
    }
}
