//! The five-spin cross, and the expansion of any function of it in products of its spins.

/// The flipped spin, then its four neighbours.
pub(crate) const SITES: [[i32; 2]; 5] = [[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]];

/// The values of x = h·S, the centre spin times the sum of its neighbours.
pub(crate) const ALIGNMENTS: [i32; 5] = [-4, -2, 0, 2, 4];

/// A product of an even number of the cross's spins.
///
/// It is named by the neighbours that it holds, one bit each. It holds the centre too if their
/// number is odd, since a function of x does not change when all five spins flip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Product(pub(crate) u8);

impl Product {
    /// All sixteen, the constant first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..16).map(Self)
    }

    pub(crate) fn holds_centre(self) -> bool {
        self.0.count_ones() % 2 == 1
    }

    pub(crate) fn sites(self) -> Vec<[i32; 2]> {
        let bits = self.0 << 1 | u8::from(self.holds_centre());
        (0..5)
            .filter(|i| bits >> i & 1 == 1)
            .map(|i| SITES[i])
            .collect()
    }

    /// The sum of this product over the neighbours' states with each of [`ALIGNMENTS`], the
    /// centre being up.
    pub(crate) fn overlaps(self) -> [i32; 5] {
        let mut overlaps = [0; 5];
        for up in 0..16_u8 {
            let sign = 1 - 2 * ((self.0 & !up).count_ones() % 2) as i32;
            overlaps[up.count_ones() as usize] += sign;
        }
        overlaps
    }

    /// This product's coefficient in `f(x)`: the mean of their product over all states.
    pub(crate) fn coefficient(self, f: impl Fn(f64) -> f64) -> f64 {
        let terms = ALIGNMENTS.into_iter().zip(self.overlaps());
        terms
            .map(|(x, overlap)| f64::from(overlap) * f(x.into()))
            .sum::<f64>()
            / 16.0
    }

    /// This product's coefficient in xⁿ, for n up to 60.
    pub(crate) fn coefficient_in_power(self, n: u32) -> i128 {
        let terms = ALIGNMENTS.into_iter().zip(self.overlaps());
        terms
            .map(|(x, overlap)| i128::from(overlap) * i128::from(x).pow(n))
            .sum::<i128>()
            / 16
    }
}
