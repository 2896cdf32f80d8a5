//! The lines along which values on a grid pass a level, by marching squares.

use std::collections::BTreeMap;

use crate::geometry::{Position, between};

/// By column and row, each node's place on the page and its value. A grid may have holes.
pub(super) type Nodes = BTreeMap<(usize, usize), (Position, f64)>;

/// The pieces of the contour at `level`, in each square that has all four corners.
pub(super) fn segments(nodes: &Nodes, level: f64) -> Vec<[Position; 2]> {
    let mut segments = Vec::new();
    for &(column, row) in nodes.keys() {
        let corner = |(right, up)| nodes.get(&(column + right, row + up));
        let [Some(a), Some(b), Some(c), Some(d)] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner)
        else {
            continue;
        };
        let mut crossings: Vec<_> = [(a, b), (b, c), (c, d), (d, a)]
            .into_iter()
            .filter(|(from, to)| (from.1 < level) != (to.1 < level))
            .map(|(from, to)| between(from.0, to.0, (level - from.1) / (to.1 - from.1)))
            .collect();
        // At a saddle, the corners that are on the side of the centre stay joined.
        let centre = (a.1 + b.1 + c.1 + d.1) / 4.0;
        if crossings.len() == 4 && (centre < level) != (a.1 < level) {
            crossings.rotate_left(1);
        }
        segments.extend_from_slice(crossings.as_chunks().0);
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(values: [f64; 4]) -> Nodes {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].into_iter().zip(values);
        corners
            .map(|((x, y), value)| ((x, y), ((x as f64, y as f64), value)))
            .collect()
    }

    #[test]
    fn a_slope_is_cut_where_it_passes_the_level() {
        let slope = square([0.0, 4.0, 4.0, 0.0]);
        assert_eq!(segments(&slope, 1.0), [[(0.25, 0.0), (0.25, 1.0)]]);
        assert!(segments(&slope, 5.0).is_empty());
    }

    #[test]
    fn a_saddle_cuts_off_the_corners_that_differ_from_its_centre() {
        let saddle = square([4.0, 0.0, 4.0, 0.0]);
        assert_eq!(segments(&saddle, 1.0)[0], [(0.75, 0.0), (1.0, 0.25)]);
        assert_eq!(segments(&saddle, 3.0)[1], [(0.0, 0.25), (0.25, 0.0)]);
    }
}
