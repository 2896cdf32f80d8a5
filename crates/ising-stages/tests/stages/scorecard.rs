//! Verdicts on tables that a user's own stage may give.

use ising_stages::tables::Claim;

use crate::run::Run;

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
