//! A rerun does exactly what changed.

use ising_pipeline::{Action, clean};

use crate::folder::{Folder, SPEC};
use crate::toy;

const PAGE: &str = r#"page=Page(figures: ["figure"])"#;

#[test]
fn a_second_run_does_nothing_but_repeat_warnings_and_closing_lines() {
    let folder = Folder::new(SPEC);
    folder.assert_runs(&[PAGE], &["means", "total", "figure", "page"], 8);
    assert_eq!(folder.text("figures/toy/index.html"), "figure.svg 3200");
    let (before, _) = (folder.files(""), folder.said());
    folder.assert_runs(&[PAGE], &[], 0);
    assert_eq!(folder.said(), r#"[Warning("total: only counted")]"#);
    assert_eq!(folder.files(""), before);
    let closing = folder.try_run(&[PAGE]).unwrap().closing;
    assert_eq!(
        closing,
        [format!(
            "see {}",
            folder.path("figures/toy/index.html").display()
        )]
    );
}

#[test]
fn moving_the_folder_or_changing_the_threads_reruns_nothing() {
    let mut moved = Folder::new(SPEC);
    Folder::after_run()
        .files("")
        .iter()
        .for_each(|(path, bytes)| moved.write(path, bytes));
    moved.options.threads = 5;
    moved.assert_runs(&[], &[], 0);
}

#[test]
fn renamed_stages_are_republished_and_only_a_page_that_names_them_reruns() {
    let folder = Folder::new(SPEC);
    folder.run(&[PAGE]);
    folder.write(
        "toy.ron",
        SPEC.replace("\"means\"", "\"m\"")
            .replace("\"figure\"", "\"fig-1\""),
    );
    folder.assert_runs(&[r#"index=Page(figures: ["fig-1"])"#], &["index"], 0);
    let names: Vec<_> = folder
        .published()
        .into_keys()
        .map(|path| path.file_name().unwrap().to_owned())
        .collect();
    assert_eq!(
        names,
        [
            "m.parquet",
            "m.units.parquet",
            "total.parquet",
            "fig-1.svg",
            "index.html"
        ]
    );
}

#[test]
fn a_stage_that_gives_the_same_table_stops_the_rerun() {
    Folder::after_run().assert_runs(&["means.tuning.scale=2"], &["means", "total"], 0);
}

#[test]
fn only_stages_that_read_the_note_or_the_seed_depend_on_them() {
    let folder = Folder::after_run();
    folder.assert_runs(&["note=draft", "title=Toy"], &["figure"], 0);
    folder.assert_runs(&["seed=8"], &["means", "total"], 8);
}

#[test]
fn edited_code_replays_its_units_and_a_changed_kernel_reruns_them() {
    let mut folder = Folder::after_run();
    let before = folder.published();
    folder.registry = toy::registry::<1, 0>();
    assert_eq!(folder.plan(&[]).stages[0].reasons, ["its code changed"]);
    assert_eq!(
        folder.actions(&[]),
        [Action::Replay, Action::Cached, Action::Cached]
    );
    folder.assert_runs(&[], &["means"], 0);
    assert_eq!(folder.published(), before);
    folder.registry = toy::registry::<1, 1>();
    assert_eq!(
        folder.plan(&[]).stages[0].reasons,
        ["`batch` units now give other results"]
    );
    folder.assert_runs(&[], &["means", "total"], 8);
}

#[test]
fn a_file_counts_by_its_content() {
    let folder = Folder::new(&SPEC.replace(r#"of: "means""#, r#"of: "means", file: "a.txt""#));
    folder.write("a.txt", "1");
    folder.run(&[]);
    folder.write("a.txt", "1");
    folder.assert_runs(&[], &[], 0);
    folder.write("a.txt", "2");
    assert!(folder.plan(&[]).stages[1].reasons[0].ends_with("a.txt changed"));
    folder.assert_runs(&[], &["total"], 0);
}

#[test]
fn pipelines_and_stages_share_their_units() {
    let folder = Folder::new(SPEC);
    assert_eq!(
        folder.run(&["twin=Sample(sizes: [60, 90], batches: 4)"]).1,
        12
    );
    folder.remove("data/cache");
    folder.write(
        "other.ron",
        r#"(extends: "toy.ron", stages: {"means": (sizes: [90, 10])})"#,
    );
    let outcome = folder
        .load("other.ron", &[])
        .unwrap()
        .run(&folder.options)
        .unwrap();
    assert_eq!(outcome.spin_updates, 4 * toy::UPDATES_PER_BATCH);
}

#[test]
fn published_tables_count_as_cache_and_outlive_a_lower_budget() {
    let folder = Folder::after_run();
    let before = folder.published();
    folder.remove("data/cache");
    assert_eq!(
        folder.plan(&["means.batches=2"]).stages[0].reasons,
        ["batches: 4 → 2"]
    );
    assert_eq!(folder.run(&["means.batches=2"]).1, 0);
    assert_eq!(folder.run(&[]).1, 0);
    assert_eq!(folder.published(), before);
}

#[test]
fn fresh_ignores_everything_and_feeds_the_cache() {
    let mut folder = Folder::after_run();
    folder.options.fresh = true;
    folder.assert_runs(&[], &["means", "total", "figure"], 8);
    folder.options.fresh = false;
    folder.assert_runs(&[], &[], 0);
}

#[test]
fn only_runs_a_stage_with_its_inputs_and_marks_what_falls_behind() {
    let mut folder = Folder::new(SPEC);
    folder.options.only = vec!["total".to_owned()];
    folder.assert_runs(&[], &["means", "total"], 8);
    assert!(!folder.path("data/toy/OUT-OF-DATE.txt").exists());
    folder.options.only.clear();
    folder.assert_runs(&[], &["figure"], 0);
    folder.options.only = vec!["total".to_owned()];
    folder.assert_runs(&["means.sizes=[30]"], &["means", "total"], 0);
    assert!(folder.said().contains("files of figure are out of date"));
    assert!(folder.path("figures/toy/OUT-OF-DATE.txt").exists());
    folder.options.only = vec!["totl".to_owned()];
    assert!(
        folder
            .try_run(&[])
            .unwrap_err()
            .to_string()
            .contains("did you mean `total`?")
    );
}

#[test]
fn clean_drops_only_what_no_pipeline_needs() {
    let folder = Folder::after_run();
    folder.write(
        "other.ron",
        r#"(extends: "toy.ron", stages: {"means": (sizes: [10])})"#,
    );
    let run_other = || {
        folder
            .load("other.ron", &[])
            .unwrap()
            .run(&folder.options)
            .unwrap()
    };
    run_other();
    folder.run(&["means.sizes=[30]"]);
    let before = folder.files("");
    let foreseen = clean(&folder.options, true).unwrap();
    assert_eq!(folder.files(""), before);
    let cleaned = clean(&folder.options, false).unwrap();
    assert_eq!((cleaned.units, cleaned.bytes), (4, foreseen.bytes));
    let size = |files: crate::folder::Files| files.values().map(Vec::len).sum::<usize>() as u64;
    assert!(size(before) - size(folder.files("")) >= cleaned.bytes);
    assert_eq!(clean(&folder.options, false).unwrap().bytes, 0);
    folder.assert_runs(&["means.sizes=[30]"], &[], 0);
    assert!(
        run_other()
            .stages
            .iter()
            .all(|stage| stage.status == ising_pipeline::Status::Cached)
    );
    assert_eq!(folder.run(&[]).1, 4);
}

#[test]
fn clean_keeps_the_units_of_an_unfinished_run() {
    let folder = Folder::new(SPEC);
    folder.try_run(&["means.sizes=[30, 60, 13]"]).unwrap_err();
    clean(&folder.options, false).unwrap();
    assert_eq!(folder.run(&[]).1, 0);
}

#[test]
fn many_runs_leave_few_packs() {
    let folder = Folder::new(r#"(stages: {"means": Sample(sizes: [], batches: 1)})"#);
    for size in 20..45 {
        folder.run(&[&format!("means.sizes=[{size}]")]);
    }
    assert!(folder.files("data/cache/units").len() <= 18);
    assert_eq!(folder.run(&["means.sizes=[20, 30, 44]"]).1, 0);
}
