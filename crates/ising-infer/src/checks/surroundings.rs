//! Weather and soil: whether neighbours deviate from the fit together.
//!
//! In one parallel sweep of the model they do not. Otherwise a site feels what its neighbour did
//! earlier in the same step, and the simulations say by how much.

use ising_diagnostics::Diagnostic;
use ising_stats::Estimate;
use nalgebra::Vector3;

use super::{FALSE_ALARM, chance_of_excess};
use crate::arrangement::Sites;
use crate::codes;
use crate::error::Error;
use crate::fit::likelihood::flip_and_stay;
use crate::fit::linear::Linear;
use crate::fit::outcome::Outcome;
use crate::fit::statistics::{ALL, FAR_PAIRS, H, NEAR_PAIRS, typical_h};
use crate::input::counts::{Situation, Step};
use crate::input::neighbours::Sums;
use crate::observed::Observed;
use crate::options::Edges;
use crate::watch::Watch;

/// A J that is so many errors from 0 could come from a correlation that is barely visible, so
/// the check then risks more false alarms.
const BARE_FINDING: std::ops::Range<f64> = 2.0..5.0;
const FALSE_ALARM_OF_BARE_FINDING: f64 = 0.03;
/// The pairs of a grid, by their offset down and across, each weighted by its paths of one link and
/// half of those of two. Weather reaches further than one link, and more pairs see it sooner.
const OFFSETS: [(usize, isize, f32); 6] = [
    (0, 1, 1.0),
    (1, 0, 1.0),
    (1, 1, 1.0),
    (1, -1, 1.0),
    (0, 2, 0.5),
    (2, 0, 0.5),
];
/// The check stops after this many updates, unless J is so small that a fainter correlation matters.
const ENOUGH_UPDATES: f64 = 2.5e4;

/// A sum of products of residuals, beside the model.
#[derive(Default)]
struct Products {
    excess: f64,
    variance: f64,
    /// The size of the events that make it up.
    jump: f64,
}

pub(super) fn check(
    observed: &Observed,
    outcome: &Outcome,
    left: &Linear<ALL>,
    j: Option<Estimate>,
    watch: &mut Watch,
) -> Result<Option<Diagnostic>, Error> {
    let errors_out = j.map_or(0.0, |j| j.value.abs() / j.error);
    let Products {
        excess,
        variance,
        jump,
    } = match observed.options.is_exact() {
        true => {
            let strength = outcome.theta.x.abs() * typical_h(&observed.total);
            let wanted =
                f64::from(errors_out > BARE_FINDING.start) * 2500.0 / (strength * strength);
            of_one_sweep(observed, outcome, wanted.max(ENOUGH_UPDATES), watch)?
        }
        false => of_simulations(left),
    };
    let risk = match BARE_FINDING.contains(&errors_out) {
        true => FALSE_ALARM_OF_BARE_FINDING,
        false => FALSE_ALARM,
    };
    Ok((chance_of_excess(excess, variance, jump) < risk).then(|| {
        codes::SHARED_SURROUNDINGS.says(format!(
            "neighbours' residuals of the same step are more correlated than in the fitted model, \
             by {:.1} standard deviations, so J may be shared surroundings, such as weather or \
             soil, and not one site acting on another; no field takes out what only neighbours share",
            excess / (variance + jump * jump / 4.0).sqrt()
        ))
    }))
}

/// The two sums of pairs, each in units of its own scatter.
fn of_simulations(left: &Linear<ALL>) -> Products {
    /// What two neighbours that flip together add to either sum, at most.
    const JUMP: f64 = 6.0;
    let pairs = [NEAR_PAIRS, FAR_PAIRS];
    let weights = pairs.map(|sum| (left.covariance[(sum, sum)] + JUMP * JUMP).sqrt().recip());
    let mut products = Products::default();
    for (a, first) in pairs.into_iter().zip(weights) {
        products.excess += first * left.residual[a];
        products.jump += first * JUMP;
        for (b, second) in pairs.into_iter().zip(weights) {
            products.variance += first * second * left.covariance[(a, b)];
        }
    }
    products
}

