//! The scorecard, on tables that a user's own stage may give.

use ising_stages::tables::{Claim, Finding};

use crate::run::{Run, refusal};

const SPEC: &str = r#"(stages: {
    "fits": Synthetic(gives: "fits", model: "activated"),
    "claims": Claims(claims: [
        (id: "a", source: paper, place: "Eq. (1)", part_of: "law", says: "a", paper: "0.10",
         ours: Parameter(fit: "fits", name: "a")),
        (id: "b", source: paper, place: "Eq. (1)", part_of: "law", says: "b", paper: "0.70",
         ours: Parameter(fit: "fits", name: "b")),
        (id: "bound", source: paper, place: "Sec. I", says: "b < 2", relation: less_than, paper: 2,
         ours: Parameter(fit: "fits", name: "b")),
        (id: "guess", source: ours, says: "b = 3", paper: 3,
         ours: Parameter(fit: "fits", name: "b")),
        (id: "known", source: literature, says: "b = 2/5", paper: "2/5",
         ours: Parameter(fit: "fits", name: "b"),
         control: Scaled(Parameter(fit: "fits", name: "a"), 3)),
    ]),
    "report": Report(claims: "claims", figures: []),
})"#;

#[test]
fn the_headline_counts_the_papers_claims_alone_and_a_formula_once() {
    let run = Run::of(SPEC, &[], &[]);
    assert_eq!(
        run.outcome.closing[0],
        "The paper's 2 claims: 1 reproduced, 0 inconclusive, 1 differs"
    );
    let page = run.text("index.html");
    let order = [
        "<code>bound<",
        "Where we differ",
        "<code>b<",
        "not the paper's",
        "<code>guess<",
        "The rule",
    ];
    assert!(order.map(|text| page.find(text).expect(text)).is_sorted());
    assert!(page.contains("&lt;\u{a0}2</td>") && page.contains(">0.70</td>"));
}

#[test]
fn where_no_claim_is_the_papers_all_are_counted() {
    let sets = [0, 1, 2].map(|row| format!("claims.claims.{row}.source=ours"));
    let run = Run::of(SPEC, &[], &sets.each_ref().map(String::as_str));
    assert_eq!(
        run.outcome.closing[0],
        "4 claims: 1 reproduced, 1 inconclusive, 2 differ"
    );
}

#[test]
fn an_error_includes_the_spread_over_ranges_and_the_miss_of_a_control() {
    let claims: Vec<Claim> = Run::of(SPEC, &["claims"], &[]).rows("claims");
    // The fit has no warning, an error of 0.003 and a spread of 0.004.
    assert_eq!(claims[0].error, Some(0.005));
    // The control is 0.300(15), where 0.4 is stated.
    let expected = (0.005_f64.powi(2) + 0.1_f64.powi(2) + 0.015_f64.powi(2)).sqrt();
    assert!((claims[4].error.unwrap() - expected).abs() < 1e-12);
    assert_eq!(claims[4].verdict, "inconclusive");
}

