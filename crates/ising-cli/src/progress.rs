//! Progress on standard error: a bar on a terminal, and occasional plain lines elsewhere.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ising_pipeline::{Meter, MeterReading, Result};
use ising_sampling::Local;

use crate::args::{Threads, blame_option};
use crate::output;
use crate::screen::shown;

/// Shows a [`Meter`] until it is dropped. Work that is over in a moment shows nothing.
///
/// Hand [`Progress::meter`] to a pipeline, or [`show`] things on it yourself.
pub struct Progress {
    meter: Meter,
    painter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

const TICK: Duration = Duration::from_millis(250);
const BAR_LENGTH: u64 = 1000;

impl Progress {
    /// Starts showing a new meter under `label`.
    pub fn start(label: &str) -> Self {
        let meter = Meter::default();
        let (stop, stopped) = mpsc::channel();
        let (label, watched) = (label.to_owned(), meter.clone());
        let painter = std::thread::Builder::new().spawn(move || paint(&label, &watched, &stopped));
        Self {
            meter,
            painter: painter.ok().map(|thread| (stop, thread)),
        }
    }

    /// The meter that is shown.
    pub fn meter(&self) -> &Meter {
        &self.meter
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.painter.take() {
            drop(stop);
            // A panic has been printed already.
            let _ = thread.join();
        }
    }
}

/// Calls a sampling method with a runner of its own, and shows its progress under `label`.
pub fn sample<T>(
    label: &str,
    threads: Threads,
    method: impl FnOnce(&Local) -> ising_sampling::Result<T>,
) -> Result<T> {
    let progress = Progress::start(label);
    let meter = progress.meter.clone();
    let runner = Local::with_threads(threads.count()).map_err(blame_option)?;
    let runner =
        runner.on_progress(move |now| show(&meter, now.expected, now.done, now.spin_updates));
    method(&runner).map_err(blame_option)
}

/// Brings a meter to these totals. Only one thread may do so at a time.
pub fn show(meter: &Meter, expected: f64, done: f64, spin_updates: u64) {
    let before = meter.read();
    meter.expect(expected - before.expected);
    meter.advance(
        done - before.done,
        spin_updates.saturating_sub(before.spin_updates),
    );
}

fn paint(label: &str, meter: &Meter, stopped: &mpsc::Receiver<()>) {
    let start = Instant::now();
    let style = ProgressStyle::with_template("{prefix} [{bar:24}] {wide_msg}");
    let style = style
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ");
    let bar = ProgressBar::new(BAR_LENGTH).with_style(style);
    let mut next_line = 10.0;
    while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let (reading, elapsed) = (meter.read(), start.elapsed().as_secs_f64());
        if reading.expected <= 1e-6 {
            continue;
        }
        let fraction = (reading.done / reading.expected).clamp(0.0, 1.0);
        if !bar.is_hidden() {
            shown().get_or_insert_with(|| bar.clone().with_prefix(label.to_owned()));
            bar.set_position((fraction * BAR_LENGTH as f64) as u64);
            bar.set_message(describe(reading, fraction, elapsed));
        } else if elapsed >= next_line {
            output::note(format!("{label}: {}", describe(reading, fraction, elapsed)));
            // Ever rarer, so that a run of days leaves a short log.
            next_line = elapsed + (elapsed / 5.0).clamp(10.0, 600.0);
        }
    }
    if let Some(bar) = shown().take() {
        bar.finish_and_clear();
    }
}

fn describe(reading: MeterReading, fraction: f64, elapsed: f64) -> String {
    let mut text = format!("{:.0}%", (100.0 * fraction).floor());
    if reading.spin_updates > 0 {
        text += &format!(
            ", {:.1e} spin updates/s",
            reading.spin_updates as f64 / elapsed
        );
    }
    if fraction > 0.0 && fraction < 1.0 {
        text += &format!(
            ", about {} left",
            output::duration(elapsed * (1.0 - fraction) / fraction)
        );
        if reading.is_partial {
            text += " unless later stages simulate";
        }
    }
    text
}
