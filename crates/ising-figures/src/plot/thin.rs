//! Drops the detail that a page cannot show, so that long series give small files.

use crate::geometry::Position;

/// A time series is cut into this many stretches: about two to a point of the frame's width.
const STRETCHES: usize = 500;
/// The width, in points, within which a line's vertices are merged.
const COLUMN: f64 = 0.4;

/// The indices of the first and last values, and of the least and greatest of each stretch.
pub(super) fn extremes(values: &[f64]) -> Vec<usize> {
    let length = values.len().div_ceil(STRETCHES).max(1);
    let mut kept = Vec::new();
    for (start, stretch) in (0..).step_by(length).zip(values.chunks(length)) {
        kept.extend(least_and_greatest(stretch.iter().copied()).map(|index| start + index));
    }
    if let Some(last) = values.len().checked_sub(1) {
        kept.extend([0, last]);
    }
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// As [`line`], but a short curve that turns back, such as an ellipse, keeps its round ends.
pub(super) fn curve(vertices: &[Position]) -> Vec<Position> {
    let goes = |sign: f64| {
        vertices
            .windows(2)
            .any(|ends| sign * (ends[1].0 - ends[0].0) > 0.0)
    };
    match vertices.len() <= STRETCHES && goes(1.0) && goes(-1.0) {
        true => vertices.to_vec(),
        false => line(vertices),
    }
}

/// Keeps the first, lowest, highest and last of each run of vertices in one narrow column.
pub(super) fn line(vertices: &[Position]) -> Vec<Position> {
    let column = |vertex: &Position| (vertex.0 / COLUMN).floor();
    let mut kept = Vec::new();
    for run in vertices.chunk_by(|a, b| column(a) == column(b)) {
        let [low, high] = least_and_greatest(run.iter().map(|vertex| vertex.1));
        kept.extend([0, low.min(high), low.max(high), run.len() - 1].map(|index| run[index]));
    }
    kept.dedup();
    kept
}

/// The indices of the extreme finite values, or 0 if none is finite.
fn least_and_greatest(values: impl Iterator<Item = f64>) -> [usize; 2] {
    let (mut least, mut greatest) = ((0, f64::INFINITY), (0, f64::NEG_INFINITY));
    for (index, value) in values.enumerate().filter(|(_, value)| value.is_finite()) {
        if value < least.1 {
            least = (index, value);
        }
        if value > greatest.1 {
            greatest = (index, value);
        }
    }
    [least.0, greatest.0]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spikes_survive_thinning() {
        let mut values = vec![0.0; 100_001];
        values[31_415] = 9.0;
        values[31_416] = -9.0;
        let kept = extremes(&values);
        assert!(kept.len() <= 2 * STRETCHES + 2);
        assert!(
            [0, 31_415, 31_416, 100_000]
                .iter()
                .all(|index| kept.contains(index))
        );
    }

    #[test]
    fn an_ellipse_keeps_its_ends() {
        let angles = (0..=96).map(|step| f64::from(step) * std::f64::consts::TAU / 96.0);
        let ellipse = Vec::from_iter(angles.map(|angle| (5.1 * angle.cos(), 20.0 * angle.sin())));
        assert!(line(&ellipse).len() < ellipse.len());
        assert_eq!(curve(&ellipse), ellipse);
    }

    #[test]
    fn a_short_series_is_kept_whole() {
        assert_eq!(extremes(&[1.0, f64::NAN, 3.0]), [0, 1, 2]);
        assert!(extremes(&[]).is_empty());
    }
}
