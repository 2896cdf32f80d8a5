//! Saving and restoring replicas, as a stream that takes no second copy of their spins.
//!
//! Version 1 is its version byte, a hash of what the replicas were made from, J, K and H, the
//! [`Orders`], each generator with its spins and its start, the drift of many replicas, and a hash
//! of all before it. Numbers are little-endian, and a spin is a bit.

use std::io::{self, Read, Write};

use super::{GraphSampler, Orders, Storage};
use crate::backend::{LANES, Lanes};
use crate::{Dynamics, Error, Parameters};

const VERSION: u8 = 1;

/// Bytes that are read or written at once.
const BLOCK: usize = 1 << 16;

const ORDERS: [Orders; 3] = [Orders::Automatic, Orders::Separate, Orders::Shared];

impl GraphSampler {
    /// Writes all that has changed since [`GraphSampler::new`], as bytes that any machine can restore.
    pub fn save(&self, writer: &mut dyn Write) -> io::Result<()> {
        let mut out = Hashed::new(writer);
        out.put(&[VERSION])?;
        out.put(&self.origin())?;
        let (j, k, field) = self.system.model.parameters.into();
        out.put([j, k, field].map(f64::to_le_bytes).as_flattened())?;
        out.put(&[self.orders as u8])?;
        match &self.sampler {
            Storage::Few(few) => {
                for replica in &few.replicas {
                    out.put_words(replica.generator.words())?;
                    out.put_spins(&replica.spins)?;
                    out.put_spins(&replica.start)?;
                }
            }
            Storage::Many(many) => {
                out.put_words(many.generator.words())?;
                out.put_words(&many.spins[..self.sites()])?;
                out.put_words(&many.start[..self.sites()])?;
                out.put(&many.drift.age.to_le_bytes())?;
                out.put(&[many.drift.is_negligible.into()])?;
                out.put_counts(many.drift.profile.as_flattened().as_flattened())?;
            }
        }
        let hash = out.hasher.finalize();
        out.put(hash.as_bytes())
    }

    /// Goes on, to the last bit, from what replicas of the same graph, dynamics, count and stream
    /// saved. It takes over their parameters too, and reads nothing past the end of their state.
    ///
    /// # Errors
    /// If the bytes cannot be read, are damaged, or are of other replicas or another version.
    pub fn restore(mut self, reader: &mut dyn Read) -> Result<Self, Error> {
        let (mut input, sites) = (Hashed::new(reader), self.sites());
        if input.take()? != [VERSION] || input.take()? != self.origin() {
            return Err(Error::SavedState);
        }
        let [j, k, field] = [input.take()?, input.take()?, input.take()?].map(f64::from_le_bytes);
        self.set_parameters(Parameters::new(j, k, field).map_err(|_| Error::SavedState)?);
        let [orders] = input.take()?;
        self.orders = *ORDERS.get(usize::from(orders)).ok_or(Error::SavedState)?;
        match &mut self.sampler {
            Storage::Few(few) => {
                for replica in &mut few.replicas {
                    input.take_words(replica.generator.words_mut())?;
                    input.take_spins(&mut replica.spins)?;
                    input.take_spins(&mut replica.start)?;
                }
            }
            Storage::Many(many) => {
                input.take_words(many.generator.words_mut())?;
                input.take_words(&mut many.spins[..sites])?;
                input.take_words(&mut many.start[..sites])?;
                many.drift.age = u64::from_le_bytes(input.take()?);
                many.drift.is_negligible = input.take()? == [1];
                input.take_counts(many.drift.profile.as_flattened_mut().as_flattened_mut())?;
            }
        }
        if input.hasher.finalize() == input.take()? {
            Ok(self)
        } else {
            Err(Error::SavedState)
        }
    }

    fn origin(&self) -> [u8; 32] {
        let parallel = self.system.model.dynamics == Dynamics::Parallel;
        (self.stream.of_graph(&self.system.model.graph))
            .of_sites(&self.system)
            .branch("parallel", parallel.into())
            .branch("replicas", self.count as u64)
            .key()
    }
}

/// A reader or a writer, and the hash of what has passed through it.
struct Hashed<T> {
    inner: T,
    hasher: blake3::Hasher,
}

impl<T> Hashed<T> {
    fn new(inner: T) -> Self {
        let hasher = blake3::Hasher::new();
        Self { inner, hasher }
    }
}

impl Hashed<&mut (dyn Write + '_)> {
    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.hasher.update(bytes);
        self.inner.write_all(bytes)
    }

    fn put_words(&mut self, words: &[Lanes]) -> io::Result<()> {
        words.chunks(BLOCK / 64).try_for_each(|block| {
            let bytes: Vec<_> = block.iter().map(|w| w.0.map(u32::to_le_bytes)).collect();
            self.put(bytes.as_flattened().as_flattened())
        })
    }

    fn put_counts(&mut self, counts: &[u16]) -> io::Result<()> {
        counts.chunks(BLOCK / 2).try_for_each(|block| {
            let bytes: Vec<_> = block.iter().map(|count| count.to_le_bytes()).collect();
            self.put(bytes.as_flattened())
        })
    }

    fn put_spins(&mut self, spins: &[i8]) -> io::Result<()> {
        let byte = |eight: &[i8]| eight.iter().rfold(0, |b, &s| 2 * b + u8::from(s < 0));
        (spins.chunks(8 * BLOCK))
            .try_for_each(|block| self.put(&block.chunks(8).map(byte).collect::<Vec<u8>>()))
    }
}

impl Hashed<&mut (dyn Read + '_)> {
    fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        (self.inner.read_exact(bytes)).map_err(|_| Error::SavedState)?;
        self.hasher.update(bytes);
        Ok(())
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        self.fill(&mut bytes).map(|()| bytes)
    }

    fn take_words(&mut self, words: &mut [Lanes]) -> Result<(), Error> {
        for block in words.chunks_mut(BLOCK / 64) {
            let mut bytes = vec![[[0; 4]; LANES]; block.len()];
            self.fill(bytes.as_flattened_mut().as_flattened_mut())?;
            for (word, bytes) in block.iter_mut().zip(bytes) {
                *word = Lanes(bytes.map(u32::from_le_bytes));
            }
        }
        Ok(())
    }

    fn take_counts(&mut self, counts: &mut [u16]) -> Result<(), Error> {
        for block in counts.chunks_mut(BLOCK / 2) {
            let mut bytes = vec![[0; 2]; block.len()];
            self.fill(bytes.as_flattened_mut())?;
            (block.iter_mut().zip(bytes)).for_each(|(count, b)| *count = u16::from_le_bytes(b));
        }
        Ok(())
    }

    fn take_spins(&mut self, spins: &mut [i8]) -> Result<(), Error> {
        for block in spins.chunks_mut(8 * BLOCK) {
            let mut bytes = vec![0; block.len().div_ceil(8)];
            self.fill(&mut bytes)?;
            for (i, spin) in block.iter_mut().enumerate() {
                *spin = 1 - 2 * (bytes[i / 8] >> (i % 8) & 1).cast_signed();
            }
        }
        Ok(())
    }
}
