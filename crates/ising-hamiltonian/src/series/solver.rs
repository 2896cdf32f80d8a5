//! Global balance, solved order by order with no ansatz.
//!
//! With Φ the part of −H that holds the flipped spin, the equation is Σᵢ [W − u(x)] = 0, where
//! W = exp G and G = −2Φ + log u(−x). Differentiating in J gives n·Wₙ = Σₖ k·Gₖ·Wₙ₋ₖ, in which
//! the unknown Φₙ appears only as −2Φₙ. Summed over i, a cluster X of Φₙ appears |X| times, so
//! its coefficient is that of all the known terms divided by 2|X|.
//!
//! G and W have the symmetry of the square, so each is stored as one cluster of every class with
//! the total weight of the class. Every function here returns `None` on overflow.

use std::hash::Hash;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::polynomial::Polynomial;
use super::rates::{factorial, log_reverse_rate, negative_rate};
use super::rooted::{Images, Rooted};
use super::shape::Shape;
use super::sum::{Accumulator, Sum};
use super::{Progress, Term};
use crate::cross::Product;

/// Products between two reports of progress.
const REPORT_EVERY: u64 = 1 << 18;

pub(super) struct Solver<'a> {
    /// G₁, G₂, …
    exponent: Vec<Sum<Rooted>>,
    /// W₁, W₂, …
    inflow: Vec<Sum<Rooted>>,
    report: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Solver<'a> {
    pub(super) fn new(report: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self {
            exponent: Vec::new(),
            inflow: Vec::new(),
            report,
        }
    }

    /// The terms of the next order. The `last` order skips the work that only later ones need.
    pub(super) fn next_order(&mut self, last: bool) -> Option<Vec<Term>> {
        let order = self.exponent.len() + 1;
        let tally = Tally::new(self, if last { 1 } else { 2 });
        let source = self.source(order, &tally)?;
        if !last {
            let exponent = exponent(order, &source)?;
            let inflow = Accumulator::new(
                order,
                self.denominators()?
                    .into_iter()
                    .chain([exponent.denominator]),
            )?;
            self.add_products(&inflow, |a, b| Some(a.class_of_product(b)), &tally)?;
            let unit = inflow.rescale(&[1], 1, exponent.denominator)?;
            exponent
                .terms()
                .try_for_each(|(key, weight)| inflow.add_product(key, &unit, weight))?;
            self.exponent.push(exponent);
            self.inflow.push(inflow.finish());
        }
        let terms = (0..source.len()).into_par_iter().map(|index| {
            let (shape, weight) = source.term(index);
            assert_ne!(
                shape.spins(),
                0,
                "probability is conserved, so no constant is left"
            );
            let clusters = (2 * shape.spins() * shape.multiplicity()) as i128;
            let coefficient = Polynomial::new(weight, source.denominator.checked_mul(clusters)?);
            Some(Term {
                order,
                shape,
                coefficient,
            })
        });
        terms.collect()
    }

    /// The known terms of the equation at this order, per site.
    fn source(&self, order: usize, tally: &Tally<'_>) -> Option<Sum<Shape>> {
        let source = Accumulator::new(
            order,
            self.denominators()?.into_iter().chain([factorial(order)]),
        )?;
        self.add_products(&source, Images::shape_of_product, tally)?;
        for rate in [log_reverse_rate(order), negative_rate(order)] {
            add_on_cross(&source, order, &rate, |sites| Shape::of(sites.into_iter()))?;
        }
        Some(source.finish())
    }

    /// Each k below the next order n, with Gₖ and Wₙ₋ₖ, the shorter one first.
    fn factors(&self) -> impl Iterator<Item = (i128, [&Sum<Rooted>; 2])> {
        let pairs = self.exponent.iter().zip(self.inflow.iter().rev());
        (1..).zip(pairs.map(|(g, w)| if g.len() < w.len() { [g, w] } else { [w, g] }))
    }

    /// The denominator of each product of [`Self::factors`], with the 8 of a class's images.
    fn denominators(&self) -> Option<Vec<i128>> {
        let order = self.exponent.len() as i128 + 1;
        let product = |(_, [a, b]): (_, [&Sum<_>; 2])| {
            a.denominator
                .checked_mul(b.denominator)?
                .checked_mul(8 * order)
        };
        self.factors().map(product).collect()
    }

    /// Adds Σₖ (k/n)·Gₖ·Wₙ₋ₖ over k < n, with each product of clusters filed under `key`.
    fn add_products<Key: Copy + Eq + Hash + Send>(
        &self,
        sum: &Accumulator<Key>,
        key: impl Fn(&Images, &Images) -> Option<Key> + Sync,
        tally: &Tally<'_>,
    ) -> Option<()> {
        for ((k, [short, long]), denominator) in self.factors().zip(self.denominators()?) {
            // By symmetry, only one of the two factors needs all its images.
            let mut unfolded = Vec::new();
            for (class, weight) in short.terms() {
                let orbit = class.orbit();
                let share = sum.rescale(weight, k * 8 / orbit.len() as i128, denominator)?;
                unfolded.extend(
                    orbit
                        .into_iter()
                        .map(|image| (image.images(), share.clone())),
                );
            }
            (0..long.len()).into_par_iter().try_for_each(|index| {
                let (class, weight) = long.term(index);
                let images = class.images();
                for (other, share) in &unfolded {
                    sum.add_product(key(&images, other)?, share, weight)?;
                }
                tally.add(short.len() as u64);
                Some(())
            })?;
        }
        Some(())
    }
}

