//! Specs and commands that are well formed, and ask for what cannot be given.

use std::fs;
use std::process::Command;

use crate::site::{ISING, Running, Site, eventually};

/// A spec of the stage `it`, beside a critical `line` that costs nothing.
fn site(stage: &str) -> Site {
    let site = Site::new(
        ISING,
        &format!(
            r#"(stages: {{
                "line": Import(file: "line.csv", gives: "critical-points"),
                "twice": Concat(tables: ["line", "line"]),
                "it": {stage},
            }})"#
        ),
    );
    let line = "dynamics,k,j_c,j_c_error\nsequential,0.5,0.3209,1e-4\nsequential,30,0.2203,1e-4\n";
    fs::write(site.path("line.csv"), line).unwrap();
    site
}

#[track_caller]
fn assert_refused(stage: &str, cause: &str) -> Site {
    let site = site(stage);
    let (_, said) = site.call(&["run", "test.ron"], 2);
    assert!(said.contains(cause), "{stage}: {said}");
    site
}

/// A repeated value would give the same row twice, which a fit takes for independent data.
#[test]
fn a_list_of_points_is_neither_empty_nor_repeats_itself() {
    let stages = [
        "Binder(dynamics: parallel, ks: LIST, sizes: [4, 8], error: 0.1)",
        "Simulate(dynamics: parallel, sizes: LIST, js: [0.1], ks: [0])",
        "Simulate(dynamics: parallel, sizes: [4], js: LIST, ks: [0])",
        "Simulate(dynamics: parallel, sizes: [4], js: [0.1], ks: LIST)",
        r#"Times(line: "line", ks: LIST, sizes: [4], error: 0.1)"#,
        r#"Times(line: "line", sizes: LIST, error: 0.1)"#,
        r#"Growth(line: "line", ks: LIST, sizes: [4], batches: 1)"#,
        r#"Growth(line: "line", sizes: LIST, batches: 1)"#,
    ];
    for stage in stages {
        for (list, cause) in [("[]", "give from 1 to"), ("[4, 6, 4]", "listed twice")] {
            let site = assert_refused(&stage.replace("LIST", list), cause);
            assert!(!site.path("data").exists());
        }
    }
}

#[test]
fn a_line_has_one_point_at_each_k() {
    for stage in [
        r#"Times(line: "twice", sizes: [4], error: 0.1)"#,
        r#"Growth(line: "twice", sizes: [4], batches: 1)"#,
        r#"Shifts(full: "line", sublattice: "twice")"#,
    ] {
        assert_refused(stage, "two sequential critical points at K = 0.5");
    }
}

