//! A user's own stage kind gets the whole command line.

use ising_pipeline::Table;
use serde_json::json;

use crate::site::{OWN_STAGE, Site, eventually, walks};

#[test]
fn the_example_plans_runs_and_cleans() {
    let site = Site::new(&*OWN_STAGE, include_str!("../../examples/own_stage.ron"));
    assert!(
        site.call(&["plan", "test.ron", "--check"], 1)
            .0
            .contains("not run yet")
    );
    assert!(!site.path("data").exists());
    site.run(&[]);
    let table = Table::read(&site.path("data/test/spreads.parquet")).unwrap();
    for (length, square) in table
        .floats("length")
        .unwrap()
        .into_iter()
        .zip(table.floats("mean_square").unwrap())
    {
        // ⟨x²⟩ = n, and 200 walks give it to √(2/200) = 10%.
        assert!((square.unwrap() / length.unwrap() - 1.0).abs() < 0.4);
    }
    site.call(&["plan", "test.ron", "--check"], 0);
    let only = site.run(&["--only", "long", "--threads", "1"]);
    assert_eq!(
        only,
        json!({"stages": [{"name": "long", "status": "cached"}], "spin_updates": 0, "warnings": [], "diagnostics": []})
    );

    let change = ["--set", "long.lengths=[2e3]", "--set", "long.walks=3"];
    let (plan, _) = site.call(&[&["plan", "test.ron"][..], &change].concat(), 0);
    assert!(
        plan.contains("lengths: [1000] → [2000]; walks: 200 → 3"),
        "{plan}"
    );
    site.run(&change);
    assert!(
        site.call(&["clean", "--dry-run"], 0)
            .0
            .contains("200 work units")
    );
    site.call(&["clean"], 0);
    assert!(site.call(&["clean"], 0).0.starts_with("freed 0 bytes"));
}

#[test]
fn ctrl_c_saves_the_unit_under_way_and_the_next_run_goes_on() {
    let site = Site::new(&*OWN_STAGE, &walks("10, 8e6", 1));
    let running = site.start(&["--threads", "2"]);
    assert!(eventually(|| site
        .files("data/cache/units")
        .keys()
        .any(|name| name.ends_with(".pack"))));
    // By now the long walk has surely begun, and is far from its end.
    std::thread::sleep(std::time::Duration::from_millis(150));
    running.signal("INT");
    assert!(running.finish(130).contains("run again"));
    assert_eq!(site.files("data/cache/checkpoints").len(), 1);
    assert!(site.path("data/test/OUT-OF-DATE.txt").exists());
    site.run(&[]);
    site.assert_as_undisturbed();
}
