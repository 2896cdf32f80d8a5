//! The files in `tests/geometry`: made-up graphs, masks and starts in the forms that people publish,
//! each with a clean twin unless it is refused.

use std::fs;
use std::io::Write;
use std::path::Path;

use serde_json::Value;

use crate::site::{ISING, Site};

const RUN: &str = "evolve --dynamics parallel -J 0.3 -K 0.2 --sweeps 4 --json";

fn site(spec: &str) -> Site {
    Site::new(ISING, spec).with_files_of("geometry")
}

#[track_caller]
fn evolve(site: &Site, arguments: &str, status: i32) -> (Value, String) {
    let words = RUN.split(' ').chain(arguments.split_whitespace());
    let (printed, said) = site.call(&Vec::from_iter(words), status);
    (serde_json::from_str(&printed).unwrap_or_default(), said)
}

/// The name of the clean twin of `file`.
fn twin(site: &Site, file: &str) -> String {
    let stem = Path::new(file)
        .with_extension("clean")
        .display()
        .to_string();
    let names = fs::read_dir(site.path(""))
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    let mut names = names.map(|name| name.into_string().unwrap());
    names.find(|name| name.starts_with(&stem)).unwrap()
}

#[test]
fn each_file_gives_the_run_of_its_twin() {
    let site = site("");
    // The options of both, the file, and an option that a first attempt must name.
    for (options, file, named) in [
        ("--graph", "label-as-comment-a.csv", ""),
        ("--directed --graph", "weight-matrix-as-edges-a.csv", ""),
        ("--graph", "adjacency-matrix-a.txt", ""),
        ("--graph", "matrix-market-a.mtx", ""),
        ("--graph", "id-column-first-a.csv", ""),
        ("--graph", "two-mode-merged-a.txt", ""),
        ("--graph", "time-as-weight-a.txt", ""),
        ("--graph", "fourth-column-a.txt", ""),
        ("--graph", "dict-weight-dropped-a.edgelist", ""),
        ("--graph", "count-line-a.txt", "--skip-lines 1"),
        ("--graph", "numbered-header-a.csv", "--header"),
        ("--graph", "self-loop-a.txt", "--drop-loops"),
        ("--graph", "repeated-edge-a.txt", "--merge-edges mean"),
        ("--graph", "declared-directed-a.txt", "--directed"),
        ("--mask", "mask-nodata-a.asc", ""),
        ("--mask", "labelled-matrix-a.csv", ""),
        (
            "--graph start-names-ignored-a.edges --start",
            "start-names-ignored-a.csv",
            "",
        ),
        ("--shape 5x6 --start", "start-one-column-a.txt", ""),
        ("--shape 5x6 --start", "start-zero-one-a.csv", ""),
    ] {
        let words = RUN.split(' ').chain(options.split(' ')).chain([file]);
        let first = site.command(&Vec::from_iter(words)).output().unwrap();
        assert!(
            String::from_utf8(first.stderr).unwrap().contains(named),
            "{file}"
        );
        let (found, said) = evolve(&site, &format!("{options} {file} {named}"), 0);
        let shared = if named == "--directed" { named } else { "" };
        let (expected, _) = evolve(
            &site,
            &format!("{options} {} {shared}", twin(&site, file)),
            0,
        );
        assert_eq!(found["geometry"], expected["geometry"], "{file}");
        // The sites may be in another order, and so get other random numbers.
        for (row, mean) in (0..=4).flat_map(|row| [(row, "m"), (row, "bond")]) {
            let [[a, a_error], [b, b_error]] = [&found, &expected].map(|run| {
                ["value", "error"].map(|part| run["series"][row][mean][part].as_f64().unwrap())
            });
            assert!(
                (a - b).abs() <= 4.0 * a_error.hypot(b_error),
                "{file}: {a} for {b}"
            );
        }
        let understood = found["inputs"].as_array().unwrap().last().unwrap();
        assert_eq!(understood["file"], file);
        assert!(
            said.contains(understood["text"].as_str().unwrap()),
            "{said}"
        );
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let site = site("");
    for (arguments, cause) in [
        ("--graph pajek-a.net", "Pajek"),
        ("--graph gml-a.gml", "GML"),
        ("--graph graphml-a.graphml", "GraphML"),
        ("--graph gal-a.gal", "GAL"),
        ("--graph lgl-a.lgl", "LGL"),
        ("--graph adjacency-list-a.adjlist", "adjacency list"),
        ("--graph label-with-space-a.edgelist", "labels with spaces"),
        ("--mask mask-long-table-a.csv", "list of places"),
        ("--shape 5x6 --start start-image-a.png", "an image"),
    ] {
        let (_, said) = evolve(&site, arguments, 2);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_doubt_is_among_the_diagnostics_of_the_json() {
    let (run, _) = evolve(&site(""), "--graph numbered-header-a.csv", 0);
    assert_eq!(run["diagnostics"][0]["code"], "first-line-in-doubt");
    assert!(run["warning"].as_str().unwrap().contains("--header"));
}

/// A site without neighbours has ⟨S⟩ = tanh(K + H) one parallel sweep after it was up.
#[test]
fn each_site_gets_its_own_numbers_in_the_command_and_in_a_spec() {
    let site = site(
        r#"(stages: {"it": Evolve(dynamics: parallel, js: [0.3], ks: [0.2], sweeps: 1, replicas: 8192, also: ["site_m"],
            geometry: (graph: "sites.txt", keep_isolated: true, drop_loops: true, merge_edges: mean, missing: -9999),
            site_k: "values.csv", site_field: "values.csv")})"#,
    );
    fs::write(site.path("sites.txt"), "a\nb\nc\n").unwrap();
    fs::write(
        site.path("values.csv"),
        "site,k,field\nc,-1,0\na,0.5,0.3\nb,0,-0.2\n",
    )
    .unwrap();
    let options = "--graph sites.txt --keep-isolated --site-k values.csv --site-field values.csv --also site_m --replicas 8192";
    let (run, _) = evolve(&site, options, 0);
    let (printed, _) = site.call(&["run", "test.ron"], 0);
    assert!(
        printed.contains("it: site k values.csv: 3 numbers from -1 to 0.5"),
        "{printed}"
    );
    let (table, _) = site.call(&["show", "data/test/it.parquet", "--json"], 0);
    let table: Value = serde_json::from_str(&table).unwrap();
    for (index, (label, sum)) in [("a", 1.0), ("b", 0.0), ("c", -0.8)]
        .into_iter()
        .enumerate()
    {
        let entry = &run["series"][1]["site_m"][index];
        assert_eq!(entry["site"], label);
        for found in [&entry["value"], &table["rows"][1]["site_m"][index]] {
            let error = entry["error"].as_f64().unwrap();
            assert!(
                (found.as_f64().unwrap() - f64::tanh(sum)).abs() < 4.0 * error,
                "{label}: {found}"
            );
        }
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the limit is read on Linux only")]
fn a_file_that_unpacks_beyond_the_memory_is_refused() {
    let site = Site::new(ISING, "");
    let wide = "1 ".repeat(2000) + "\n";
    for (options, header, row, rows) in [
        ("--graph", "", "1 2\n", 1 << 23),
        ("-L 4 --schedule", "sweep,j,k,field\n", "1,1,1,1\n", 1 << 20),
        ("--mask", "", &wide, 1 << 10),
    ] {
        // A gzip file may be many, one after another.
        let packed = |text: String| {
            let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packer.write_all(text.as_bytes()).unwrap();
            packer.finish().unwrap()
        };
        let content = [
            packed(header.to_owned()),
            packed(row.repeat(rows >> 8)).repeat(1 << 8),
        ];
        fs::write(site.path("large.gz"), content.concat()).unwrap();
        site.assert_too_large(
            "ulimit -d 150000",
            &format!("{RUN} {options} large.gz --threads 1"),
        );
    }
}
