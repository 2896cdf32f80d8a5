//! A box of a lattice, whose neighbours are computed and never stored.

use super::geometry::{Boundary, Lattice};
use crate::Error;
use crate::error::MAX_SITES;

/// The most neighbours on any lattice.
pub(crate) const MAX_DEGREE: usize = 6;

/// A step to a neighbour in x, y and z.
type GridStep = [i8; 3];

/// A checked box. Axes are in the order x, y, z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LatticeGrid {
    pub(crate) lattice: Lattice,
    extents: [u32; 3],
    periodic: bool,
    divisors: [Divisor; 2],
}

/// `count` edges: from site `from` to site `to`, and from each pair to the one `stride` further.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeRun {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) count: usize,
    pub(crate) stride: usize,
}

impl EdgeRun {
    pub(crate) fn pairs(self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.count).map(move |i| [self.from, self.to].map(|site| site + i * self.stride))
    }
}

impl LatticeGrid {
    pub(super) fn new(
        lattice: Lattice,
        shape: &[usize],
        boundary: Boundary,
    ) -> Result<Self, Error> {
        let axes = lattice.shape(1).len();
        if shape.len() != axes {
            let given = shape.len();
            return Err(Error::Axes {
                lattice,
                axes,
                given,
            });
        }
        let sites = shape.iter().fold(1usize, |n, &side| n.saturating_mul(side));
        if !(1..=MAX_SITES).contains(&sites) {
            return Err(Error::Sites(sites));
        }
        let mut extents = [1; 3];
        for (extent, &side) in extents.iter_mut().zip(shape.iter().rev()) {
            *extent = side as u32;
        }
        let periodic = boundary == Boundary::Periodic;
        if lattice == Lattice::Honeycomb && periodic && extents[0] % 2 == 1 {
            return Err(Error::OddHoneycomb(extents[0] as usize));
        }
        Ok(Self {
            lattice,
            extents,
            periodic,
            divisors: [extents[0], extents[1]].map(Divisor::new),
        })
    }

    pub(crate) fn sites(&self) -> usize {
        self.extents.iter().product::<u32>() as usize
    }

    pub(crate) fn columns(&self) -> usize {
        self.extents[0] as usize
    }

    /// Adds `term` to the cell of each neighbour of `site`. `lattice` is this grid's: where it is
    /// a constant, only its own arm is left.
    #[inline(always)]
    pub(crate) fn add_around(&self, lattice: Lattice, cells: &mut [i8], site: usize, term: i8) {
        let [columns, rows, _] = self.extents.map(|extent| extent as usize);
        let [x, y, _] = self.coordinates(site as u32).map(|c| c as usize);
        let inside = |at: usize, extent: usize| at.wrapping_sub(1) < extent.saturating_sub(2);
        // Along the slowest axis a site is inside if its farthest neighbours are sites at all.
        let (reach, is_inside) = match lattice {
            Lattice::Chain => (1, true),
            Lattice::Square | Lattice::Honeycomb => (columns, inside(x, columns)),
            Lattice::Triangular => (columns + 1, inside(x, columns)),
            Lattice::Cubic => (columns * rows, inside(x, columns) && inside(y, rows)),
        };
        if !is_inside || site < reach || site + reach >= cells.len() {
            return self.add_at_border(cells, site, term);
        }
        let around = &mut cells[site - reach..][..=2 * reach];
        let distances = match lattice {
            Lattice::Chain => &[1][..],
            Lattice::Honeycomb => {
                around[1 + x % 2 * (2 * reach - 2)] += term;
                &[1]
            }
            Lattice::Square => &[1, reach],
            Lattice::Triangular | Lattice::Cubic => &[1, columns, reach],
        };
        for distance in distances {
            around[reach - distance] += term;
            around[reach + distance] += term;
        }
    }

    #[inline(never)]
    fn add_at_border(&self, cells: &mut [i8], site: usize, term: i8) {
        for other in self.neighbours(site as u32) {
            if let Some(cell) = cells.get_mut(other as usize) {
                *cell += term;
            }
        }
    }

    /// The neighbours of `site`, with the number of sites in place of each that is missing.
    #[inline(always)]
    pub(crate) fn neighbours(&self, site: u32) -> [u32; MAX_DEGREE] {
        let lattice = self.lattice;
        let at = self.coordinates(site);
        let none = self.sites() as u32;
        let mut near = [none; MAX_DEGREE];
        near[0] = self.step(site, at, [1, 0, 0]);
        near[1] = self.step(site, at, [-1, 0, 0]);
        if lattice == Lattice::Honeycomb {
            let down = self.step(site, at, [-1, 1, 0]);
            let up = self.step(site, at, [1, -1, 0]);
            near[2] = if at[0] % 2 == 1 { down } else { up };
        } else if lattice != Lattice::Chain {
            near[2] = self.step(site, at, [0, 1, 0]);
            near[3] = self.step(site, at, [0, -1, 0]);
        }
        if lattice == Lattice::Triangular {
            near[4] = self.step(site, at, [1, 1, 0]);
            near[5] = self.step(site, at, [-1, -1, 0]);
        } else if lattice == Lattice::Cubic {
            near[4] = self.step(site, at, [0, 0, 1]);
            near[5] = self.step(site, at, [0, 0, -1]);
        }
        near
    }

