//! The series and its autocorrelation.

use ising_figures::{Axis, Figure, Label, Layer, Plot};
use ising_stats::{AnalyzeOptions, SeriesReport, autocorrelation_function};

/// More runs than this cannot be told apart in one plot.
const MOST_RUNS: usize = 6;

pub(super) fn draw(name: &str, report: &SeriesReport, options: AnalyzeOptions) -> Figure {
    let name = if options.abs {
        format!("|{name}|")
    } else {
        name.to_owned()
    };
    let runs = &report.runs;
    let traces = runs
        .iter()
        .take(MOST_RUNS)
        .enumerate()
        .map(|(number, run)| {
            let trace = Layer::trace((options.skip + 1) as f64, &run.values);
            match runs.len() {
                1 => trace,
                _ => trace.series(number).label(run.name.clone()),
            }
        });
    let mean =
        (report.mean).map(|mean| Layer::horizontal(mean.value).label(format!("mean {mean}")));
    let trace = Plot::new(Axis::linear("row"), Axis::linear(name));
    let mut figure = Figure::new(trace.layers(traces).layers(mean));
    if runs.len() > MOST_RUNS {
        figure = figure.footnote(format!(
            "The first {MOST_RUNS} of {} runs are drawn.",
            runs.len()
        ));
    }
    if runs.len() > 1 {
        figure = figure.footnote("Γ is that of the first run, and τ that of all.");
    }

    let (series, time) = (&runs[0].values, report.autocorrelation.as_ref());
    let longest = series.len() / 2;
    // Where τ is undefined, the plot should show why: Γ over as many lags as there are.
    let mut lags = time.map_or_else(
        || (0..longest).step_by((longest / 40) | 1).collect(),
        |time| time.plot_lags(),
    );
    lags.retain(|&lag| lag <= longest);
    let gamma = match autocorrelation_function(series, &lags) {
        Ok(gamma) => gamma,
        Err(why) => return figure.footnote(format!("No autocorrelation: {why}.")),
    };
    let points =
        (lags.iter().zip(gamma)).map(|(&lag, gamma)| (lag as f64, gamma.value, gamma.error));
    let label = time.map_or(String::new(), |time| format!("τ = {}", time.tau));
    let window = time.map(|time| Layer::vertical(time.window as f64).label("window"));
    let axes = Plot::new(
        Axis::linear(Label::markup("lag $t$ (rows)")),
        Axis::linear(Label::markup(r"$\Gamma(t)$")),
    );
    figure.panel(
        axes.layer(Layer::points(points).label(label))
            .layer(Layer::horizontal(0.0).faint())
            .layers(window),
    )
}
