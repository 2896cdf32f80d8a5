//! An edit reruns the kinds that rest on it, and no others.

use std::path::Path;

use super::{SOURCES, Source};

fn read(file: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap()
}

/// The modules of the kinds that have such a source.
fn resting_on(is_it: impl Fn(&Source) -> bool) -> Vec<&'static str> {
    let kinds = SOURCES.iter().filter(|(_, all)| all.iter().any(&is_it));
    let short = |module: &'static str| module.strip_prefix("ising_stages::").unwrap();
    kinds.map(|(module, _)| short(module)).collect()
}

fn rerun_by(file: &str) -> Vec<&'static str> {
    let edited = read(&format!("src/{file}"));
    resting_on(|source| matches!(source, Source::Text(text) if *text == edited))
}

fn rerun_by_library(library: &include_dir::Dir<'static>) -> Vec<&'static str> {
    resting_on(|source| matches!(source, Source::Dir(dir) if std::ptr::eq(*dir, library)))
}

#[test]
fn a_helper_is_found_however_it_is_reached() {
    for (file, kind, how) in [
        ("tables/fit.rs", "scorecard", "a re-export"),
        ("figures/number.rs", "figures::checkerboard", "a module"),
        ("sampling/ladder.rs", "sampling::snapshot", "braces"),
        ("sampling/recorder.rs", "critical::stage", "other files"),
        ("sampling/probes.rs", "sampling::growth", "a path in code"),
        ("import/matching.rs", "import", "a method"),
        ("figures/report/style.css", "figures::report", "include_str"),
    ] {
        assert!(rerun_by(file).contains(&kind), "{file} by {how}");
    }
}

#[test]
fn an_edit_to_one_kind_reruns_only_that_kind() {
    for kind in [
        "concat",
        "critical::shifts",
        "figures::amplitude",
        "sampling::times",
        "scorecard::line_checks",
        "theory::lines",
    ] {
        assert_eq!(rerun_by(&(kind.replace("::", "/") + ".rs")), [kind]);
    }
    assert_eq!(rerun_by("lib.rs"), [""; 0]);
    let draws = |kind: &&str| kind.starts_with("figures::");
    assert!(rerun_by("figures/page.rs").iter().all(draws));
    assert!(rerun_by_library(&ising_figures::SOURCE).iter().all(draws));
    assert!(!rerun_by("sampling/batch.rs").iter().any(draws));
}

#[test]
fn libraries_count_and_the_engine_does_not() {
    assert!(rerun_by_library(&ising_stats::SOURCE).contains(&"sampling::times"));
    assert!(rerun_by_library(&ising_core::SOURCE).contains(&"theory::interactions"));
    assert_eq!(rerun_by_library(&ising_pipeline::SOURCE), ["import"]);
}

#[test]
fn the_build_script_knows_which_library_calls_which() {
    let needed = |manifest: &str| -> Vec<String> {
        let names = manifest.lines().filter_map(|line| line.split('.').next());
        let names = names.filter(|name| name.starts_with("ising-"));
        names.map(|name| name.replace('-', "_")).collect()
    };
    let script = read("build/main.rs");
    for library in needed(&read("Cargo.toml")) {
        let manifest = read(&format!("../{}/Cargo.toml", library.replace('_', "-")));
        let (for_use, _) = manifest.split_once("[dev-").unwrap_or((&manifest, ""));
        let start = format!("(&[{library:?}");
        let line = script.lines().find(|line| line.contains(&start));
        let end = format!("&{:?}),", needed(for_use));
        assert!(line.is_some_and(|line| line.ends_with(&end)), "{library}");
    }
}
