//! The rows of `cargo xtask bench` that time `infer`, as a whole command on a `.npy` file.

use std::cell::OnceCell;
use std::process::Command;
use std::time::Instant;

use ising_core::{Backend, Dynamics, GraphModel, Model, Replicas, Stream};
use ising_pipeline::{Error, Result};
use ising_tables::npy::Writer;
use tempfile::TempPath;

use super::row::BenchRow;

/// Frames to fit. They are simulated when they are first timed.
struct Case {
    dynamics: Dynamics,
    side: usize,
    frames: usize,
    file: OnceCell<TempPath>,
}

pub fn rows() -> [BenchRow; 3] {
    let cases = [
        (
            "`infer`, 10⁶ parallel updates",
            Dynamics::Parallel,
            100,
            101,
        ),
        (
            "`infer`, 10⁸ parallel updates",
            Dynamics::Parallel,
            100,
            10_001,
        ),
        (
            "`infer`, 40 sequential frames of 32×32",
            Dynamics::Sequential,
            32,
            40,
        ),
    ];
    cases.map(|(name, dynamics, side, frames)| {
        let case = Case {
            dynamics,
            side,
            frames,
            file: OnceCell::new(),
        };
        BenchRow::new(name, "s", move || case.seconds())
    })
}

impl Case {
    /// The time of one fit, with the start of the program.
    fn seconds(&self) -> Result<f64> {
        let file = match self.file.get() {
            Some(file) => file,
            None => self.write().map(|file| self.file.get_or_init(|| file))?,
        };
        let mut command = Command::new(std::env::current_exe()?);
        command
            .arg("infer")
            .arg(file)
            .args(["--edges", "periodic", "--dynamics"]);
        let start = Instant::now();
        let output = command.arg(self.dynamics.to_string()).output()?;
        if !output.status.success() {
            return Err(Error::failed(String::from_utf8_lossy(&output.stderr)));
        }
        Ok(start.elapsed().as_secs_f64())
    }

    fn write(&self) -> Result<TempPath> {
        let model = GraphModel::from(Model::new(self.dynamics, self.side, 0.28, 0.5)?);
        let mut system = Replicas::new(model, 1, Stream::new(1), Backend::best())?;
        system.sweep(100);
        let file = tempfile::NamedTempFile::new()?.into_temp_path();
        let mut writer = Writer::create(&file, &[self.side; 2])?;
        for _ in 0..self.frames {
            system.sweep(1);
            writer.push(&system.spins(0)?)?;
        }
        writer.finish()?;
        Ok(file)
    }
}
