//! The bundled pipelines and the examples, end to end.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::site::{ISING, Site};

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn run(site: &Site, pipeline: &str, options: &[&str]) -> Value {
    serde_json::from_str(
        &site
            .call(&[&["run", pipeline, "--json"], options].concat(), 0)
            .0,
    )
    .unwrap()
}

fn ran(run: &Value) -> Vec<&str> {
    let stages = run["stages"].as_array().unwrap().iter();
    stages
        .filter(|stage| stage["status"] == "ran")
        .map(|stage| stage["name"].as_str().unwrap())
        .collect()
}

/// Shrinks `quick` to a few seconds.
fn tiny() -> Vec<String> {
    let lines = [
        "sequential_line",
        "parallel_line",
        "small_k_full",
        "small_k_sublattice",
    ];
    let small = lines.iter().map(|stage| format!("{stage}.error=0.01"));
    let rest = [
        "sequential_line.sizes=[6,12]",
        "sequential_line.ks=[0,0.123,0.5,1.23]",
        "small_k_full.sizes=[6,12]",
        "small_k_sublattice.sizes=[6,12]",
        "small_k_full.ks=[0.03,0.05,0.08]",
        "small_k_sublattice.ks=[0.03,0.05,0.08]",
        "smallest_k.sizes=[8]",
        "smallest_k.error=0.01",
        "times.ks=None",
        "times.sizes=[4,6,8]",
        "times.error=0.1",
        "signed_times.sizes=[4]",
        "domains.sizes=[8]",
        "domains.sweeps=500",
        "decoupled.sweeps=500",
    ];
    small
        .chain(rest.map(String::from))
        .flat_map(|setting| ["--set".to_owned(), setting])
        .collect()
}

#[test]
fn a_tiny_paper_runs_end_to_end_and_each_example_swaps_its_stage() {
    let site = Site::new(ISING, "");
    let tiny = tiny();
    let mut options: Vec<_> = tiny.iter().map(String::as_str).collect();
    options.extend([
        "--set",
        "parallel_line.sizes=[6,12]",
        "--set",
        "parallel_line.ks=[0,0.31,0.5,0.75,1]",
    ]);
    assert!(
        run(&site, "quick", &options)["spin_updates"]
            .as_u64()
            .unwrap()
            > 0
    );
    let figures = site.files("figures/quick");
    for number in 1..=11 {
        for extension in ["svg", "pdf", "png"] {
            let is_it = |name: &String| {
                name.starts_with(&format!("fig{number:02}-")) && name.ends_with(extension)
            };
            assert!(figures.keys().any(is_it), "figure {number} as {extension}");
        }
    }
    assert!(String::from_utf8_lossy(&figures["fig01-phase-diagram.svg"]).contains("reduced"));
    assert_eq!(ran(&run(&site, "quick", &options)), [""; 0]);

    for (example, swapped, figure) in [
        ("universal-binder", "sequential_line", "fig10-difference"),
        ("cluster-sampler", "parallel_line", "fig01-phase-diagram"),
        ("transfer-matrix", "parallel_line", "fig01-phase-diagram"),
        ("binned-tau", "times", "fig03-dynamic-exponent"),
        ("signed-tau", "times", "fig02-autocorrelation"),
        ("fit-form", "small_k_fit", "fig08-small-k"),
        ("figure-style", "fig01-phase-diagram", "fig01-phase-diagram"),
        ("import", "parallel_line", "fig01-phase-diagram"),
    ] {
        let spec = checkout().join(format!("pipelines/examples/{example}.ron"));
        let is_replaced = matches!(example, "transfer-matrix" | "import");
        let kept = options
            .chunks(2)
            .filter(|set| !(is_replaced && set[1].starts_with("parallel_line")));
        let options: Vec<_> = kept.flatten().copied().chain(["--only", figure]).collect();
        assert!(
            ran(&run(&site, spec.to_str().unwrap(), &options)).contains(&swapped),
            "{example}"
        );
        let svg = format!("{figure}.svg");
        assert!(
            site.files(&format!("figures/{example}"))[&svg] != figures[&svg],
            "{example}"
        );
    }
}

/// A folder with the committed tables of a pipeline and no cache, as a fresh clone has.
fn clone_of(pipeline: &str) -> Site {
    let site = Site::new(ISING, "");
    let data = format!("data/{pipeline}");
    fs::create_dir_all(site.path(&data)).unwrap();
    for entry in fs::read_dir(checkout().join(&data)).unwrap().flatten() {
        fs::copy(entry.path(), site.path(&data).join(entry.file_name())).unwrap();
    }
    site
}

