//! Stopping on Ctrl-C without losing work.

use std::sync::atomic::Ordering;
use std::time::Duration;

use ising_pipeline::{Result, is_saving, stop_flag};

use crate::output;

/// The exit status of a process that was interrupted, as shells have it.
pub(crate) const INTERRUPTED: u8 = 130;

/// How long a unit that cannot save its state is waited for.
const GRACE: Duration = Duration::from_secs(10);

/// What is left of a pipeline's work after a sudden stop.
pub(crate) const RESUMABLE: &str = "run again to go on from the last checkpoints";

/// Makes Ctrl-C and SIGTERM save the work under way and then stop; a second Ctrl-C stops at once,
/// and says what is `left` of the work.
///
/// ctrlc's own `termination` feature would take SIGHUP too, and so undo `nohup`.
pub(crate) fn stop_gently(left: &'static str) -> Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGTERM, stop_flag())?;
    // A limit on the size of files then makes a write fail, which can be tidied up after.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default())?;
    ctrlc::set_handler(move || {
        if stop_flag().swap(true, Ordering::Relaxed) {
            stop_now(left);
        }
        output::note("stopping; press Ctrl-C again to stop at once");
    })?;
    std::thread::Builder::new().spawn(move || {
        while !stop_flag().load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_secs(1));
        }
        std::thread::sleep(GRACE);
        // A large lattice on a slow disk takes longer, and is worth the wait.
        while is_saving() {
            std::thread::sleep(Duration::from_secs(1));
        }
        stop_now(left)
    })?;
    Ok(())
}

fn stop_now(left: &str) -> ! {
    output::error(format!("interrupted; {left}"));
    std::process::exit(INTERRUPTED.into())
}
