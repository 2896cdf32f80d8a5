//! A sequential sweep where the edges have one weight, of all replicas or of one lane.

use super::rings::{Plane, RingDraw};
use super::share::{Share, WholeWord};
use super::sites::{PaddedSite, SiteTables};
use super::update::{self, RingRule};
use crate::backend::{LANES, Lanes, Routine, Word, prefetch};
use crate::generator::Generator;
use crate::pages::UNCACHED;
use crate::replicas::draws::DrawSource;

/// Updates that are planned together, so that their loads can start early.
const AHEAD: usize = 128;

/// Where a sweep finds its sites.
#[derive(Clone, Copy)]
pub(super) enum Order<'a> {
    /// On a torus of so many columns and rows.
    Torus([usize; 2]),
    Tables(&'a SiteTables),
}

/// The spins that a sweep updates.
pub(super) enum SweptSpins<'a> {
    /// Those of all replicas, which then visit the same sites.
    All(&'a mut [Lanes]),
    /// Those of one lane, side by side.
    Lane(&'a mut [u32]),
}

/// The next updates: their places in the tables, or on a torus their sites and four neighbours.
struct VisitPlan {
    places: [u64; AHEAD],
    sites: [[[u32; LANES]; AHEAD / LANES]; 5],
    draws: [u64; AHEAD],
    length: usize,
}

pub(super) fn sweep(
    rule: RingRule<'_>,
    order: Order<'_>,
    mut spins: SweptSpins<'_>,
    source: &mut DrawSource<'_>,
) {
    let count = match order {
        Order::Torus([columns, rows]) => columns * rows,
        Order::Tables(sites) => sites.len(),
    };
    let plan = &mut VisitPlan {
        places: [0; AHEAD],
        sites: Default::default(),
        draws: [0; AHEAD],
        length: 0,
    };
    for first in (0..count).step_by(AHEAD) {
        plan.length = AHEAD.min(count - first);
        if let Order::Torus(sides) = order {
            let generator = &mut *source.generator;
            source.processor.run(TorusSites {
                sides,
                generator,
                plan,
            });
        } else {
            source.sites(&mut plan.places[..plan.length], first, Some(count));
        }
        source.fill(&mut plan.draws[..plan.length]);
        match &mut spins {
            SweptSpins::All(spins) => source.processor.run(RingVisits {
                rule,
                order,
                spins,
                plan,
            }),
            SweptSpins::Lane(spins) => RingVisits {
                rule,
                order,
                spins,
                plan,
            }
            .update::<u32>(),
        }
    }
}

/// Draws sites of a torus. Each coordinate has its probability to within 2⁻³².
struct TorusSites<'a> {
    sides: [usize; 2],
    generator: &'a mut Generator,
    plan: &'a mut VisitPlan,
}

impl Routine for TorusSites<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let (columns, rows) = (self.sides[0] as u32, self.sides[1] as u32);
        let mut generator = self.generator.load::<W>();
        for word in 0..self.plan.length.div_ceil(LANES) {
            let x = generator.next().multiply_high(columns);
            let y = generator.next().multiply_high(rows);
            let sites = y.multiply_low(columns).add(x);
            let [west, east] = sites.steps_around(x, 1, columns);
            let [north, south] = sites.steps_around(y, columns, rows);
            for (planned, sites) in
                self.plan
                    .sites
                    .iter_mut()
                    .zip([sites.lanes(), west, east, north, south])
            {
                planned[word] = sites.0;
            }
        }
        self.generator.store(generator);
    }
}

struct RingVisits<'a, Cell> {
    rule: RingRule<'a>,
    order: Order<'a>,
    spins: &'a mut [Cell],
    plan: &'a VisitPlan,
}

impl Routine for RingVisits<'_, Lanes> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        self.update::<WholeWord<W>>();
    }
}

impl<Cell> RingVisits<'_, Cell> {
    #[inline(always)]
    fn update<S: Share<Cell = Cell>>(self) {
        let Self {
            rule, spins, plan, ..
        } = self;
        let draws = &plan.draws[..plan.length];
        let Order::Tables(SiteTables {
            small,
            medium,
            large,
        }) = self.order
        else {
            let planes = &rule.rings[0].planes[..3];
            let is_large = size_of_val(spins) >= UNCACHED * size_of::<Lanes>();
            for (i, &draw) in draws.iter().enumerate() {
                if is_large {
                    for sites in &plan.sites {
                        prefetch(spins, sites.as_flattened()[(i + LANES) % AHEAD] as usize);
                    }
                }
                let planned = |k: usize| plan.sites[k].as_flattened()[i];
                let at = PaddedSite {
                    site: planned(0),
                    class: 0,
                    neighbours: [planned(1), planned(2), planned(3), planned(4)],
                };
                visit::<S, 4>(rule, &at, planes, spins, RingDraw(draw));
            }
            return;
        };
        let (small, medium, places) = (&small[..], &medium[..], &plan.places[..plan.length]);
        ask_for(small, places, 0);
        ask_for(medium, places, small.len());
        for (&place, &draw) in places.iter().zip(draws) {
            let (place, draw) = (place as usize, RingDraw(draw));
            if let Some(at) = small.get(place) {
                visit::<S, 4>(rule, at, rule.planes(at), spins, draw);
            } else if let Some(at) = medium.get(place - small.len()) {
                visit::<S, 8>(rule, at, rule.planes(at), spins, draw);
            } else {
                let at = &large[place - small.len() - medium.len()];
                visit::<S, 0>(rule, at, rule.planes(at), spins, draw);
            }
        }
    }
}

/// Prefetches the planned sites of a table whose first has the place `offset`.
#[inline(always)]
fn ask_for<const WIDTH: usize>(table: &[PaddedSite<WIDTH>], places: &[u64], offset: usize) {
    if let Some(last) = table.len().checked_sub(1) {
        for &place in places {
            prefetch(table, (place as usize).wrapping_sub(offset).min(last));
        }
    }
}

#[inline(always)]
fn visit<S: Share, const WIDTH: usize>(
    rule: RingRule<'_>,
    at: &PaddedSite<WIDTH>,
    planes: &[[Plane; 2]],
    spins: &mut [S::Cell],
    draw: RingDraw,
) {
    let site = at.site as usize;
    let new = rule.updated::<S, WIDTH>(at, planes, spins, draw);
    if draw.exception() < 32 * S::LANES {
        let is_down = rule.is_down::<S, WIDTH>(at, spins, draw);
        spins[site] = new.cell();
        update::set::<S>(&mut spins[site], draw.exception(), is_down);
    } else {
        spins[site] = new.cell();
    }
}
