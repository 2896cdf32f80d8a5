//! What results say of a graph.

use ising_core::{Geometry, Graph};
use ising_data::sites::written;

/// L, if the graph is a whole lattice that has one.
pub(crate) fn side_of(graph: &Graph) -> Option<usize> {
    match graph.geometry() {
        Geometry::Lattice {
            lattice,
            shape,
            mask: None,
            ..
        } => Some(shape[0]).filter(|&side| lattice.shape(side) == *shape),
        _ => None,
    }
}

/// The geometry in a few words, such as `open triangular 20×30`.
pub(crate) fn describe(graph: &Graph) -> String {
    let (sites, edges) = (graph.sites(), graph.edge_count());
    match graph.geometry() {
        Geometry::Lattice {
            lattice,
            shape,
            boundary,
            mask,
        } => {
            let holes = mask.as_ref().map(|_| format!(" masked to {sites} sites"));
            format!(
                "{boundary} {lattice} {}{}",
                written(shape),
                holes.unwrap_or_default()
            )
        }
        _ if graph.is_directed() => format!("directed graph of {sites} sites and {edges} edges"),
        _ => format!("graph of {sites} sites and {edges} edges"),
    }
}
