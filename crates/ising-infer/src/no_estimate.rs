//! Says why an estimate is missing, and what would help.

use ising_diagnostics::{Diagnostic, Setting, Text, text};

use crate::checks::one_way;
use crate::codes;
use crate::fit::outcome::{Cause, Missing};
use crate::fit::statistics::{J, K};
use crate::input::counts::{Row, flips_in, updates_in};
use crate::observed::Observed;
use crate::options::Spins;

pub(crate) fn diagnostic(observed: &Observed, missing: &Missing) -> Diagnostic {
    let (options, total) = (observed.options, &observed.total);
    let names = match [missing.fixed[J], missing.fixed[K] || options.one_way] {
        [true, true] => "H",
        [true, false] => "K",
        [false, true] => "J",
        [false, false] => "J and K",
    };
    let counts = format!("{} flips in {} updates", flips_in(total), updates_in(total));
    let mut text = text![match missing.cause {
        Cause::NoMaximum =>
            format!("the likelihood has no finite maximum: {counts} do not fix {names}"),
        Cause::NoRoot => format!("there is no estimate, since no J and K reproduce these {counts}"),
        Cause::TwoRoots([a, b]) => format!(
            "there is no estimate, since the data cannot choose between (J, K) = ({:.2}, {:.2}) \
             and ({:.2}, {:.2})",
            a[J], a[K], b[J], b[K]
        ),
        Cause::WideRegion if options.gap.get() > 1 => format!(
            "the data cannot determine J and K: across a gap of {} sweeps, a wide region of them \
             gives about the same frames",
            options.gap
        ),
        Cause::WideRegion =>
            format!("the data cannot determine J and K: a wide region of them fits these {counts}"),
    }];
    match missing.bounds.in_words() {
        _ if matches!(missing.cause, Cause::NoRoot) => {}
        words if words.is_empty() => text.push("; there is no bound either"),
        words => text.push(format!("; with 95% confidence, {words}")),
    }
    // One-way data have a warning of their own, and nothing else helps them.
    if options.one_way || !one_way::holds(total) {
        text.push(text!["; ", remedy(observed, &missing.cause)]);
    }
    codes::NO_ESTIMATE.says(text)
}

fn remedy(observed: &Observed, cause: &Cause) -> Text {
    let (options, total) = (observed.options, &observed.total);
    let are_alike = |of: fn(&Row) -> f64| total.iter().all(|row| of(row) == of(&total[0]));
    let (flips, updates) = (flips_in(total), updates_in(total));
    match cause {
        _ if options.spins == Spins::Sign && flips == 0.0 => text![
            "try ",
            Setting::choice("spins", Spins::TwoCycle),
            " if the values are yields or populations"
        ],
        _ if flips == 0.0 => "only frames between which spins flip can say more".into(),
        Cause::NoRoot => text![
            "try other ",
            Setting::named("dynamics"),
            " or another ",
            Setting::named("gap")
        ],
        _ if total.iter().all(|row| row.situation.h == 0.0) => {
            "no site has neighbours that pull it either way, so nothing shows J".into()
        }
        _ if are_alike(|row| row.situation.alignment()) => {
            "all sites agree alike with their neighbours, so nothing tells J apart".into()
        }
        _ if flips == updates => {
            "every spin flips in every step, so nothing shows what would stop it".into()
        }
        // Where a sweep has few flips, more of them help whatever the gap.
        _ if options.gap.get() > 1 && flips > 0.02 * updates => {
            "frames that are fewer sweeps apart would say more".into()
        }
        _ => "more sites or more steps with flips would say more".into(),
    }
}
