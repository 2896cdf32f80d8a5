//! A program with a stage kind of its own, and with it the whole `ising` command line.
//!
//! Try `cargo run --example own_stage -- run crates/ising-cli/examples/own_stage.ron`.

use std::process::ExitCode;

use ising_pipeline::{
    Checkpoint, Context, Gives, Invalid, Result, Source, Stage, Table, Unit, Work, row,
};
use serde::{Deserialize, Serialize};

fn main() -> ExitCode {
    ising_cli::main(
        ising_stages::registry()
            .stage::<RandomWalks>()
            .unit::<Walk>(),
    )
}

/// The mean square displacement of random walks on a line.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RandomWalks {
    lengths: Vec<u32>,
    walks: u16,
}

row! {
    /// The spread of walks of one length.
    struct Spread in "spreads" {
        /// The steps of each walk.
        length: i64,
        /// The mean of the squared end point.
        mean_square: f64,
    }
}

impl Stage for RandomWalks {
    const KIND: &'static str = "RandomWalks";
    const SOURCE: &'static [Source] = &[Source::Text(include_str!("own_stage.rs"))];

    fn gives(&self) -> Gives {
        Gives::rows::<Spread>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(self.walks > 0, "walks", "take at least one walk")
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let seed = cx.seed();
        let walks = |steps| (0..self.walks).map(move |index| Walk { seed, index, steps });
        let spread = |work: &Work, &steps: &u32| {
            let ends = work.run_units(&walks(steps).collect::<Vec<_>>())?;
            let squares: f64 = ends.iter().map(|end| end[0] * end[0]).sum();
            Ok(Spread {
                length: steps.into(),
                mean_square: squares / f64::from(self.walks),
            })
        };
        let seconds = |&steps: &u32| walks(steps).map(|walk| walk.seconds()).sum();
        Ok(Table::from_rows(&cx.work().each(
            &self.lengths,
            seconds,
            spread,
        )?))
    }
}

/// One walk. As a work unit it is cached, resumed after a crash, and can be sent to a cluster.
#[derive(Clone, Serialize, Deserialize)]
struct Walk {
    seed: u64,
    index: u16,
    steps: u32,
}

impl Unit for Walk {
    const KIND: &'static str = "walk";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let probe = Self {
            seed: 0,
            index: 0,
            steps: 0,
        };
        (0..64)
            .map(|step| u8::from(probe.goes_right(step)))
            .collect()
    }

    fn seconds(&self) -> f64 {
        f64::from(self.steps) * 2e-7
    }

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
        let saved = checkpoint
            .load()
            .map(|bytes| serde_json::from_slice(&bytes))
            .transpose()?;
        let (first, mut position): (u32, i64) = saved.unwrap_or_default();
        for step in first..self.steps {
            if step % 1024 == 0 {
                checkpoint.progress(f64::from(step) / f64::from(self.steps));
                if checkpoint.due() {
                    checkpoint.save(&serde_json::to_vec(&(step, position))?)?;
                }
            }
            position += if self.goes_right(step) { 1 } else { -1 };
        }
        Ok(vec![position as f64])
    }
}

impl Walk {
    /// A hash of the step's number stands in for a generator, which leaves no state to save.
    fn goes_right(&self, step: u32) -> bool {
        let counter = [self.seed, self.index.into(), self.steps.into(), step.into()];
        blake3::hash(counter.map(u64::to_le_bytes).as_flattened()).as_bytes()[0] & 1 == 1
    }
}
