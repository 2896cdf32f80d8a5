//! What only a Slurm with a database can show. `scripts/test-slurm --accounting` runs these.

use super::{HELD, ON, ONE_UNIT_EACH, site, slurm, tasks_submitted};
use crate::site::{eventually, walks};

#[test]
#[ignore = "needs Slurm with accounting"]
fn a_limit_on_submitted_jobs_is_shared_with_the_users_other_jobs() {
    let site = site(&walks("1000", 7));
    let sbatch = "sbatch --parsable --qos=few --hold --array=0-2 --output=/dev/null --wrap=true";
    let others = slurm(sbatch);
    let running = site.start(&[ON, ONE_UNIT_EACH, "--sbatch=--qos=few"]);
    running.await_words("QOSMaxSubmitJobPerUserLimit", 1);
    assert_eq!(tasks_submitted(&running.said()), 0);
    slurm(&format!("scancel {others}"));
    assert_eq!(tasks_submitted(&running.finish(0)), 7);
    site.assert_as_undisturbed();
}

#[test]
#[ignore = "needs Slurm with accounting"]
fn a_limit_of_no_jobs_at_all_ends_the_run() {
    let said = site(&walks("1000", 1))
        .start(&[ON, "--sbatch=--qos=barred"])
        .finish(1);
    assert!(said.contains("waiting will not help"), "{said}");
}

#[test]
#[ignore = "needs Slurm with accounting"]
fn a_time_above_the_limit_of_the_qos_ends_the_run_with_advice() {
    let site = site(&walks("1000", 1));
    let said = site
        .start(&[ON, "--sbatch=--qos=few", "--time=20"])
        .finish(1);
    assert!(
        said.contains("QOSMaxWall") && said.contains("lower --time"),
        "{said}"
    );
    assert_eq!(slurm("squeue -h"), "");
}

#[test]
#[ignore = "needs Slurm with accounting"]
fn a_job_on_another_cluster_is_followed_there() {
    for clusters in ["--sbatch=-Mother", "--sbatch=--clusters=other,ising"] {
        let site = site(&walks("1000", 2));
        let killed = site.start(&[ON, HELD, clusters]);
        killed.await_words("submitted", 1);
        drop(killed);
        let ids = |cluster| slurm(&format!("squeue -M {cluster} -h -o %F -t PD"));
        let id_on = |cluster| Some((cluster, ids(cluster).lines().last()?.parse::<u32>().ok()?));
        let (cluster, job) = ["other", "ising"].into_iter().find_map(id_on).unwrap();
        assert!(cluster == "other" || clusters.contains(','));

        let last = site.start(&[ON]);
        last.await_words(
            &format!("job {job} on {cluster} is waiting (JobHeldUser)"),
            1,
        );
        slurm(&format!("scontrol -M {cluster} release {job}"));
        assert!(!last.finish(0).contains("submitted"));
        assert!(eventually(|| id_on(cluster).is_none()));
        site.assert_as_undisturbed();
    }
}
