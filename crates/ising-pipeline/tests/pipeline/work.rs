//! Work units without a pipeline.

use std::sync::Barrier;

use ising_pipeline::{Checkpoint, Meter, Result, Unit, Work};
use serde::{Deserialize, Serialize};

use crate::toy::{Batch, UPDATES_PER_BATCH};

/// A unit that ends only when another is running beside it.
#[derive(Clone, Serialize, Deserialize)]
struct Meet(u8);

impl Unit for Meet {
    const KIND: &'static str = "meet";
    type Output = String;

    fn behaviour() -> Vec<u8> {
        Vec::new()
    }

    fn seconds(&self) -> f64 {
        0.0
    }

    fn run(&self, _: &mut Checkpoint) -> Result<String> {
        static BOTH: Barrier = Barrier::new(2);
        BOTH.wait();
        Ok(self.0.to_string())
    }
}

#[test]
fn units_of_one_wave_and_of_different_points_run_side_by_side() {
    let work = Work::in_memory(2, &Meter::default()).unwrap();
    assert_eq!(work.run_units(&[Meet(1), Meet(2)]).unwrap(), ["1", "2"]);
    assert_eq!(
        work.each(&[3, 4], |_| 1.0, |work, &n| work.run_unit(&Meet(n)))
            .unwrap(),
        ["3", "4"]
    );
}

#[test]
fn a_unit_that_is_asked_for_twice_is_run_and_metered_once() {
    let meter = Meter::default();
    let work = Work::in_memory(3, &meter).unwrap();
    let batch = |size| Batch::<0> {
        seed: 1,
        size,
        index: 0,
        pause_ms: 1,
    };
    let sums = work
        .each(
            &[2, 4, 2],
            |_| 100.0,
            |work, &size| work.run_unit(&batch(size)),
        )
        .unwrap();
    assert!(sums[0] == sums[2] && sums[0] != sums[1]);
    let reading = meter.read();
    assert_eq!(
        (reading.expected, reading.done, reading.spin_updates),
        (6.0, 6.0, 2 * UPDATES_PER_BATCH)
    );
}
