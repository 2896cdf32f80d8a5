//! Spins that only ever flip one way, which the model with K cannot describe.

use ising_diagnostics::{Diagnostic, Setting, Text, text};

use crate::codes;
use crate::input::counts::Row;
use crate::observed::Observed;

/// Fewer flips than this all go one way by chance too often.
const FEWEST_FLIPS: f64 = 7.0;
/// Flips the other way may be misreadings if they are less than this share of all.
const MISREAD: f64 = 0.1;

/// The flips up, and the flips down.
fn flips(total: &[Row]) -> [f64; 2] {
    [-1, 1].map(|spin| {
        let rows = total.iter().filter(|row| row.situation.spin == spin);
        rows.map(|row| row.flips).sum()
    })
}

/// Whether there are flips, and all go the same way.
pub(crate) fn holds(total: &[Row]) -> bool {
    let [up, down] = flips(total);
    (up > 0.0) != (down > 0.0)
}

pub(super) fn check(observed: &Observed) -> Option<Diagnostic> {
    let [up, down] = flips(&observed.total);
    if observed.options.one_way {
        return (observed.tally.recoveries > 0).then(|| {
            codes::RECOVERIES.says(text![
                format!(
                    "{} spins went from up to down, which ",
                    observed.tally.recoveries
                ),
                Setting::switch("one_way", true),
                format!(
                    " rules out; J describes only the {up} flips up, so look for spins that were misread or sites that were replaced"
                )
            ])
        });
    }
    let way = if up > 0.0 { "up" } else { "down" };
    holds(&observed.total).then(|| match up + down {
        count if count < FEWEST_FLIPS => codes::FEW_FLIPS_ONE_WAY.says(text![
            format!("the spins only ever flip one way, {way}, but with so few flips that may be chance; "),
            "if they cannot flip back, as in a disease without recovery, ",
            remedy(up > 0.0)
        ]),
        count => codes::ONE_WAY.says(text![
            format!(
                "the spins only ever flip one way, as in a disease without recovery: all {count} \
                 flips go {way}; the model lets them flip back, so its J and K mean nothing here, \
                 and there is no distance from the critical line; "
            ),
            remedy(up > 0.0)
        ]),
    })
}

/// Advice for spins that hardly ever flip back, if these are such.
pub(super) fn if_nearly(total: &[Row]) -> Option<Text> {
    let [up, down] = flips(total);
    (up.min(down) < MISREAD * (up + down)).then(|| {
        text![
            "the spins nearly always flip one way, and if those that flip back were misread, as \
             in a disease without recovery, ",
            remedy(up > down)
        ]
    })
}

fn remedy(go_up: bool) -> Text {
    let one_way = Setting::switch("one_way", true);
    match go_up {
        true => text!["use ", one_way],
        false => text![
            "name the lasting value with ",
            Setting::named("up"),
            " and use ",
            one_way
        ],
    }
}
