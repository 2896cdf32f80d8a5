//! A word in four NEON registers. Left to itself, the compiler makes scalar code of most kernels.

#![expect(
    unsafe_code,
    reason = "vector instructions are unsafe where the processor may lack them"
)]

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{Lanes, Routine, Word};

/// Proof that the processor has NEON, and keeps its lanes in the order that [`Lanes`] has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        cfg!(all(target_feature = "neon", target_endian = "little")).then_some(Self(()))
    }

    pub(super) fn run<K: Routine>(self, kernel: K) -> K::Output {
        kernel.run::<Quarters>()
    }
}

#[derive(Clone, Copy)]
struct Quarters([uint32x4_t; 4]);

/// Does the same instructions on each quarter of the operands.
macro_rules! quarters {
    ($($name:ident = $word:expr),* => $instructions:expr) => {
        // SAFETY: the type is private, and only `Neon::run` hands it to a kernel.
        Quarters(unsafe {
            [
                { $(let $name = $word.0[0];)* $instructions },
                { $(let $name = $word.0[1];)* $instructions },
                { $(let $name = $word.0[2];)* $instructions },
                { $(let $name = $word.0[3];)* $instructions },
            ]
        })
    };
}

impl Word for Quarters {
    #[inline(always)]
    fn splat(lane: u32) -> Self {
        quarters!(=> vdupq_n_u32(lane))
    }

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are 64 bytes of plain data.
        Self(unsafe { transmute::<Lanes, [uint32x4_t; 4]>(*lanes) })
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8; 64]) -> Self {
        // SAFETY: both types are 64 bytes of plain data.
        Self(unsafe { transmute::<[u8; 64], [uint32x4_t; 4]>(*bytes) })
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: both types are 64 bytes of plain data.
        unsafe { transmute::<[uint32x4_t; 4], Lanes>(self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        quarters!(a = self, b = other => vandq_u32(a, b))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        quarters!(a = self, b = other => veorq_u32(a, b))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        quarters!(a = self, b = other => vaddq_u32(a, b))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        quarters!(a = self => vshlq_u32(a, vdupq_n_s32(bits.cast_signed())))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        quarters!(a = self => vshlq_u32(a, vdupq_n_s32(-bits.cast_signed())))
    }

    #[inline(always)]
    fn multiply_low(self, factor: u32) -> Self {
        quarters!(a = self => vmulq_n_u32(a, factor))
    }

    #[inline(always)]
    fn multiply_high(self, factor: u32) -> Self {
        quarters!(a = self => {
            let first = vreinterpretq_u32_u64(vmull_n_u32(vget_low_u32(a), factor));
            let second = vreinterpretq_u32_u64(vmull_high_n_u32(a, factor));
            vuzp2q_u32(first, second)
        })
    }

    #[inline(always)]
    fn add_where_less(self, term: Self, left: Self, right: Self) -> Self {
        self.add(term.and(quarters!(a = left, b = right => vcltq_u32(a, b))))
    }

    #[inline(always)]
    fn select(self, ones: Self, zeros: Self) -> Self {
        quarters!(mask = self, a = ones, b = zeros => vbslq_u32(mask, a, b))
    }
}
