//! Turns what a method found into the result: errors, checks, the critical line and their words.

use ising_diagnostics::{Diagnosed, Diagnostic, Diagnostics};
use ising_stats::Estimate;
use nalgebra::{Matrix3, Vector3};

use crate::error::Error;
use crate::fit::covariance::Covariances;
use crate::fit::linear::Linear;
use crate::fit::outcome::Outcome;
use crate::fit::statistics::{ALL, FIRST_BIN, H, J, K};
use crate::inference::{Flips, Inference, StepField};
use crate::input::counts::updates_in;
use crate::input::spins::HOLE;
use crate::observed::Observed;
use crate::options::Spins;
use crate::watch::Watch;
use crate::{checks, codes, critical, no_estimate};

/// A step's field with a larger error than this is held by nothing but the fit's penalty.
const LARGEST_FIELD_ERROR: f64 = 30.0;
/// A lattice of which holes cut more than this share of the links has too different a line.
const MOST_CUT_LINKS: f64 = 0.25;

pub(crate) fn conclude(
    observed: &Observed,
    outcome: &Outcome,
    watch: &mut Watch,
) -> Result<Inference, Error> {
    let (options, evidence) = (observed.options, &outcome.evidence);
    let free = options.fitted();
    let left = evidence.total.fitting_all(free);
    let covariances =
        Covariances::new(evidence.total.head(), free).filter(|_| outcome.missing.is_none());
    let (fixed, model) = match &outcome.missing {
        Some(missing) => (missing.fixed, missing.covariance),
        None => (
            free,
            covariances.as_ref().map(|of| at_least(of.model, outcome)),
        ),
    };
    let estimate = |i: usize, covariance: Option<Matrix3<f64>>| {
        let variance = covariance.filter(|_| fixed[i])?[(i, i)];
        Some(Estimate::new(outcome.theta[i], variance.sqrt()))
    };
    let verdict = checks::run(observed, outcome, &left, estimate(J, model), watch)?;
    let (cells, across) = (&evidence.cells, observed.tally.tiles_across);
    let measured = covariances.and_then(|of| of.measured(cells, across, verdict.doubts_model));
    let covariance = measured
        .map(|measured| at_least(measured, outcome))
        .or(model);
    let has_both = fixed[J] && fixed[K];

    let mut result = Inference {
        j: estimate(J, covariance),
        k: estimate(K, covariance),
        h: estimate(H, covariance),
        fields: fields(observed, outcome, covariance),
        field_times: Vec::new(),
        j_c: None,
        distance: None,
        covariance: covariance.filter(|_| has_both).as_ref().map(of_couplings),
        model_covariance: model.filter(|_| has_both).as_ref().map(of_couplings),
        bounds: outcome.missing.as_ref().map(|missing| missing.bounds),
        updates: updates_in(&observed.total) as u64,
        steps: observed.tally.steps as u64,
        flips: flips(observed, &left),
        warnings: Vec::new(),
        notes: Vec::new(),
        diagnostics: Diagnostics::new(),
        options: *options,
    };
    result.label_times(|frame| frame.to_string());
    let mut found = verdict.diagnostics;
    found
        .extend((outcome.missing.iter()).map(|missing| no_estimate::diagnostic(observed, missing)));
    found.extend(
        covariance
            .zip(model)
            .and_then(|(found, model)| widened(&found, &model, fixed[K])),
    );
    if !checks::one_way::holds(&observed.total) {
        found.extend(add_critical_point(observed, &mut result));
    }
    if outcome.has_mirror {
        found.push(codes::HIDDEN_SIGNS.says(
            "an even gap of parallel sweeps cannot tell (J, K) from (−J, −K); K is taken to be \
             positive, or J if K may be 0",
        ));
    }
    result.set_diagnostics(found);
    Ok(result)
}

/// The `covariance`, stretched along J and K to the outcome's least errors.
fn at_least(covariance: Matrix3<f64>, outcome: &Outcome) -> Matrix3<f64> {
    let stretch = |i: usize| (outcome.least_errors[i] / covariance[(i, i)].sqrt()).max(1.0);
    let stretch = Vector3::new(stretch(J), stretch(K), 1.0);
    covariance.component_mul(&(stretch * stretch.transpose()))
}

