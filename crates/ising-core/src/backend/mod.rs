//! The 512-bit word that kernels are written over, and the instruction sets that supply it.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;

use std::fmt;
use std::str::FromStr;

pub(crate) use portable::{LANES, Lanes};

use crate::Error;

/// An instruction set for the vector kernels. All give the same result, bit for bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// AVX-512F, on x86-64.
    Avx512,
    /// AVX2, on x86-64.
    Avx2,
    /// Safe Rust, for any processor.
    Portable,
    /// NEON, on 64-bit ARM.
    Neon,
}

impl Backend {
    /// Those that this processor can run, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Neon, Self::Portable]
            .into_iter()
            .filter(|backend| backend.checked().is_ok())
    }

    /// The fastest that this processor can run.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    pub(crate) fn checked(self) -> Result<Processor, Error> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => avx512::Avx512::detect().map(Processor::Avx512),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => avx2::Avx2::detect().map(Processor::Avx2),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx512 | Self::Avx2 => None,
            #[cfg(target_arch = "aarch64")]
            Self::Neon => neon::Neon::detect().map(Processor::Neon),
            #[cfg(not(target_arch = "aarch64"))]
            Self::Neon => None,
            Self::Portable => Some(Processor::Portable),
        }
        .ok_or(Error::UnsupportedBackend(self))
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Portable => "portable",
        })
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "avx512" => Ok(Self::Avx512),
            "avx2" => Ok(Self::Avx2),
            "neon" => Ok(Self::Neon),
            "portable" => Ok(Self::Portable),
            _ => Err(Error::UnknownBackend(name.to_owned())),
        }
    }
}

/// A back end, with the proof that this processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Processor {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
    Portable,
}

impl Processor {
    pub(crate) fn run<K: Routine>(self, kernel: K) -> K::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(proof) => proof.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(proof) => proof.run(kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(proof) => proof.run(kernel),
            Self::Portable => kernel.run::<Lanes>(),
        }
    }
}

/// Asks for an item that will soon be read, on x86-64. An index past the end does no harm.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    avx2::prefetch(address);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// A computation that is written once, for any [`Word`].
///
/// `run` and all that it calls must be `#[inline(always)]` and pass no word through a closure:
/// only code inlined into a back end's entry point is compiled with its instructions.
pub(crate) trait Routine {
    type Output;

    fn run<W: Word>(self) -> Self::Output;
}

/// 512 bits, which arithmetic sees as sixteen unsigned 32-bit lanes.
pub(crate) trait Word: Copy {
    fn splat(lane: u32) -> Self;
    fn load(lanes: &Lanes) -> Self;
    /// Little-endian, from any address.
    fn load_bytes(bytes: &[u8; 64]) -> Self;
    fn lanes(self) -> Lanes;

    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    /// The low half of each lane's product with `factor`.
    fn multiply_low(self, factor: u32) -> Self;
    /// The high half of each lane's product with `factor`.
    fn multiply_high(self, factor: u32) -> Self;
    /// `self`, plus `term` in the lanes where `left < right`.
    fn add_where_less(self, term: Self, left: Self, right: Self) -> Self;

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        self.shift_left(bits).xor(self.shift_right(32 - bits))
    }

    /// The sum bit of a full adder.
    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self.xor(b).xor(c)
    }

    /// The carry bit of a full adder.
    #[inline(always)]
    fn majority(self, b: Self, c: Self) -> Self {
        self.xor(b).select(c, b)
    }

    /// `ones` where `self` has a 1, and `zeros` elsewhere.
    #[inline(always)]
    fn select(self, ones: Self, zeros: Self) -> Self {
        ones.xor(zeros).and(self).xor(zeros)
    }

    /// The sites one step back and one step on from these, along a periodic axis of `side` ≥ 2.
    #[inline(always)]
    fn steps_around(self, coordinate: Self, step: u32, side: u32) -> [Lanes; 2] {
        let lap = step * side;
        let back = self.add(Self::splat(step.wrapping_neg()));
        let on = self.add(Self::splat(step));
        [
            back.add_where_less(Self::splat(lap), coordinate, Self::splat(1))
                .lanes(),
            on.add_where_less(
                Self::splat(lap.wrapping_neg()),
                Self::splat(side - 2),
                coordinate,
            )
            .lanes(),
        ]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    struct EveryOperation([Lanes; 3], u32, u32);

    impl Routine for EveryOperation {
        type Output = Vec<Lanes>;

        #[inline(always)]
        fn run<W: Word>(self) -> Vec<Lanes> {
            let Self([a, b, c], bits, factor) = self;
            let bytes = a.0.map(u32::to_le_bytes);
            let a = W::load_bytes(bytes.as_flattened().try_into().unwrap());
            let (b, c) = (W::load(&b), W::load(&c));
            let words = [
                a.and(b),
                a.add(b),
                a.shift_left(bits),
                a.shift_right(bits),
                a.rotate_left(bits),
                a.multiply_low(factor),
                a.multiply_high(factor),
                a.add_where_less(W::splat(factor), b, c),
                a.add_where_less(W::splat(factor), b, b),
                a.xor3(b, c),
                a.majority(b, c),
                a.select(b, c),
            ];
            words.map(W::lanes).to_vec()
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn words_act_lane_by_lane(inputs: [[u32; LANES]; 3], bits in 1..32u32, factor: u32) {
            for backend in Backend::available() {
                let kernel = EveryOperation(inputs.map(Lanes), bits, factor);
                let words = backend.checked().unwrap().run(kernel);
                for lane in 0..LANES {
                    let [a, b, c] = inputs.map(|input| input[lane]);
                    let expected = [
                        a & b,
                        a.wrapping_add(b),
                        a << bits,
                        a >> bits,
                        a.rotate_left(bits),
                        a.wrapping_mul(factor),
                        ((u64::from(a) * u64::from(factor)) >> 32) as u32,
                        a.wrapping_add(if b < c { factor } else { 0 }),
                        a,
                        a ^ b ^ c,
                        a & b | a & c | b & c,
                        a & b | !a & c,
                    ];
                    let found: Vec<u32> = words.iter().map(|word| word.0[lane]).collect();
                    prop_assert_eq!(found, expected, "{}", backend);
                }
            }
        }
    }
}
