//! `ising infer`: J and K from a user's frames.

use std::num::NonZeroU32;
use std::ops::ControlFlow;
use std::path::PathBuf;

use ising_data::frames::{self, Shape};
use ising_data::graph::{self, GraphOptions};
use ising_data::{Account, Error, Input};
use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_infer::{Dynamics, Edges, Field, Inference, Options, Spins};
use ising_pipeline::Result;
use ising_stages::infer::figure;

use super::graph_args::GraphArgs;
use super::observations::ObservationOptions;
use super::user_file::{self, Reading};
use crate::progress::Progress;
use crate::{args, output, spelling};

/// Fit J and K to frames that you observed, and check the fit
///
/// J is the pull of a site's neighbours, and K its tendency to stay as it is. Errors are one
/// standard deviation, and allow for a model that is only an approximation. Each check that fails
/// is a warning.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising infer yields.csv --spins two-cycle --edges open --plot fit.pdf
  ising infer disease.csv --one-way
  ising infer frames.npy --dynamics sequential --gap 2 --edges periodic --json
  ising infer state_*.txt --shape 60x60 --edges periodic
  ising infer counts.csv --graph links.txt --time year --x pond --value fish --spins two-cycle")]
pub(crate) struct Infer {
    /// A .npy array [t, y, x], a long or a wide table, or one file for each frame; - for standard
    /// input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The update rule: parallel or sequential
    #[arg(long, value_name = "RULE", default_value_t = Options::default().dynamics)]
    dynamics: Dynamics,
    /// The sweeps from one frame to the next
    #[arg(long, value_name = "N", default_value_t = Options::default().gap, value_parser = gap)]
    gap: NonZeroU32,
    /// How values become spins: given (±1, 0/1 or true/false), sign, or two-cycle for yields and
    /// populations that alternate
    #[arg(long, value_name = "RULE", default_value_t)]
    spins: Spins,
    /// What lies beyond the grid: cropped (more of the system, unseen), open (nothing) or periodic
    #[arg(long, value_name = "KIND", default_value_t)]
    edges: Edges,
    /// An edge list `a b [weight]` or a matrix of couplings, in place of the square lattice
    #[arg(long, value_name = "FILE", conflicts_with_all = ["edges", "shape", "y"])]
    graph: Option<PathBuf>,
    /// The rows and columns of a frame whose values come in one run, row by row
    #[arg(long, value_name = "RxC")]
    shape: Option<Shape>,
    /// Fit a field too: none, constant, or each-frame for shocks that all sites share
    #[arg(long, value_name = "KIND", default_value_t)]
    field: Field,
    /// A spin that is up stays up, as in a disease without recovery: only the others count, and
    /// each step has a field of its own unless --field is constant
    #[arg(long)]
    one_way: bool,
    /// The seed of the simulations, which sequential dynamics and gaps need
    #[arg(long, value_name = "N", default_value_t = Options::default().seed, value_parser = args::count::<u64>)]
    seed: u64,
    /// Draw the flips and the fit's place on the phase diagram into an .svg, .pdf or .png file
    #[arg(long, value_name = "IMAGE")]
    plot: Option<PathBuf>,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    observations: ObservationOptions,
    #[command(flatten)]
    graph_args: GraphArgs,
    #[command(flatten)]
    reading: Reading,
}

fn gap(text: &str) -> Result<NonZeroU32, String> {
    NonZeroU32::new(args::count(text)?)
        .ok_or_else(|| "frames must be at least 1 sweep apart".to_owned())
}

impl Infer {
    pub fn execute(self) -> Result<()> {
        let inputs = Vec::from_iter(self.files.iter().chain(&self.graph).map(PathBuf::as_path));
        let plot = user_file::plot_file(&inputs, self.plot.as_deref())?;
        let mut account = Account::default();
        let fitted = self.fit(&mut account);
        output::account(&account);
        let mut inference = fitted?;
        inference.spell(&Diagnostics::new(), spelling::option);
        if self.json {
            let mut whole = inference.clone();
            whole.spell(&account.diagnostics, spelling::option);
            output::json_with(&whole, &account)?;
        } else {
            output::line(&inference)?;
            user_file::tell(&inference.notes);
        }
        inference.warnings.iter().for_each(output::warn);
        plot.map_or(Ok(()), |plot| plot.save(&figure(&inference)))
    }

    fn fit(&self, account: &mut Account) -> Result<Inference> {
        let graph_options = self.graph_args.options();
        if self.graph.is_none() && graph_options != GraphOptions::default() {
            return Err(Error::bad_input(
                "the options for reading --graph need a --graph",
            ));
        }
        let graph = self.graph.as_ref().map(|path| {
            let input = Input::file(path, &ising_tables::read_options());
            graph::read(&input.into(), &graph_options, account).map_err(Error::refused)
        });
        let (graph, mut selection) = (graph.transpose()?, self.observations.selection());
        (selection.shape, selection.keep_isolated) = (self.shape, graph_options.keep_isolated);
        graph
            .iter()
            .try_for_each(|graph| selection.set_sites(graph))?;
        let inputs = Vec::from_iter(self.files.iter().map(|file| self.reading.input(file)));
        let mut options = Options::default();
        (options.dynamics, options.gap, options.seed) = (self.dynamics, self.gap, self.seed);
        (options.spins, options.edges, options.field) = (self.spins, self.edges, self.field);
        options.one_way = self.one_way;

        let (bar, mut shown) = (Progress::start("infer"), ising_infer::Progress::default());
        let graph = graph.as_ref().map(|labelled| &labelled.graph);
        let fitted = frames::fit(&inputs, &selection, graph, &options, account, |now| {
            let updates = now.done - shown.done;
            bar.meter()
                .expect(now.expected as f64 - shown.expected as f64);
            bar.meter().advance(updates as f64, updates);
            shown = now;
            ControlFlow::Continue(())
        });
        Ok(fitted?.0)
    }
}
