//! What a search is expected to cost.

use ising_core::{Dynamics, Size};

use super::curve::SizeRuns;
use super::method::Method;
use super::plan::SearchPlan;
use super::refine::LONGEST_BATCH;
use crate::{Job, Run, Sampler};

/// The cost of a search.
pub(super) fn seconds(plan: &SearchPlan) -> f64 {
    let (count, batches) = expected_batches(plan);
    count * batches.iter().map(Job::seconds).sum::<f64>()
}

/// The bytes of the largest lattice, and of the sums that are kept of every batch.
pub(super) fn memory(plan: &SearchPlan) -> u64 {
    const KEPT_OF_A_BATCH: f64 = 8e3;
    let (count, batches) = expected_batches(plan);
    let kept = KEPT_OF_A_BATCH * batches.len() as f64 * count / LONGEST_BATCH as f64;
    batches[0].memory().saturating_add(kept as u64)
}

/// The shortest batch of each size, and how many of them its usual noise calls for.
fn expected_batches(plan: &SearchPlan) -> (f64, Vec<Run>) {
    let sample = |&size: &Size| SizeRuns::new(plan, size, 1.0).sample(plan.guess());
    let batches: Vec<_> = plan.sizes.iter().map(sample).collect();
    let (mut variance, mut for_sweeps) = (0.0, 0.0f64);
    for (batch, &size) in batches.iter().zip(&plan.sizes[..plan.method.sizes()]) {
        variance += noise(plan) * plan.relaxation_time(size) / batch.measured_sweeps();
        for_sweeps = for_sweeps.max(plan.least_sweeps / batch.measured_sweeps());
    }
    // At K < 0 the sequential cumulant stays nearly as steep as at K = 0, though J_c grows.
    let slope_at = |size: Size| match plan.dynamics {
        Dynamics::Sequential => plan.slope(size).max(0.15 * size.side() as f64),
        Dynamics::Parallel => plan.slope(size),
    };
    let slope = match plan.method {
        Method::Crossing => slope_at(plan.sizes[0]) - slope_at(plan.sizes[1]),
        Method::UniversalBinder => slope_at(plan.sizes[0]),
    };
    let for_error = variance / libm::pow(slope * plan.error, 2.0);
    // Pilots and wings; and before the crossover, the way from U = U* to the crossing.
    let has_far_to_go = plan.method == Method::Crossing && !plan.is_past_crossover(plan.sizes[1]);
    let overhead = if has_far_to_go { 6.0 } else { 3.0 };
    // Far down the sequential line the windows are narrowed, and their slopes measured again.
    let narrowing = match plan.dynamics {
        Dynamics::Sequential => libm::pow((-plan.k).clamp(0.0, 3.0), 3.0),
        Dynamics::Parallel => 0.0,
    };
    (
        1.1 * for_error.max(for_sweeps).max(2.0) + overhead + narrowing,
        batches,
    )
}

/// The variance of U is about this much times the relaxation time over the sweeps, as measured in
/// the bundled pipelines. Loosely coupled layers are nearly two samples.
fn noise(plan: &SearchPlan) -> f64 {
    match plan.sampler {
        Sampler::Cluster => 0.013 - 0.007 * libm::exp(-plan.k.abs() / 0.3),
        _ => 0.018,
    }
}
