//! `run --on slurm` against shell scripts that stand in for Slurm's commands. These always run.

use crate::site::{OWN_STAGE, Site, walks};

use super::{ON, ONE_UNIT_EACH};

/// Sets `$last`, `$name`, `$output`, `$errors`, `$script`, `$program` and `$folder` from the arguments of `sbatch`.
const READ_ARGUMENTS: &str = r#"
for argument; do
  case $argument in
  --array=0-*) last=${argument#*0-} ;;
  --job-name=*) name=${argument#*=} ;;
  esac
  case $folder in --output) output=$argument ;; --error) errors=$argument ;; esac
  script=$program program=$folder folder=$argument
done"#;

/// Runs the tasks there and then.
const RUN: &str = r#"
for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh "$script" "$program" "$folder"; done
echo 7"#;

/// A site whose `sbatch` and `squeue` do this. Every call is noted in the file `calls`.
fn site(spec: &str, sbatch: &str, squeue: &str) -> Site {
    let site = Site::new(&*OWN_STAGE, spec);
    site.command_of_its_own("sbatch", &format!("{READ_ARGUMENTS}\n{sbatch}"));
    site.command_of_its_own("squeue", squeue);
    site.command_of_its_own("scancel", "");
    site.command_of_its_own("scontrol", "echo 'MaxArraySize = 100'");
    site
}

#[test]
fn what_fits_under_a_limit_on_jobs_is_submitted_and_the_rest_follows() {
    let sbatch = format!(
        r#"total=$(($(cat queued 2>/dev/null || echo 0) + last + 1))
        if [ $total -gt 3 ]; then echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1; fi
        echo $total >queued {RUN}"#
    );
    let site = site(&walks("1000", 5), &sbatch, "rm -f queued");
    let said = site.start(&[ON, ONE_UNIT_EACH]).finish(0);
    assert_eq!(said.matches("limits the jobs").count(), 1, "{said}");
    assert_eq!(super::tasks_submitted(&said), 5, "{said}");
    site.assert_as_undisturbed();
}

#[test]
fn a_job_that_the_controller_lost_is_submitted_again_after_a_look() {
    let sbatch = format!(
        "if mkdir once; then echo 'Socket timed out on send/recv operation' >&2; exit 1; fi {RUN}"
    );
    let site = site(&walks("1000", 2), &sbatch, "");
    let said = site.start(&[ON]).finish(0);
    assert!(
        said.contains("not in the queue") && !said.contains("undone"),
        "{said}"
    );
    let calls = site.calls();
    let programs = calls.iter().filter_map(|call| call.split(' ').next());
    let mut programs: Vec<_> = programs.collect();
    programs.dedup();
    assert_eq!(programs[..4], ["scontrol", "sbatch", "squeue", "sbatch"]);
    site.assert_as_undisturbed();
}

#[test]
fn a_job_is_asked_for_and_cancelled_on_the_cluster_that_took_it() {
    let site = site(
        &walks("1000", 1),
        "echo $name >name; echo 'Welcome!'; echo '7;east'",
        r#"case "$*" in *--clusters=east*)
            echo 'CLUSTER: east'; echo "$(cat name) 7 0 PD main Priority" ;;
        esac"#,
    );
    let killed = site.start(&[ON]);
    killed.await_words("submitted job 7 on east", 1);
    drop(killed);
    let stopped = site.start(&[ON]);
    stopped.await_words("picking up", 1);
    stopped.signal("INT");
    assert!(stopped.finish(130).contains("`scancel --clusters=east 7`"));
    let is_for_own_jobs = |call: &String| call.starts_with("squeue --clusters=east --me");
    assert!(site.calls().iter().any(is_for_own_jobs));
}

#[test]
fn nodes_that_declare_no_memory_are_asked_for_none() {
    let sbatch = format!(
        r#"case "$*" in *--mem=*) echo 'Memory specification can not be satisfied' >&2; exit 1; esac {RUN}"#
    );
    let site = site(&walks("1000", 1), &sbatch, "");
    site.start(&[ON]).finish(0);
    site.assert_as_undisturbed();
}

#[test]
fn a_task_that_was_killed_for_its_memory_gets_more() {
    // As with SBATCH_ERROR set, Slurm's message goes elsewhere unless `--error` says otherwise.
    let sbatch = format!(
        r#"case "$*" in *--mem=256M*)
            if [ "$errors" = "$output" ]; then log=$folder/0.log; else log=elsewhere; fi
            echo 'Detected 1 oom-kill event(s)' >"$log"; echo 6; exit
        esac {RUN}"#
    );
    let site = site(&walks("1000", 1), &sbatch, "");
    site.start(&[ON]).finish(0);
    assert!(site.calls().iter().any(|call| call.contains("--mem=1024M")));
}