fn of_couplings(covariance: &Matrix3<f64>) -> [[f64; 2]; 2] {
    let mixed = covariance[(J, K)];
    [[covariance[(J, J)], mixed], [mixed, covariance[(K, K)]]]
}

fn widened(covariance: &Matrix3<f64>, model: &Matrix3<f64>, has_k: bool) -> Option<Diagnostic> {
    let [j, k] = [J, K].map(|i| (covariance[(i, i)] / model[(i, i)]).sqrt());
    let source = "from the scatter between times and between places";
    (j.max(k) >= 1.05).then(|| {
        codes::WIDENED_ERRORS.says(match has_k {
            true => format!(
                "the errors of J and K come {source}, and are {j:.1} and {k:.1} times what the \
                 model alone would give"
            ),
            false => format!(
                "the error of J comes {source}, and is {j:.1} times what the model alone would give"
            ),
        })
    })
}

fn flips(observed: &Observed, left: &Linear<ALL>) -> Vec<Flips> {
    let bins = observed.bins.bins.iter().zip(FIRST_BIN..);
    let rows = bins.map(|(bin, index)| Flips {
        hs: bin.alignment,
        updates: bin.updates as u64,
        flips: bin.flips as u64,
        observed: bin.flips / bin.updates,
        fitted: ((bin.flips - left.residual[index]) / bin.updates).clamp(0.0, 1.0),
    });
    rows.collect()
}

/// The field of each step. Its error is that of the step's own spins, and what J and K add.
fn fields(
    observed: &Observed,
    outcome: &Outcome,
    covariance: Option<Matrix3<f64>>,
) -> Vec<StepField> {
    let steps = observed.tally.kept_steps().zip(&outcome.evidence.steps);
    let fields = steps
        .zip(&outcome.fields)
        .map(|(((frame, _), step), field)| {
            let pull = Vector3::new(
                step.slope[(H, J)],
                step.slope[(H, K)] * f64::from(!observed.options.one_way),
                0.0,
            );
            let h = field.zip(covariance).map(|(field, covariance)| {
                let variance = step.covariance[(H, H)] + pull.dot(&(covariance * pull));
                Estimate::new(field, variance.sqrt() / step.slope[(H, H)].abs())
            });
            StepField {
                frame,
                h: h.filter(|h| h.error < LARGEST_FIELD_ERROR),
            }
        });
    fields.collect()
}

/// Adds J_c and the distance from it, and says what they mean or why there are none.
fn add_critical_point(observed: &Observed, result: &mut Inference) -> Option<Diagnostic> {
    let (j, k, covariance) = (result.j?, result.k?, result.covariance?);
    let spins = observed.tally.last();
    let cut = observed.arrangement.cut_links(|site| spins[site] == HOLE);
    let found = critical::at_fit(observed.options.dynamics, [j.value, k.value], covariance);
    let note = match (cut, found) {
        (None, _) => {
            "there is no J_c, since only the square lattice has a known critical line".to_owned()
        }
        (Some(cut), _) if cut > MOST_CUT_LINKS => format!(
            "there is no J_c, since holes cut {:.0}% of the links, and the critical line of such a \
             lattice is not known",
            100.0 * cut
        ),
        (_, None) => {
            "there is no J_c, since the critical line has not been measured at this K".to_owned()
        }
        (Some(cut), Some((j_c, distance))) => {
            (result.j_c, result.distance) = (Some(j_c), Some(distance));
            let holes = if cut > 0.0 {
                " and no holes, which would raise it"
            } else {
                ""
            };
            let example = match observed.options.spins {
                Spins::TwoCycle => {
                    ": a lattice of Ricker maps, a model of two-cycles, lies 13% below the line at its own critical point"
                }
                _ => "",
            };
            format!(
                "J_c is that of an infinite square lattice with no field{holes}; the distance to it \
                 describes the fitted model and not the system itself{example}"
            )
        }
    };
    Some(codes::CRITICAL_LINE.says(note))
}
