//! Parallel loops that come back to the caller's thread now and then, where a watch can be told.

use std::ops::Range;
use std::sync::LazyLock;

use rayon::prelude::*;

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// Cuts `range` into pieces that have `per_core` items for each core at work.
pub(crate) fn cut(range: Range<usize>, per_core: usize) -> impl Iterator<Item = Range<usize>> {
    let length = per_core.max(1) * rayon::current_num_threads().min(*CORES);
    let end = range.end;
    range
        .step_by(length)
        .map(move |start| start..end.min(start + length))
}

// These two take `dyn`, since each kind of parallel iterator takes long to compile.

/// Calls `body` for each index, side by side, until it gives `None`.
pub(crate) fn each(slice: Range<usize>, body: &(dyn Fn(usize) -> Option<()> + Sync)) -> Option<()> {
    slice.into_par_iter().try_for_each(body)
}

/// The value at each index, found side by side.
pub(crate) fn map<T: Send>(slice: Range<usize>, value: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let mut values = Vec::new();
    slice
        .into_par_iter()
        .map(value)
        .collect_into_vec(&mut values);
    values
}
