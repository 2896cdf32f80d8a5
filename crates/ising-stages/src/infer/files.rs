//! Hands the frames in a user's files to [`ising_infer`].

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use ising_data::frames::{self, Frames, Selection};
use ising_data::reader::Reader;
use ising_diagnostics::{Diagnosed, Setting, text};
use ising_infer::{Arrangement, Inference, Observations, Options, Progress, codes};
use ising_sampling::Network;
use ising_tables::{Error, Result};

/// Files of frames, and how to read them.
pub struct Files<'a> {
    /// The files.
    pub paths: &'a [PathBuf],
    /// What is said about them.
    pub selection: Selection,
    /// The graph, if the sites are no square lattice.
    pub network: Option<Network>,
    /// Opens a file that is a table.
    pub open: &'a dyn Fn(&Path) -> Result<Reader>,
}

impl Files<'_> {
    /// Fits the frames. `notes` gets what the user must be told of how they were read, and
    /// `watcher` may stop the work.
    pub fn fit(
        mut self,
        options: &Options,
        notes: &mut Vec<String>,
        mut watcher: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Inference> {
        self.selection.sites = self.network.as_ref().map(|network| network.labels.clone());
        let mut frames = frames::open(self.paths, &self.selection, self.open)?;
        let layout = match (&self.network, frames.shape()) {
            (Some(network), _) => Ok(Arrangement::graph(&network.graph)),
            (None, shape) => Arrangement::grid(shape.rows, shape.columns),
        };
        let mut observations =
            Observations::new(layout.map_err(|e| self.blame(e, &*frames))?, options);
        let (mut expected, mut missing) = (0, 0);
        let read = loop {
            let Some((time, values)) = frames.next_frame()? else {
                break Ok(());
            };
            observations.skip(time - expected);
            (expected, missing) = (time + 1, missing + time - expected);
            if let Err(error) = observations.push(values) {
                break Err(error);
            }
            if watcher(Progress::default()).is_break() {
                break Err(ising_infer::Error::Stopped);
            }
        };
        notes.extend(frames.notes());
        if missing > 0 && !options.spans_gaps() {
            notes.push(format!("no frame is given for {missing} of the {expected} times; no step is taken across a gap"));
        }
        let fitted = read.and_then(|()| observations.fit_watched(watcher));
        let mut inference = fitted.map_err(|e| self.blame(e, &*frames))?;
        let is_one_sweep = options.gap.get() == 1 && !options.one_way;
        if let Some(spacing @ 2..) = frames.spacing().filter(|_| is_one_sweep) {
            let mut found = inference.diagnostics.clone();
            found.push(codes::SPACED_TIMES.says(text![
                format!("the times step by {spacing}, and that is taken as one sweep; "),
                "if they count sweeps or years, try ",
                Setting::number("gap", spacing),
                ", and otherwise number the frames 1, 2, 3"
            ]));
            inference.set_diagnostics(found);
        }
        Ok(inference)
    }

    /// The library's error, at its place in the files.
    fn blame(&self, error: ising_infer::Error, frames: &dyn Frames) -> Error {
        match (error, self.paths) {
            (ising_infer::Error::Stopped, _) => Error::interrupted(),
            (
                ising_infer::Error::Value {
                    frame, site, cause, ..
                },
                _,
            ) => Error::refused(cause.text()).within(frames.place(frame, site)),
            (error, [only]) if only.as_os_str() != "-" => {
                Error::refused(error.text()).within(only.display())
            }
            (error, _) => Error::refused(error.text()),
        }
    }
}
