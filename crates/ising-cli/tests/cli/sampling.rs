//! The verbs `simulate` and `critical`.

use serde_json::Value;

use crate::site::{ISING, Site};

fn json(site: &Site, command: &str) -> Value {
    let arguments: Vec<_> = command.split(' ').chain(["--json"]).collect();
    serde_json::from_str(&site.call(&arguments, 0).0).unwrap()
}

/// A false alarm has a chance of about 10⁻⁵ for each comparison.
#[track_caller]
fn assert_near(estimate: &Value, expected: f64) {
    let [value, error] = ["value", "error"].map(|field| estimate[field].as_f64().unwrap());
    assert!(
        (value - expected).abs() <= 5.0 * error + 1e-8,
        "{estimate} for {expected}"
    );
}

#[test]
fn every_sampler_gives_the_exact_torus() {
    let site = Site::new(ISING, "");
    for options in [
        "--sampler exact",
        "--sweeps 2e3 --burn-in 1e2 --replicas 600",
        "--sampler cluster --sweeps 2e3",
    ] {
        let found = json(
            &site,
            &format!("simulate --dynamics parallel -L 4 -J 0.35 -K -0.4 {options}"),
        );
        assert_near(&found["staggered_m2"], 0.805_514_136_26);
        assert_near(&found["bond"], -0.797_437_773_96);
        assert_near(&found["binder"], -0.957_531_975_88);
        if options.contains("cluster") {
            assert!(found["tau_m"].is_null());
        } else {
            assert_near(&found["tau_abs_m"], 1.505_782_517);
        }
        if options.contains("replicas") {
            assert_eq!(found["spin_updates"], 16 * 2100 * 600);
        }
    }
}

#[test]
fn the_seed_decides_the_result_and_nothing_else_does() {
    let site = Site::new(ISING, "");
    let run = |options| {
        json(
            &site,
            &format!("simulate --dynamics sequential -L 6 -J 0.3 -K 0.5 --sweeps 300 {options}"),
        )
    };
    assert_eq!(run("--threads 1"), run("--threads 3 --backend portable"));
    assert_ne!(run("--threads 1")["m2"], run("--seed 2")["m2"]);
}

#[test]
fn the_exported_series_is_that_of_the_run() {
    let site = Site::new(ISING, "");
    let point = "simulate --dynamics sequential -L 4 -J 0.2 -K 0.5 --sweeps 2000 --replicas 1";
    let run = json(
        &site,
        &format!("{point} --series m.csv --snapshot last.png"),
    );
    let series = std::fs::read_to_string(site.path("m.csv")).unwrap();
    let m: Vec<f64> = series
        .lines()
        .skip(1)
        .map(|row| row.split(',').nth(1).unwrap().parse().unwrap())
        .collect();
    assert_eq!(m.len(), 2000);
    let mean = m.iter().map(|m| m.abs()).sum::<f64>() / 2000.0;
    assert!((mean - run["abs_m"]["value"].as_f64().unwrap()).abs() < 1e-12);
    assert_near(&json(&site, "analyze m.csv --column m --abs")["mean"], mean);
    assert!(
        std::fs::read(site.path("last.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn both_methods_find_the_parallel_critical_point() {
    let site = Site::new(ISING, "");
    for options in [
        "--method transfer-matrix --error 1e-5",
        "--sizes 12,24 --error 5e-4",
    ] {
        assert_near(
            &json(
                &site,
                &format!("critical --dynamics parallel -K -1 {options}"),
            )["j_c_infinite"],
            0.243_041,
        );
    }
}

#[test]
fn bad_input_is_named_and_nothing_is_written() {
    let site = Site::new(ISING, "");
    let simulate = "simulate --dynamics sequential -J 0.3";
    for (command, cause) in [
        (format!("{simulate} -K 0"), "-L: give the sites"),
        (format!("{simulate} -K 0 -L 0"), "-L: "),
        (format!("{simulate} -K 0 -L 1e6"), "1073741824 sites"),
        (format!("{simulate} -K 0 -L 7 --sampler cluster"), "even L"),
        (
            format!("{simulate} -K 0 -L 4 --field 1 --sampler exact"),
            "without a field",
        ),
        (format!("{simulate} -K nan -L 4"), "finite number"),
        (format!("{simulate} -K 0 -L 4 --sweeps 0"), "--sweeps: "),
        (
            format!("{simulate} -K 0 -L 4 --burn-in 1e15"),
            "--burn-in: ",
        ),
        ("critical --dynamics sequential -K 1e7".into(), "-K: "),
        (
            "critical --dynamics parallel -K 30 --sampler dynamics".into(),
            "-K: ",
        ),
        (format!("{simulate} -K 0 -L 4 --sweeps 1e15"), "sweeps"),
        (
            format!("{simulate} -K 0 -L 4 --replicas 1e9"),
            "--replicas: ",
        ),
        (
            format!("{simulate} -K 0 -L 4 --sampler cluster"),
            "parallel dynamics",
        ),
        (format!("{simulate} -K 0 -L 6 --sampler exact"), "L = "),
        (
            format!("{simulate} -K 0 -L 4 --backend altivec"),
            "unknown back end",
        ),
        (
            format!("{simulate} -K 0 -L 4 --series no/m.csv"),
            "folder does not exist",
        ),
        (format!("{simulate} -K 0 -L 4 --snapshot a.jpg"), ".png"),
        (
            "critical --dynamics sequential -K 0.5 --sizes 30,30".into(),
            "different sizes",
        ),
        (
            "critical --dynamics sequential -K 0.5 --sizes 15,30".into(),
            "L must be even",
        ),
        (
            "critical --dynamics sequential -K 0.5 --error 0".into(),
            "--error: ",
        ),
        (
            "critical --dynamics sequential -K 0.5 --method transfer-matrix".into(),
            "parallel dynamics",
        ),
        (
            "critical --dynamics parallel -K 0.001 --method transfer-matrix".into(),
            "cluster",
        ),
    ] {
        let (printed, said) = site.call(&command.split(' ').collect::<Vec<_>>(), 2);
        assert!(
            printed.is_empty() && said.contains(cause),
            "{command}: {said}"
        );
    }
    assert_eq!(site.files("").len(), 1);
}
