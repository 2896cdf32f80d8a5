//! A stop in the middle of the theory's stages, and the run after it.

use std::path::Path;
use std::time::Duration;

use include_dir::Dir;
use ising_pipeline::{ErrorKind, Pipeline, Result, RunOptions, RunOutcome};

/// Runs `stage` beside an import named `points`, and stops it once it has reported some work.
fn stopped(folder: &Path, stage: &str) -> Result<RunOutcome> {
    let points = r#""points": Import(file: "points.csv", gives: "critical-points")"#;
    let (path, registry) = (folder.join("test.ron"), ising_stages::registry());
    std::fs::write(folder.join("points.csv"), include_str!("points.csv"))?;
    std::fs::write(&path, format!(r#"(stages: {{{points}, "long": {stage}}})"#))?;
    let pipeline = Pipeline::load(&path, &[], &Dir::new("", &[]), &registry)?;
    let mut options = RunOptions::new(folder);
    options.only = vec!["points".to_owned()];
    pipeline.run(&options)?;
    let options = RunOptions::new(folder);
    let (meter, stop) = (options.meter.clone(), options.stop.clone());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while meter.read().done == 0.0 && !stop.is_requested() {
                std::thread::sleep(Duration::from_millis(1));
            }
            stop.request();
        });
        let outcome = pipeline.run(&options);
        stop.request();
        outcome
    })
}

/// Each of these would take many seconds.
#[test]
fn every_summary_of_the_series_saves_its_state_when_it_is_stopped() {
    for stage in [
        "CouplingDecay(order: 12, ks: [1])",
        "SeriesRadius(order: 12, ks: [1])",
        r#"FirstOrderShifts(points: "points", order: 12)"#,
        r#"BalancedShifts(points: "points", order: 7)"#,
    ] {
        let folder = tempfile::tempdir().unwrap();
        // The second run takes up the checkpoint of the first.
        for _ in 0..2 {
            let error = stopped(folder.path(), stage).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Interrupted, "{stage}: {error}");
            let saved = std::fs::read_dir(folder.path().join("data/cache/checkpoints"));
            assert_eq!(saved.unwrap().count(), 1, "{stage}");
        }
    }
}
