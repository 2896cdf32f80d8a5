//! A word in two AVX2 registers.

#![expect(
    unsafe_code,
    reason = "vector instructions are unsafe where the processor may lack them"
)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Lanes, Routine, Word};

/// Proof that the processor has AVX2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub(super) fn run<K: Routine>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2")]
        fn entry<K: Routine>(kernel: K) -> K::Output {
            kernel.run::<Halves>()
        }
        // SAFETY: `self` comes from `detect`.
        unsafe { entry(kernel) }
    }
}

/// Serves every back end on x86-64.
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    // SAFETY: all x86-64 processors have SSE, and a prefetch never faults, whatever the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[derive(Clone, Copy)]
struct Halves([__m256i; 2]);

/// Does the same instructions on each half of the operands.
macro_rules! halves {
    ($($name:ident = $word:expr),* => $instructions:expr) => {
        // SAFETY: the type is private, and only `Avx2::run` hands it to a kernel.
        Halves(unsafe {
            [
                { $(let $name = $word.0[0];)* $instructions },
                { $(let $name = $word.0[1];)* $instructions },
            ]
        })
    };
}

impl Word for Halves {
    #[inline(always)]
    fn splat(lane: u32) -> Self {
        halves!(=> _mm256_set1_epi32(lane.cast_signed()))
    }

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are 64 bytes of plain data.
        Self(unsafe { transmute::<Lanes, [__m256i; 2]>(*lanes) })
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8; 64]) -> Self {
        // SAFETY: both types are 64 bytes of plain data.
        Self(unsafe { transmute::<[u8; 64], [__m256i; 2]>(*bytes) })
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: both types are 64 bytes of plain data.
        unsafe { transmute::<[__m256i; 2], Lanes>(self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        halves!(a = self, b = other => _mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        halves!(a = self, b = other => _mm256_xor_si256(a, b))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        halves!(a = self, b = other => _mm256_add_epi32(a, b))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        halves!(a = self, b = Self::splat(bits) => _mm256_sllv_epi32(a, b))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        halves!(a = self, b = Self::splat(bits) => _mm256_srlv_epi32(a, b))
    }

    #[inline(always)]
    fn multiply_low(self, factor: u32) -> Self {
        halves!(a = self, b = Self::splat(factor) => _mm256_mullo_epi32(a, b))
    }

    #[inline(always)]
    fn multiply_high(self, factor: u32) -> Self {
        halves!(a = self, b = Self::splat(factor) => {
            let even = _mm256_srli_epi64::<32>(_mm256_mul_epu32(a, b));
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), b);
            _mm256_blend_epi32::<0xAA>(even, odd)
        })
    }

    #[inline(always)]
    fn add_where_less(self, term: Self, left: Self, right: Self) -> Self {
        // AVX2 compares signed lanes only, which have the same order once the top bit is flipped.
        let top = Self::splat(1 << 31);
        let less = halves!(a = left.xor(top), b = right.xor(top) => _mm256_cmpgt_epi32(b, a));
        self.add(term.and(less))
    }
}
