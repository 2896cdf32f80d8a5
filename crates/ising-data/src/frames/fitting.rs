//! Hands frames to [`ising_infer`], and puts its errors and its result in the user's labels.

use std::borrow::Cow;
use std::ops::ControlFlow;

use ising_core::{Edge, Graph};
use ising_diagnostics::text;
use ising_infer::{Arrangement, Inference, NoSpin, Observations, Options, Progress};

use super::{Panel, PanelReader, Selection, codebook};
use crate::codes::TIME_STEP;
use crate::{Account, Error, Input, Result, memory};

/// Fits J and K to the frames in `inputs`, which lie on `graph` if `selection` has its sites.
///
/// `account` gets what the user must be told of how they were read, and `watcher` may stop the work.
/// The panel comes back for its labels.
pub fn fit(
    inputs: &[Input],
    selection: &Selection,
    graph: Option<&Graph>,
    options: &Options,
    account: &mut Account,
    mut watcher: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<(Inference, Panel)> {
    let mut selection = Cow::Borrowed(selection);
    if options.spans_gaps() {
        selection.to_mut().takes_uneven_times = true;
    }
    let mut frames = PanelReader::open(inputs, &selection)?;
    let name = (inputs.len() == 1).then(|| inputs[0].name());
    let (mut observations, mut expected) = (observations(&frames.panel, graph, options)?, 0);
    let mut skip_to = |time: u64, observations: &mut Observations| {
        observations.skip(time - std::mem::replace(&mut expected, time + 1));
    };
    loop {
        let pushed = if let Some((time, values)) = frames.next_i8()? {
            skip_to(time, &mut observations);
            observations.push_i8(values)
        } else if let Some((time, values)) = frames.next_frame()? {
            skip_to(time, &mut observations);
            observations.push(values)
        } else {
            break;
        };
        pushed.map_err(|error| blame(error, name, Some(&frames)))?;
        if watcher(Progress::default()).is_break() {
            return Err(Error::interrupted());
        }
    }
    let fitted = conclude(observations, &frames.panel, options, account, watcher);
    let inference = fitted.map_err(|error| blame(error, name, Some(&frames)))?;
    Ok((inference, frames.panel))
}

/// The same for frames that the caller has in memory, and gives a few at a time.
pub struct ArrayFit {
    panel: Panel,
    observations: Observations,
    options: Options,
}

impl ArrayFit {
    /// For frames of the shape `axes`, which messages call `name`.
    pub fn new(
        name: &str,
        axes: &[usize],
        selection: &Selection,
        graph: Option<&Graph>,
        options: &Options,
    ) -> Result<Self> {
        let panel = Panel::of_array(name, axes, selection)?;
        Ok(Self {
            observations: observations(&panel, graph, options)?,
            options: *options,
            panel,
        })
    }

    /// Adds whole frames. If there are `words`, the values are their indices.
    pub fn push(&mut self, values: &mut [f64], words: Option<&[String]>) -> Result<()> {
        for frame in values.chunks_mut(self.panel.shape.sites()) {
            self.panel.take_frame(frame, words)?;
            (self.observations.push(frame)).map_err(|error| blame(error, None, None))?;
        }
        Ok(())
    }

    /// The same for bytes, which is faster.
    pub fn push_i8(&mut self, values: &[i8]) -> Result<()> {
        for frame in values.chunks(self.panel.shape.sites()) {
            if self.panel.codebook.is_empty() {
                self.panel.census.add_bytes(self.panel.census.span, frame);
                (self.observations.push_i8(frame)).map_err(|error| blame(error, None, None))?;
            } else {
                memory::claim(frame.len(), size_of::<f64>())?;
                self.push(&mut Vec::from_iter(frame.iter().map(|&x| x.into())), None)?;
            }
        }
        Ok(())
    }

    /// As [`fit`].
    pub fn fit(
        self,
        account: &mut Account,
        watcher: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(Inference, Panel)> {
        let fitted = conclude(
            self.observations,
            &self.panel,
            &self.options,
            account,
            watcher,
        );
        Ok((
            fitted.map_err(|error| blame(error, None, None))?,
            self.panel,
        ))
    }
}

fn observations(panel: &Panel, graph: Option<&Graph>, options: &Options) -> Result<Observations> {
    let shape = panel.shape;
    let arrangement = match graph {
        // Sites that no edge names were observed.
        Some(graph) if graph.sites() < shape.columns => {
            memory::claim(graph.edge_count(), 4 * size_of::<Edge>())?;
            let (edges, directed) = (graph.edges().collect(), graph.is_directed());
            Arrangement::graph(&Graph::from_edges(shape.columns, edges, directed)?)
        }
        Some(graph) => Arrangement::graph(graph),
        None => Arrangement::grid(shape.rows, shape.columns)
            .map_err(|error| panel.refuse(error.text()))?,
    };
    Ok(Observations::new(arrangement, options))
}

fn conclude(
    observations: Observations,
    panel: &Panel,
    options: &Options,
    account: &mut Account,
    watcher: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Inference, ising_infer::Error> {
    panel.report(
        (!options.spans_gaps()).then_some(options.gap.get()),
        account,
    );
    let mut inference = observations.fit_watched(watcher)?;
    // No gap suits one-way data, so none is advised.
    if options.one_way || inference.diagnostics.has(ising_infer::codes::ONE_WAY) {
        let said = std::mem::take(&mut account.diagnostics).into_iter();
        account.diagnostics = said.filter(|each| each.code != TIME_STEP.name).collect();
    }
    inference.label_times(|time| panel.time_label(time));
    Ok(inference)
}

/// The library's error, at its place in the input called `name` if that is known.
fn blame(error: ising_infer::Error, name: Option<&str>, frames: Option<&PanelReader>) -> Error {
    let (cause, within) = match (&error, frames) {
        (ising_infer::Error::Stopped, _) => return Error::interrupted(),
        (
            &ising_infer::Error::Value {
                frame, site, cause, ..
            },
            Some(frames),
        ) => (cause.text(), Some(frames.place(frame, site))),
        _ => (error.text(), name.map(str::to_owned)),
    };
    let advice = match error {
        ising_infer::Error::Value {
            cause: NoSpin::Other(value),
            ..
        } => codebook::advice(&value.to_string()),
        _ => "".into(),
    };
    (within.into_iter()).fold(Error::refused(text![cause, advice]), Error::within)
}
