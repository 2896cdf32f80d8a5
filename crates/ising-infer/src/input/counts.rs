//! How often spins stayed and flipped, by their situation.

use rustc_hash::FxHashMap;

use super::neighbours::Sums;

/// What is known of a site before an update.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Situation {
    pub h: f64,
    pub spin: i8,
    /// The spin one frame earlier, or 0 if it was not seen.
    pub before: i8,
}

/// The updates in one situation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Row {
    pub situation: Situation,
    pub updates: f64,
    pub flips: f64,
}

impl Row {
    /// The updates that end with the spin up.
    pub fn ups(&self) -> f64 {
        match self.situation.spin {
            1 => self.updates - self.flips,
            _ => self.flips,
        }
    }
}

/// The number of updates in some rows.
pub(crate) fn updates_in(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.updates).sum()
}

/// The number of flips in some rows.
pub(crate) fn flips_in(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.flips).sum()
}

/// `h` to 8 binary digits, which leaves a few thousand values of any weighted graph's.
pub(crate) fn rounded(h: f64) -> f64 {
    const DROPPED: u32 = 45;
    f64::from_bits((h.to_bits() + (1 << (DROPPED - 1))) >> DROPPED << DROPPED)
}

/// Two successive frames of spins, and the one before them, which may be all unseen.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub before: &'a [i8],
    pub start: &'a [i8],
    pub end: &'a [i8],
    /// Sites count if they start at most this high: −1 for one-way data, and otherwise 1.
    pub highest: i8,
}

impl Step<'_> {
    /// The sites that count, each with its situation and whether it flipped.
    pub fn updates(self, sums: &Sums) -> impl Iterator<Item = (usize, Situation, bool)> {
        (0..self.start.len()).filter_map(move |site| {
            let (spin, end) = (self.start[site], self.end[site]);
            let h = sums
                .at(site)
                .filter(|_| is_spin(spin) && is_spin(end) && spin <= self.highest)?;
            let before = self.before[site] * i8::from(is_spin(self.before[site]));
            Some((site, Situation { h, spin, before }, spin != end))
        })
    }
}

pub(crate) fn is_spin(state: i8) -> bool {
    state & 1 == 1
}

/// A grid's update is one of these: 9 values of h, 2 of the spin, 3 of the one before, and 2
/// outcomes. The last slot takes the sites that do not count.
pub(crate) const SLOTS: usize = 9 * 12 + 1;

/// The slot of each site of a grid. It has no branches, and is vectorized.
pub(crate) fn slots(step: Step, sums: &[i8]) -> impl Iterator<Item = u8> {
    let states = step.before.iter().zip(step.start).zip(step.end);
    states.zip(sums).map(move |(((&before, &spin), &end), &h)| {
        let history = i8::from(before == 1) - i8::from(before == -1) + 1;
        let outcome = 4 * history + 2 * i8::from(spin == 1) + i8::from(spin != end);
        let slot = (h + 4).wrapping_mul(12).wrapping_add(outcome) as u8;
        let counts = is_spin(spin) & is_spin(end) & (h <= 4) & (spin <= step.highest);
        if counts { slot } else { SLOTS as u8 - 1 }
    })
}

/// Counts of updates: a grid's in slots, and a graph's in a map, since its h may be anything.
#[derive(Clone)]
pub(crate) struct Counts {
    pub slots: [u64; SLOTS],
    /// Stays and flips, by the bits of h, the spin and the spin before.
    others: FxHashMap<(u64, i8, i8), [u64; 2]>,
}

impl Default for Counts {
    fn default() -> Self {
        Self {
            slots: [0; SLOTS],
            others: FxHashMap::default(),
        }
    }
}

impl Counts {
    pub fn count(&mut self, Situation { h, spin, before }: Situation, flipped: bool) {
        // Adding 0 turns −0 into 0.
        let key = ((h + 0.0).to_bits(), spin, before);
        self.others.entry(key).or_default()[usize::from(flipped)] += 1;
    }

    pub fn add(&mut self, more: &Self) {
        self.slots
            .iter_mut()
            .zip(&more.slots)
            .for_each(|(sum, count)| *sum += count);
        for (&key, &[stays, flips]) in &more.others {
            let sum = self.others.entry(key).or_default();
            *sum = [sum[0] + stays, sum[1] + flips];
        }
    }

    /// The situations that arose, in a fixed order.
    pub fn rows(&self) -> Vec<Row> {
        let mut others = Vec::from_iter(&self.others);
        others.sort_unstable();
        let others = others.into_iter().map(|(&(h, spin, before), &counts)| {
            let h = f64::from_bits(h);
            (Situation { h, spin, before }, counts)
        });
        let pairs = self.slots.as_chunks::<2>().0.iter().zip(0_i8..);
        let slots = pairs.map(|(&counts, pair)| {
            let (h, before, spin) = (f64::from(pair / 6 - 4), pair % 6 / 2 - 1, pair % 2 * 2 - 1);
            (Situation { h, spin, before }, counts)
        });
        let found = slots.chain(others).filter(|&(_, counts)| counts != [0, 0]);
        let mut rows = Vec::with_capacity(found.clone().count());
        let row = |(situation, [stays, flips]): (_, [u64; 2])| Row {
            situation,
            updates: (stays + flips) as f64,
            flips: flips as f64,
        };
        found.for_each(|counted| rows.push(row(counted)));
        rows
    }
}
