//! What it costs to derive the sequential series.

/// About how many bytes the sequential series takes to derive: 0.7 GB at order 12, and four times
/// as much for each order more.
pub fn series_memory(order: usize) -> u64 {
    (0.7e9 * 4.0_f64.powf(order as f64 - 12.0)) as u64
}

/// About how long it takes: a second at order 10, and five times as long for each order more.
pub(crate) fn series_seconds(order: usize) -> f64 {
    5.0_f64.powf(order as f64 - 10.0)
}