/// Redraws a committed pipeline, and checks that its tables, SVG and HTML are those committed.
fn redraw(site: Site, pipeline: &str) -> Site {
    assert_eq!(run(&site, pipeline, &[])["spin_updates"], 0);
    for folder in ["data", "figures"].map(|top| format!("{top}/{pipeline}")) {
        let drawn = site.files(&folder);
        assert_eq!(
            drawn.len(),
            fs::read_dir(checkout().join(&folder)).unwrap().count(),
            "{folder}"
        );
        for (name, bytes) in drawn
            .iter()
            .filter(|(name, _)| !name.ends_with(".png") && !name.ends_with(".pdf"))
        {
            let is_current = fs::read(checkout().join(&folder).join(name))
                .is_ok_and(|committed| committed == *bytes);
            assert!(
                is_current,
                "{folder}/{name} is out of date; run `cargo xtask run {pipeline}`"
            );
        }
    }
    site
}

#[test]
fn the_program_has_the_committed_units_built_in() {
    for pipeline in ["paper", "beyond"] {
        let mut committed = clone_of(pipeline).files(&format!("data/{pipeline}"));
        committed.retain(|name, _| name.ends_with(".units.parquet"));
        let built_in = ising_bundled::published_units(pipeline).unwrap().iter();
        assert!(
            built_in.map(|table| table.1).eq(committed.values()),
            "a table of {pipeline} is newer than the build; touch pipelines/src/build.rs"
        );
    }
}

/// Windows checks a link out as a text file.
#[test]
fn the_sources_have_no_links() {
    let mut paths = Vec::from(
        [
            "crates",
            "data",
            "docs",
            "figures",
            "pipelines",
            "scripts",
            "xtask",
        ]
        .map(|name| checkout().join(name)),
    );
    while let Some(path) = paths.pop() {
        assert!(!path.symlink_metadata().unwrap().is_symlink(), "{path:?}");
        let entries = fs::read_dir(&path).into_iter().flatten().flatten();
        let is_made_here =
            |name: &std::ffi::OsStr| name == "target" || name.as_encoded_bytes().starts_with(b".");
        paths.extend(
            entries
                .filter(|entry| !is_made_here(&entry.file_name()))
                .map(|entry| entry.path()),
        );
    }
}

#[test]
fn the_paper_is_redrawn_in_an_empty_folder_and_counts_as_cache() {
    let site = redraw(Site::new(ISING, ""), "paper");
    let refitted = run(&site, "paper", &["--set", "small_k_fit.x_max=0.02"]);
    assert_eq!(refitted["spin_updates"], 0);
    assert!(ran(&refitted).contains(&"fig08-small-k") && !ran(&refitted).contains(&"small_k_full"));

    // One more K costs exactly what that K costs alone.
    let line = [
        "--only",
        "parallel_line",
        "--set",
        "parallel_line.error=1e-3",
        "--set",
        "parallel_line.ks=[0.31,0.5,3]",
    ];
    let alone = site
        .call(
            &[
                "critical",
                "--dynamics",
                "parallel",
                "-K",
                "3",
                "--error",
                "1e-3",
                "--json",
            ],
            0,
        )
        .0;
    assert_eq!(
        run(&site, "paper", &line)["spin_updates"],
        serde_json::from_str::<Value>(&alone).unwrap()["spin_updates"]
    );
}

#[test]
fn a_spec_of_any_name_finds_the_published_sums_in_an_empty_folder() {
    let site = Site::new(ISING, "");
    fs::write(site.path("mine.ron"), r#"(extends: "paper", stages: {})"#).unwrap();
    let only = ["--only", "sequential_line"];
    let plan = site.call(&["plan", "mine.ron", "--json", only[0], only[1]], 0);
    let plan: Value = serde_json::from_str(&plan.0).unwrap();
    assert_eq!(plan["stages"][0]["action"], "replay");
    assert_eq!(run(&site, "mine.ron", &only)["spin_updates"], 0);
}

#[test]
fn the_committed_answers_to_the_open_questions_count_as_cache() {
    redraw(clone_of("beyond"), "beyond");
}

#[test]
fn the_literal_pipeline_states_a_greater_cost() {
    let site = Site::new(ISING, "");
    let cost = |pipeline| {
        let plan: Value =
            serde_json::from_str(&site.call(&["plan", pipeline, "--fresh", "--json"], 0).0)
                .unwrap();
        plan["core_seconds"].as_f64().unwrap()
    };
    assert!(cost("literal") > cost("paper"));
    assert_eq!(site.files("").len(), 1);
}