#[test]
fn a_k_that_a_line_will_not_have_is_refused_before_the_search() {
    let lines = r#"
        "slow": Binder(dynamics: sequential, ks: [0.5, 1], sizes: [4, 8], error: 0.1),
        "strips": TransferMatrix(ks: [0.25], error: 0.1),
        "both": Concat(tables: ["slow", "strips"]),
        "twice": Concat(tables: ["both", "slow"])"#;
    for (stage, cause) in [
        (
            r#"Times(line: "slow", ks: [0.25], sizes: [4], error: 0.1)"#,
            "`it.ks`: the line has no critical point at K = 0.25",
        ),
        (
            r#"Growth(line: "both", ks: [0.25, 2], sizes: [4], batches: 1)"#,
            "at K = 2; it has [0.5, 1.0, 0.25]",
        ),
        (
            r#"Times(line: "twice", sizes: [4], error: 0.1)"#,
            "two sequential critical points",
        ),
        (
            r#"Susceptibilities(sizes: [4], at: Line(points: "both", ks: [-0.25, 0.5]), sweeps: 2048)"#,
            "`it.at.ks.1`",
        ),
    ] {
        let site = Site::new(ISING, &format!(r#"(stages: {{{lines}, "it": {stage}}})"#));
        for verb in ["plan", "run"] {
            let (_, said) = site.call(&[verb, "test.ron"], 2);
            assert!(said.contains(cause), "{said}");
        }
        assert!(!site.path("data").exists());
        site.call(&["plan", "test.ron", "--only", "twice"], 0);
    }
}

#[test]
fn dynamics_that_cannot_relax_is_refused_with_a_way_out() {
    for stage in [
        "Binder(dynamics: sequential, ks: [30], sizes: [4, 8], rates: literal, error: 0.1)",
        r#"Times(line: "line", sizes: [4], rates: literal, error: 0.1)"#,
    ] {
        assert_refused(stage, "sweeps to relax; use rescaled rates");
    }
}

#[test]
fn tau_is_not_promised_finer_than_its_bias() {
    assert_refused(
        r#"Times(line: "line", sizes: [4], error: 1e-5)"#,
        "must be from 0.001",
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the limit is read on Linux only")]
fn what_exceeds_the_memory_is_refused_before_any_work() {
    let stages = [
        "Binder(dynamics: sequential, ks: [0.5], sizes: [4096, 8192], error: 0.1)",
        "Binder(dynamics: sequential, ks: [0.5], sizes: [4, 8], error: 0.1, sweeps: 1e18)",
        "Simulate(dynamics: parallel, sizes: [4, 8192], js: [0.1], ks: [0])",
        r#"Times(line: "line", ks: [0.5], sizes: [4, 8192], error: 0.1)"#,
        "Series(order: 13)",
    ];
    let commands = [
        "simulate --dynamics sequential -L 8192 -J 0.3 -K 0.5",
        "critical --dynamics sequential -K 0.5 --sizes 4096,8192",
        "critical --dynamics sequential -K 0.5 --sizes 2,4 --error 1e-7",
        "hamiltonian --dynamics sequential --order 13",
    ];
    let runs = stages.map(|stage| (stage, "run test.ron"));
    for (stage, command) in runs
        .into_iter()
        .chain(commands.map(|command| ("", command)))
    {
        let site = site(stage);
        // 2 GB, and seconds that no real run would end in.
        site.assert_too_large(
            "ulimit -v 2000000; ulimit -t 5",
            &format!("{command} --threads 1"),
        );
        assert!(!site.path("data").exists());
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the limit is read on Linux only")]
fn a_simulated_fit_that_is_too_large_for_memory_is_refused() {
    let site = Site::new(ISING, "");
    let mut writer =
        ising_tables::npy::Writer::create(&site.path("large.npy"), &[3000, 3000]).unwrap();
    for period in [3, 5] {
        let frame = (0..9_000_000).map(|site| if site % period == 0 { 1 } else { -1 });
        writer.push(&Vec::<i8>::from_iter(frame)).unwrap();
    }
    writer.finish().unwrap();
    let script = r#"ulimit -v 1000000; exec "$0" infer large.npy --dynamics sequential"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, ISING]).current_dir(site.path(""));
    let output = shell.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && said.contains("more of memory"),
        "{said}"
    );
}

/// A run under `ulimit -v`, in kibibytes.
fn limited(site: &Site, kibibytes: u64) -> Running {
    let script = format!(r#"ulimit -v {kibibytes}; exec "$0" run test.ron --threads 2"#);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, ISING])
        .current_dir(site.path(""));
    Running::start(shell)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the limit is read on Linux only")]
fn a_run_that_only_just_fits_survives_being_saved_and_resumed() {
    // Each point waits on a thread of its own, if there is room for one.
    let js: Vec<_> = (1..=40).map(|n| f64::from(n) / 200.0).collect();
    let spec = |side, js: &[f64]| {
        format!(
            r#"(stages: {{"it": Simulate(dynamics: parallel, sampler: dynamics, sizes: [{side}],
                js: {js:?}, ks: [0.5], burn_in: 16, sweeps: 2, replicas: 512)}})"#
        )
    };
    // A refusal tells how much of the limit the program takes for itself.
    let said = limited(&Site::new(ISING, &spec(8192, &js)), 1 << 20).finish(2);
    let left = said.split("here is ").nth(1).unwrap().split(' ').next();
    let own = (1 << 30) as f64 - 1e9 * left.unwrap().parse::<f64>().unwrap();
    // 128 bytes a site, and 6 MiB for the sums. The refusal is rounded to 10 MB.
    let just_enough = ((own + 128.0 * 1024.0 * 1024.0 + 6.6e6 + 6e6) / 1024.0) as u64;

    let site = Site::new(ISING, &spec(1024, &js));
    assert!(
        limited(&site, just_enough - 15_000)
            .finish(2)
            .contains("GB of memory")
    );
    let running = limited(&site, just_enough);
    assert!(eventually(|| running
        .peak_bytes()
        .is_none_or(|peak| peak > 128 << 20)));
    running.signal("INT");
    running.finish(130);
    assert_eq!(
        fs::read_dir(site.path("data/cache/checkpoints"))
            .unwrap()
            .count(),
        1
    );

    fs::write(site.path("test.ron"), spec(1024, &js[..1])).unwrap();
    limited(&site, just_enough).finish(0);
    assert!(site.files("data/cache/checkpoints").is_empty());
}

#[test]
fn a_snapshot_that_has_not_relaxed_says_so() {
    for (k, is_stuck) in [(0.5, false), (30.0, true)] {
        let stage =
            format!("Snapshot(dynamics: parallel, size: 8, j: 0.05, k: {k}, sampler: dynamics)");
        let (_, said) = site(&stage).call(&["run", "test.ron"], 0);
        assert_eq!(said.contains("not equilibrated"), is_stuck, "{said}");
    }
}

#[test]
fn a_cumulant_that_is_blind_to_the_order_is_refused() {
    for fields in [
        "dynamics: sequential, ks: [0.5], cumulant: staggered",
        "dynamics: parallel, ks: [-0.5], cumulant: full",
        "dynamics: parallel, ks: [0], cumulant: full, method: UniversalBinder",
    ] {
        let stage = format!("Binder({fields}, sizes: [8, 16], error: 0.1)");
        assert_refused(&stage, "does not mark the critical point");
    }
}

#[test]
fn a_claim_on_a_misspelt_parameter_says_so() {
    let site = site(
        r#"Fit(table: "line", model: "line", x: "k", y: "j_c", error: "j_c_error", fixed: {"slope": 0}),
        "claims": Claims(claims: [(id: "a", says: "a", paper: 1, ours: Parameter(fit: "it", name: "slop"))])"#,
    );
    site.run(&[]);
    let (shown, _) = site.call(&["show", "data/test/claims.parquet"], 0);
    assert!(shown.contains("no parameter `slop`"), "{shown}");
}

#[test]
fn a_search_among_frozen_runs_says_what_stopped_it() {
    let site = site("Binder(dynamics: sequential, ks: [-30], sizes: [4, 8], error: 0.1)");
    let (_, said) = site.call(&["run", "test.ron"], 0);
    assert!(said.contains("never left the ground state"), "{said}");
}
