//! The states of a small torus, one bit a spin, sorted into classes by symmetry.

/// Every state of an L×L torus with L = 2 or 4. Bit x + L·y is set where the spin is up.
#[derive(Debug)]
pub(super) struct States {
    side: usize,
    /// The class of each state under the symmetries of the lattice.
    class: Vec<usize>,
    /// One state of each class.
    pub(super) representatives: Vec<usize>,
    /// The pair that each class belongs to.
    pub(super) pair_of_class: Vec<usize>,
    pub(super) pairs: Vec<FlipPair>,
}

/// A class and its image under flipping every spin, which may be the same class.
#[derive(Clone, Copy, Debug)]
pub(super) struct FlipPair {
    pub(super) class: usize,
    pub(super) image: usize,
    /// The representative of `class`.
    pub(super) state: usize,
    /// The number of states in the two together.
    pub(super) size: usize,
}

impl States {
    pub(super) fn new(side: usize) -> Self {
        let count = 1 << (side * side);
        let (class, representatives) = classify(count, &symmetries(side));
        let mut pairs: Vec<FlipPair> = Vec::new();
        let mut pair_of_class = Vec::new();
        for (index, &state) in representatives.iter().enumerate() {
            let image = class[state ^ (count - 1)];
            if image < index {
                pair_of_class.push(pair_of_class[image]);
            } else {
                pair_of_class.push(pairs.len());
                pairs.push(FlipPair {
                    class: index,
                    image,
                    state,
                    size: 0,
                });
            }
        }
        for &class in &class {
            pairs[pair_of_class[class]].size += 1;
        }
        Self {
            side,
            class,
            representatives,
            pair_of_class,
            pairs,
        }
    }

    pub(super) fn sites(&self) -> usize {
        self.side * self.side
    }

    pub(super) fn count(&self) -> usize {
        self.class.len()
    }

    pub(super) fn class(&self, state: usize) -> usize {
        self.class[state]
    }

    pub(super) fn pair(&self, state: usize) -> usize {
        self.pair_of_class[self.class[state]]
    }

    /// How many of the four neighbours of `site` differ from it.
    pub(super) fn disagreements(&self, state: usize, site: usize) -> usize {
        let (side, last) = (self.side, self.side - 1);
        let (x, y) = (site % side, site / side);
        [(x + 1, y), (x + last, y), (x, y + 1), (x, y + last)]
            .map(|(x, y)| (state >> (x % side + side * (y % side)) ^ state >> site) & 1)
            .iter()
            .sum()
    }

    /// The magnetization per spin of each sublattice.
    pub(super) fn sublattice_magnetizations(&self, state: usize) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for site in 0..self.sites() {
            let spin = if state >> site & 1 == 1 { 1.0 } else { -1.0 };
            sums[(site % self.side + site / self.side) % 2] += spin;
        }
        sums.map(|sum| 2.0 * sum / self.sites() as f64)
    }

    pub(super) fn magnetization(&self, state: usize) -> f64 {
        2.0 * f64::from(state.count_ones()) / self.sites() as f64 - 1.0
    }

    /// The mean product of two neighbours.
    pub(super) fn bond(&self, state: usize) -> f64 {
        let broken: usize = (0..self.sites())
            .map(|site| self.disagreements(state, site))
            .sum();
        1.0 - broken as f64 / (2 * self.sites()) as f64
    }
}

/// Permutations of the sites that generate every symmetry of the lattice.
///
/// A ring of 2 or 4 sites in Gray code is a cube of 1 or 2 dimensions, so these tori are
/// hypercubes. That gives 4×4 three times the symmetries of a larger torus, and 402 classes.
fn symmetries(side: usize) -> [Vec<usize>; 3] {
    let (axis_bits, sites) = (side.ilog2(), side * side);
    // On two bits the Gray code is its own inverse.
    let gray = |site: usize| {
        let (x, y) = (site % side, site / side);
        (x ^ x >> 1) | (y ^ y >> 1) << axis_bits
    };
    let on_corners =
        |map: &dyn Fn(usize) -> usize| (0..sites).map(|s| gray(map(gray(s)))).collect();
    [
        on_corners(&|corner| corner ^ 1),
        on_corners(&|corner| corner & !3 | (corner & 1) << 1 | corner >> 1 & 1),
        on_corners(&|corner| (corner << 1) % sites + corner / (sites / 2)),
    ]
}

/// The class of each state, and the lowest state of each class.
fn classify(count: usize, symmetries: &[Vec<usize>]) -> (Vec<usize>, Vec<usize>) {
    let mut class = vec![usize::MAX; count];
    let mut representatives = Vec::new();
    for first in 0..count {
        if class[first] != usize::MAX {
            continue;
        }
        let mut reached = vec![first];
        while let Some(state) = reached.pop() {
            if class[state] == usize::MAX {
                class[state] = representatives.len();
                reached.extend(symmetries.iter().map(|images| {
                    let moved = images
                        .iter()
                        .enumerate()
                        .map(|(site, to)| (state >> site & 1) << to);
                    moved.sum::<usize>()
                }));
            }
        }
        representatives.push(first);
    }
    (class, representatives)
}
