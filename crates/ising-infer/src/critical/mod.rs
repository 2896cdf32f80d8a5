//! The critical lines of the square lattice, and the distance of a fit from them.

use std::sync::LazyLock;

use ising_core::{Dynamics, ONSAGER_COUPLING};
use ising_stats::Estimate;

/// `j_c_infinite` and its error, from the tables of the pipeline `beyond` that each line names.
/// A test in `ising-stages` holds the curve to those tables, and to transfer matrices between them.
const POINTS: &str = include_str!("points.csv");

/// The points of one line, in order of [`abscissa`].
type Line = Vec<(f64, Estimate)>;

static PARALLEL: LazyLock<Line> = LazyLock::new(|| line(Dynamics::Parallel));
static SEQUENTIAL: LazyLock<Line> = LazyLock::new(|| line(Dynamics::Sequential));

/// The |J| above which the infinite square lattice orders, at `k` and with no field.
///
/// It is interpolated between measured points, and its error holds theirs and the interpolation's.
/// Sequential dynamics has not been measured below K = −2, and gives `None` there.
///
/// ```
/// let j_c = ising_infer::critical_coupling(ising_infer::Dynamics::Parallel, 0.6).unwrap();
/// assert!((j_c.value - 0.271).abs() < 1e-3 && j_c.error < 1e-4);
/// ```
pub fn critical_coupling(dynamics: Dynamics, k: f64) -> Option<Estimate> {
    let (points, x) = (points(dynamics), abscissa(dynamics, k));
    let (last, _) = points.last()?;
    (x <= *last).then(|| {
        let (best, rival) = (through(points, 5, x), through(points, 4, x));
        Estimate::new(
            best.value,
            libm::hypot(best.error, best.value - rival.value),
        )
    })
}

/// J_c at the fitted K, and |J| − J_c, each with the error that the fit and the line give it.
pub(crate) fn at_fit(
    dynamics: Dynamics,
    [j, k]: [f64; 2],
    covariance: [[f64; 2]; 2],
) -> Option<(Estimate, Estimate)> {
    let j_c = critical_coupling(dynamics, k)?;
    let k_error = covariance[1][1].sqrt();
    // What |J| does for each standard deviation of K, and the variance that is left of it.
    let along = j.signum() * covariance[0][1] / k_error;
    let across = (covariance[0][0] - along * along).max(0.0);
    // The parallel line has a cusp at K = 0, so its slope is no guide: average over K instead.
    let (mut weights, mut of_line, mut of_distance) = (0.0, 0.0, 0.0);
    for z in (-16..=16).map(|quarter| f64::from(quarter) / 4.0) {
        let other = k + z * k_error;
        let extended = || through(points(dynamics), 2, abscissa(dynamics, other));
        let shift = critical_coupling(dynamics, other)
            .unwrap_or_else(extended)
            .value
            - j_c.value;
        let weight = libm::exp(-z * z / 2.0);
        weights += weight;
        of_line += weight * shift * shift;
        of_distance += weight * (along * z - shift) * (along * z - shift);
    }
    let error = |variance: f64| libm::hypot(variance.sqrt(), j_c.error);
    Some((
        Estimate::new(j_c.value, error(of_line / weights)),
        Estimate::new(j.abs() - j_c.value, error(of_distance / weights + across)),
    ))
}

fn points(dynamics: Dynamics) -> &'static Line {
    match dynamics {
        Dynamics::Parallel => &PARALLEL,
        Dynamics::Sequential => &SEQUENTIAL,
    }
}

/// A function of K in which the line is nearly straight, and which is finite at K = ∞.
fn abscissa(dynamics: Dynamics, k: f64) -> f64 {
    match dynamics {
        Dynamics::Parallel => libm::pow(libm::tanh(k.abs()), 4.0 / 7.0),
        Dynamics::Sequential => libm::log1p(libm::exp(-2.0 * k)),
    }
}

fn line(dynamics: Dynamics) -> Line {
    let measured = POINTS.lines().filter_map(|line| {
        let cells = line.strip_prefix(&format!("{dynamics},"))?.split(',');
        let mut numbers = cells.map_while(|cell| cell.parse().ok());
        Some((
            numbers.next()?,
            Estimate::new(numbers.next()?, numbers.next()?),
        ))
    });
    let exact = [
        (0.0, ONSAGER_COUPLING),
        (f64::INFINITY, ONSAGER_COUPLING / 2.0),
    ];
    let points = measured.chain(exact.map(|(k, j_c)| (k, Estimate::exact(j_c))));
    let mut line: Line = points
        .map(|(k, j_c)| (abscissa(dynamics, k), j_c))
        .collect();
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    line
}

/// The polynomial through `count` points around `x`, with the error that theirs give it.
fn through(line: &Line, count: usize, x: f64) -> Estimate {
    let below = line.partition_point(|&(at, _)| at < x);
    let first = below.saturating_sub(count / 2).min(line.len() - count);
    let points = &line[first..first + count];
    let (mut value, mut variance) = (0.0, 0.0);
    for &(at, j_c) in points {
        let others = points.iter().filter(|&&(other, _)| other != at);
        let weight: f64 = others
            .map(|&(other, _)| (x - other) / (at - other))
            .product();
        value += weight * j_c.value;
        variance += (weight * j_c.error) * (weight * j_c.error);
    }
    Estimate::new(value, variance.sqrt())
}
