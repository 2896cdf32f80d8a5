//! Timing a small case, by which a forecast is scaled to this machine.

use std::time::Instant;

/// The best of a few runs of `work`, since noise only ever adds time. `None` if there is no thread
/// to be had.
pub(crate) fn seconds_on_one_core(work: fn()) -> Option<f64> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .ok()?;
    // While it waited in `install`, a thread of rayon's would take up other jobs. One of those might
    // then wait for this very probe.
    pool.spawn(move || {
        let timed = (0..12).map(|_| {
            let start = Instant::now();
            work();
            start.elapsed().as_secs_f64()
        });
        // The receiver is waiting.
        let _ = sender.send(timed.fold(f64::INFINITY, f64::min));
    });
    receiver.recv().ok()
}
