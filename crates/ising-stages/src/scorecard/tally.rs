//! The headline of a scorecard.

use std::collections::BTreeMap;

use crate::tables::Claim;

/// From the best to the worst.
const VERDICTS: [&str; 3] = ["reproduced", "inconclusive", "differs"];

impl Claim {
    /// The rows that a headline counts: the paper's, or all where the paper has none.
    fn counted(claims: &[Self]) -> impl Iterator<Item = &Self> {
        let has_papers = claims.iter().any(Self::is_the_papers);
        (claims.iter()).filter(move |claim| claim.is_the_papers() || !has_papers)
    }

    pub(crate) fn is_the_papers(&self) -> bool {
        self.source.as_deref() == Some("paper")
    }

    /// Such as `The paper's 30 claims: 24 reproduced, 2 inconclusive, 4 differ`.
    #[doc(hidden)]
    pub fn tally(claims: &[Self]) -> String {
        // A user's own stage may give other verdicts, which are counted after the usual ones.
        let mut verdicts = Vec::from(VERDICTS);
        let mut worst = BTreeMap::new();
        for (row, claim) in Self::counted(claims).enumerate() {
            let known = verdicts.iter().position(|&known| known == claim.verdict);
            let rank = known.unwrap_or_else(|| {
                verdicts.push(&claim.verdict);
                verdicts.len() - 1
            });
            let so_far = worst.entry(claim.part_of.as_ref().ok_or(row)).or_insert(0);
            *so_far = rank.max(*so_far);
        }
        let part = |(rank, &verdict): (usize, &&str)| match (
            verdict,
            worst.values().filter(|&&of| of == rank).count(),
        ) {
            ("differs", count) if count != 1 => format!("{count} differ"),
            (_, count) => format!("{count} {verdict}"),
        };
        let parts = Vec::from_iter(verdicts.iter().enumerate().map(part)).join(", ");
        let whose = match claims.iter().any(Self::is_the_papers) {
            true => "The paper's ",
            false => "",
        };
        let plural = if worst.len() == 1 { "" } else { "s" };
        format!("{whose}{} claim{plural}: {parts}", worst.len())
    }
}
