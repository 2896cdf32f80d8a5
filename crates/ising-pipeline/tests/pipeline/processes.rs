//! Real processes that are killed, run out of disk, or run at once.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use include_dir::Dir;
use ising_pipeline::{Pipeline, RunOptions, Table, clean};

use crate::folder::{Folder, SPEC};
use crate::toy::{self, UPDATES_PER_BATCH};

/// This test binary is its own child. With the variable set, it makes a run in that folder and exits.
fn serve_as_child() {
    let Some(folder) = std::env::var_os("TOY_FOLDER") else {
        return;
    };
    let spec = Path::new(&folder).join(std::env::var("TOY_SPEC").unwrap());
    let pipeline =
        Pipeline::load(&spec, &[], &Dir::new("", &[]), &toy::registry::<0, 0>()).unwrap();
    let mut options = RunOptions::new(folder);
    options.threads = 2;
    std::process::exit(i32::from(pipeline.run(&options).is_err()));
}

/// The test that calls [`serve_as_child`].
const CHILD: &str = "runs_in_one_folder_at_once_are_safe";

fn start(folder: &Folder, spec: &str, shell_prelude: &str) -> Child {
    Command::new("sh")
        .args([
            "-c",
            &format!("{shell_prelude} exec \"$0\" --exact processes::{CHILD}"),
        ])
        .arg(std::env::current_exe().unwrap())
        .env("TOY_FOLDER", folder.path(""))
        .env("TOY_SPEC", spec)
        .stdout(Stdio::null())
        .spawn()
        .unwrap()
}

fn slow_spec(batches: u32, pause_ms: u64) -> String {
    SPEC.replace("batches: 4", &format!("batches: {batches}"))
        .replace("scale: 0.5", &format!("pause_ms: {pause_ms}"))
}

fn undisturbed(spec: &str) -> crate::folder::Files {
    let mut folder = Folder::new(spec);
    folder.options.threads = 4;
    folder.run(&[]);
    folder.published()
}

/// Kills a child, and says whether it was still running.
fn kill(mut child: Child) -> bool {
    child.kill().unwrap();
    child.wait().unwrap().code().is_none()
}

fn assert_no_half_written_table(folder: &Folder) {
    for path in folder
        .published()
        .keys()
        .filter(|path| path.extension().is_some_and(|e| e == "parquet"))
    {
        Table::read(&folder.path(path)).unwrap();
    }
}

#[test]
fn a_run_killed_at_any_moment_resumes_to_the_same_bytes() {
    let spec = slow_spec(6, 2);
    let expected = undisturbed(&spec);
    let mut kills = 0;
    // Counting from the run's first file finds the same moments on a slow machine as on a fast one.
    for moment in 0..20 {
        let folder = Folder::new(&spec);
        let child = start(&folder, "toy.ron", "");
        while !folder.path("data").exists() {
            sleep(Duration::from_millis(1));
        }
        sleep(Duration::from_millis(moment * 7));
        kills += u32::from(kill(child));
        assert_no_half_written_table(&folder);
        folder.run(&[]);
        assert_eq!(folder.published(), expected, "killed at moment {moment}");
    }
    assert!(kills > 0, "every run had ended before it was killed");
}

#[test]
fn a_killed_run_keeps_its_finished_units() {
    let folder = Folder::new(&slow_spec(40, 5));
    let child = start(&folder, "toy.ron", "");
    while folder
        .files("data/cache/units")
        .values()
        .map(Vec::len)
        .sum::<usize>()
        < 2000
    {
        sleep(Duration::from_millis(5));
    }
    assert!(kill(child));
    assert!((1..=70).contains(&folder.run(&[]).1));
}

#[test]
#[ignore = "long"]
fn a_run_killed_inside_a_long_batch_resumes_from_its_checkpoint() {
    let spec = slow_spec(1, 5500).replace("[30, 60]", "[30]");
    let folder = Folder::new(&spec);
    let child = start(&folder, "toy.ron", "");
    while !folder
        .files("data/cache/checkpoints")
        .keys()
        .any(|path| !path.to_string_lossy().contains("tmp"))
    {
        sleep(Duration::from_millis(50));
    }
    assert!(kill(child));
    assert_eq!(
        folder.try_run(&[]).unwrap().spin_updates,
        UPDATES_PER_BATCH / 2
    );
    assert!(folder.files("data/cache/checkpoints").is_empty());
    assert_eq!(folder.published(), undisturbed(&spec));
}

#[test]
fn a_run_whose_writes_fail_resumes_to_the_same_bytes() {
    let spec = slow_spec(12, 0);
    let expected = undisturbed(&spec);
    // A limit on the size of files makes writes stop short and fail as a full disk does.
    for blocks in [0, 1, 2, 4, 6] {
        let folder = Folder::new(&spec);
        let status = start(
            &folder,
            "toy.ron",
            &format!("trap '' XFSZ; ulimit -f {blocks};"),
        )
        .wait()
        .unwrap();
        assert_eq!(status.code(), Some(1), "{blocks} blocks");
        assert_no_half_written_table(&folder);
        assert!(folder.path("data/toy/OUT-OF-DATE.txt").exists());
        folder.run(&[]);
        assert!(!folder.said().contains("damaged"));
        assert_eq!(folder.published(), expected);
    }
}

#[test]
fn runs_in_one_folder_at_once_are_safe() {
    serve_as_child();
    let spec = slow_spec(6, 2);
    let folder = Folder::new(&spec);
    folder.write("other.ron", &spec);
    let children =
        ["toy.ron", "other.ron", "toy.ron", "other.ron"].map(|spec| start(&folder, spec, ""));
    for mut child in children {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(folder.published(), undisturbed(&spec));
    assert!(
        folder
            .files("data/other")
            .into_values()
            .eq(folder.files("data/toy").into_values())
    );
    folder.assert_runs(&[], &[], 0);
}

#[test]
fn clean_and_a_second_run_wait_for_a_run_and_not_for_a_dead_one() {
    let folder = Folder::new(&slow_spec(1, 600_000));
    let child = start(&folder, "toy.ron", "");
    while !folder.path("data/toy/OUT-OF-DATE.txt").exists() {
        sleep(Duration::from_millis(5));
    }
    // Each stops when it says that it waits.
    let impatient = || {
        let mut options = RunOptions::new(folder.path(""));
        let stop = options.stop.clone();
        options.listener = std::sync::Arc::new(move |_| stop.request());
        options
    };
    let cleaned = clean(&impatient(), false).map(drop);
    let ran = folder.load("toy.ron", &[]).unwrap().run(&impatient());
    assert!(kill(child));
    for outcome in [cleaned, ran.map(drop)] {
        assert_eq!(outcome.unwrap_err().to_string(), "interrupted");
    }
    clean(&impatient(), false).unwrap();
    assert!(folder.files("data/cache/locks").is_empty());
}
