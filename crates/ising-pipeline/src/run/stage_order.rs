//! The order in which stages get the cores, chosen so that there is soon something to look at.

use std::collections::{BTreeMap, BTreeSet};

use crate::Pipeline;

/// A stage that can be had in so many seconds of one core goes before all others.
const SOON: f64 = 10.0;

/// The turn of each selected step, by its index; the lowest goes first.
///
/// First come the stages that are over in seconds. Then come those that the cheapest product needs,
/// those that the next cheapest still needs, and so on. A product is a stage whose table no other
/// takes, such as a figure.
pub(super) fn turns(pipeline: &Pipeline, selected: &BTreeSet<usize>) -> BTreeMap<usize, usize> {
    let steps = &pipeline.steps;
    let seconds: Vec<f64> = steps.iter().map(|step| step.stage.seconds()).collect();
    let taken: BTreeSet<usize> = selected
        .iter()
        .flat_map(|&index| {
            steps[index]
                .parameters
                .inputs
                .iter()
                .zip(&steps[index].inputs)
        })
        .filter_map(|(port, &input)| port.takes.is_some().then_some(input))
        .collect();
    let needs = |index: usize| pipeline.with_upstream(BTreeSet::from([index]));
    let cost = |needs: &BTreeSet<usize>| needs.iter().map(|&index| seconds[index]).sum::<f64>();
    let mut goals: Vec<_> = selected
        .iter()
        .map(|&index| (index, needs(index)))
        .filter(|(index, needs)| !taken.contains(index) || cost(needs) <= SOON)
        .map(|(_, needs)| needs)
        .collect();
    let mut order = Vec::new();
    while let Some(cheapest) = goals
        .iter()
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .cloned()
    {
        goals
            .iter_mut()
            .for_each(|goal| goal.retain(|index| !cheapest.contains(index)));
        goals.retain(|goal| !goal.is_empty());
        let first = order.len();
        order.extend(cheapest);
        order[first..].sort_by(|&a, &b| seconds[a].total_cmp(&seconds[b]));
    }
    order.into_iter().zip(0..).collect()
}
