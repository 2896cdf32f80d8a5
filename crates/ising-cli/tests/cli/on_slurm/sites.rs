//! The rules and the troubles of ordinary sites, as far as a real Slurm of one node shows them.

use super::{HELD, ON, ONE_UNIT_EACH, queued_jobs, site, slurm, tasks_submitted};
use crate::site::{ISING, eventually, walks};

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_can_never_start_is_cancelled_with_advice() {
    let site = site(&walks("1000", 2));
    let said = site.start(&[ON, "--time=2:00:00"]).finish(1);
    assert!(
        said.contains("PartitionTimeLimit") && said.contains("lower --time"),
        "{said}"
    );
    assert_eq!(queued_jobs(), "");

    // One that an earlier run left behind gives way to the new options.
    let killed = site.start(&[ON, "--time=2:00:00"]);
    killed.await_words("submitted", 1);
    drop(killed);
    assert!(
        site.start(&[ON, "--time=5"])
            .finish(0)
            .contains("could never start")
    );
    site.assert_as_undisturbed();
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_a_stalled_controller_took_is_not_submitted_again() {
    let site = site(&walks("1000", 2));
    site.command_of_its_own(
        "sbatch",
        r#"controller=$(cat "$(dirname "$SLURM_CONF")/ising/controller.pid")
        { cat "$SLURM_CONF"; echo MessageTimeout=1; } >hasty.conf
        kill -s STOP "$controller"
        trap 'kill -s CONT "$controller"' EXIT
        SLURM_CONF=$PWD/hasty.conf PATH=${PATH#*:} sbatch "$@""#,
    );
    let said = site.start(&[ON, "--sbatch=--export=NONE"]).finish(0);
    assert!(
        said.contains("timed out") && !said.contains("again"),
        "{said}"
    );
    assert_eq!(site.calls().len(), 1);
    site.assert_as_undisturbed();
}

#[test]
#[ignore = "needs Slurm"]
fn the_throttle_holds() {
    let site = site(&walks("1000", 3));
    let running = site.start(&[ON, ONE_UNIT_EACH, HELD, "--max-jobs=2"]);
    running.await_words("is waiting (JobHeldUser)", 1);
    assert_eq!(slurm("squeue -h -r").lines().count(), 2);
    let release = || slurm(&format!("scontrol release {}", queued_jobs()));
    release();
    running.await_words("submitted", 2);
    assert!(eventually(|| slurm("squeue -h -r").lines().count() == 1));
    release();
    assert_eq!(tasks_submitted(&running.finish(0)), 3);
}

#[test]
#[ignore = "needs Slurm"]
fn memory_is_asked_for_unless_the_user_has_done_so() {
    let large = r#"(stages: {"scan": Simulate(
        dynamics: sequential, sizes: [2048], js: [0.2], ks: [0.5], sweeps: 10, replicas: 512,
    )})"#;
    let asked = |spec: &str, variable: Option<&'static str>, argument: &str| {
        let mut site = site(spec);
        if spec == large {
            site.program = ISING.into();
        }
        site.variables.extend(variable.map(|name| (name, "300")));
        let running = site.start(&[ON, HELD, argument]);
        running.await_words("submitted", 1);
        let amount = slurm("squeue -h --noconvert -o %m");
        amount.trim_end_matches('M').parse::<u64>().unwrap()
    };
    let (small, harmless) = (walks("10", 1), "--sbatch=--mem-bind=local");
    assert_eq!(asked(&small, None, harmless), 256);
    assert_eq!(asked(&small, Some("SBATCH_MEM_PER_NODE"), harmless), 300);
    assert_eq!(asked(&small, Some("SBATCH_MEM_PER_CPU"), harmless), 300);
    assert_eq!(asked(&small, None, "--sbatch=--mem-per-cpu=200"), 200);
    // The lattice alone takes 256 MB.
    assert!((512..1024).contains(&asked(large, None, harmless)));
}

#[test]
#[ignore = "needs Slurm"]
fn a_backslash_in_the_folder_loses_no_task_and_no_log() {
    let site = site(&walks("1000", 2));
    let out = r"a\b\\%a\";
    let said = site.start(&[ON, ONE_UNIT_EACH, "--out", out]).finish(0);
    assert!(!said.contains("undone"), "{said}");
    site.run(&[]);
    assert!(site.files(&format!("{out}/data/test")) == site.files("data/test"));

    let running = site.start(&[ON, "--out", out, "--set", "walks.lengths=[4e9]"]);
    assert!(eventually(|| super::has_begun(&site.path(out))));
    slurm("scancel --partition=test");
    running.await_words("| slurmstepd", 1);
    assert!(running.said().contains("| walk {") && running.said().contains("CANCELLED"));
}
