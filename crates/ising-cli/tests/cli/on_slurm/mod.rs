//! `run --on slurm` against a real Slurm. `scripts/test-slurm` starts one and runs these.

mod accounting;
mod mocked;
mod sites;

use std::path::Path;
use std::process::Command;

use crate::site::{ISING, OWN_STAGE, SIMULATION, Site, eventually, walks};

/// Calls one of Slurm's commands. The tests cancel whatever is queued, so only on our own cluster.
fn slurm(command: &str) -> String {
    assert!(
        std::env::var_os("ISING_PRIVATE_SLURM").is_some(),
        "run these tests with scripts/test-slurm"
    );
    let mut words = command.split(' ');
    let output = Command::new(words.next().unwrap())
        .args(words)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

fn site(spec: &str) -> Site {
    slurm("scancel --partition=test");
    assert!(eventually(|| slurm("squeue -h").is_empty()));
    Site::new(&*OWN_STAGE, spec)
}

fn queued_jobs() -> String {
    slurm("squeue -h -o %F").replace('\n', ",")
}

/// The tasks of all the arrays that a run has said it submitted.
fn tasks_submitted(said: &str) -> u32 {
    let count = |rest: &str| rest.split(',').next().unwrap().parse::<u32>().unwrap();
    said.split("(tasks: ").skip(1).map(count).sum()
}

/// Whether the first task of an array in this folder has begun a walk.
fn has_begun(folder: &Path) -> bool {
    let arrays = std::fs::read_dir(folder.join("data/cache/slurm/test"));
    arrays.into_iter().flatten().flatten().any(|array| {
        std::fs::read_to_string(array.path().join("0.log")).is_ok_and(|log| log.contains("walk"))
    })
}

const ONE_UNIT_EACH: &str = "--task-seconds=1e-4";
const ON: &str = "--on=slurm";
const HELD: &str = "--sbatch=--hold";

#[test]
#[ignore = "needs Slurm"]
fn arrays_respect_the_size_limit_and_give_what_a_local_run_gives() {
    let site = site(&walks("1000, 1001", 3));
    let said = site
        .start(&[ON, ONE_UNIT_EACH, "--partition=test", "--time=5"])
        .finish(0);
    assert!(
        said.contains("(tasks: 4, work units: 4)") && said.contains("(tasks: 2, work units: 2)"),
        "{said}"
    );
    site.assert_as_undisturbed();
    assert!(!site.start(&[ON]).finish(0).contains("submitted"));
    assert!(
        site.start(&[ON, "--fresh"])
            .finish(0)
            .contains("(tasks: 1, work units: 6)")
    );
}

#[test]
#[ignore = "needs Slurm"]
fn what_sbatch_refuses_is_reported() {
    let said = site(&walks("10", 1))
        .start(&[ON, "--partition=absent"])
        .finish(1);
    assert!(said.contains("invalid partition"), "{said}");
}

#[test]
#[ignore = "needs Slurm"]
fn jobs_outlive_their_submitter_and_are_not_sent_twice() {
    let site = site(&walks("1000", 4));
    let killed = site.start(&[ON, HELD]);
    killed.await_words("submitted", 1);
    drop(killed);
    let job = queued_jobs();

    let stopped = site.start(&[ON]);
    stopped.await_words("picking up", 1);
    stopped.signal("INT");
    assert!(stopped.finish(130).contains(&format!("`scancel {job}`")));
    assert_eq!(queued_jobs(), job);

    let last = site.start(&[ON]);
    last.await_words("picking up", 1);
    slurm(&format!("scontrol release {job}"));
    assert!(!last.finish(0).contains("submitted"));
    site.assert_as_undisturbed();
}

#[test]
#[ignore = "needs Slurm"]
fn work_that_finished_unwatched_is_found_even_by_a_local_run() {
    let site = site(&walks("1000", 4));
    let killed = site.start(&[ON, HELD]);
    killed.await_words("submitted", 1);
    drop(killed);
    slurm(&format!("scontrol release {}", queued_jobs()));
    assert!(eventually(|| queued_jobs().is_empty()));
    assert!(site.call(&["plan", "test.ron"], 0).0.contains("replay"));
    assert!(!site.start(&[ON]).finish(0).contains("submitted"));
    site.assert_as_undisturbed();
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_task_is_reported_and_resumed() {
    let site = site(&walks("2e7", 1));
    let running = site.start(&[ON]);
    assert!(eventually(|| has_begun(&site.path(""))));
    slurm("scancel --partition=test");
    running.await_words("CANCELLED", 1);
    assert_eq!(site.files("data/cache/checkpoints").len(), 1);
    assert_eq!(running.finish(0).matches("submitted").count(), 2);
    site.assert_as_undisturbed();
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_at_its_time_limit_is_reported_and_keeps_its_checkpoint() {
    let site = site(&walks("4e9", 1));
    let running = site.start(&[ON, "--time=1"]);
    assert!(eventually(|| slurm("squeue -h -o %t") == "R"));
    slurm(&format!(
        "scontrol update JobId={} EndTime=now+1",
        queued_jobs()
    ));
    running.await_words("DUE TO TIME LIMIT", 1);
    running.await_words("submitted", 2);
    assert!(!site.files("data/cache/checkpoints").is_empty());
    drop(running);
    slurm("scancel --partition=test");
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_that_always_fails_is_tried_three_times() {
    let mut site = site(&walks("10", 2));
    site.program = site.path("program");
    std::fs::copy(&*OWN_STAGE, &site.program).unwrap();
    let running = site.start(&[ON, "--sbatch=--begin=now+2"]);
    running.await_words("submitted", 1);
    std::fs::remove_file(&site.program).unwrap();
    let said = running.finish(1);
    assert_eq!(said.matches("submitted").count(), 3, "{said}");
    assert!(
        said.contains("failed 3 times") && said.contains("not found"),
        "{said}"
    );
    assert_eq!(site.files("data/cache/logs").len(), 3);
}

#[test]
#[ignore = "needs Slurm"]
fn a_simulation_gives_the_tables_and_the_count_of_a_local_run() {
    let mut site = site(SIMULATION);
    site.program = ISING.into();
    assert_eq!(site.run(&[ON]), Site::new(ISING, SIMULATION).run(&[]));
    site.assert_as_undisturbed();
}
