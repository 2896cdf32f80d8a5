//! The layers that the figures of the J–K plane have in common.

use ising_core::Dynamics;
use ising_figures::{Label, Layer, Plot};
use ising_hamiltonian::CriticalLine;

use super::caption::{listed, numbers};
use super::datum::{Datum, distinct};
use super::markup::verbatim;
use super::number;
use super::page::{Page, linear};
use crate::tables::{CriticalPoint, TheoryPoint};

const BOTH: [Dynamics; 2] = [Dynamics::Sequential, Dynamics::Parallel];

/// The colour and marker of a dynamics, the same in every figure.
pub(super) fn series(dynamics: Dynamics) -> usize {
    usize::from(dynamics == Dynamics::Parallel)
}

/// The axes, with the measured critical points of each dynamics.
pub(super) fn plot(page: &mut Page, points: &[CriticalPoint]) -> Plot {
    let layers = BOTH.map(|dynamics| {
        let data = points.iter().filter(|point| point.dynamics == dynamics);
        let layer = page.points(dynamics.to_string().into(), data.filter_map(datum))?;
        Some(layer.series(series(dynamics)))
    });
    Plot::new(linear("$K$"), linear("$J_c$")).layers(layers.into_iter().flatten())
}

pub(super) fn datum(point: &CriticalPoint) -> Option<Datum> {
    Some(Datum {
        is_explained: large_shift(point).is_some(),
        ..Datum::of(point.k, point.j_c, point.j_c_error, &point.warning)?
    })
}

/// The size of a point's finite-size shift, if it has a warning and the shift exceeds its error bar.
fn large_shift(point: &CriticalPoint) -> Option<f64> {
    let shift = point.finite_size_shift?.abs();
    (point.warning.is_some() && shift > point.j_c_error?).then_some(shift)
}

pub(super) fn theory(
    page: &mut Page,
    label: &str,
    line: CriticalLine,
    rows: &[TheoryPoint],
) -> Option<Layer> {
    let name = line.to_string();
    let points = rows.iter().filter(|row| row.line == name);
    page.curve(Label::markup(label), points.map(|row| (row.k, row.j_c)))
}

/// The names of the phases, above and below the points. The order at K < 0 depends on the dynamics,
/// so they stand at K > 0.
pub(super) fn phases(points: &[CriticalPoint]) -> Vec<Layer> {
    let lines = BOTH.map(|dynamics| {
        let own = (points.iter()).filter(|point| point.dynamics == dynamics && point.k >= 0.0);
        let mut line = Vec::from_iter(own.filter_map(|point| Some((point.k, point.j_c?))));
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
        line
    });
    let all = || lines.iter().flatten();
    let ([left, right], [bottom, top]) = (ends(all().map(|p| p.0)), ends(all().map(|p| p.1)));
    let width = right - left;
    let name = |text: &str, along: f64, side: f64| {
        let k = left + along * width;
        // A name takes about a third of the width.
        let segments = lines.iter().flat_map(|line| line.windows(2));
        let near = segments.filter(|s| s[1].0 > k - width / 6.0 && s[0].0 < k + width / 6.0);
        let [_, edge] = ends(near.flatten().map(|point| side * point.1));
        let j = side * (edge + 0.1 * (top - bottom));
        j.is_finite().then(|| Layer::text(k, j, text))
    };
    let names = [
        name("ferromagnetic", 0.7, 1.0),
        name("paramagnetic", 0.19, -1.0),
    ];
    names.into_iter().flatten().collect()
}

/// The least and the greatest.
fn ends(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold(
        [f64::INFINITY, f64::NEG_INFINITY],
        |[least, most], value| [least.min(value), most.max(value)],
    )
}

/// Says in the caption which tori gave the points, and where their size matters.
pub(super) fn note_finite_size(page: &mut Page, points: &[CriticalPoint]) {
    let of = |dynamics| points.iter().filter(move |p| p.dynamics == dynamics);
    let drawn = distinct(points.iter().map(|point| point.dynamics));
    // The sizes of a transfer matrix are the widths of its strips.
    let tori = |dynamics| {
        let simulated = of(dynamics).filter(|point| point.method != "transfer-matrix");
        sizes(simulated.map(|point| &point.sizes))
    };
    let is_common = distinct(drawn.iter().map(|&dynamics| tori(dynamics))).len() == 1;
    for &dynamics in &drawn {
        match tori(dynamics) {
            Some(sizes) if is_common => page.remark(format!("The tori have {sizes}.")),
            Some(sizes) => page.remark(format!("The {dynamics} points come from tori of {sizes}.")),
            None => {}
        }
    }
    for &dynamics in &drawn {
        let shifted = of(dynamics).filter_map(|point| Some((point.k, large_shift(point)?)));
        let (ks, shifts): (Vec<_>, Vec<_>) = shifted.unzip();
        if let Some(largest) = shifts.into_iter().reduce(f64::max) {
            page.remark(format!(
                "At $K$ = {}, finite size moves the {dynamics} $J_c$ by more than its statistical \
                 error, though by no more than about ${}$.",
                numbers(ks),
                number::short(number::to_digits(largest, 1)),
            ));
        }
    }
}

/// Such as `$L$ = 30 and 60`, from the cells of a column `sizes`.
pub(super) fn sizes<'a>(cells: impl Iterator<Item = &'a String>) -> Option<String> {
    let sizes = cells.flat_map(|cell| cell.split(',')).map(str::trim);
    let sizes = distinct(sizes.filter(|size| !size.is_empty()));
    (!sizes.is_empty()).then(|| format!("$L$ = {}", listed(sizes.into_iter().map(verbatim))))
}
