//! Corrects the best root with many replicas, which also give its errors and the checks' evidence.

use nalgebra::{Matrix2, SMatrix, SVector};

use super::fine_effort;
use super::misfit::Misfit;
use super::runs::{Point, fit_field};
use super::search::{Search, Trial};
use crate::error::Error;
use crate::fit::outcome::Evidence;
use crate::fit::statistics::{ALL, H};
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;

/// A last correction is made along straight lines. It is repeated while its χ² is above the
/// first of these, and is not trusted if that stays above the second.
const NEAR_ENOUGH: [f64; 2] = [1.0, 6.0];
/// Over a correction of J·h and K below this, the lines are as good as straight.
const SHORT_STEP: f64 = 0.03;
const MOST_CORRECTIONS: usize = 4;
/// An error of K or of J·h above this reaches far beyond where those lines hold.
const LARGEST_ERROR: f64 = 0.8;
/// The correction for the fields of single steps is itself uncertain, by this share.
const DOUBT_OF_BIAS: f64 = 0.3;

/// What many replicas make of a root.
pub(super) struct Correction {
    pub point: Point,
    pub evidence: Evidence,
    pub chi2: f64,
    /// Of J and K, unless their errors are too large to mean anything, or they did not settle.
    pub covariance: Option<Matrix2<f64>>,
}

impl Correction {
    pub fn new(search: &Search, root: &Trial, watch: &mut Watch) -> Result<Self, Error> {
        let Observed { options, tally, .. } = search.runs.observed;
        let (mut point, mut information) = (root.point.clone(), root.misfit.information());
        let mut effort = fine_effort(search.runs.observed);
        for round in 1.. {
            // Derivatives are taken along the axes of the error ellipse, and over about its size.
            let axes = information.symmetric_eigen();
            let lengths = axes
                .eigenvalues
                .map(|size| (1.5 / size.max(1.0).sqrt()).clamp(0.04, 0.3));
            effort.nudges = axes.eigenvectors * Matrix2::from_diagonal(&lengths);
            let (mut evidence, mut bias) =
                (Evidence::new(tally, tally.steps, watch)?, SVector::zeros());
            search
                .runs
                .compare::<ALL>(&mut point, effort, watch, |step| {
                    match (options.field, step.given_field()) {
                        (Field::EachFrame, None) => {
                            evidence.add_step(&Default::default(), None, &[])
                        }
                        (Field::EachFrame, Some(left)) => {
                            bias += step.bias - step.sums.share(H) * step.bias[H];
                            evidence.add_step(&step.sums, Some(&left), &step.tiles);
                        }
                        _ => evidence.add_step(&step.sums, None, &step.tiles),
                    }
                })?;
            let doubt = DOUBT_OF_BIAS * bias;
            evidence.total.covariance +=
                doubt * doubt.transpose() + SMatrix::from_diagonal(&doubt.map(|x| x * x));
            let misfit = Misfit::new(evidence.total.head(), search.samples(effort), options);
            evidence.mix(misfit.mixtures);
            information = misfit.information();
            let is_sharp =
                |of: &Matrix2<f64>| of.diagonal().iter().all(|x| x.sqrt() < LARGEST_ERROR);
            let mut covariance = information.try_inverse().filter(is_sharp);
            let (step, gain) = misfit.step(if covariance.is_some() { 0.5 } else { 0.0 }, None);
            point.couplings += step;
            if options.field == Field::Constant {
                let mut sums = evidence.total.head::<3>();
                sums.residual -= sums.slope * step.push(0.0);
                fit_field(&mut point.fields[0], &sums);
            }
            if options.field == Field::EachFrame {
                for (field, sums) in point.fields.iter_mut().zip(&evidence.steps) {
                    *field -= (sums.slope * step.push(0.0))[H] / sums.slope[(H, H)].max(1.0);
                }
            }
            let is_short = step.amax() < SHORT_STEP && gain < NEAR_ENOUGH[1];
            if gain < NEAR_ENOUGH[0] || is_short || round == MOST_CORRECTIONS {
                covariance = covariance.filter(|_| gain < NEAR_ENOUGH[1]);
                return Ok(Self {
                    point,
                    evidence,
                    chi2: misfit.chi2 - gain,
                    covariance,
                });
            }
        }
        unreachable!("the last round returns")
    }
}
