//! The flips beside those of the fitted model, in which all parameters have been fitted.

use ising_core::Dynamics;
use ising_diagnostics::{Diagnostic, Setting, Text, text};
use ising_stats::chi2_tail;
use nalgebra::SMatrix;

use super::{FALSE_ALARM, STRAY_FLIPS, one_way};
use crate::codes;
use crate::fit::linear::Linear;
use crate::fit::statistics::{AGAIN, ALL, BINS, FIRST_BIN, H};
use crate::observed::Observed;
use crate::options::{Edges, Field, Options, Spins};

/// The flips at each hS.
pub(super) fn by_neighbourhood(left: &Linear<ALL>, observed: &Observed) -> Option<Diagnostic> {
    let residual = left.residual.fixed_rows::<BINS>(FIRST_BIN).into_owned();
    let covariance = left
        .covariance
        .fixed_view::<BINS, BINS>(FIRST_BIN, FIRST_BIN);
    let padded = (covariance + STRAY_FLIPS * SMatrix::<f64, BINS, BINS>::identity()).cholesky()?;
    let chi2 = residual.dot(&padded.solve(&residual));
    let dof = padded.solve(&covariance).trace();
    (chi2_tail(chi2, dof) < FALSE_ALARM).then(|| {
        let options = observed.options;
        let mut text = text![format!(
            "the observed flips disagree with the fitted ones (χ² = {chi2:.0} for {:.0} degrees of \
             freedom), so the fit describes the data only roughly; compare them in the table of \
             flips, and look for misread spins",
            dof.max(1.0)
        )];
        if observed.arrangement.is_grid() && options.edges != Edges::Cropped {
            text.push("; if the system goes on beyond the grid, try ");
            text.push(Setting::choice("edges", Edges::Cropped));
        }
        codes::FLIPS_DISAGREE.says(text![text, other_clocks(options)])
    })
}

/// Advice on how time passes, but not for yearly yields or a one-way fit, which have no choice.
fn other_clocks(options: &Options) -> Text {
    let other = match options.dynamics {
        _ if options.one_way || (options.spins == Spins::TwoCycle && options.is_exact()) => {
            return Text::default();
        }
        Dynamics::Parallel => Dynamics::Sequential,
        Dynamics::Sequential => Dynamics::Parallel,
    };
    text![
        "; if the sites may be updated otherwise, try ",
        Setting::choice("dynamics", other),
        " or another ",
        Setting::named("gap")
    ]
}

/// Flips up beside flips down, which only a field sets apart.
pub(super) fn direction(
    left: &Linear<ALL>,
    observed: &Observed,
    steps_differ: bool,
) -> Option<Diagnostic> {
    // A flip changes ΣS′ by 2.
    let (excess, variance) = (left.residual[H] / 2.0, left.covariance[(H, H)] / 4.0);
    (observed.options.field == Field::None && is_surprising(excess, variance)).then(|| {
        // One field for steps that differ would leave their differences to pass for J.
        let field = if steps_differ {
            Field::EachFrame
        } else {
            Field::Constant
        };
        let remedy = one_way::if_nearly(&observed.total);
        codes::MISSING_FIELD.says(text![
            format!(
                "the observed flips disagree with the fitted ones in direction: {:.0} more spins \
                 end {} than the fit expects; ",
                excess.abs(),
                if excess > 0.0 { "up" } else { "down" }
            ),
            remedy.unwrap_or_else(|| text!["try ", Setting::choice("field", field)])
        ])
    })
}

/// The flips of spins that have just flipped.
pub(super) fn memory(left: &Linear<ALL>, observed: &Observed) -> Option<Diagnostic> {
    let excess = left.residual[AGAIN];
    is_surprising(excess, left.covariance[(AGAIN, AGAIN)]).then(|| {
        let rows = || {
            observed
                .total
                .iter()
                .filter(|row| row.situation.has_just_flipped())
        };
        let updates: f64 = rows().map(|row| row.updates).sum();
        let flips: f64 = rows().map(|row| row.flips).sum();
        let remedy = match observed.options.spins {
            Spins::TwoCycle => text![
                "a spin leaves out the size of a swing and the noise in it, so try a model of the \
                 values themselves"
            ],
            _ => text![
                "look for misread spins and for sites that differ",
                other_clocks(observed.options)
            ],
        };
        codes::LONG_MEMORY.says(text![
            format!(
                "the spins remember more than one step: one that has just flipped flips again with \
                 probability {:.3}, where the fit says {:.3}; the fit then describes single steps \
                 and not the long run; ",
                flips / updates,
                ((flips - excess) / updates).clamp(0.0, 1.0)
            ),
            remedy
        ])
    })
}

/// The sums that a fit across a gap matches, of which there are more than parameters.
pub(super) fn moments(chi2: f64, dof: f64) -> Option<Diagnostic> {
    (chi2_tail(chi2, dof) < FALSE_ALARM / 2.0).then(|| {
        codes::MOMENTS_DISAGREE.says(text![
            format!(
                "no J and K reproduce both what the spins keep across the gap and how alike \
                 neighbours end up (χ² = {chi2:.0} for {dof} degrees of freedom), so they are a \
                 compromise; check "
            ),
            Setting::named("gap"),
            " and ",
            Setting::named("dynamics")
        ])
    })
}

fn is_surprising(excess: f64, variance: f64) -> bool {
    chi2_tail(excess * excess / (variance + STRAY_FLIPS), 1.0) < FALSE_ALARM
}
