//! What a program needs that runs work for several callers: stops and failures that stay apart.

use std::sync::Barrier;

use ising_pipeline::{
    Checkpoint, Context, Error, ErrorKind, Gives, Invalid, Meter, Result, Source, Stage, Table,
    Unit, Work,
};
use serde::{Deserialize, Serialize};

use crate::folder::{Folder, SPEC};
use crate::toy::{self, Batch, Total};

fn batch(size: u32) -> Batch<0> {
    Batch {
        seed: 1,
        size,
        index: 0,
        pause_ms: 0,
    }
}

fn work() -> Work {
    Work::in_memory(2, &Meter::default()).unwrap()
}

/// A unit that goes on until it is stopped.
#[derive(Clone, Serialize, Deserialize)]
struct Endless;

static BEGUN: Barrier = Barrier::new(2);

impl Unit for Endless {
    const KIND: &'static str = "endless";
    type Output = String;

    fn behaviour() -> Vec<u8> {
        Vec::new()
    }

    fn seconds(&self) -> f64 {
        0.0
    }

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<String> {
        BEGUN.wait();
        loop {
            std::thread::yield_now();
            if checkpoint.due() {
                checkpoint.save(&[])?;
            }
        }
    }
}

#[test]
fn a_stop_ends_the_unit_under_way_and_no_other_callers_work() {
    let (stopped, other) = (work(), work());
    let stop = stopped.stop_handle();
    let error = std::thread::scope(|scope| {
        scope.spawn(|| {
            BEGUN.wait();
            stop.request();
        });
        stopped.try_units(&[Endless]).unwrap_err()
    });
    assert_eq!(error.kind(), ErrorKind::Interrupted);
    assert!(stopped.run_unit(&batch(2)).is_err());
    assert_eq!(other.run_unit(&batch(2)).unwrap().len(), 1);
}

#[test]
fn a_stop_ends_one_run_and_not_the_next() {
    let stopped = Folder::new(SPEC);
    stopped.options.stop.request();
    let error = stopped.try_run(&[]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
    assert_eq!(Folder::new(SPEC).run(&[]).1, 8);
}

#[test]
fn a_handle_serves_again_after_an_error() {
    let work = work();
    let too_large = batch(u32::MAX);
    let refusals = [
        work.run_unit(&too_large),
        work.announce(1.0, |work| work.run_unit(&too_large)),
    ];
    for refusal in refusals {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::BadInput);
    }
    let sums = work.each(&[2], |_| 1.0, |work, &size| work.run_unit(&batch(size)));
    assert_eq!(sums.unwrap(), [work.run_unit(&batch(2)).unwrap()]);
}

/// Counts the batches that succeed.
#[derive(Serialize, Deserialize)]
struct Survivors {
    sizes: Vec<u32>,
}

impl Stage for Survivors {
    const KIND: &'static str = "Survivors";
    const SOURCE: &'static [Source] = &[];

    fn gives(&self) -> Gives {
        Gives::rows::<Total>()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let batches: Vec<_> = self.sizes.iter().copied().map(batch).collect();
        let mut rows = 0;
        // The error that should be passed on is dropped, to show that it still fails the stage.
        for result in cx.work().try_units(&batches).unwrap_or_default() {
            match result {
                Ok(_) => rows += 1,
                Err(error) => cx.warn(error),
            }
        }
        Ok(Table::from_rows(&[Total { rows }]))
    }
}

#[test]
fn a_stage_can_go_on_after_a_failed_unit_but_not_after_a_failed_machine() {
    let mut folder = Folder::new(r#"(stages: {"left": Survivors(sizes: [2, 13, 4])})"#);
    folder.registry = toy::registry::<0, 0>().stage::<Survivors>();
    folder.run(&[]);
    let table = Table::read(&folder.path("data/toy/left.parquet")).unwrap();
    assert_eq!(table.rows::<Total>().unwrap()[0].rows, 2);
    assert!(folder.said().contains("an unlucky size"));

    folder.try_run(&["left.sizes=[2, 4e9]"]).unwrap_err();
    assert!(folder.said().contains("GB of memory"));
}

#[test]
fn an_invalid_parameter_is_a_standard_error_and_counts_as_bad_input() {
    let invalid = Invalid::new("sizes.1", "is odd");
    assert_eq!((invalid.field(), invalid.message()), ("sizes.1", "is odd"));
    let boxed: Box<dyn std::error::Error> = invalid.clone().into();
    assert_eq!(boxed.to_string(), "sizes.1: is odd");
    let error = Error::from(invalid);
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert_eq!(error.to_string(), "sizes.1: is odd");
    assert_eq!(Error::from(std::fmt::Error).kind(), ErrorKind::Failed);
}
