//! Who gets the cores first, and the time that is shown for each stage.

use ising_pipeline::{Context, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::folder::Folder;
use crate::toy::{self, Batch, Total};

/// Asks for its batches one after the other. Each claims to take `size` seconds.
#[derive(Serialize, Deserialize)]
struct Chain {
    size: u32,
    batches: u32,
    pause_ms: u64,
    #[serde(default)]
    after: Vec<Input<Total>>,
}

impl Stage for Chain {
    const KIND: &'static str = "Chain";
    const SOURCE: &'static [Source] = &[];

    fn gives(&self) -> Gives {
        Gives::rows::<Total>()
    }

    fn seconds(&self) -> f64 {
        f64::from(self.size * self.batches)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        cx.work().announce(self.seconds(), |work| {
            let Self { size, pause_ms, .. } = *self;
            let batch = |index| Batch::<0> {
                seed: 0,
                size,
                index,
                pause_ms,
            };
            (0..self.batches).try_for_each(|index| work.run_unit(&batch(index)).map(drop))
        })?;
        Ok(Table::from_rows::<Total>(&[]))
    }
}

/// A folder for these stages, on one thread.
fn folder(stages: &str) -> Folder {
    let mut folder = Folder::new(&format!("(stages: {{{stages}}})"));
    folder.registry = toy::registry::<0, 0>().stage::<Chain>();
    folder.options.threads = 1;
    folder
}

/// The stages in the order in which they ended, with the seconds that were shown.
fn endings(folder: &Folder) -> Vec<(String, f64)> {
    folder.run(&[]);
    let ending = |note: &str| {
        let (name, rest) = note.split_once(" (").unwrap();
        (
            name.to_owned(),
            rest.split(' ').next().unwrap().parse().unwrap(),
        )
    };
    folder.said().split("ran ").skip(1).map(ending).collect()
}

#[test]
fn what_is_cheap_ends_first_and_then_what_the_cheapest_product_needs() {
    let folder = folder(
        r#""costly": Chain(size: 90, batches: 5, pause_ms: 5),
        "half": Chain(size: 20, batches: 5, pause_ms: 5),
        "cheap": Chain(size: 1, batches: 5, pause_ms: 5),
        "last": Chain(size: 2, batches: 1, pause_ms: 5, after: ["costly", "half", "cheap"]),
        "product": Chain(size: 30, batches: 5, pause_ms: 5)"#,
    );
    let names: Vec<_> = endings(&folder).into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["cheap", "product", "half", "costly", "last"]);
}

#[test]
fn the_time_shown_for_a_stage_leaves_out_its_wait_for_a_core() {
    // The second claims the more work, so it waits for the first, which sleeps for two seconds.
    let folder = folder(
        r#""first": Chain(size: 10, batches: 1, pause_ms: 500),
        "second": Chain(size: 20, batches: 1, pause_ms: 0)"#,
    );
    let [(_, first), (name, second)] = &endings(&folder)[..] else {
        panic!("two stages ran");
    };
    assert!(
        name == "second" && *first >= 2.0 && *second < first / 2.0,
        "{first} {second}"
    );
}

#[test]
fn the_plan_knows_that_a_stage_waits_for_its_inputs() {
    let mut folder = folder(
        r#""first": Chain(size: 100, batches: 1, pause_ms: 0),
        "second": Chain(size: 1, batches: 80, pause_ms: 0, after: ["first"])"#,
    );
    folder.options.threads = 8;
    let plan = folder.plan(&[]);
    assert_eq!((plan.seconds, plan.core_seconds), (110.0, 180.0));
}
