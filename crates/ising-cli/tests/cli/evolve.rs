//! The verb and the stage `evolve`: their files, Ctrl-C and the cache.

use std::fs;
use std::process::{Command, Stdio};

use ising_tables::npy::Array;
use serde_json::Value;

use crate::site::{ISING, Site, eventually};

fn json(site: &Site, command: &str) -> Value {
    let arguments = Vec::from_iter(command.split(' ').chain(["--json"]));
    serde_json::from_str(&site.call(&arguments, 0).0).unwrap()
}

/// One column of a CSV file.
fn column(text: &str, name: &str) -> Vec<f64> {
    let index = text
        .lines()
        .next()
        .unwrap()
        .split(',')
        .position(|cell| cell == name)
        .unwrap();
    let cells = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(index).unwrap());
    cells.map(|cell| cell.parse().unwrap()).collect()
}

fn means(result: &Value, name: &str) -> Vec<f64> {
    let rows = result["series"].as_array().unwrap().iter();
    rows.map(|row| row[name]["value"].as_f64().unwrap())
        .collect()
}

#[test]
fn further_observables_get_columns_in_the_series_and_in_a_stages_table() {
    let spec = r#"(stages: {"it": Simulate(dynamics: parallel, sizes: [2], js: [0], ks: [0], fields: [0.5],
        sweeps: 500, burn_in: 8, replicas: 512, also: ["site_m", "weighted_bond"])})"#;
    let site = Site::new(ISING, spec);
    let run = "evolve --dynamics parallel --shape 2 --edges open -J 0 -K 0 --start checkerboard --sweeps 0 \
               --also site_m,weighted_bond --series series.csv";
    site.call(&Vec::from_iter(run.split_whitespace()), 0);
    let series = std::fs::read_to_string(site.path("series.csv")).unwrap();
    let further = ",field,weighted_bond,weighted_bond_error,site_m_0,site_m_0_error,site_m_1,site_m_1_error\n";
    assert!(
        series.contains(further) && series.ends_with(",-1,0,1,0,-1,0\n"),
        "{series}"
    );

    site.run(&[]);
    let (shown, _) = site.call(&["show", "data/test/it.parquet", "--json"], 0);
    let row = &serde_json::from_str::<serde_json::Value>(&shown).unwrap()["rows"][0];
    let free = 0.5_f64.tanh();
    for (value, error, exact) in [
        (&row["site_m"][3], &row["site_m_error"][3], free),
        (
            &row["weighted_bond"],
            &row["weighted_bond_error"],
            free * free,
        ),
    ] {
        assert!((value.as_f64().unwrap() - exact).abs() < 5.0 * error.as_f64().unwrap());
    }
}

#[test]
fn the_files_hold_the_run() {
    let site = Site::new(ISING, "");
    fs::write(site.path("mask.txt"), "1 1 1\n1 0 1\n").unwrap();
    let result = json(
        &site,
        "evolve --dynamics parallel --mask mask.txt -J 0.2 -K 0 --sweeps 8 --every 2 --replicas 1 \
         --series s.csv --frames f.npy --movie m.gif --plot p.svg",
    );
    let series = fs::read_to_string(site.path("s.csv")).unwrap();
    assert_eq!(column(&series, "sweep"), [0.0, 2.0, 4.0, 6.0, 8.0]);
    assert_eq!(column(&series, "bond"), means(&result, "bond"));
    let frames = Array::open(&site.path("f.npy")).unwrap();
    assert_eq!(frames.shape(), [5, 2, 3]);
    let frames = frames.values().unwrap();
    let m = frames
        .chunks(6)
        .map(|frame| frame.iter().sum::<f64>() / 5.0);
    assert_eq!(Vec::from_iter(m), means(&result, "m"));
    assert!(fs::read(site.path("m.gif")).unwrap().starts_with(b"GIF89a"));
    assert!(
        fs::read_to_string(site.path("p.svg"))
            .unwrap()
            .contains("overlap")
    );
}

