//! Where a lattice of words is kept: on huge pages if it is large and the system has them.
//!
//! A sequential sweep reads random sites. With pages of 4 KiB nearly each of those would also miss
//! the processor's table of pages.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

use crate::Error;
use crate::backend::Lanes;
use crate::error::filled;

/// The words from which a lattice gets a map of its own: two huge pages of 2 MiB.
const MAPPED: usize = 1 << 16;

/// The words from which a lattice outgrows the second-level cache, so that prefetching pays.
pub(crate) const UNCACHED: usize = 1 << 14;

#[derive(Debug)]
pub(crate) enum Pages {
    Heap(Vec<Lanes>),
    Mapped(MmapMut),
}

impl Pages {
    /// `length` copies of `word`.
    pub(crate) fn filled(length: usize, word: Lanes) -> Result<Self, Error> {
        match Self::mapped(length) {
            Some(mut pages) => {
                pages.fill(word);
                Ok(pages)
            }
            None => filled(length, word).map(Self::Heap),
        }
    }

    fn mapped(length: usize) -> Option<Self> {
        if length < MAPPED {
            return None;
        }
        let map = MmapMut::map_anon(length.checked_mul(size_of::<Lanes>())?).ok()?;
        // Where the advice is refused, ordinary pages give the same result.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Some(Self::Mapped(map))
    }
}

impl Clone for Pages {
    fn clone(&self) -> Self {
        let Some(mut pages) = Self::mapped(self.len()) else {
            return Self::Heap(self.to_vec());
        };
        pages.copy_from_slice(self);
        pages
    }
}

impl Deref for Pages {
    type Target = [Lanes];

    #[inline]
    fn deref(&self) -> &[Lanes] {
        match self {
            Self::Heap(words) => words,
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl DerefMut for Pages {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Lanes] {
        match self {
            Self::Heap(words) => words,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
