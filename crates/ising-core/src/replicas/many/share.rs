//! The part of a site's word that one update changes: all 512 replicas, or the 32 of one lane.

use std::ops::Range;

use super::rings::Plane;
use crate::backend::{LANES, Lanes, Word};

/// The bits of some replicas. Methods that take a `lane` ignore it if they hold them all.
pub(super) trait Share: Copy {
    fn lanes(lane: usize) -> Range<usize>;
    fn splat(bits: u32) -> Self;
    fn read(word: &Lanes, lane: usize) -> Self;
    fn write(self, word: &mut Lanes, lane: usize);
    fn window(plane: &Plane, place: usize) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn xor3(self, b: Self, c: Self) -> Self;
    fn majority(self, b: Self, c: Self) -> Self;
    fn select(self, ones: Self, zeros: Self) -> Self;
}

/// All the lanes.
#[derive(Clone, Copy)]
pub(super) struct Whole<W>(W);

impl<W: Word> Share for Whole<W> {
    #[inline(always)]
    fn lanes(_: usize) -> Range<usize> {
        0..LANES
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        Self(W::splat(bits))
    }

    #[inline(always)]
    fn read(word: &Lanes, _: usize) -> Self {
        Self(W::load(word))
    }

    #[inline(always)]
    fn write(self, word: &mut Lanes, _: usize) {
        *word = self.0.lanes();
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
    #[inline(always)]
    fn lanes(lane: usize) -> Range<usize> {
        lane..lane + 1
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        bits
    }

    #[inline(always)]
    fn read(word: &Lanes, lane: usize) -> Self {
        word.0[lane % LANES]
    }

    #[inline(always)]
    fn write(self, word: &mut Lanes, lane: usize) {
        word.0[lane % LANES] = self;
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
