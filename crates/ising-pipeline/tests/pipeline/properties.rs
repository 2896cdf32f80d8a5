//! Seeded property tests of keys, overrides and the planner.

use ising_pipeline::Action;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use crate::folder::{Folder, SPEC};

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1911),
        failure_persistence: None,
        ..Config::default()
    }
}

/// [`SPEC`] with other spacing, comments, spellings of numbers, orders of fields and names.
fn reworded() -> impl Strategy<Value = String> {
    let gaps = [
        "",
        " ",
        "\r\n\t",
        " /* a ) \" */ ",
        " // b: 1, ]\n",
        "/* c\n// d */",
    ];
    let half = select(vec!["0.5", "5e-1", ".5", "+0.50", "Some(~0.5~)"]);
    let four = select(vec!["4", "4.0", "0x4", "40e-1"]);
    let fields = (half, four).prop_flat_map(|(half, four)| {
        let tuning = format!("tuning~:~(~scale:~{half}~,~style:~plain~)");
        Just(vec![
            "sizes~:~[~30~,~6e1~]".to_owned(),
            format!("batches~:~{four}"),
            tuning,
        ])
        .prop_shuffle()
    });
    let stages = (fields, "m[a-z0-9_-]{0,8}").prop_flat_map(|(fields, name)| {
        let means = format!("\"{name}\"~:~Sample~(~{}~)", fields.join("~,~"));
        let others = [
            format!("\"total\":~Count(~of:~\"{name}\"~)"),
            "\"figure\":~Draw(total:~\"total\",~)".to_owned(),
        ];
        Just([vec![means], others.to_vec()].concat()).prop_shuffle()
    });
    (stages, prop::collection::vec(select(gaps.to_vec()), 7)).prop_map(|(stages, gaps)| {
        let spec = format!("~(~stages:~{{~{}~}}~,~seed:~7~)~", stages.join("~,~"));
        spec.split('~')
            .zip(gaps.iter().cycle())
            .flat_map(|(text, gap)| [text, gap])
            .collect()
    })
}

fn settings() -> impl Strategy<Value = (Vec<u32>, u32)> {
    (subsequence(vec![2, 4, 6, 8], 1..=4), 1..6_u32)
}

#[test]
fn rewording_a_spec_changes_no_key() {
    let folder = Folder::after_run();
    proptest!(config(100), |(spec in reworded())| {
        folder.write("toy.ron", &spec);
        let actions = folder.actions(&[]);
        prop_assert!(actions.iter().all(|action| matches!(action, Action::Cached | Action::Restore)));
    });
}

proptest! {
    #![proptest_config(config(10))]

    #[test]
    fn set_extends_and_editing_are_the_same((sizes, batches) in settings()) {
        let folder = Folder::new(&SPEC.replace("[30, 60], batches: 4", &format!("{sizes:?}, batches: {batches}")));
        folder.run(&[]);
        folder.write("toy.ron", SPEC);
        folder.assert_runs(&[&format!("means.sizes={sizes:?}"), &format!("means.batches={batches}")], &[], 0);
        folder.write("base.ron", SPEC);
        folder.write("toy.ron", format!("(extends: \"base.ron\", stages: {{\"means\": (sizes: {sizes:?}, batches: {batches})}})"));
        folder.assert_runs(&[], &[], 0);
    }

    #[test]
    fn any_history_runs_each_unit_once_as_planned_and_ends_as_a_fresh_run_does(
        history in prop::collection::vec(settings(), 1..5),
    ) {
        let folder = Folder::new(SPEC);
        let mut seen = std::collections::BTreeSet::new();
        for (step, (sizes, batches)) in history.iter().enumerate() {
            let sets = [format!("means.sizes={sizes:?}"), format!("means.batches={batches}")];
            let sets = [sets[0].as_str(), sets[1].as_str()];
            let units = sizes.iter().flat_map(|size| (0..*batches).map(move |index| (size, index)));
            let new = units.filter(|unit| seen.insert(*unit)).count() as u64;

            let before = folder.files("");
            let plan = folder.plan(&sets);
            prop_assert_eq!(folder.files(""), before);
            let (ran, simulated) = folder.run(&sets);
            prop_assert_eq!(simulated, new);
            prop_assert_eq!(plan.stages[0].action == Action::Run, new > 0);
            for stage in plan.stages.iter().filter(|stage| ran.contains(&stage.name)) {
                prop_assert!(matches!(stage.action, Action::Run | Action::Replay) && !stage.reasons.is_empty());
            }
            prop_assert_eq!(folder.actions(&sets), [Action::Cached; 3]);
            if step + 1 == history.len() {
                let fresh = Folder::new(SPEC);
                fresh.run(&sets);
                prop_assert_eq!(folder.published(), fresh.published());
            }
        }
    }
}

#[test]
fn a_mangled_spec_is_loaded_or_refused_as_bad_input() {
    let folder = Folder::new(SPEC);
    let scraps = [
        "", "(", ")", "[", "}", "\"", "é", "//", "/*", "Some(", "Some()", "..", "'", "r#", "b\"",
        ",", ":", "#![", "\\",
    ];
    let edits = prop::collection::vec(
        (0..SPEC.len() - 20, 0..5_usize, select(scraps.to_vec())),
        1..4,
    );
    proptest!(config(1500), |(edits in edits)| {
        let mut spec: Vec<char> = SPEC.chars().collect();
        for (at, cut, scrap) in edits {
            spec.splice(at..at + cut, scrap.chars());
        }
        folder.write("toy.ron", String::from_iter(spec));
        let kind = folder.load("toy.ron", &[]).err().map(|error| error.kind());
        prop_assert!(kind.is_none_or(|kind| kind == ising_pipeline::ErrorKind::BadInput));
    });
}
