//! The replicas that one update changes: all 512 of a word, or the 32 of one lane.

use super::rings::Plane;
use crate::backend::{LANES, Lanes, Word};

/// A bit for each of some replicas.
pub(super) trait Share: Copy {
    /// How they are stored.
    type Cell;
    /// The lanes of a cell. Replica r is bit r / `LANES` of lane r % `LANES`.
    const LANES: usize;

    fn lane(cell: &Self::Cell, replica: usize) -> u32;
    fn lane_mut(cell: &mut Self::Cell, replica: usize) -> &mut u32;
    fn splat(bits: u32) -> Self;
    fn load(cell: &Self::Cell) -> Self;
    fn cell(self) -> Self::Cell;
    fn window(plane: &Plane, place: usize) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn xor3(self, b: Self, c: Self) -> Self;
    fn majority(self, b: Self, c: Self) -> Self;
    fn select(self, ones: Self, zeros: Self) -> Self;
}

/// All the lanes.
#[derive(Clone, Copy)]
pub(super) struct WholeWord<W>(W);

impl<W: Word> Share for WholeWord<W> {
    type Cell = Lanes;
    const LANES: usize = LANES;

    #[inline(always)]
    fn lane(cell: &Lanes, replica: usize) -> u32 {
        cell.0[replica % LANES]
    }

    #[inline(always)]
    fn lane_mut(cell: &mut Lanes, replica: usize) -> &mut u32 {
        &mut cell.0[replica % LANES]
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        Self(W::splat(bits))
    }

    #[inline(always)]
    fn load(cell: &Lanes) -> Self {
        Self(W::load(cell))
    }

    #[inline(always)]
    fn cell(self) -> Lanes {
        self.0.lanes()
    }

    #[inline(always)]
    fn window(plane: &Plane, place: usize) -> Self {
        let bytes = plane[place..].first_chunk();
        Self(W::load_bytes(
            bytes.expect("a plane ends with a spare word"),
        ))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0.and(other.0))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(self.0.xor(other.0))
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        Self(self.0.xor3(b.0, c.0))
    }

    #[inline(always)]
    fn majority(self, b: Self, c: Self) -> Self {
        Self(self.0.majority(b.0, c.0))
    }

    #[inline(always)]
    fn select(self, ones: Self, zeros: Self) -> Self {
        Self(self.0.select(ones.0, zeros.0))
    }
}

/// One lane.
impl Share for u32 {
    type Cell = Self;
    const LANES: usize = 1;

    #[inline(always)]
    fn lane(cell: &Self, _: usize) -> u32 {
        *cell
    }

    #[inline(always)]
    fn lane_mut(cell: &mut Self, _: usize) -> &mut u32 {
        cell
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        bits
    }

    #[inline(always)]
    fn load(cell: &Self) -> Self {
        *cell
    }

    #[inline(always)]
    fn cell(self) -> Self {
        self
    }

    #[inline(always)]
    fn window(plane: &Plane, place: usize) -> Self {
        let bytes = plane[place..].first_chunk();
        Self::from_le_bytes(*bytes.expect("a plane ends with a spare word"))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self ^ b ^ c
    }

    #[inline(always)]
    fn majority(self, b: Self, c: Self) -> Self {
        (self ^ b).select(c, b)
    }

    #[inline(always)]
    fn select(self, ones: Self, zeros: Self) -> Self {
        (ones ^ zeros) & self ^ zeros
    }
}