#[test]
fn ctrl_c_leaves_whole_files_with_what_was_done() {
    let site = Site::new(ISING, "");
    let command = "evolve --dynamics sequential -L 200 -J 0.5 -K 0 --sweeps 1e9 --every 20 --replicas 2 \
                   --series s.csv --frames f.npy --movie m.gif --plot p.svg";
    let mut command = site.command(&Vec::from_iter(command.split(' ')));
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let series = || fs::read_to_string(site.path("s.csv")).unwrap_or_default();
    let has_begun = eventually(|| series().lines().count() > 3);
    let kill = format!("kill -s INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!((child.wait().unwrap().code(), has_begun), (Some(130), true));
    let rows = column(&series(), "field").len();
    assert_eq!(
        Array::open(&site.path("f.npy")).unwrap().shape(),
        [rows, 200, 200]
    );
    assert!(fs::read(site.path("m.gif")).unwrap().ends_with(b"\0;"));
    assert!(site.path("p.svg").exists());
}

#[test]
fn the_stages_give_the_verbs_numbers_and_are_cached() {
    let sites = r#"dynamics: sequential, geometry: (graph: "edges.txt", directed: true), js: [0.4], ks: [0.1], fields: [0.2]"#;
    let spec = format!(
        r#"(seed: 3, stages: {{
            "time": Evolve({sites}, start: random, schedule: "quench.csv", sweeps: 6),
            "point": Simulate({sites}, sweeps: 200, replicas: 64, times: true),
        }})"#
    );
    let site = Site::new(ISING, &spec);
    fs::write(site.path("edges.txt"), "a b 2\nb c 1\nc a -1\n").unwrap();
    fs::write(site.path("quench.csv"), "sweep,j\n3,0.9\n").unwrap();
    site.run(&[]);
    let table = |name: &str| {
        let path = format!("data/test/{name}.parquet");
        let text = site.call(&["show", &path, "--csv", "-"], 0).0;
        String::from_iter(
            text.split_inclusive('\n')
                .filter(|line| !line.starts_with('#')),
        )
    };
    let model =
        "--dynamics sequential --graph edges.txt --directed -J 0.4 -K 0.1 --field 0.2 --seed 3";
    let evolved = json(
        &site,
        &format!("evolve {model} --start random --schedule quench.csv --sweeps 6"),
    );
    assert_eq!(
        column(&table("time"), "overlap"),
        means(&evolved, "overlap")
    );
    let point = json(
        &site,
        &format!("simulate {model} --sweeps 200 --replicas 64 --series m.csv --snapshot s.png"),
    );
    assert_eq!(
        column(&table("point"), "m"),
        [point["m"]["value"].as_f64().unwrap()]
    );
    assert_eq!(
        column(&fs::read_to_string(site.path("m.csv")).unwrap(), "m").len(),
        200
    );

    assert_eq!(site.run(&[])["spin_updates"], 0);
    assert_eq!(
        site.run(&["--set", "time.replicas=1024"])["spin_updates"],
        3 * 6 * 512
    );
    fs::write(site.path("quench.csv"), "sweep,j\n3,0.8\n").unwrap();
    assert_eq!(site.run(&[])["spin_updates"], 3 * 6 * 512);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the limit is read on Linux only")]
fn what_cannot_fit_in_memory_is_refused_with_nothing_written() {
    let site = Site::new(ISING, "");
    for options in [
        "-L 30000 --replicas 1e5 --sweeps 1",
        "-L 4 --sweeps 1e12 --json",
    ] {
        let command = format!("evolve --dynamics parallel -J 0.3 -K 0 --series s.csv {options}");
        assert!(
            site.call(&Vec::from_iter(command.split(' ')), 2)
                .1
                .contains("GB of memory")
        );
        assert!(!site.path("s.csv").exists());
    }
}

#[test]
#[cfg(unix)]
fn after_a_failed_write_the_files_hold_all_that_arrived_whole() {
    let folder = tempfile::tempdir().unwrap();
    let written = |export: &str, file: &str| {
        let model = "--dynamics parallel -L 32 -J 0.2 -K 0.5 --replicas 2 --sweeps 500";
        // 50 blocks of 512 bytes.
        let script = format!(r#"ulimit -f 50; exec "$0" evolve {model} {export} {file}"#);
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, ISING]).current_dir(&folder);
        let output = shell.output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
        fs::read(folder.path().join(file)).unwrap()
    };
    let frames = written("--frames", "frames.npy");
    assert!(String::from_utf8_lossy(&frames).contains("(24, 32, 32,)"));
    assert_eq!(frames.len(), 128 + 24 * 32 * 32);
    let series = written("--series", "series.csv");
    assert!(series.ends_with(b"\n") && series.len() > 25_000);
}