    /// Every edge once, in a few runs for each row.
    pub(crate) fn runs(self) -> impl Iterator<Item = EdgeRun> {
        let steps: &[GridStep] = match self.lattice {
            Lattice::Chain => &[[1, 0, 0]],
            Lattice::Square => &[[1, 0, 0], [0, 1, 0]],
            Lattice::Honeycomb => &[[1, 0, 0], [-1, 1, 0]],
            Lattice::Triangular => &[[1, 0, 0], [0, 1, 0], [1, 1, 0]],
            Lattice::Cubic => &[[1, 0, 0], [0, 1, 0], [0, 0, 1]],
        };
        let columns = self.columns();
        let rows = (0..self.sites()).step_by(columns);
        rows.flat_map(move |row| {
            steps.iter().flat_map(move |&step| {
                // The first column, the count and the stride. Only a row's last site can wrap.
                let parts = match step[0] {
                    1 => [(0, columns - 1, 1), (columns - 1, 1, 1)],
                    0 => [(0, columns, 1), (0, 0, 1)],
                    _ => [(1, columns / 2, 2), (0, 0, 1)],
                };
                let parts = parts.into_iter().filter(|&(_, count, _)| count > 0);
                parts.filter_map(move |(x, count, stride)| {
                    let from = row + x;
                    let to = self.step(from as u32, self.coordinates(from as u32), step) as usize;
                    (to < self.sites()).then_some(EdgeRun {
                        from,
                        to,
                        count,
                        stride,
                    })
                })
            })
        })
    }

    /// The colour of `site` on a checkerboard. Along a row the colours alternate.
    pub(crate) fn parity(&self, site: usize) -> u8 {
        let [x, y, z] = self.coordinates(site as u32);
        let across = if self.lattice == Lattice::Honeycomb {
            0
        } else {
            y + z
        };
        ((x + across) % 2) as u8
    }

    #[inline(always)]
    fn coordinates(&self, site: u32) -> [u32; 3] {
        let row = self.divisors[0].quotient(site);
        let z = self.divisors[1].quotient(row);
        [site - row * self.extents[0], row - z * self.extents[1], z]
    }

    #[inline(always)]
    fn step(&self, site: u32, at: [u32; 3], step: GridStep) -> u32 {
        let (mut other, mut wraps, mut stride) = (site, false, 1u32);
        for axis in 0..3 {
            let last = self.extents[axis] - 1;
            if step[axis] != 0 {
                let at_end = at[axis] == if step[axis] > 0 { last } else { 0 };
                let distance = if at_end {
                    (last * stride).wrapping_neg()
                } else {
                    stride
                };
                other = other.wrapping_add(distance.wrapping_mul(step[axis] as u32));
                wraps |= at_end;
            }
            stride *= self.extents[axis];
        }
        if (other == site) | (wraps & !self.periodic) {
            stride
        } else {
            other
        }
    }
}

/// Granlund and Montgomery's division by a multiplication, exact below [`MAX_SITES`].
#[derive(Clone, Copy, Debug)]
struct Divisor {
    factor: u32,
    shift: u32,
}

impl Divisor {
    fn new(divisor: u32) -> Self {
        let shift = MAX_SITES.ilog2() + divisor.next_power_of_two().ilog2();
        Self {
            factor: (1u64 << shift).div_ceil(divisor.into()) as u32,
            shift,
        }
    }

    #[inline(always)]
    fn quotient(self, dividend: u32) -> u32 {
        ((u64::from(dividend) * u64::from(self.factor)) >> self.shift) as u32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn neighbour_sums_are_those_of_the_edges(
            lattice in 0..5usize,
            sides in [1..7usize, 1..7usize, 1..7usize],
            is_open: bool,
            spins in prop::collection::vec(prop_oneof![Just(1i8), Just(-1)], 216),
        ) {
            let (lattice, boundary) = (Lattice::ALL[lattice], [Boundary::Periodic, Boundary::Open][usize::from(is_open)]);
            let grid = LatticeGrid::new(lattice, &sides[..lattice.shape(1).len()], boundary);
            prop_assume!(grid.is_ok());
            let grid = grid.unwrap();
            let (spins, mut sums) = (&spins[..grid.sites()], vec![0; grid.sites()]);
            for [from, to] in grid.runs().flat_map(EdgeRun::pairs) {
                sums[from] += spins[to];
                sums[to] += spins[from];
            }
            let mut found = vec![0; grid.sites()];
            for (site, &spin) in spins.iter().enumerate() {
                grid.add_around(lattice, &mut found, site, spin);
            }
            prop_assert_eq!(found, sums);
        }

        #[test]
        fn division_is_exact_on_either_side_of_a_multiple(
            divisor in prop_oneof![1..100u32, 1..=MAX_SITES as u32],
            near in 0..MAX_SITES as u32,
        ) {
            let multiple = near - near % divisor;
            for dividend in [multiple.saturating_sub(1), multiple, MAX_SITES as u32 - 1] {
                prop_assert_eq!(Divisor::new(divisor).quotient(dividend), dividend / divisor);
            }
        }
    }
}
