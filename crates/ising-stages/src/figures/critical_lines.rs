//! The layers that the figures of the J–K plane have in common.

use ising_core::Dynamics;
use ising_figures::{Label, Layer, Plot};
use ising_hamiltonian::CriticalLine;

use super::datum::{Datum, distinct};
use super::markup::verbatim;
use super::page::{Page, linear};
use crate::tables::{CriticalPoint, TheoryPoint};

/// The colour and marker of a dynamics, the same in every figure.
pub(super) fn series(dynamics: Dynamics) -> usize {
    usize::from(dynamics == Dynamics::Parallel)
}

/// The axes, with the measured critical points of each dynamics.
pub(super) fn plot(page: &mut Page, points: &[CriticalPoint]) -> Plot {
    let layers = [Dynamics::Sequential, Dynamics::Parallel].map(|dynamics| {
        let data = points.iter().filter(|point| point.dynamics == dynamics);
        let layer = page.points(dynamics.to_string().into(), data.filter_map(datum))?;
        Some(layer.series(series(dynamics)))
    });
    Plot::new(linear("$K$"), linear("$J_c$")).layers(layers.into_iter().flatten())
}

pub(super) fn datum(point: &CriticalPoint) -> Option<Datum> {
    Datum::of(point.k, point.j_c, point.j_c_error, &point.warning)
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

/// Says in the caption which lattices gave the points.
pub(super) fn note_sizes<'a>(page: &mut Page, sizes: impl Iterator<Item = &'a String>) {
    let lists = distinct(sizes.filter(|sizes| !sizes.is_empty()));
    let lists: Vec<_> = lists.iter().map(|sizes| sizes.replace(',', ", ")).collect();
    if !lists.is_empty() {
        page.remark(format!(
            "The tori have $L$ = {}.",
            verbatim(&lists.join("; "))
        ));
    }
}
