//! The bytes of a saved state, which are the same on every machine.
//!
//! A state is one line with the format's version and the computation's name, then numbers, and
//! then a checksum of all that. An integer is its count of bytes and those bytes, lowest first,
//! with the sign in the lowest bit. A float is its eight bytes.

/// Raise this when a state changes its layout or its meaning, or when the values in it change.
const VERSION: u32 = 1;

fn header(task: &str) -> String {
    format!("ising-theory {VERSION} {task}\n")
}

pub(crate) struct StateEncoder(Vec<u8>);

impl StateEncoder {
    pub(super) fn new(task: &str) -> Self {
        Self(header(task).into_bytes())
    }

    pub fn integer(&mut self, value: i128) {
        let folded = ((value << 1) ^ (value >> 127)) as u128;
        let unused = folded.leading_zeros() as usize / 8;
        self.0.push(16 - unused as u8);
        // A copy of fixed length is several times faster.
        self.0.extend_from_slice(&folded.to_le_bytes());
        self.0.truncate(self.0.len() - unused);
    }

    pub fn count(&mut self, count: usize) {
        self.integer(count as i128);
    }

    pub(super) fn float(&mut self, value: f64) {
        self.0.extend_from_slice(&value.to_le_bytes());
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        let checksum = blake3::hash(&self.0);
        self.0.extend_from_slice(checksum.as_bytes());
        self.0
    }
}

/// Every method gives `None` if the bytes are not what it reads.
pub(crate) struct StateDecoder<'a>(&'a [u8]);

impl<'a> StateDecoder<'a> {
    pub(super) fn new(task: &str, state: &'a [u8]) -> Option<Self> {
        let (content, checksum) = state.split_last_chunk()?;
        let numbers = content.strip_prefix(header(task).as_bytes())?;
        (blake3::hash(content).as_bytes() == checksum).then_some(Self(numbers))
    }

    pub fn integer(&mut self) -> Option<i128> {
        let length = usize::from(*self.0.split_off_first()?);
        let mut bytes = [0; 16];
        bytes
            .get_mut(..length)?
            .copy_from_slice(self.0.split_off(..length)?);
        let folded = u128::from_le_bytes(bytes);
        Some((folded >> 1) as i128 ^ -((folded & 1) as i128))
    }

    pub fn count(&mut self) -> Option<usize> {
        self.integer()?.try_into().ok()
    }

    pub(super) fn float(&mut self) -> Option<f64> {
        Some(f64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?))
    }

    /// A count, and then so many items.
    pub fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{StateDecoder, StateEncoder};

    #[test]
    fn integers_of_every_size_come_back() {
        let powers = (0..127).flat_map(|n| [1 << n, (1 << n) - 1, -1 << n]);
        let values = Vec::from_iter(powers.chain([i128::MIN, i128::MAX]));
        let mut writer = StateEncoder::new("test");
        writer.count(values.len());
        values.iter().for_each(|&value| writer.integer(value));
        let state = writer.finish();
        let mut reader = StateDecoder::new("test", &state).unwrap();
        assert_eq!(reader.list(StateDecoder::integer), Some(values));
        assert_eq!(reader.integer(), None);
    }
}
