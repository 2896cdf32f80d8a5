//! Dealing clusters out among many small maps.

/// Enough that two threads seldom want the same lock, and that no map takes long to grow.
pub(crate) const SHARDS: usize = 256;

/// A key that belongs to one shard.
///
/// Saved states rest on which one, so this is not left to a hasher that may change with the
/// machine or with its version.
pub(crate) trait Sharded {
    fn words(&self) -> impl Iterator<Item = u64>;

    fn shard(&self) -> usize {
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (self.words().fold(0, mix) >> (u64::BITS - SHARDS.ilog2())) as usize
    }
}
