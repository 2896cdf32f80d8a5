//! Turns what a method found into the result: errors, checks, the critical line and their words.

use ising_stats::Estimate;
use nalgebra::Matrix3;

use crate::critical;
use crate::error::Error;
use crate::fit::checks;
use crate::fit::covariance::Covariances;
use crate::fit::linear::Linear;
use crate::fit::outcome::Outcome;
use crate::fit::statistics::{ALL, FIRST_BIN, H, J, K};
use crate::inference::{Flips, Inference, StepField};
use crate::input::spins::HOLE;
use crate::observed::Observed;
use crate::options::{Field, Spins};
use crate::watch::Watch;

/// A lattice of which holes cut more than this share of the links has too different a line.
const MOST_CUT_LINKS: f64 = 0.25;

pub(crate) fn conclude(
    observed: &Observed,
    outcome: &Outcome,
    watch: &mut Watch,
) -> Result<Inference, Error> {
    let options = observed.options;
    let Outcome {
        point, evidence, ..
    } = outcome;
    let has_field = options.field == Field::Constant;
    let mut left = evidence.total;
    let mut warnings = Vec::new();
    let mut in_doubt = false;
    if outcome.bounds.is_some() {
        warnings.push(no_maximum(observed, outcome));
    } else {
        left = if has_field { left.fitting(H) } else { left }
            .fitting(K)
            .fitting(J);
        warnings.extend(checks::flips(&left, options, observed.layout.is_grid()));
        warnings.extend(checks::direction(&left, options.field));
        warnings.extend(checks::memory(&left, &observed.total, options.spins));
        in_doubt = !warnings.is_empty();
        if options.field != Field::EachFrame && checks::has_shocks(&evidence.steps) {
            let Observed { tally, total, .. } = observed;
            warnings.extend(checks::shocks(&tally.samples, total, options.field, watch)?);
            in_doubt = true;
        }
    }
    if options.spins == Spins::TwoCycle {
        warnings.extend(checks::noise(&observed.total, observed.ties));
    }

    let mut result = Inference {
        j: None,
        k: None,
        h: None,
        fields: Vec::new(),
        j_c: None,
        distance: None,
        covariance: None,
        model_covariance: None,
        bounds: outcome.bounds,
        updates: observed.total.iter().map(|row| row.updates as u64).sum(),
        steps: observed.tally.steps as u64,
        flips: flips(observed, &left),
        warnings,
        notes: Vec::new(),
        options: *options,
    };
    let covariances = Covariances::new(&evidence.total.moments(), has_field);
    match covariances.filter(|_| outcome.bounds.is_none()) {
        Some(covariances) => {
            let measured =
                covariances.measured(&evidence.cells, observed.tally.tiles_across, in_doubt);
            let covariance = measured.unwrap_or(covariances.model);
            let estimate = |i: usize| Estimate::new(point.of(0)[i], covariance[(i, i)].sqrt());
            (result.j, result.k) = (Some(estimate(J)), Some(estimate(K)));
            result.h = has_field.then(|| estimate(H));
            result.covariance = Some(of_couplings(&covariance));
            result.model_covariance = Some(of_couplings(&covariances.model));
            result
                .notes
                .extend(measured.and_then(|_| widened(&covariance, &covariances.model)));
            if options.field == Field::EachFrame {
                result.fields = fields(observed, outcome, &covariance);
            }
            add_critical_point(observed, &mut result);
        }
        None => (result.j, result.k) = lone_estimates(outcome, has_field),
    }
    if options.hides_signs() {
        let note = "an even gap of parallel sweeps cannot tell (J, K) from (−J, −K); K is taken to be positive";
        result.notes.push(note.to_owned());
    }
    Ok(result)
}

