//! The points, the fitted curve and the residuals.

use ising_figures::{Axis, Figure, Label, Layer, Plot};
use ising_fit::{Curve, Data, Fit, Form};
use ising_pipeline::Result;
use ising_pipeline::reader::Column;

use super::{is_power, quality, rounded};
use crate::verbs::user_file::axis_name;

/// More markers than this make a figure that is slow to open and no clearer.
const MAX_MARKERS: usize = 2000;

pub(super) fn draw(form: Form, fit: &Fit, data: &Data, columns: &[Column]) -> Result<Figure> {
    let curve = Curve::from_fit(form, fit)?;
    let (x, y) = (data.x(), data.y());
    let is_log = is_power(form) && x.iter().chain(y).all(|&value| value > 0.0);
    let axis = |column: &Column| {
        if is_log {
            Axis::log(axis_name(column))
        } else {
            Axis::linear(axis_name(column))
        }
    };
    let step = x.len().div_ceil(MAX_MARKERS).max(1);
    let points = (0..x.len())
        .step_by(step)
        .map(|i| (x[i], y[i], data.errors().map(|errors| errors[i])));
    let (low, high) = x.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| {
        (x.min(low), x.max(high))
    });
    let main = Plot::new(axis(&columns[0]), axis(&columns[1]))
        .layer(Layer::points(points.clone()).label("data"))
        .layer(Layer::function(low..=high, |x| curve.at(x)).label(form.name()));

    let residuals = points.map(|(x, y, error)| {
        (
            x,
            (y - curve.at(x)) / error.unwrap_or(1.0),
            error.map(|_| 1.0),
        )
    });
    let label = Label::from(if data.errors().is_some() {
        "residual / error"
    } else {
        "residual"
    });
    let residuals = Plot::new(axis(&columns[0]), Axis::linear(label))
        .layer(Layer::points(residuals))
        .layer(Layer::horizontal(0.0));

    let values: Vec<String> = fit
        .parameters
        .iter()
        .map(|parameter| format!("{} = {}", parameter.name, rounded(parameter)))
        .collect();
    let figure = Figure::new(main).panel(residuals).footnote(format!(
        "{}; {}.",
        values.join(", "),
        quality(fit, data)
    ));
    Ok(if step > 1 {
        figure.footnote(format!("One point in {step} is drawn; all were fitted."))
    } else {
        figure
    })
}
