//! Content hashes, which name everything that is stored.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The first 128 bits of a BLAKE3 hash, written as 32 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Key(pub u128);

impl Key {
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self::from(blake3::hash(bytes))
    }

    /// The hash of a value, whatever the order of its fields.
    pub fn of_json(mut value: Value) -> Self {
        value.sort_all_objects();
        Self::of_bytes(value.to_string().as_bytes())
    }

    pub fn of_file(path: &std::path::Path) -> std::io::Result<Self> {
        Self::of_stream(std::fs::File::open(path)?)
    }

    pub fn of_stream(stream: impl std::io::Read) -> std::io::Result<Self> {
        let mut hasher = blake3::Hasher::new();
        hasher.update_reader(stream)?;
        Ok(Self::from(hasher.finalize()))
    }

    pub fn parse(text: &str) -> Option<Self> {
        let key = u128::from_str_radix(text, 16).ok();
        key.filter(|_| text.len() == 32).map(Self)
    }
}

impl From<blake3::Hash> for Key {
    fn from(hash: blake3::Hash) -> Self {
        Self(u128::from_be_bytes(std::array::from_fn(|i| {
            hash.as_bytes()[i]
        })))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        key.to_string()
    }
}

impl TryFrom<String> for Key {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::parse(&text).ok_or("a key has 32 hexadecimal digits")
    }
}
