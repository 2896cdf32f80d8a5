//! The page that shows a pipeline's figures and what became of the paper's claims.

mod gallery;
mod html;
mod rows;
mod scorecard;
mod warnings;

use ising_pipeline::{
    AnyStage, Context, Gives, Input, Invalid, Provenance, Result, Source, Stage, Table,
};
use serde::{Deserialize, Serialize};

use crate::scorecard::Claims;
use crate::tables::Claim;
use gallery::Exhibit;
use html::{markup, text};

const FILE_NAME: &str = "index.html";

const PAPER: &str = "V. R. Nareddy and J. Machta, <a href=\"https://arxiv.org/abs/1911.03289\">\
    <cite>Kinetic Ising Models with Self-interaction: Sequential and Parallel Updating</cite></a>, \
    arXiv:1911.03289";

/// Writes `index.html`: the figures with their captions and the claims that hold, then the rest of
/// the scorecard, and what produced them.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Report {
    /// Stages that write an SVG or a PNG, in the order in which to show them.
    figures: Vec<Input<AnyStage>>,
    /// The scorecard.
    claims: Option<Input<Claim>>,
    /// A paragraph under the title.
    introduction: Option<String>,
    /// A paragraph on how the verdicts were reached, in place of the rule of `Claims`.
    rule: Option<String>,
}

impl Stage for Report {
    const KIND: &'static str = "Report";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::Nothing
    }

    fn validate(&self) -> Result<(), Invalid> {
        let has_content = !self.figures.is_empty() || self.claims.is_some();
        Invalid::unless(
            has_content,
            "figures",
            "name at least one figure, or `claims`",
        )
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let exhibits = self.figures.iter().map(|figure| Exhibit::read(cx, figure));
        let exhibits = exhibits.collect::<Result<Vec<_>>>()?;
        let claims = self.claims.as_ref().map(|input| cx.rows(input));
        let claims = claims.transpose()?.unwrap_or_default();
        let mut body = self.header(cx, &exhibits, &claims);
        body.extend(exhibits.iter().map(|exhibit| exhibit.section(&claims)));
        if let Some(input) = &self.claims {
            let origin = cx.origin(input)?;
            // Another kind of stage may have judged by another rule.
            let usual = (origin.kind == Claims::KIND).then_some(Claim::RULE);
            let rule = self.rule.as_deref().or(usual);
            body += &scorecard::section(&claims, rule, &origin, &exhibits);
            cx.closing_line(Claim::tally(&claims));
        }
        body += &footer(&cx.provenance()?, cx.pipeline());

        cx.write_named(FILE_NAME, document(cx.title(), &body))?;
        cx.closing_line(format!("report: {{figures}}/{FILE_NAME}"));
        Ok(Table::default())
    }
}

impl Report {
    fn header(&self, cx: &Context, exhibits: &[Exhibit], claims: &[Claim]) -> String {
        let mut header = format!(
            "<header>\n<h1>{}</h1>\n<p>Computed independently, after {PAPER}. \
             We had its text and captions but not its images.</p>\n",
            text(cx.title())
        );
        if let Some(introduction) = &self.introduction {
            header += &format!("<p>{}</p>\n", markup(introduction));
        }
        if let Some(note) = cx.note() {
            header += &format!("<p class=\"notice\">{}</p>\n", text(note));
        }
        if self.claims.is_some() {
            header += &format!(
                "<p><strong>{}.</strong> The figures come first, each with the rows that hold, and \
                 the differences follow. A number in brackets is the error in the last digits.</p>\n",
                text(&Claim::tally(claims))
            );
        }
        let scorecard = self
            .claims
            .iter()
            .map(|_| "<a href=\"#scorecard\">Scorecard</a>".to_owned());
        let links: Vec<_> = (exhibits.iter().map(Exhibit::link))
            .chain(scorecard)
            .collect();
        header + &format!("<nav>\n{}\n</nav>\n</header>\n", links.join("\n"))
    }
}

fn footer(provenance: &Provenance, pipeline: &str) -> String {
    format!(
        "<footer>\n<h2>What produced this</h2>\n<dl>\n\
         <dt>Pipeline</dt><dd>{}</dd>\n\
         <dt>Seed</dt><dd>{}</dd>\n\
         <dt>Spin updates</dt><dd>{}</dd>\n\
         <dt>Program</dt><dd>ising {}</dd>\n</dl>\n\
         <p>The models and the questions are those of {PAPER}. \
         The numbers and checks marked as ours, and any errors in them, are not theirs.</p>\n</footer>\n",
        text(pipeline),
        provenance.seed,
        html::count(provenance.spin_updates),
        text(provenance.version),
    )
}

fn document(title: &str, body: &str) -> String {
    // The empty icon keeps a browser from asking for one.
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        text(title),
        include_str!("style.css"),
    )
}