fn no_maximum(observed: &Observed, outcome: &Outcome) -> String {
    let names = match outcome.fixed {
        [true, _] => "K",
        [_, true] => "J",
        _ => "J and K",
    };
    let flips: f64 = observed.total.iter().map(|row| row.flips).sum();
    let updates: f64 = observed.total.iter().map(|row| row.updates).sum();
    let finding = match observed.options.is_exact() {
        true => "the likelihood has no finite maximum",
        false => {
            "there is no finite maximum, since no single choice of couplings gives the observed moments"
        }
    };
    let bounds = outcome.bounds.map(|bounds| bounds.in_words());
    let bounds = match bounds.filter(|words| !words.is_empty()) {
        Some(words) => format!("with 95% confidence, {words}"),
        None => "they give no bound either".to_owned(),
    };
    let remedy = match observed.options {
        options if options.spins == Spins::Sign && flips == 0.0 => {
            "try --spins two-cycle if the values are yields or populations"
        }
        options if !options.is_exact() && flips > 0.0 => {
            "try other --dynamics, another --gap or more frames"
        }
        _ => "try more frames or more sites",
    };
    format!("{finding}: {flips} flips in {updates} updates do not fix {names}; {bounds}; {remedy}")
}

/// The estimate of one coupling while the other is infinite or unknown, with the model's error.
fn lone_estimates(outcome: &Outcome, has_field: bool) -> (Option<Estimate>, Option<Estimate>) {
    let moments = outcome.evidence.total.moments();
    let moments = if has_field {
        moments.fitting(H)
    } else {
        moments
    };
    let estimate = |this: usize, other: usize| {
        let error = moments.fitting(other).slope[(this, this)].sqrt().recip();
        let value = outcome.point.couplings[this];
        (outcome.fixed[this] && error.is_finite()).then_some(Estimate::new(value, error))
    };
    (estimate(J, K), estimate(K, J))
}

fn of_couplings(covariance: &Matrix3<f64>) -> [[f64; 2]; 2] {
    let mixed = covariance[(J, K)];
    [[covariance[(J, J)], mixed], [mixed, covariance[(K, K)]]]
}

fn widened(covariance: &Matrix3<f64>, model: &Matrix3<f64>) -> Option<String> {
    let [j, k] = [J, K].map(|i| (covariance[(i, i)] / model[(i, i)]).sqrt());
    (j.max(k) >= 1.05).then(|| {
        format!(
            "the errors of J and K come from the scatter between times and between places, and are \
             {j:.1} and {k:.1} times what the model alone would give"
        )
    })
}

fn flips(observed: &Observed, left: &Linear<ALL>) -> Vec<Flips> {
    let bins = observed.bins.0.iter().zip(FIRST_BIN..);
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
fn fields(observed: &Observed, outcome: &Outcome, covariance: &Matrix3<f64>) -> Vec<StepField> {
    let steps = observed
        .tally
        .kept_steps()
        .zip(&outcome.evidence.steps)
        .enumerate();
    let fields = steps.map(|(group, ((frame, _), step))| {
        let pivot = step.slope[(H, H)];
        let pull = step.slope.row(H).transpose().xy().push(0.0);
        let error = (step.covariance[(H, H)] + pull.dot(&(covariance * pull))).sqrt() / pivot.abs();
        let is_known = outcome.fixed_fields[group] && error.is_finite();
        let h = is_known.then(|| Estimate::new(outcome.point.fields[group], error));
        StepField { frame, h }
    });
    fields.collect()
}

fn add_critical_point(observed: &Observed, result: &mut Inference) {
    let (Some(j), Some(k), Some(covariance)) = (result.j, result.k, result.covariance) else {
        return;
    };
    let spins = observed.tally.last();
    let cut = observed.layout.cut_links(|site| spins[site] == HOLE);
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
            format!(
                "J_c is that of an infinite square lattice with no field{holes}; the distance to it \
                 describes the fitted model and not the system itself: a lattice of Ricker maps at \
                 its own critical point lies 13% below the line"
            )
        }
    };
    result.notes.push(note);
}
