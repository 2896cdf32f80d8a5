//! `ising critical`: the critical coupling at one K.

use clap::ValueEnum;
use ising_core::Dynamics;
use ising_pipeline::{Error, Result, check_memory};
use ising_sampling::exact::TransferMatrix;
use ising_sampling::{CriticalPoint, DEFAULT_SEED, Method, Sampler, Search};

use crate::{args, output, progress};

/// Locate the critical coupling J_c at one K
///
/// The search finds the point and its order parameter by itself, and stops at the error asked for.
/// That error is statistical; the shift that the finite sizes cause is given beside it.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising critical --dynamics sequential -K 0.5
  ising critical --dynamics parallel -K -0.31 --sizes 16,32 --error 2e-4 --json
  ising critical --dynamics parallel -K 0.01 --method universal-binder --sizes 256
  ising critical --dynamics parallel -K 1 --method transfer-matrix --error 1e-5")]
pub(crate) struct Critical {
    /// The update rule: sequential or parallel
    #[arg(long, value_name = "D")]
    dynamics: Dynamics,
    /// The self-interaction
    #[arg(short = 'K', value_name = "X", value_parser = args::number)]
    k: f64,
    /// The sizes to cross, and if you like a smaller one for the shift [default: 30,60]
    #[arg(long, value_name = "L,L", value_delimiter = ',', value_parser = args::count::<usize>)]
    sizes: Option<Vec<usize>>,
    /// The error of J_c at which to stop
    #[arg(long, value_name = "X", default_value_t = Search::DEFAULT_ERROR, value_parser = args::number)]
    error: f64,
    /// What marks the critical point
    #[arg(long, value_name = "M", default_value = "binder")]
    method: MethodChoice,
    /// What draws the states [default: cluster for parallel dynamics]
    #[arg(long, value_name = "S")]
    sampler: Option<SamplerChoice>,
    /// The root of the random streams
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = args::count::<u64>)]
    seed: u64,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: args::Threads,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodChoice {
    /// The Binder cumulants of two sizes cross
    #[value(alias = "crossing")]
    Binder,
    /// The cumulant of the largest size is U*
    UniversalBinder,
    /// Strips of the bilayer, without sampling; for parallel dynamics
    TransferMatrix,
}

#[derive(Clone, Copy, ValueEnum)]
enum SamplerChoice {
    /// The model's own dynamics
    Dynamics,
    /// Cluster updates; for parallel dynamics
    Cluster,
}

impl Critical {
    pub fn execute(self) -> Result<()> {
        let point = self.locate()?;
        output::diagnose(&point.diagnostics);
        self.print(&point)
    }

    fn locate(&self) -> Result<CriticalPoint> {
        let method = match self.method {
            MethodChoice::Binder => Method::Crossing,
            MethodChoice::UniversalBinder => Method::UniversalBinder,
            MethodChoice::TransferMatrix if self.sizes.is_some() || self.sampler.is_some() => {
                return Err(Error::bad_input(
                    "--method transfer-matrix samples nothing, so it takes no --sizes or --sampler",
                ));
            }
            MethodChoice::TransferMatrix => {
                return progress::sample("critical", self.threads, |runner| {
                    TransferMatrix::new(self.dynamics, self.k, self.error)?.run(runner)
                });
            }
        };
        let mut search = Search::new(self.dynamics, self.k);
        search.method = method;
        search.sizes = self.sizes.clone().unwrap_or(search.sizes);
        search.error = self.error;
        search.seed = self.seed;
        search.sampler = self.sampler.map(|sampler| match sampler {
            SamplerChoice::Dynamics => Sampler::Dynamics,
            SamplerChoice::Cluster => Sampler::Cluster,
        });
        search.validate().map_err(args::blame_option)?;
        check_memory(search.memory()).map_err(|e| e.within("--sizes and --error"))?;
        progress::sample("critical", self.threads, |runner| search.run(runner))
    }

    fn print(&self, point: &CriticalPoint) -> Result<()> {
        if self.json {
            return output::json(point);
        }
        let CriticalPoint {
            dynamics,
            k,
            method,
            sampler,
            cumulant,
            sizes,
            ..
        } = point;
        let how = match cumulant {
            Some(cumulant) => format!("{cumulant} cumulant of L = {sizes}, {sampler} sampler"),
            None => format!("widths {sizes}"),
        };
        output::line(format!("{dynamics} dynamics, K = {k} ({method}: {how})"))?;
        let sampled = [
            ("finite_size_shift", point.finite_size_shift),
            ("j_c_infinite", point.j_c_infinite),
            ("binder", point.binder),
        ];
        for (name, estimate) in [("j_c", point.j_c)]
            .into_iter()
            .chain(sampled.into_iter().filter(|_| cumulant.is_some()))
        {
            output::line(format!(
                "  {name:18} {}",
                estimate.map_or("undefined".to_owned(), |e| e.to_string())
            ))?;
        }
        Ok(())
    }
}
