//! A parallel sweep where the edges have one weight.

use super::rings::RingDraw;
use super::share::{Share, WholeWord};
use super::sites::{PaddedSite, SiteTables};
use super::update::{self, RingRule};
use crate::backend::{LANES, Lanes, Routine, Word};
use crate::replicas::draws::DrawSource;

/// Updates whose random numbers are drawn together.
const AHEAD: usize = 64;

/// Puts the new state into `next`.
pub(super) fn sweep(
    rule: RingRule<'_>,
    sites: &SiteTables,
    (spins, next): (&[Lanes], &mut [Lanes]),
    mut source: DrawSource<'_>,
) {
    sweep_over(rule, &sites.small, (spins, next), &mut source);
    sweep_over(rule, &sites.medium, (spins, next), &mut source);
    sweep_over(rule, &sites.large, (spins, next), &mut source);
}

fn sweep_over<const WIDTH: usize>(
    rule: RingRule<'_>,
    mut sites: &[PaddedSite<WIDTH>],
    (spins, next): (&[Lanes], &mut [Lanes]),
    source: &mut DrawSource<'_>,
) {
    let mut draws = [0; AHEAD];
    while let Some(first) = sites.first() {
        let class;
        (class, sites) = sites.split_at(sites.partition_point(|at| at.class == first.class));
        for sites in class.chunks(AHEAD) {
            let draws = &mut draws[..sites.len()];
            source.fill(draws);
            source.processor.run(Stretch {
                rule,
                sites,
                spins,
                next,
                draws,
            });
        }
    }
}

/// The updates of some sites of one class.
struct Stretch<'a, const WIDTH: usize> {
    rule: RingRule<'a>,
    sites: &'a [PaddedSite<WIDTH>],
    spins: &'a [Lanes],
    next: &'a mut [Lanes],
    draws: &'a [u64],
}

impl<const WIDTH: usize> Routine for Stretch<'_, WIDTH> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self {
            rule, spins, next, ..
        } = self;
        let planes = rule.planes(&self.sites[0]);
        for (at, &draw) in self.sites.iter().zip(self.draws) {
            let new = rule.updated::<WholeWord<W>, WIDTH>(at, planes, spins, RingDraw(draw));
            next[at.site as usize] = new.cell();
        }
        for i in exceptions(self.draws) {
            let (at, draw) = (&self.sites[i], RingDraw(self.draws[i]));
            let is_down = rule.is_down::<WholeWord<W>, WIDTH>(at, spins, draw);
            update::set::<WholeWord<W>>(&mut next[at.site as usize], draw.exception(), is_down);
        }
    }
}

/// A sweep of the torus in place. New rows wait in `next`, which has room for three, until the old
/// ones have been read: the first until the end.
pub(super) fn sweep_torus(
    rule: RingRule<'_>,
    [columns, rows]: [usize; 2],
    (spins, next): (&mut [Lanes], &mut [Lanes]),
    mut source: DrawSource<'_>,
) {
    let row = |y: usize| y * columns..(y + 1) * columns;
    let room = |y: usize| row(if y == 0 { 0 } else { 1 + y % 2 });
    let mut draws = [0; AHEAD];
    for y in 0..rows {
        let north = if y == 0 { rows - 1 } else { y - 1 };
        let south = if y + 1 == rows { 0 } else { y + 1 };
        for (part, next) in next[room(y)].chunks_mut(AHEAD).enumerate() {
            let draws = &mut draws[..next.len()];
            source.fill(draws);
            source.processor.run(TorusRow {
                rule,
                rows: [north, y, south].map(|y| &spins[row(y)]),
                first: part * AHEAD,
                next,
                draws,
            });
        }
        if y >= 2 {
            spins[row(north)].copy_from_slice(&next[room(north)]);
        }
    }
    for y in [0, rows - 1] {
        spins[row(y)].copy_from_slice(&next[room(y)]);
    }
}

/// The updates of the middle one of three rows, from the column `first` on.
struct TorusRow<'a> {
    rule: RingRule<'a>,
    rows: [&'a [Lanes]; 3],
    first: usize,
    next: &'a mut [Lanes],
    draws: &'a [u64],
}

impl Routine for TorusRow<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self {
            rule, first, draws, ..
        } = self;
        let [north, row, south] = self.rows;
        let (count, last) = (draws.len(), row.len() - 1);
        let (north, south) = (&north[first..][..count], &south[first..][..count]);
        let (next, planes) = (&mut self.next[..count], &rule.rings[0].planes[..3]);
        let west_of = |x: usize| row.get(x.wrapping_sub(1)).unwrap_or(&row[last]);
        let east_of = |x: usize| row.get(x + 1).unwrap_or(&row[0]);
        let (mut west, mut spin) = (
            WholeWord::<W>::load(west_of(first)),
            WholeWord::load(&row[first]),
        );
        for i in 0..count {
            let east = WholeWord::load(east_of(first + i));
            let near = [
                east,
                west,
                WholeWord::load(&south[i]),
                WholeWord::load(&north[i]),
            ];
            let hits = update::hits_of_few(near, planes, spin, RingDraw(draws[i]).place());
            next[i] = hits.xor(WholeWord::splat(rule.inversion)).cell();
            (west, spin) = (spin, east);
        }
        for i in exceptions(draws) {
            let (x, draw) = (first + i, RingDraw(draws[i]));
            let near = [west_of(x), east_of(x), &north[i], &south[i]];
            let is_down = rule.is_down_among::<WholeWord<W>>(0, &row[x], near, 0, draw);
            update::set::<WholeWord<W>>(&mut next[i], draw.exception(), is_down);
        }
    }
}

/// Which of up to 64 updates have an exception. A branch for each would often be mispredicted.
#[inline(always)]
fn exceptions(draws: &[u64]) -> impl Iterator<Item = usize> {
    let mut found = 0u64;
    for (i, &draw) in draws.iter().enumerate() {
        found |= u64::from(RingDraw(draw).exception() < 32 * LANES) << i;
    }
    std::iter::from_fn(move || {
        let next = (found != 0).then_some(found.trailing_zeros() as usize);
        found &= found.wrapping_sub(1);
        next
    })
}
