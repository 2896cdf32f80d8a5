//! Rectangles on the page, and the clipping and dashing of lines.

/// A place on the page, in points, with y running down.
pub(crate) type Position = (f64, f64);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    /// The rectangle with these opposite corners.
    pub fn spanning(a: Position, b: Position) -> Self {
        Self {
            left: a.0.min(b.0),
            top: a.1.min(b.1),
            right: a.0.max(b.0),
            bottom: a.1.max(b.1),
        }
    }

    pub fn around(centre: Position, radius: f64) -> Self {
        Self::spanning(centre, centre).grown(radius)
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn corners(&self) -> Vec<Position> {
        vec![
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }

    pub fn grown(&self, by: f64) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            right: self.right + by,
            bottom: self.bottom + by,
        }
    }

    pub fn moved(&self, (dx, dy): Position) -> Self {
        Self::spanning(
            (self.left + dx, self.top + dy),
            (self.right + dx, self.bottom + dy),
        )
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// Whether `point` is inside or, but for rounding, on the edge.
    pub fn contains(&self, point: Position) -> bool {
        self.depths(point).iter().all(|&depth| depth >= -1e-6)
    }

    /// How far `point` is inside each of the four sides.
    fn depths(&self, (x, y): Position) -> [f64; 4] {
        [x - self.left, self.right - x, y - self.top, self.bottom - y]
    }

    /// The part of a segment that is inside.
    pub fn clip_segment(&self, mut a: Position, mut b: Position) -> Option<[Position; 2]> {
        for side in 0..4 {
            match (self.depths(a)[side] >= 0.0, self.depths(b)[side] >= 0.0) {
                (true, true) => {}
                (true, false) => b = self.crossing(side, a, b),
                (false, true) => a = self.crossing(side, b, a),
                (false, false) => return None,
            }
        }
        Some([a, b])
    }

    /// The pieces of a line that are inside.
    pub fn clip_line(&self, line: &[Position]) -> Vec<Vec<Position>> {
        let mut pieces: Vec<Vec<Position>> = Vec::new();
        for [a, b] in (line.windows(2)).filter_map(|ends| self.clip_segment(ends[0], ends[1])) {
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&a) => piece.push(b),
                _ => pieces.push(vec![a, b]),
            }
        }
        pieces
    }

    /// The part of a polygon that is inside.
    pub fn clip_polygon(&self, mut polygon: Vec<Position>) -> Vec<Position> {
        for side in 0..4 {
            let mut kept = Vec::new();
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                match (self.depths(a)[side] >= 0.0, self.depths(b)[side] >= 0.0) {
                    (true, true) => kept.push(a),
                    (true, false) => kept.extend([a, self.crossing(side, a, b)]),
                    (false, true) => kept.push(self.crossing(side, b, a)),
                    (false, false) => {}
                }
            }
            polygon = kept;
        }
        polygon
    }

    /// Where the segment between two points crosses a side.
    fn crossing(&self, side: usize, inside: Position, outside: Position) -> Position {
        let (near, far) = (self.depths(inside)[side], self.depths(outside)[side]);
        let (x, y) = between(inside, outside, near / (near - far));
        [
            (self.left, y),
            (self.right, y),
            (x, self.top),
            (x, self.bottom),
        ][side]
    }
}

pub(crate) fn between(a: Position, b: Position, fraction: f64) -> Position {
    (a.0 + fraction * (b.0 - a.0), a.1 + fraction * (b.1 - a.1))
}

pub(crate) fn distance(a: Position, b: Position) -> f64 {
    libm::hypot(b.0 - a.0, b.1 - a.1)
}

/// Cuts a line into dashes. `pattern` holds lengths drawn and skipped in turn.
pub(crate) fn dashes(line: &[Position], pattern: &[f64]) -> Vec<Vec<Position>> {
    if pattern.is_empty() || line.is_empty() {
        return vec![line.to_vec()];
    }
    let mut pieces = Vec::new();
    let mut piece = vec![line[0]];
    let mut piece_end = pattern[0];
    let mut travelled = 0.0;
    for ends in line.windows(2) {
        let length = distance(ends[0], ends[1]);
        while piece_end < travelled + length {
            let cut = between(ends[0], ends[1], (piece_end - travelled) / length);
            piece.push(cut);
            pieces.push(std::mem::replace(&mut piece, vec![cut]));
            piece_end += pattern[pieces.len() % pattern.len()];
        }
        piece.push(ends[1]);
        travelled += length;
    }
    pieces.push(piece);
    pieces.into_iter().step_by(2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_at_the_edge() {
        let frame = Rect::spanning((0.0, 0.0), (4.0, 1.0));
        let pieces = frame.clip_line(&[(0.0, 0.0), (2.0, 2.0), (4.0, 0.0)]);
        assert_eq!(pieces, [[(0.0, 0.0), (1.0, 1.0)], [(3.0, 1.0), (4.0, 0.0)]]);
    }

    #[test]
    fn dashes_go_round_corners() {
        let pieces = dashes(&[(0.0, 0.0), (4.0, 0.0), (4.0, 2.0)], &[2.0, 1.0]);
        let second = vec![(3.0, 0.0), (4.0, 0.0), (4.0, 1.0)];
        assert_eq!(pieces, [vec![(0.0, 0.0), (2.0, 0.0)], second]);
    }
}
