//! A word in one AVX-512 register.

#![expect(
    unsafe_code,
    reason = "vector instructions are unsafe where the processor may lack them"
)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Lanes, Routine, Word};

/// Proof that the processor has AVX-512F.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx512f").then_some(Self(()))
    }

    pub(super) fn run<K: Routine>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512f")]
        fn entry<K: Routine>(kernel: K) -> K::Output {
            kernel.run::<Zmm>()
        }
        // SAFETY: `self` comes from `detect`.
        unsafe { entry(kernel) }
    }
}

#[derive(Clone, Copy)]
struct Zmm(__m512i);

macro_rules! zmm {
    ($instructions:expr) => {
        // SAFETY: the type is private, and only `Avx512::run` hands it to a kernel.
        Zmm(unsafe { $instructions })
    };
}

impl Word for Zmm {
    #[inline(always)]
    fn splat(lane: u32) -> Self {
        zmm!(_mm512_set1_epi32(lane.cast_signed()))
    }

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        // SAFETY: both types are 64 bytes of plain data.
        Self(unsafe { transmute::<Lanes, __m512i>(*lanes) })
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8; 64]) -> Self {
        // SAFETY: both types are 64 bytes of plain data.
        Self(unsafe { transmute::<[u8; 64], __m512i>(*bytes) })
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: both types are 64 bytes of plain data.
        unsafe { transmute::<__m512i, Lanes>(self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        zmm!(_mm512_and_si512(self.0, other.0))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        zmm!(_mm512_xor_si512(self.0, other.0))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        zmm!(_mm512_add_epi32(self.0, other.0))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        zmm!(_mm512_sllv_epi32(self.0, Self::splat(bits).0))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        zmm!(_mm512_srlv_epi32(self.0, Self::splat(bits).0))
    }

    #[inline(always)]
    fn multiply_low(self, factor: u32) -> Self {
        zmm!(_mm512_mullo_epi32(self.0, Self::splat(factor).0))
    }

    #[inline(always)]
    fn multiply_high(self, factor: u32) -> Self {
        let factor = Self::splat(factor).0;
        let even = zmm!(_mm512_srli_epi64::<32>(_mm512_mul_epu32(self.0, factor)));
        let odd = zmm!(_mm512_mul_epu32(_mm512_srli_epi64::<32>(self.0), factor));
        zmm!(_mm512_mask_blend_epi32(0xAAAA, even.0, odd.0))
    }

    #[inline(always)]
    fn add_where_less(self, term: Self, left: Self, right: Self) -> Self {
        zmm!(_mm512_mask_add_epi32(
            self.0,
            _mm512_cmplt_epu32_mask(left.0, right.0),
            self.0,
            term.0
        ))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        zmm!(_mm512_rolv_epi32(self.0, Self::splat(bits).0))
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        zmm!(_mm512_ternarylogic_epi32::<0x96>(self.0, b.0, c.0))
    }

    #[inline(always)]
    fn majority(self, b: Self, c: Self) -> Self {
        zmm!(_mm512_ternarylogic_epi32::<0xE8>(self.0, b.0, c.0))
    }

    #[inline(always)]
    fn select(self, ones: Self, zeros: Self) -> Self {
        zmm!(_mm512_ternarylogic_epi32::<0xCA>(self.0, ones.0, zeros.0))
    }
}
