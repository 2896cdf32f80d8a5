//! The points, the fitted curve and the residuals, and the words for how well they agree.

use ising_data::reader::Column;
use ising_figures::{Axis, Figure, Label, Layer, Plot};
use ising_fit::{Curve, FitOptions, FitReport, FittedParameter};
use ising_pipeline::Result;
use ising_stats::Estimate;

/// More markers than this make a figure that is slow to open and no clearer.
const MAX_MARKERS: usize = 2000;

pub(super) fn draw(report: &FitReport, options: &FitOptions, columns: &[Column]) -> Result<Figure> {
    let (form, fit, data) = (options.form, &report.fit, &report.data);
    let curve = Curve::from_fit(form, fit)?;
    let (x, y) = (data.x(), data.y());
    let is_log = form.is_power_law() && x.iter().chain(y).all(|&value| value > 0.0);
    let axis = |column: &Column| {
        if is_log {
            Axis::log(column.title())
        } else {
            Axis::linear(column.title())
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
        quality(report, options)
    ));
    Ok(if step > 1 {
        figure.footnote(format!("One point in {step} is drawn; all were fitted."))
    } else {
        figure
    })
}

pub(super) fn rounded(parameter: &FittedParameter) -> String {
    if parameter.fixed {
        format!("{} (fixed)", parameter.value)
    } else {
        Estimate::new(parameter.value, parameter.error).to_string()
    }
}

/// χ²/dof, or the scatter of the residuals where there are no errors to compare it with.
pub(super) fn quality(report: &FitReport, options: &FitOptions) -> String {
    let (chi2, dof) = (report.chi2, report.dof);
    let reduced = chi2 / dof as f64;
    match report.data.errors() {
        _ if options.relative => format!(
            "the points scatter by {:.2}% of y, with {dof} degrees of freedom; the errors follow from that",
            100.0 * reduced.sqrt()
        ),
        None => format!(
            "χ²/dof = {chi2:.3e}/{dof} = {reduced:.3e} with equal weights; the errors are scaled by the residuals"
        ),
        Some(_) if dof == 0 => "no degree of freedom is left, so χ² says nothing".to_owned(),
        Some(_) => format!("χ²/dof = {chi2:.2}/{dof} = {reduced:.2}"),
    }
}
