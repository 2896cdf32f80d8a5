//! `ising hamiltonian`: the couplings of the stationary state.

mod formula;
mod latex;
mod text;

use std::ops::ControlFlow;

use ising_core::{Couplings, Dynamics};
use ising_hamiltonian::ListingRequest;
use ising_pipeline::{BadInput, Error, Result, check_memory};

use crate::progress::Progress;
use crate::{args, output};

const DEFAULT_ROWS: usize = 20;

/// Print the couplings of the stationary Hamiltonian
///
/// Sequential dynamics has a series in J, derived from global balance in exact arithmetic.
/// Parallel dynamics has five couplings in closed form. With -J and -K they are evaluated, and
/// the largest come first.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising hamiltonian --dynamics sequential --order 3                 the paper's Hamiltonian
  ising hamiltonian --dynamics sequential --order 10 -J 0.26 -K 1   the largest couplings
  ising hamiltonian --dynamics sequential --order 8 --json          every term, for a program
  ising hamiltonian --dynamics sequential --dynamical --latex       the flip rate's couplings
  ising hamiltonian --dynamics parallel -J 1 -K -0.5")]
pub(crate) struct Hamiltonian {
    /// The update rule: sequential or parallel
    #[arg(long, value_name = "D")]
    dynamics: Dynamics,
    /// The highest power of J, up to 13 [default: 4, or the closed forms for parallel dynamics]
    #[arg(long, value_name = "N", value_parser = args::count::<usize>)]
    order: Option<usize>,
    /// The neighbour coupling at which to evaluate
    #[arg(short = 'J', value_name = "X", requires = "k", value_parser = args::number)]
    j: Option<f64>,
    /// The self-interaction at which to evaluate
    #[arg(short = 'K', value_name = "X", requires = "j", value_parser = args::number)]
    k: Option<f64>,
    /// The couplings in the flip rate of sequential dynamics, in place of the Hamiltonian's
    #[arg(long)]
    dynamical: bool,
    /// How many rows to print [default: 20]
    #[arg(long, value_name = "N", value_parser = args::count::<usize>, conflicts_with_all = ["all", "json"])]
    rows: Option<usize>,
    /// Print every row
    #[arg(long)]
    all: bool,
    /// Print a LaTeX table
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Print every row as one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: args::Threads,
}

impl Hamiltonian {
    pub fn execute(self) -> Result<()> {
        let at = self.j.zip(self.k).map(|(j, k)| Couplings::new(j, k));
        let mut request = ListingRequest::new(self.dynamics);
        request.at = at.transpose().bad_input()?;
        request.order = self.order;
        request.dynamical = self.dynamical;
        request.validate().map_err(|error| match error {
            ising_hamiltonian::Error::ParallelFlipRate => {
                Error::bad_input("--dynamical needs --dynamics sequential")
            }
            _ => Error::bad_input(error),
        })?;
        check_memory(request.memory())?;
        self.threads.install()?;
        let listing = {
            let progress = Progress::start("hamiltonian");
            request.list(&mut |done: f64| {
                crate::progress::show(progress.meter(), 1.0, done, 0);
                ControlFlow::Continue(())
            })?
        };
        output::diagnose(&listing.diagnostics());
        if self.json {
            return output::json(&listing);
        }
        let rows = listing.rows();
        let limit = if self.all {
            usize::MAX
        } else {
            self.rows.unwrap_or(DEFAULT_ROWS)
        };
        let shown = &rows[..limit.min(rows.len())];
        let write = if self.latex {
            latex::table
        } else {
            text::table
        };
        output::line(write(&listing, shown))?;
        if shown.len() < rows.len() {
            output::note(format!(
                "{} of {} rows; --rows N or --all prints more",
                shown.len(),
                rows.len()
            ));
        }
        Ok(())
    }
}
