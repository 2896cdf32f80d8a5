//! Toy kinds of stage and unit, which sleep in place of computing.

use std::time::Duration;

use ising_pipeline::{
    AnyStage, AnyTable, Checkpoint, Context, Error, File, Gives, Input, Invalid, Need, Registry,
    Result, Source, Stage, Table, Unit, Work, row,
};
use serde::{Deserialize, Serialize};

/// The spin updates that each step of a batch claims.
pub const UPDATES_PER_STEP: u64 = 100;
pub const STEPS: u64 = 4;
pub const UPDATES_PER_BATCH: u64 = STEPS * UPDATES_PER_STEP;

/// The toys, with `Sample`'s source text at edit `EDIT` and its units' output at `KERNEL`.
pub fn registry<const EDIT: u8, const KERNEL: u8>() -> Registry {
    Registry::default()
        .stage::<Sample<EDIT, KERNEL>>()
        .stage::<Count>()
        .stage::<Draw>()
        .stage::<Page>()
        .stage::<Later>()
        .unit::<Batch<KERNEL>>()
}

row! {
    /// The mean of some batches.
    pub struct Mean in "means" {
        /// The point.
        pub size: i64,
        /// The mean.
        pub mean: f64,
    }
}

row! {
    /// A number of rows.
    pub struct Total in "totals" {
        /// The number.
        pub rows: i64,
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Batch<const KERNEL: u8> {
    pub seed: u64,
    pub size: u32,
    pub index: u32,
    pub pause_ms: u64,
}

impl<const KERNEL: u8> Unit for Batch<KERNEL> {
    const KIND: &'static str = "batch";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        vec![KERNEL]
    }

    fn spin_updates(&self) -> u64 {
        UPDATES_PER_BATCH
    }

    fn seconds(&self) -> f64 {
        f64::from(self.size)
    }

    fn memory(&self) -> u64 {
        u64::from(self.size).pow(2)
    }

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
        assert_ne!(self.size, 13, "an unlucky size");
        let start = self.seed
            ^ (u64::from(self.size) << 32)
            ^ (u64::from(self.index) << 8)
            ^ u64::from(KERNEL);
        let saved = checkpoint
            .load()
            .map(|bytes| serde_json::from_slice(&bytes))
            .transpose()?;
        let (first, mut state): (u64, u64) = saved.unwrap_or((0, start));
        for step in first + 1..=STEPS {
            std::thread::sleep(Duration::from_millis(self.pause_ms));
            state = state.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ step;
            checkpoint.progress(step as f64 / STEPS as f64);
            if checkpoint.due() {
                checkpoint.save(&serde_json::to_vec(&(step, state))?)?;
            }
        }
        Ok(vec![state as f64 / u64::MAX as f64])
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Style {
    #[default]
    Plain,
    TwoTone,
    Shaded {
        depth: u8,
    },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Tuning {
    scale: Option<f64>,
    style: Style,
    pause_ms: u64,
}

/// Runs its batches in waves of two, as an adaptive stage would.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sample<const EDIT: u8, const KERNEL: u8> {
    sizes: Vec<u32>,
    batches: u32,
    #[serde(default)]
    tuning: Tuning,
}

impl<const EDIT: u8, const KERNEL: u8> Stage for Sample<EDIT, KERNEL> {
    const KIND: &'static str = "Sample";
    const SOURCE: &'static [Source] = &[Source::Text(["first", "edited"][EDIT as usize])];

    fn gives(&self) -> Gives {
        Gives::rows::<Mean>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        let zero = self.sizes.iter().position(|&size| size == 0);
        zero.map_or(Ok(()), |index| {
            Err(Invalid::new(format!("sizes.{index}"), "a size is not 0"))
        })
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (seed, pause_ms) = (cx.seed(), self.tuning.pause_ms);
        let mean = |work: &Work, &size: &u32| {
            let batches: Vec<_> = (0..self.batches)
                .map(|index| Batch::<KERNEL> {
                    seed,
                    size,
                    index,
                    pause_ms,
                })
                .collect();
            let mut sum = 0.0;
            for wave in batches.chunks(2) {
                sum += work.run_units(wave)?.concat().iter().sum::<f64>();
            }
            Ok(Mean {
                size: size.into(),
                mean: self.tuning.scale.unwrap_or(1.0) * sum / f64::from(self.batches),
            })
        };
        let seconds = |&size: &u32| f64::from(size) * f64::from(self.batches);
        Ok(Table::from_rows(&cx.work().each(
            &self.sizes,
            seconds,
            mean,
        )?))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Count {
    of: Input<AnyTable>,
    column: Option<String>,
    file: Option<File>,
    #[serde(default)]
    fail: bool,
}

impl Stage for Count {
    const KIND: &'static str = "Count";
    const SOURCE: &'static [Source] = &[];

    fn gives(&self) -> Gives {
        Gives::rows::<Total>()
    }

    fn needs(&self) -> Vec<Need> {
        self.column
            .iter()
            .map(|column| Need::numbers(&self.of, "column", column))
            .collect()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        if self.fail {
            return Err(Error::failed("told to fail"));
        }
        cx.warn("only counted");
        Ok(Table::from_rows(&[Total {
            rows: cx.table(&self.of)?.len() as i64,
        }]))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Draw {
    total: Input<Total>,
}

impl Stage for Draw {
    const KIND: &'static str = "Draw";
    const SOURCE: &'static [Source] = &[];

    fn gives(&self) -> Gives {
        Gives::Nothing
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        cx.write(
            "svg",
            format!("{} {:?}", cx.rows(&self.total)?[0].rows, cx.note()),
        )?;
        Ok(Table::default())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Page {
    figures: Vec<Input<AnyStage>>,
}

impl Stage for Page {
    const KIND: &'static str = "Page";
    const SOURCE: &'static [Source] = &[];

    fn gives(&self) -> Gives {
        Gives::Nothing
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let files = self
            .figures
            .iter()
            .map(|figure| Ok(cx.origin(figure)?.files.concat()));
        let files: String = files.collect::<Result<_>>()?;
        cx.write_named(
            "index.html",
            format!("{files} {}", cx.provenance()?.spin_updates),
        )?;
        cx.closing_line("see {figures}/index.html");
        Ok(Table::default())
    }
}

/// Claims to be costly, and has to wait for another stage.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Later {
    after: Input<AnyStage>,
    tuning: Option<Tuning>,
}

pub const LATER_SECONDS: f64 = 1e6;

impl Stage for Later {
    const KIND: &'static str = "Later";
    const SOURCE: &'static [Source] = &[];

    fn gives(&self) -> Gives {
        Gives::rows::<Total>()
    }

    fn seconds(&self) -> f64 {
        LATER_SECONDS
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, _: &Context) -> Result<Table> {
        Ok(Table::from_rows::<Total>(&[]))
    }
}
