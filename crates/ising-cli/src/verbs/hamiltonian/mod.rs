//! `ising hamiltonian`: the couplings of the stationary state.

mod json;
mod latex;
mod listing;
mod text;

use std::sync::{Mutex, PoisonError};

use ising_core::{Couplings, Dynamics};
use ising_hamiltonian::Series;
use ising_pipeline::{BadInput, Error, Result};

use crate::progress::Progress;
use crate::{args, output};
use listing::{Listing, Subject};

/// The order at which each of the paper's five couplings has appeared.
const DEFAULT_ORDER: usize = 4;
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
        let point = self
            .j
            .zip(self.k)
            .map(|(j, k)| Couplings::new(j, k))
            .transpose()
            .bad_input()?;
        self.order
            .map(Series::check_order)
            .transpose()
            .bad_input()?;
        let subject = match (self.dynamics, self.dynamical) {
            (Dynamics::Sequential, false) => Subject::Sequential,
            (Dynamics::Sequential, true) => Subject::FlipRate,
            (Dynamics::Parallel, false) => Subject::Parallel,
            (Dynamics::Parallel, true) => {
                return Err(Error::bad_input("--dynamical needs --dynamics sequential"));
            }
        };
        self.threads.install()?;
        let series = match (subject, self.order, point) {
            (Subject::Parallel, None, _) | (Subject::FlipRate, None, Some(_)) => None,
            (Subject::Sequential, order, _) => Some(derive(order.unwrap_or(DEFAULT_ORDER))?),
            (_, order, _) => Some(Series::of_cross_couplings(
                self.dynamics,
                order.unwrap_or(DEFAULT_ORDER),
            )?),
        };
        let listing = Listing {
            subject,
            series,
            point,
        };
        if let Some(warning) = listing.convergence_warning() {
            output::warn(warning);
        }
        if self.json {
            return json::print(&listing);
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

/// The sequential series, with a progress bar.
fn derive(order: usize) -> Result<Series> {
    // Each order takes about this many times as long as the one before.
    const GROWTH: f64 = 5.0;
    ising_pipeline::check_memory(ising_stages::theory::series_memory(order))?;
    let progress = Progress::start(&format!("order {order}"));
    progress.meter().expect(1.0);
    let shown = Mutex::new(0.0_f64);
    let series = Series::sequential_with_progress(order, |now| {
        let within = now.done as f64 / now.total.max(1) as f64;
        let done = (1.0 + (GROWTH - 1.0) * within) / GROWTH.powi((order - now.order + 1) as i32);
        let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
        progress.meter().advance((done - *shown).max(0.0), 0);
        *shown = shown.max(done);
    });
    Ok(series?)
}
