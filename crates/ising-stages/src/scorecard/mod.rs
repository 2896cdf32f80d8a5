//! The scorecard: each claim of a spec beside our value, with a verdict by one rule.

pub(crate) mod line_checks;
mod ours;
mod quoted;
mod stated;
mod tally;
mod verdict;

use std::collections::BTreeMap;

use ising_pipeline::{Context, Error, Gives, Invalid, Need, Result, Source, Stage, Table};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use crate::figures::number::to_digits;
use crate::tables::Claim;
use ours::Ours;
use stated::Stated;
use verdict::{Relation, Verdict};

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
    /// Who states it. The headline counts only the paper's claims.
    source: Option<Author>,
    /// Where it is stated. A claim of the paper must say.
    place: Option<String>,
    /// A name that the terms of one formula share, so that they count as one claim.
    part_of: Option<String>,
    /// The stated value. A number or a fraction such as `"4/7"` is exact. Any other text, such as
    /// `"0.555(1)"`, is rounded as it is printed.
    paper: Stated,
    /// Whether `paper` comes from a simulation whose error the source does not give. Our value then
    /// differs only if it misses by more than a factor of 2.
    #[serde(default)]
    simulated: bool,
    /// Our repetition of the source's method. Its error stands for the one that the source does not give.
    method_error: Option<Ours>,
    /// What is claimed of `paper`.
    #[serde(default)]
    relation: Relation,
    /// Where our value is.
    ours: Ours,
    /// The same measurement where the stated value is known to hold. How far it misses that value
    /// is added to our error.
    control: Option<Ours>,
    /// For a stated 0, the size of the quantity against which it is small.
    scale: Option<f64>,
    /// The largest error with which we can confirm it, in place of the rule's.
    resolution: Option<f64>,
    /// An earlier claim whose verdict this one takes, in place of the rule's.
    judged_by: Option<String>,
    /// What the note says if the verdict is `differs`.
    if_it_differs: Option<String>,
    /// What the note says in any case, such as what the test assumes.
    remark: Option<String>,
}

/// Who makes a statement.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Author {
    /// The paper states it.
    Paper,
    /// Other published work does.
    Literature,
    /// It is a check or a guess of our own.
    Ours,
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
            claim.validate(&format!("claims.{index}"))?;
        }
        Ok(())
    }

    fn needs(&self) -> Vec<Need> {
        let mut needs = Vec::new();
        for (index, claim) in self.claims.iter().enumerate() {
            needs.extend(claim.ours.needs(&format!("claims.{index}.ours")));
            for (name, other) in [
                ("control", &claim.control),
                ("method_error", &claim.method_error),
            ] {
                let field = format!("claims.{index}.{name}");
                needs.extend(other.iter().flat_map(|other| other.needs(&field)));
            }
        }
        needs
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (mut rows, mut verdicts) = (Vec::new(), BTreeMap::new());
        for claim in &self.claims {
            let in_claim = |error: Error| error.within(format!("claim `{}`", claim.id));
            let (ours, remarks) = claim.measure(cx).map_err(in_claim)?;
            let (verdict, reason) = match (&claim.judged_by, ours) {
                (_, None) => (
                    Verdict::Inconclusive,
                    "This run has no value for it".to_owned(),
                ),
                (Some(judge), _) => (verdicts[judge], format!("Judged by {judge}")),
                (None, Some(ours)) => claim.judge(cx, ours).map_err(in_claim)?,
            };
            verdicts.insert(&claim.id, verdict);
            let cause = claim
                .if_it_differs
                .clone()
                .filter(|_| verdict == Verdict::Differs);
            let sentences = [reason].into_iter().chain(cause).chain(remarks);
            let sentences = sentences.map(|text| format!("{}.", text.trim_end_matches('.')));
            rows.push(claim.row(ours, verdict, Vec::from_iter(sentences).join(" ")));
        }
        Ok(Table::from_rows(&rows))
    }
}

impl Statement {
    fn validate(&self, field: &str) -> Result<(), Invalid> {
        let is_zero = self.paper.value() == 0.0;
        let has_place = self.place.as_ref().is_some_and(|p| !p.trim().is_empty());
        [
            (
                has_place || self.source != Some(Author::Paper),
                "place",
                "a claim of the paper must say where the paper makes it",
            ),
            (
                self.resolution.is_none_or(|r| r > 0.0),
                "resolution",
                "must be positive",
            ),
            (
                self.scale.is_none_or(|s| s > 0.0),
                "scale",
                "must be positive",
            ),
            (
                self.scale.is_none() || is_zero,
                "scale",
                "is only for a stated 0",
            ),
            (
                !self.simulated || !is_zero,
                "simulated",
                "allows a factor of 2, which means nothing for 0",
            ),
            (
                self.relation != Relation::About || !is_zero,
                "relation",
                "`about` allows a factor of 2, which means nothing for 0",
            ),
        ]
        .into_iter()
        .try_for_each(|(holds, name, why)| Invalid::unless(holds, &format!("{field}.{name}"), why))
    }

    /// Our value with its whole error, and what the note says of it.
    fn measure(&self, cx: &Context) -> Result<(Option<Estimate>, Vec<String>)> {
        let (mut ours, found) = self.ours.find(cx, &self.id)?;
        let mut remarks = Vec::from_iter(self.remark.clone().into_iter().chain(found));
        if let Some(control) = &self.control {
            let control = control.find(cx, &self.id)?.0;
            ours = ours.zip(control).map(|(ours, control)| {
                let miss = libm::hypot(control.value - self.paper.value(), control.error);
                Estimate::new(ours.value, libm::hypot(ours.error, miss))
            });
        }
        remarks.extend(self.scale.map(|scale| format!("The scale is {scale}")));
        remarks.extend(
            (self.resolution).map(|most| format!("The spec lets an error of {most} confirm it")),
        );
        Ok((ours, remarks))
    }

    fn judge(&self, cx: &Context, ours: Estimate) -> Result<(Verdict, String)> {
        let repeated = (self.method_error.as_ref()).map(|method| method.find(cx, &self.id));
        let repeated = repeated.transpose()?.and_then(|(found, _)| found);
        let stated = self.paper.with_error(repeated.map_or(0.0, |e| e.error));
        let usual = verdict::resolution(&stated, self.scale);
        let resolution = self.resolution.unwrap_or(usual);
        let judged = verdict::judge(&stated, self.relation, resolution, ours);
        Ok(match (repeated, judged) {
            (Some(repeated), (verdict, reason)) => {
                let error = to_digits(repeated.error, 2);
                let note =
                    format!("{reason}. The stated value has the error of its method, {error}");
                (verdict, note)
            }
            (None, (Verdict::Differs, _)) if self.simulated || self.method_error.is_some() => {
                verdict::judge_without_error(&stated, ours)
            }
            (None, judged) => judged,
        })
    }

    fn row(&self, ours: Option<Estimate>, verdict: Verdict, note: String) -> Claim {
        let source = self.source.map(|source| match source {
            Author::Paper => "paper",
            Author::Literature => "literature",
            Author::Ours => "ours",
        });
        Claim {
            claim: self.id.clone(),
            figure: self.figure.clone(),
            statement: self.says.clone(),
            paper: Some(self.paper.value()),
            value: ours.map(|ours| ours.value),
            error: ours.map(|ours| ours.error),
            verdict: verdict.to_string(),
            note,
            source: source.map(str::to_owned),
            place: self.place.clone(),
            relation: Some(self.relation.to_string()),
            printed: self.paper.printed().map(str::to_owned),
            part_of: self.part_of.clone(),
        }
    }
}
