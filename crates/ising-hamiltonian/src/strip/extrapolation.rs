//! The curve J_c + a·w⁻³ + b·w⁻⁵ + … through points (w, root), with as many terms as points.
//!
//! On it, w³·(root − J_c) is a polynomial in w⁻² with one coefficient fewer than there are points.

/// J_c, from the condition that the highest divided difference of that polynomial vanishes.
pub(super) fn limit(points: &[(f64, f64)]) -> f64 {
    // The weights are large and alternate in sign, so they get only differences to multiply.
    let base = points.last().map_or(f64::NAN, |&(_, root)| root);
    let total: f64 = points.iter().map(|&(w, _)| weight(points, w)).sum();
    base + points
        .iter()
        .map(|&(w, root)| weight(points, w) * (root - base))
        .sum::<f64>()
        / total
}

/// The curve's value at `width`, by Lagrange's formula.
pub(super) fn predict(points: &[(f64, f64)], width: f64) -> f64 {
    let j_c = limit(points);
    let terms = points
        .iter()
        .map(|&(w, root)| weight(points, w) * (root - j_c) * distances(points, w, width));
    j_c + terms.sum::<f64>() / (width * width * width)
}

fn weight(points: &[(f64, f64)], w: f64) -> f64 {
    w * w * w / distances(points, w, w)
}

/// The product of the distances in w⁻² from the width `from` to every point but `except`.
fn distances(points: &[(f64, f64)], except: f64, from: f64) -> f64 {
    let others = points.iter().filter(|&&(w, _)| w != except);
    others
        .map(|&(w, _)| 1.0 / (from * from) - 1.0 / (w * w))
        .product()
}
