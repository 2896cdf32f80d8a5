//! The scorecard: each claim of a spec beside our value, with a verdict by one rule.

pub(crate) mod line_checks;
mod ours;
mod verdict;

use std::collections::BTreeMap;

use ising_pipeline::{Context, Gives, Invalid, Need, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::tables::Claim;
use ours::Ours;
use verdict::{Relation, Stated, Verdict};

/// Compares stated values with ours.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claims {
    /// The rows of the scorecard.
    claims: Vec<Statement>,
}

/// One claim.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Statement {
    /// A short name, which no other claim has.
    id: String,
    /// The figure stage beside which the report shows it.
    figure: Option<String>,
    /// The claim in words.
    says: String,
    /// A number is exact. A text, such as `"0.555(1)"`, is rounded as it is printed.
    paper: Stated,
    /// What is claimed of `paper`.
    #[serde(default)]
    relation: Relation,
    /// Where our value is.
    ours: Ours,
    /// The largest error with which we can confirm it, in place of the rule's.
    resolution: Option<f64>,
    /// An earlier claim whose verdict this one takes.
    judged_by: Option<String>,
    /// What the note says if the verdict is `differs`.
    if_it_differs: Option<String>,
}

impl Stage for Claims {
    const KIND: &'static str = "Claims";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Claim>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        for (index, claim) in self.claims.iter().enumerate() {
            let field = |name| format!("claims.{index}.{name}");
            let is_earlier =
                |id: &String| self.claims[..index].iter().any(|earlier| earlier.id == *id);
            Invalid::unless(
                !is_earlier(&claim.id),
                &field("id"),
                "another claim has this id",
            )?;
            Invalid::unless(
                claim.judged_by.iter().all(is_earlier),
                &field("judged_by"),
                "no earlier claim has this id",
            )?;
            Invalid::unless(
                claim.resolution.is_none_or(|r| r > 0.0),
                &field("resolution"),
                "must be positive",
            )?;
        }
        Ok(())
    }

    fn needs(&self) -> Vec<Need> {
        let claims = self.claims.iter().enumerate();
        claims
            .flat_map(|(index, claim)| claim.ours.needs(&format!("claims.{index}.ours")))
            .collect()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (mut rows, mut verdicts) = (Vec::new(), BTreeMap::new());
        for claim in &self.claims {
            let (ours, remark) = claim
                .ours
                .find(cx, &claim.id)
                .map_err(|e| e.within(format!("claim `{}`", claim.id)))?;
            let (verdict, reason) = match (&claim.judged_by, ours) {
                (_, None) => (
                    Verdict::Inconclusive,
                    "This run has no value for it".to_owned(),
                ),
                (Some(judge), _) => (verdicts[judge], format!("Judged by {judge}")),
                (None, Some(ours)) => {
                    verdict::judge(&claim.paper, claim.relation, claim.resolution, ours)
                }
            };
            verdicts.insert(&claim.id, verdict);
            let cause = claim
                .if_it_differs
                .clone()
                .filter(|_| verdict == Verdict::Differs);
            let sentences = [Some(reason), cause, remark].into_iter().flatten();
            rows.push(Claim {
                claim: claim.id.clone(),
                figure: claim.figure.clone(),
                statement: claim.says.clone(),
                paper: Some(claim.paper.value()),
                value: ours.map(|ours| ours.value),
                error: ours.map(|ours| ours.error),
                verdict: verdict.to_string(),
                note: sentences
                    .map(|text| format!("{}.", text.trim_end_matches('.')))
                    .collect::<Vec<_>>()
                    .join(" "),
            });
        }
        Ok(Table::from_rows(&rows))
    }
}
