//! Packing units into tasks of a sensible length, and saying how much memory those need.

use std::collections::BTreeMap;

use crate::work::UnitOrder;

const MEGABYTE: u64 = 1 << 20;
/// The megabytes that a task needs beside its unit's own: the program, and the pages of its files.
const PROGRAM: u64 = 256;

/// The megabytes to ask for, for a task that runs this unit.
pub(super) fn megabytes(order: &UnitOrder) -> u64 {
    order.memory.div_ceil(MEGABYTE) + PROGRAM
}

/// Whether any node can run this unit.
pub(super) fn is_small(order: &UnitOrder) -> bool {
    megabytes(order) <= 2 * PROGRAM
}

/// Makes a unit that turned out to need more than it declares ask for four times as much.
pub(super) fn ask_for_more_memory(order: &mut UnitOrder) {
    order.memory = (4 * megabytes(order) - PROGRAM).saturating_mul(MEGABYTE);
}

/// Groups orders that need the same memory within a factor of two, the largest first. All the tasks
/// of an array ask for the same.
pub(super) fn by_memory(orders: Vec<UnitOrder>) -> impl Iterator<Item = Vec<UnitOrder>> {
    let mut groups = BTreeMap::<u32, Vec<UnitOrder>>::new();
    for order in orders {
        groups
            .entry(megabytes(&order).ilog2())
            .or_default()
            .push(order);
    }
    groups.into_values().rev()
}

/// Shares the orders among tasks of about equal length, none over `seconds` unless one unit is.
pub(super) fn pack(mut orders: Vec<UnitOrder>, seconds: f64) -> Vec<Vec<UnitOrder>> {
    orders.sort_by(|a, b| b.seconds.total_cmp(&a.seconds).then(a.key.cmp(&b.key)));
    let total: f64 = orders.iter().map(|order| order.seconds).sum();
    let even_share = total / (total / seconds).ceil().max(1.0);
    let mut tasks: Vec<Vec<UnitOrder>> = Vec::new();
    let mut load = 0.0;
    for order in orders {
        match tasks.last_mut() {
            Some(task)
                if load + order.seconds <= seconds
                    && (load < even_share || order.seconds == 0.0) =>
            {
                load += order.seconds;
                task.push(order);
            }
            _ => {
                load = order.seconds;
                tasks.push(vec![order]);
            }
        }
    }
    tasks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hash::Key;

    #[test]
    fn short_units_share_a_task_and_a_long_one_has_its_own() {
        let order = |(index, seconds)| UnitOrder {
            key: Key(index as u128),
            kind: String::new(),
            parameters: String::new(),
            spin_updates: 0,
            seconds,
            memory: 0,
        };
        let orders = std::iter::repeat_n(1.0, 100)
            .chain([500.0])
            .enumerate()
            .map(order)
            .collect();
        let lengths: Vec<_> = pack(orders, 60.0).iter().map(Vec::len).collect();
        assert_eq!(lengths, [1, 60, 40]);
    }
}
