//! The work that one point has announced, and has not asked for yet.

use crate::Meter;

/// The seconds that a point has yet to ask for. The meter expects them unless the point is replaying.
#[derive(Default)]
pub(super) struct MemoryAllowance {
    seconds: f64,
    /// Whether the last units that it asked for were all cached, so that the next likely are.
    is_replaying: bool,
    /// Whether any of its units was not cached.
    has_missed: bool,
}

impl MemoryAllowance {
    pub fn new(seconds: f64, meter: &Meter) -> Self {
        meter.expect(seconds);
        Self {
            seconds,
            ..Self::default()
        }
    }

    /// Takes up to `seconds`, and says how many it took.
    pub fn spend(&mut self, seconds: f64, meter: &Meter) -> f64 {
        let (before, spent) = (self.expected(), seconds.min(self.seconds));
        self.seconds -= spent;
        meter.expect(self.expected() - before);
        spent
    }

    /// Notes whether the units that the point has just asked for are all cached.
    pub fn found(&mut self, are_cached: bool, meter: &Meter) {
        let before = self.expected();
        self.is_replaying = are_cached;
        self.has_missed |= !are_cached;
        meter.expect(self.expected() - before);
    }

    /// Whether the point has asked for units, and for cached ones only.
    pub fn was_cached(&self) -> bool {
        self.is_replaying && !self.has_missed
    }

    fn expected(&self) -> f64 {
        if self.is_replaying { 0.0 } else { self.seconds }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_is_expected_to_cost_nothing_while_it_replays() {
        let meter = Meter::default();
        let mut allowance = MemoryAllowance::new(100.0, &meter);
        for (are_cached, expected) in [(true, 0.0), (true, 0.0), (false, 70.0), (false, 60.0)] {
            allowance.spend(10.0, &meter);
            allowance.found(are_cached, &meter);
            assert_eq!(meter.read().expected, expected);
            assert_eq!(allowance.was_cached(), are_cached);
        }
    }
}
