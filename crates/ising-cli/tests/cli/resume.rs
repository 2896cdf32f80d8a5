//! Real simulations that are killed, extended, and replayed from their published tables.

use crate::site::{ISING, SIMULATION, Site, eventually};

#[test]
fn a_simulation_killed_again_and_again_ends_with_the_same_bytes() {
    let site = Site::new(ISING, SIMULATION);
    let stored = || {
        site.files("data/cache/units")
            .values()
            .map(Vec::len)
            .sum::<usize>()
    };
    for round in 0..3 {
        let before = stored();
        let running = site.start(&["--threads", "1"]);
        assert!(eventually(
            || stored() > before || site.path("data/test/scan.parquet").exists()
        ));
        drop(running);
        let is_done = site.path("data/test/scan.parquet").exists();
        assert!(
            round > 0 || !is_done,
            "the first run ended before it was killed"
        );
    }
    site.run(&[]);
    site.assert_as_undisturbed();
}

#[test]
fn a_budget_extends_and_published_tables_count_as_cache() {
    let site = Site::new(ISING, SIMULATION);
    let updates = |options: &[&str]| site.run(options)["spin_updates"].as_u64().unwrap();
    let half = updates(&["--set", "scan.replicas=1024"]);
    assert!(half > 0);
    let fresh = Site::new(ISING, SIMULATION);
    assert_eq!(fresh.run(&[])["spin_updates"], half + updates(&[]));
    std::fs::remove_dir_all(site.path("data/cache")).unwrap();
    assert_eq!(updates(&["--set", "scan.replicas=1024"]), 0);
    assert_eq!(updates(&[]), 0);
    assert!(site.files("data/test") == fresh.files("data/test"));
}
