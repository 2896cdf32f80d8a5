//! The observed and fitted flips, and the fit on the phase diagram.

use std::f64::consts::{LN_2, TAU};

use ising_figures::{Axis, Dash, Figure, Label, Layer, Plot};
use ising_infer::{Inference, Spins, critical_coupling};

/// The ellipses hold the true couplings with these probabilities.
const ELLIPSES: [(f64, &str, Dash); 2] = [(0.68, "68%", Dash::Solid), (0.95, "95%", Dash::Dashed)];

/// The flips by neighbourhood and, if J and K are finite, their ellipses beside the critical line.
pub fn figure(inference: &Inference) -> Figure {
    let figure = Figure::new(flips(inference));
    let figure = match (inference.j, inference.k, inference.covariance) {
        (Some(j), Some(k), Some(covariance)) => {
            figure.panel(phase_diagram(inference, (k.value, j.value), covariance))
        }
        _ => figure,
    };
    figure.footnote(caption(inference))
}

fn caption(inference: &Inference) -> String {
    let bounds = inference.bounds.unwrap_or_default();
    let couplings = [("J", inference.j, bounds.j), ("K", inference.k, bounds.k)];
    let couplings = &couplings[..if inference.options.one_way { 1 } else { 2 }];
    let words =
        couplings.iter().map(
            |(name, estimate, bound)| match (estimate, bound.in_words(name)) {
                (Some(estimate), _) => format!("{name} = {estimate}"),
                (None, Some(bound)) => format!("{bound} with 95% confidence"),
                (None, None) => format!("{name} has no estimate"),
            },
        );
    format!(
        "{}. The bars are the scatter of independent flips at the fitted probability.",
        Vec::from_iter(words).join(", ")
    )
}

fn flips(inference: &Inference) -> Plot {
    let rows = || inference.flips.iter();
    let observed = rows().map(|row| {
        let scatter = (row.fitted * (1.0 - row.fitted) / row.updates as f64).sqrt();
        (row.hs, row.observed, scatter)
    });
    let alignment = Axis::linear(Label::markup("agreement with the neighbours, $hS$"));
    Plot::new(alignment, Axis::linear("probability of a flip").min(0.0))
        .layer(Layer::points(observed).label("observed"))
        .layer(Layer::curve(rows().map(|row| (row.hs, row.fitted))).label("fitted"))
}

fn phase_diagram(inference: &Inference, (k, j): (f64, f64), covariance: [[f64; 2]; 2]) -> Plot {
    let k_error = covariance[1][1].sqrt();
    let along = covariance[0][1] / k_error;
    let across = (covariance[0][0] - along * along).max(0.0).sqrt();
    let ellipses = ELLIPSES.map(|(probability, label, dash)| {
        let radius = (-2.0 * libm::log(1.0 - probability)).sqrt();
        let points = (0..=96).map(|step| {
            let (sin, cos) = libm::sincos(TAU * f64::from(step) / 96.0);
            (
                k + radius * k_error * cos,
                j + radius * (along * cos + across * sin),
            )
        });
        Layer::curve(points).label(label).series(0).dash(dash)
    });
    let line = inference.j_c.map(|_| {
        let range = (k - 4.0 * k_error - 0.1).min(0.0)..=(k + 4.0 * k_error + 0.3).max(1.0);
        let j_c = |k| {
            critical_coupling(inference.options.dynamics, k)
                .map_or(f64::NAN, |j_c| j_c.value.copysign(j))
        };
        Layer::function(range, j_c).label("critical line").series(1)
    });
    let is_two_cycle = inference.options.spins == Spins::TwoCycle;
    let noise = is_two_cycle.then(|| {
        Layer::points([(LN_2 / 2.0, 0.0)])
            .label("noise in like years")
            .series(2)
            .faint()
    });
    Plot::new(
        Axis::linear(Label::markup("$K$")),
        Axis::linear(Label::markup("$J$")),
    )
    .layer(Layer::points([(k, j)]).label("fit").series(0))
    .layers(ellipses)
    .layers(line)
    .layers(noise)
    .layer(Layer::horizontal(0.0).faint())
}
