//! A word as a plain array: how words are stored, and the back end for any processor.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::Word;

pub(crate) const LANES: usize = 16;

/// A word in memory, where it fills one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [u32; LANES]);

impl Lanes {
    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> u32) -> Self {
        let mut word = Self([0; LANES]);
        for index in 0..LANES {
            word.0[index] = lane(index);
        }
        word
    }
}

impl Word for Lanes {
    #[inline(always)]
    fn splat(lane: u32) -> Self {
        Self([lane; LANES])
    }

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        *lanes
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8; 64]) -> Self {
        let (lanes, _) = bytes.as_chunks();
        Self::from_fn(|i| u32::from_le_bytes(lanes[i]))
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self::from_fn(|i| self.0[i] & other.0[i])
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self::from_fn(|i| self.0[i] ^ other.0[i])
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|i| self.0[i].wrapping_add(other.0[i]))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Self::from_fn(|i| self.0[i] << bits)
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self::from_fn(|i| self.0[i] >> bits)
    }

    #[inline(always)]
    fn multiply_low(self, factor: u32) -> Self {
        Self::from_fn(|i| self.0[i].wrapping_mul(factor))
    }

    #[inline(always)]
    fn multiply_high(self, factor: u32) -> Self {
        Self::from_fn(|i| ((u64::from(self.0[i]) * u64::from(factor)) >> 32) as u32)
    }

    #[inline(always)]
    fn add_where_less(self, term: Self, left: Self, right: Self) -> Self {
        let less = Self::from_fn(|i| if left.0[i] < right.0[i] { !0 } else { 0 });
        self.add(term.and(less))
    }
}
