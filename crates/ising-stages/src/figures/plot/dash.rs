//! The pattern of a line, as a spec names it.

use ising_figures::{Dash, Layer};
use serde::{Deserialize, Serialize};

/// The pattern of a line.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Pattern {
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

pub(super) fn dashed(layer: Layer, dash: Option<Pattern>) -> Layer {
    match dash {
        None => layer,
        Some(Pattern::Solid) => layer.dash(Dash::Solid),
        Some(Pattern::Dashed) => layer.dash(Dash::Dashed),
        Some(Pattern::Dotted) => layer.dash(Dash::Dotted),
        Some(Pattern::DashDot) => layer.dash(Dash::DashDot),
    }
}
