//! One line of the benchmark, and how a step is timed.

use std::time::Instant;

use ising_pipeline::Result;

/// Seconds that one timing takes.
const SPAN: f64 = 0.25;

pub const RATE: &str = "updates/ns";
pub const SAMPLE: &str = "µs per independent m²";

pub struct BenchRow {
    pub name: String,
    pub unit: &'static str,
    /// The name of the row that this one is compared with.
    pub base: Option<String>,
    pub time: Box<dyn Fn() -> Result<f64>>,
}

impl BenchRow {
    pub fn new(
        name: impl Into<String>,
        unit: &'static str,
        time: impl Fn() -> Result<f64> + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            unit,
            base: None,
            time: Box::new(time),
        }
    }

    pub fn against(self, base: String) -> Self {
        let base = Some(base);
        Self { base, ..self }
    }
}

/// The nanoseconds that `step` takes.
pub fn nanoseconds(mut step: impl FnMut()) -> f64 {
    step();
    let (start, mut steps) = (Instant::now(), 0.0);
    while start.elapsed().as_secs_f64() < SPAN {
        step();
        steps += 1.0;
    }
    start.elapsed().as_secs_f64() * 1e9 / steps
}