/// Gₙ = −2Φₙ + log u(−x), where Φₙ holds each shape once with each of its spins as the flipped one.
fn exponent(order: usize, source: &Sum<Shape>) -> Option<Sum<Rooted>> {
    let denominator = |shape: Shape| source.denominator.checked_mul(shape.spins() as i128);
    let denominators: Option<Vec<_>> = source
        .terms()
        .map(|(shape, _)| denominator(shape))
        .collect();
    let sum = Accumulator::new(order, denominators?.into_iter().chain([factorial(order)]))?;
    (0..source.len()).into_par_iter().try_for_each(|index| {
        let (shape, weight) = source.term(index);
        let (sites, share) = (shape.sites(), sum.rescale(&[1], -1, denominator(shape)?)?);
        sites.iter().try_for_each(|[u, v]| {
            let rooted = Images::of(sites.iter().map(|[x, y]| [x - u, y - v]))?;
            sum.add_product(rooted.class(), &share, weight)
        })
    })?;
    let class = |sites: Vec<_>| Some(Images::of(sites.into_iter())?.class());
    add_on_cross(&sum, order, &log_reverse_rate(order), class)?;
    Some(sum.finish())
}

/// Adds `derivative`·xⁿ/n!, expanded in products of the cross's spins.
fn add_on_cross<Key: Copy + Eq + Hash>(
    sum: &Accumulator<Key>,
    order: usize,
    derivative: &[i128],
    key: impl Fn(Vec<[i32; 2]>) -> Option<Key>,
) -> Option<()> {
    Product::all().try_for_each(|product| {
        let share = sum.rescale(
            &[1],
            product.coefficient_in_power(order as u32),
            factorial(order),
        )?;
        sum.add_product(key(product.sites())?, &share, derivative)
    })
}

/// Counts one order's products, and reports now and then.
struct Tally<'a> {
    start: Progress,
    done: AtomicU64,
    report: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Tally<'a> {
    fn new(solver: &Solver<'a>, passes: u64) -> Self {
        let products: u64 = solver
            .factors()
            .map(|(_, [a, b])| a.len() as u64 * b.len() as u64)
            .sum();
        let start = Progress {
            order: solver.exponent.len() + 1,
            done: 0,
            total: passes * products,
        };
        (solver.report)(start);
        Self {
            start,
            done: AtomicU64::new(0),
            report: solver.report,
        }
    }

    fn add(&self, products: u64) {
        let before = self.done.fetch_add(products, Ordering::Relaxed);
        let done = before + products;
        if done / REPORT_EVERY > before / REPORT_EVERY || done == self.start.total {
            (self.report)(Progress { done, ..self.start });
        }
    }
}