/// The pairs of the first steps, up to about the `wanted` number of updates.
fn of_one_sweep(
    observed: &Observed,
    outcome: &Outcome,
    wanted: f64,
    watch: &mut Watch,
) -> Result<Products, Error> {
    let sites = observed.arrangement.sites();
    watch.memory.claim(sites, 16)?;
    let (mut products, mut doubt) = (Products::default(), 0.0);
    let mut residuals = vec![[0.0; 2]; sites];
    let mut updates = 0.0;
    for (number, (_, step)) in observed.tally.kept_steps().enumerate() {
        if updates > wanted {
            break;
        }
        let mut theta = outcome.theta;
        match outcome.fields.get(number) {
            Some(None) => continue,
            Some(&Some(field)) => theta[H] = field,
            None => {}
        }
        watch.advance(0)?;
        let (count, whole) = fill_residuals(observed, step, theta, &mut residuals);
        let [sum, expected, variance] = over_pairs(observed, &residuals);
        // Residuals that add up to 0 are a little opposed. With a fitted field that is so only
        // roughly, unless the step has many flips.
        let opposed = expected / whole.max(f64::MIN_POSITIVE);
        products.excess += sum + opposed;
        products.variance += variance;
        doubt += f64::from(!outcome.fields.is_empty()) * opposed / (2.0 * whole).max(2.0);
        updates += count;
    }
    products.variance += doubt * doubt;
    products.jump = match &observed.arrangement.0 {
        Sites::Grid { .. } => 2.0,
        // Triangles of links skew the sum.
        Sites::Graph(linked) => (linked.links().count() as f64 / (2 * sites) as f64).max(2.0),
    };
    Ok(products)
}

/// Gives each site its residual and the variance of that, or 0 if it does not count. What all sites
/// share is taken out. Returns the number of updates, and the sum of the variances.
fn fill_residuals(
    observed: &Observed,
    step: Step,
    theta: Vector3<f64>,
    residuals: &mut [[f32; 2]],
) -> (f64, f64) {
    let sums = Sums::of(observed.arrangement, observed.options.edges, step.start);
    let on_grid = [-1, 1].map(|spin| {
        let situations = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map(|h| Situation {
            h: h.into(),
            spin,
            before: 0,
        });
        situations.map(|situation| flip_and_stay(situation, theta))
    });
    residuals.fill([0.0; 2]);
    let (mut count, mut sum, mut whole) = (0.0, 0.0, 0.0);
    for (site, situation, flipped) in step.updates(&sums) {
        let [flip, stay] = match sums {
            Sums::Whole(_) => {
                on_grid[usize::from(situation.spin > 0)][(situation.h + 4.0) as usize]
            }
            Sums::Weighted(_) => flip_and_stay(situation, theta),
        };
        let residual = f64::from(situation.spin) * (flip - f64::from(flipped));
        residuals[site] = [residual as f32, (flip * stay) as f32];
        (count, sum, whole) = (count + 1.0, sum + residual, whole + flip * stay);
    }
    // Where flips are not expected at all, there is nothing to share out.
    let shared = if whole > 1e-3 {
        (sum / whole) as f32
    } else {
        0.0
    };
    (residuals.iter_mut()).for_each(|[residual, variance]| *residual -= shared * *variance);
    (count, whole)
}

/// Over all pairs with their weights w: Σw·r·r, Σw·v·v and the variance of the first, where r is a
/// residual and v its variance.
fn over_pairs(observed: &Observed, residuals: &[[f32; 2]]) -> [f64; 3] {
    let mut sums = [0.0; 3];
    let mut add = |weight: f64, [r, v]: [f32; 2], repeats: f64| {
        sums[0] += weight * f64::from(r);
        sums[1] += weight * f64::from(v);
        sums[2] += repeats * weight * weight * f64::from(v);
    };
    let product = |a: &[f32; 2], b: &[f32; 2]| [a[0] * b[0], a[1] * b[1]];
    match &observed.arrangement.0 {
        &Sites::Grid { rows, columns } => {
            // On a smaller torus a pair would be met twice.
            let wraps = |length: usize| observed.options.edges == Edges::Periodic && length > 4;
            let row = |y: usize| &residuals[y % rows * columns..][..columns];
            for (down, across, weight) in OFFSETS {
                for y in (0..rows).take_while(|y| y + down < rows || wraps(rows)) {
                    let (left, right) = match across {
                        0.. => (row(y), row(y + down)),
                        _ => (row(y + down), row(y)),
                    };
                    let (wrapped, right) = right.split_at(across.unsigned_abs().min(columns));
                    let right = right
                        .iter()
                        .chain(wrapped.iter().filter(|_| wraps(columns)));
                    let pairs = left.iter().zip(right).map(|(a, b)| product(a, b));
                    add(
                        weight.into(),
                        pairs.fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]),
                        1.0,
                    );
                }
            }
        }
        Sites::Graph(linked) => {
            let links = linked.links();
            let squares: f64 = links
                .iter()
                .flatten()
                .map(|(_, weight)| weight * weight)
                .sum();
            let unit = 2.0
                * (squares / links.count() as f64)
                    .sqrt()
                    .max(f64::MIN_POSITIVE);
            // A pair is met from both of its ends, or on a directed graph may be.
            for (own, links) in residuals.iter().zip(links.iter()) {
                for &(other, weight) in links {
                    add(
                        weight.abs() / unit,
                        product(own, &residuals[other as usize]),
                        2.0,
                    );
                }
            }
        }
    }
    sums
}
