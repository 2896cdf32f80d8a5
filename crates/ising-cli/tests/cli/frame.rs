//! What all verbs share, and the small verbs.

use std::process::Stdio;

use crate::site::{ISING, Site};

#[test]
fn every_verb_has_help_with_examples() {
    let site = Site::new(ISING, "");
    assert_eq!(
        site.call(&["--version"], 0).0,
        format!("ising {}\n", ising_pipeline::VERSION)
    );
    let (help, _) = site.call(&["--help"], 0);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let verbs: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .collect();
    assert!(verbs.contains(&"run"));
    for verb in verbs
        .into_iter()
        .filter(|verb| !["", "help"].contains(verb))
    {
        assert!(
            site.call(&[verb, "--help"], 0).0.contains("Examples:"),
            "{verb}"
        );
    }
}

#[test]
fn bad_usage_gets_status_2_and_writes_nothing() {
    let site = Site::new(ISING, "(stages: {\"all\": Concat(tables: [\"al\"])})");
    for (arguments, message) in [
        (
            &["run", "nowhere.ron"][..],
            "neither a bundled pipeline nor a file",
        ),
        (
            &["run", "test.ron"],
            "test.ron:1:34: `all.tables.0`: there is no stage `al`",
        ),
        (&["run", "--threads", "0"], "from 1 to 1024"),
        (&["run", "--threads", "-1e1"], "from 1 to 1024"),
        (&["run", "--on", "moon"], "slurm"),
        (
            &["clean", "--out", "test.ron/x"],
            "test.ron is not a folder",
        ),
        (&["init", "test.ron"], "exists already"),
        (&["init", "--from", "nothing"], "no bundled pipeline"),
    ] {
        let (stdout, stderr) = site.call(arguments, 2);
        assert!(stdout.is_empty() && stderr.contains(message), "{stderr}");
        assert_eq!(std::fs::read_dir(site.path("")).unwrap().count(), 1);
    }
}

#[test]
fn completions_know_the_verbs_and_a_closed_pipe_ends_them_quietly() {
    let site = Site::new(ISING, "");
    assert!(
        site.call(&["completions", "bash"], 0)
            .0
            .contains("--dry-run")
    );
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = site
        .command(&["completions", "zsh"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn init_writes_specs_that_can_be_planned_in_an_empty_folder() {
    let site = Site::new(ISING, "");
    site.call(&["init"], 0);
    site.call(&["init", "all.ron", "--from", "paper"], 0);
    for spec in ["mine.ron", "all.ron"] {
        let (plan, _) = site.call(&["plan", spec, "--only", "critical_points"], 0);
        assert!(plan.contains("not run yet"), "{plan}");
    }
}
