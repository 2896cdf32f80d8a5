//! The series with error bands, and the schedule that drove it.

use ising_figures::{Axis, Figure, Label, Layer, Plot};
use ising_sampling::{Evolution, Mean, Row};

use super::KEPT_ROWS;

pub(super) fn draw(evolution: &Evolution, heading: &str) -> Figure {
    let series = &evolution.series;
    let stride = series.len().div_ceil(KEPT_ROWS as usize + 2) | 1;
    let rows = Vec::from_iter(series.iter().step_by(stride));
    let sweep = |row: &Row| row.sweep as f64;
    let against_time = |y: &str| Plot::new(Axis::linear("sweep"), Axis::linear(y));

    let odd = against_time("mean over replicas")
        .layers(banded(&rows, sweep, |row| Some(row.m), "$m$", 0))
        .layers(banded(&rows, sweep, |row| Some(row.abs_m), "$|m|$", 1))
        .layers(banded(&rows, sweep, |row| Some(row.overlap), "overlap", 2));
    let even = against_time("mean over replicas")
        .layers(banded(&rows, sweep, |row| Some(row.m2), "$m^2$", 3))
        .layers(banded(&rows, sweep, |row| row.bond, "bond", 4));
    let mut figure = Figure::new(odd).panel(even).columns(2);

    type Parameter = (&'static str, fn(&Row) -> f64);
    let parameters: [Parameter; 3] = [
        ("$H$", |row| row.field),
        ("$J$", |row| row.j),
        ("$K$", |row| row.k),
    ];
    let varies = |(_, of): &Parameter| rows.iter().any(|row| of(row) != of(rows[0]));
    let changing = Vec::from_iter(parameters.into_iter().filter(varies));
    if let Some(&(name, of)) = changing.first() {
        let curves = changing.iter().map(|&(name, of)| {
            Layer::curve(rows.iter().map(|row| (sweep(row), of(row)))).label(Label::markup(name))
        });
        let response = Plot::new(
            Axis::linear(Label::markup(name)),
            Axis::linear(Label::markup("$m$")),
        )
        .layer(Layer::curve(rows.iter().map(|row| (of(row), row.m.value))));
        figure = figure
            .panel(against_time("schedule").layers(curves))
            .panel(response);
    }
    let scheduled = if changing.is_empty() {
        ""
    } else {
        " until the schedule changes them"
    };
    figure.footnote(match evolution.replicas {
        1 => format!("{heading}{scheduled}; one replica."),
        many => format!(
            "{heading}{scheduled}; {many} replicas. A band is one standard deviation of the mean."
        ),
    })
}

/// One quantity as a line in its error band.
fn banded(
    rows: &[&Row],
    x: fn(&Row) -> f64,
    mean: fn(&Row) -> Option<Mean>,
    label: &str,
    series: usize,
) -> Vec<Layer> {
    let points = Vec::from_iter(rows.iter().filter_map(|row| Some((x(row), mean(row)?))));
    let edges = points.iter().map(|&(x, Mean { value, error })| {
        let error = error.unwrap_or(0.0);
        (x, value - error, value + error)
    });
    let line = match points[..] {
        [] => return Vec::new(),
        [(x, mean)] => Layer::points([(x, mean.value, mean.error)]),
        _ => Layer::curve(points.iter().map(|&(x, mean)| (x, mean.value))),
    };
    vec![
        Layer::band(edges).series(series),
        line.series(series).label(Label::markup(label)),
    ]
}