#[test]
fn a_simulated_number_without_an_error_is_not_exact() {
    // Ours is 0.500(5), and the method's error is 0.05.
    let method = r#"method_error: Scaled(Parameter(fit: "fits", name: "a"), 10)"#;
    let lost = r#"method_error: Parameter(fit: "fits", name: "none")"#;
    let cases = [
        ("0.60", "", "differs"),
        ("0.60", "simulated: true", "inconclusive"),
        ("0.50", "simulated: true", "reproduced"),
        ("0.20", "simulated: true", "differs"),
        ("0.60", method, "reproduced"),
        ("0.70", method, "differs"),
        ("0.70", lost, "inconclusive"),
    ];
    let claims = String::from_iter(cases.iter().enumerate().map(|(id, (stated, how, _))| {
        let ours = r#"ours: Parameter(fit: "fits", name: "b")"#;
        format!(r#"(id: "{id}", says: "b", paper: "{stated}", {ours}, {how}),"#)
    }));
    let set = format!("claims.claims=[{claims}]");
    let claims: Vec<Claim> = Run::of(SPEC, &["claims"], &[&set]).rows("claims");
    let verdicts = Vec::from_iter(claims.iter().map(|claim| claim.verdict.as_str()));
    assert_eq!(verdicts, cases.map(|case| case.2));
}

#[test]
fn an_error_grows_with_the_scatter_about_the_fit_once() {
    // The mean of a = 0.1 and b = 0.5 has the error 0.2 by their scatter, whatever their own errors.
    for errors in [r#"error: "error""#, ""] {
        let mean = format!(
            r#"mean=Fit(table: "fits", model: "polynomial", degree: 0, x: "x_min", y: "value", {errors})"#
        );
        let claim = r#"claims.claims.0.ours=Parameter(fit: "mean", name: "c0")"#;
        let claims: Vec<Claim> = Run::of(SPEC, &["claims"], &[&mean, claim]).rows("claims");
        assert!((claims[0].error.unwrap() - 0.2).abs() < 1e-9, "{errors}");
    }
}

#[test]
fn a_claim_that_cannot_be_judged_fairly_is_refused() {
    for (set, cause) in [
        ("claims.claims.0.place=None", "must say where"),
        ("claims.claims.0.scale=1", "only for a stated 0"),
        ("claims.claims.3.source=rumour", "literature"),
    ] {
        let error = refusal(SPEC, set);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_spec_that_names_no_source_and_overrides_the_rule_still_runs() {
    let claims = r#"claims.claims=[
        (id: "a", says: "a", paper: 0.1, resolution: 0.01, ours: Parameter(fit: "fits", name: "a")),
        (id: "b", says: "b", paper: 9, judged_by: "a", ours: Parameter(fit: "fits", name: "b")),
        (id: "c", says: "c", relation: at_most, paper: 0, ours: Parameter(fit: "fits", name: "b")),
    ]"#;
    let run = Run::of(SPEC, &[], &[claims]);
    assert_eq!(
        run.outcome.closing[0],
        "3 claims: 2 reproduced, 0 inconclusive, 1 differs"
    );
}

#[test]
fn a_table_from_before_the_sources_still_opens() {
    let file = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/stages/figures/claims-without-sources.parquet"
    );
    let import = format!(r#"claims=Import(file: {file:?}, gives: "claims")"#);
    let run = Run::of(SPEC, &[], &[&import]);
    assert_eq!(
        run.outcome.closing[0],
        "43 claims: 25 reproduced, 5 inconclusive, 13 differ"
    );
    let claims: Vec<Claim> = ising_pipeline::Table::read(file.as_ref())
        .unwrap()
        .rows()
        .unwrap();
    assert!(claims.len() == 43 && claims.iter().all(|claim| claim.source.is_none()));
}

#[test]
fn the_committed_scorecards_say_whose_each_claim_is() {
    for pipeline in ["paper", "beyond"] {
        let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let table =
            ising_pipeline::Table::read(&root.join(format!("data/{pipeline}/claims.parquet")));
        let claims: Vec<Claim> = table.unwrap().rows().unwrap();
        assert!(!claims.is_empty());
        for claim in claims {
            let is_overridden =
                ["Judged by", "The spec lets"].map(|words| claim.note.contains(words));
            assert!(
                claim.source.is_some() && is_overridden == [false; 2],
                "{claim:?}"
            );
        }
    }
}

#[test]
fn the_checks_find_free_spins_and_a_period_of_two() {
    let spec = r#"(stages: {"checks": TheoryChecks()})"#;
    let findings: Vec<Finding> = Run::of(spec, &[], &[]).rows("checks");
    let value = |id| {
        findings
            .iter()
            .find(|row| row.claim == id)
            .unwrap()
            .value
            .unwrap()
    };
    // At J = 1 a spin defies its neighbours with probability p = 1/(1 + e⁸), anew in each sweep.
    // That adds 4p/16 to ⟨m_s²⟩ in all four phases, and only two of them have any more.
    let noise = 0.5 / (1.0 + 8.0_f64.exp());
    assert!(((value("period_two") + 1.0) / noise - 1.0).abs() < 0.02);
    assert!(value("free_spins") < 1e-12);
    assert!((value("small_k_j1_linear") - 2.0).abs() < 1e-12);
}

#[test]
fn what_is_no_estimate_confirms_nothing() {
    let claim =
        |id: &str| format!(r#"(id: "{id}", says: "It is 1.", paper: 1, ours: Finding("found")),"#);
    let claims = ["sound", "nan", "nan-error", "negative-error"].map(claim);
    let spec = format!(
        r#"(stages: {{"found": Synthetic(gives: "findings"), "claims": Claims(claims: [{}])}})"#,
        claims.concat()
    );
    let [sound, others @ ..]: [Claim; 4] =
        Run::of(&spec, &[], &[]).rows("claims").try_into().unwrap();
    assert_eq!(sound.verdict, "reproduced");
    for claim in others {
        assert_eq!(
            (claim.verdict.as_str(), claim.value),
            ("inconclusive", None)
        );
    }
}
