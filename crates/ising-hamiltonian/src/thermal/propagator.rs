//! The free fermions of the critical Ising model on the infinite square lattice.
//!
//! Each site has four terminals, one towards each neighbour. The partition function is the Pfaffian
//! of a matrix that joins the terminals of a site with weight 1, and the two ends of a bond with
//! weight −coth J. Its determinant at J_c is a multiple of the lattice Laplacian, so its inverse is
//! its cofactors applied to the Laplacian's Green function.

use std::f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2};
use std::sync::LazyLock;

/// coth J_c.
pub(super) const BOND_WEIGHT: f64 = 1.0 + SQRT_2;

/// East, north, west and south.
const STEPS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// The greatest distance along an axis between two sites of a shape.
const REACH: i32 = 15;
const SPAN: usize = 2 * REACH as usize + 1;

/// The inverse, by the offset in x and y and by the two directions.
static INVERSE: LazyLock<Vec<[[f64; 4]; 4]>> = LazyLock::new(|| {
    let distances = 0..=REACH + 1;
    let row = |x| Vec::from_iter(distances.clone().map(|y| potential(x, y)));
    let potentials = Vec::from_iter(distances.clone().map(row));
    let inverse = |x: i32, y: i32, from: usize, to: usize| {
        let terms = cofactor(to, from).into_iter().map(|(weight, [u, v])| {
            weight * potentials[x.abs_diff(u) as usize][y.abs_diff(v) as usize]
        });
        -terms.sum::<f64>() / (4.0 * BOND_WEIGHT * BOND_WEIGHT)
    };
    let block = |x, y| [0, 1, 2, 3].map(|from| [0, 1, 2, 3].map(|to| inverse(x, y, from, to)));
    (-REACH..=REACH)
        .flat_map(|x| (-REACH..=REACH).map(move |y| block(x, y)))
        .collect()
});

/// One end of a bond.
#[derive(Clone, Copy)]
pub(super) struct Terminal {
    site: [i32; 2],
    /// An index into [`STEPS`].
    direction: usize,
}

impl Terminal {
    /// The bond from `site` to the next one along `axis`.
    pub(super) fn ends_of_bond(site: [i32; 2], axis: usize) -> [Self; 2] {
        let next = [site[0] + STEPS[axis][0], site[1] + STEPS[axis][1]];
        [(site, axis), (next, axis + 2)].map(|(site, direction)| Self { site, direction })
    }

    /// The propagator to `other` at J_c.
    pub(super) fn critical(self, other: Self) -> f64 {
        let [x, y] = [0, 1].map(|axis| (other.site[axis] - self.site[axis] + REACH) as usize);
        INVERSE[x * SPAN + y][self.direction][other.direction]
    }

    /// Its singular part, up to a factor. The two zero modes make it sin(angle/2) at any distance.
    pub(super) fn singular(self, other: Self) -> f64 {
        let sines = [0.0, FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2];
        let turns = other.direction as f64 - self.direction as f64;
        sines[self.direction.abs_diff(other.direction)].copysign(turns)
    }
}

/// A sum of weights times translations.
type Stencil = Vec<(f64, [i32; 2])>;

fn entry(row: usize, column: usize) -> Stencil {
    let sign = if row < column { 1.0 } else { -1.0 };
    match row.abs_diff(column) {
        0 => Vec::new(),
        2 => vec![(sign, [0, 0]), (-sign * BOND_WEIGHT, STEPS[row])],
        _ => vec![(sign, [0, 0])],
    }
}

fn cofactor(row: usize, column: usize) -> Stencil {
    let others = |left_out| Vec::from_iter((0..4).filter(|&i| i != left_out));
    let mut minor = determinant(&others(row), &others(column));
    if (row + column) % 2 == 1 {
        minor.iter_mut().for_each(|(weight, _)| *weight = -*weight);
    }
    minor
}

fn determinant(rows: &[usize], columns: &[usize]) -> Stencil {
    let Some((&row, lower)) = rows.split_first() else {
        return vec![(1.0, [0, 0])];
    };
    let mut terms = Vec::new();
    for (i, sign) in (0..columns.len()).zip([1.0, -1.0, 1.0]) {
        let minor = determinant(lower, &[&columns[..i], &columns[i + 1..]].concat());
        for (a, [x, y]) in entry(row, columns[i]) {
            terms.extend(
                minor
                    .iter()
                    .map(|(b, [u, v])| (sign * a * b, [x + u, y + v])),
            );
        }
    }
    terms
}

/// The mean over all wave vectors of (1 − cos(px + qy))/(2 − cos p − cos q), for x, y ≥ 0.
fn potential(x: i32, y: i32) -> f64 {
    const INTERVALS: u32 = 2048;
    let (far, near) = (f64::from(x.max(y)), f64::from(x.min(y)));
    // The integral over p is elementary, and that over q is by Boole's rule.
    let integrand = |q: f64| {
        let decay = 2.0 * libm::asinh(libm::sin(q / 2.0));
        (1.0 - libm::cos(near * q) * libm::exp(-far * decay)) / libm::sinh(decay)
    };
    let inner = (1..INTERVALS).map(|i| {
        let weight = [14.0, 32.0, 12.0, 32.0][i as usize % 4];
        weight * integrand(PI * f64::from(i) / f64::from(INTERVALS))
    });
    (7.0 * (far + integrand(PI)) + inner.sum::<f64>()) * 2.0 / (45.0 * f64::from(INTERVALS))
}
