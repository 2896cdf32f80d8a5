//! Global balance, solved order by order with no ansatz.
//!
//! With Φ the part of −H that holds the flipped spin, the equation is Σᵢ [W − u(x)] = 0, where
//! W = exp G and G = −2Φ + log u(−x). Differentiating in J gives n·Wₙ = Σₖ k·Gₖ·Wₙ₋ₖ, in which
//! the unknown Φₙ appears only as −2Φₙ. Summed over i, a cluster X of Φₙ appears |X| times, so
//! its coefficient is that of all the known terms divided by 2|X|.
//!
//! G and W have the symmetry of the square, so each is stored as one cluster of every class with
//! the total weight of the class.

use std::hash::Hash;

use num_integer::Integer;

use super::derivation::{Derivation, KnownTerms};
use super::factors::LowerOrders;
use super::polynomial::Polynomial;
use super::rates::{factorial, log_reverse_rate, negative_rate};
use super::rooted::{Images, Rooted};
use super::shape::Shape;
use super::shard::{SHARDS, Sharded};
use super::sum::{Accumulator, ClusterSum};
use super::{SeriesProgress, Term};
use crate::Error;
use crate::cross::Product;
use crate::watch::{Tick, slices};

/// The terms that one core goes through between two reports.
const TERMS_PER_SLICE: usize = 1 << 11;

/// Told of the progress whenever the derivation is fit to be saved. Its error must be passed on.
pub(super) type OnProgress<'a> =
    &'a mut dyn FnMut(SeriesProgress, &Derivation) -> Result<(), Error>;

/// Takes a derivation on to `last`, from wherever it stands.
pub(super) fn solve(
    last: usize,
    state: &mut Derivation,
    report: OnProgress<'_>,
) -> Result<(), Error> {
    if state.order == last {
        return Ok(());
    }
    let mut factors = LowerOrders::default();
    for order in 1..=last {
        // The last order skips the second pass over the products, which only later ones need.
        let products = factors.products();
        let total = if order == last { 1 } else { 2 } * products;
        let mut report =
            |done, state: &Derivation| report(SeriesProgress { order, done, total }, state);
        report(0, state)?;
        if state.order < order {
            add_known_terms(&factors, state, &mut report)?;
            if order == last {
                factors = LowerOrders::default();
            }
            take_terms(state, &mut |state| report(products, state))?;
        }
        if order < last {
            let terms = &state.terms[..state.terms.partition_point(|term| term.order <= order)];
            let terms = &terms[terms.partition_point(|term| term.order < order)..];
            let exponent = exponent(order, terms, &mut |_| report(products, state))?;
            factors.push(exponent, &mut |done| report(products + done, state))?;
        }
    }
    Ok(())
}

/// Completes the source of the next order: the known terms of its equation, per site.
fn add_known_terms(
    factors: &LowerOrders,
    state: &mut Derivation,
    report: &mut dyn FnMut(u64, &Derivation) -> Result<(), Error>,
) -> Result<(), Error> {
    let order = state.order + 1;
    if state.source.is_none() {
        let sum = rates(order, factors).ok_or(Error::Overflow(order))?;
        state.source = Some(KnownTerms::new(sum));
    }
    let source = state.source.as_ref().expect("it was just made");
    let start = source.products.get();
    factors.add_products(&source.sum, Images::shape_of_product, start, &mut |done| {
        source.products.set(done);
        report(done, state)
    })
}

/// The part of the source that needs no products.
fn rates(order: usize, factors: &LowerOrders) -> Option<Accumulator<Shape>> {
    let sum = factors.accumulator(factorial(order))?;
    for rate in [log_reverse_rate(order), negative_rate(order)] {
        add_on_cross(&sum, order, &rate, |sites| Shape::of(sites.into_iter()))?;
    }
    Some(sum)
}

/// Moves the clusters of a complete source to the terms, which finishes its order.
fn take_terms(
    state: &mut Derivation,
    report: &mut dyn FnMut(&Derivation) -> Result<(), Error>,
) -> Result<(), Error> {
    let order = state.order + 1;
    let sum = &state.source.as_ref().expect("the source is complete").sum;
    let term = |shape: Shape, weight: &[i128]| {
        assert_ne!(
            shape.spins(),
            0,
            "probability is conserved, so no constant is left"
        );
        let clusters = (2 * shape.spins() * shape.multiplicity()) as i128;
        Some(Term {
            order,
            shape,
            coefficient: Polynomial::new(weight, sum.denominator.checked_mul(clusters)?),
        })
    };
    // Each order has about four times the clusters of the one before.
    let shards_per_slice = TERMS_PER_SLICE * SHARDS / (4 * state.terms.len() + 1);
    for slice in slices::cut(0..SHARDS, shards_per_slice.min(SHARDS / 8)) {
        let taken = slices::map(slice, &|shard| {
            let mut terms = Vec::new();
            sum.visit(shard, |shape, weight| terms.push(term(shape, weight)));
            sum.clear(shard);
            terms
        });
        for term in taken.into_iter().flatten() {
            state.terms.push(term.ok_or(Error::Overflow(order))?);
        }
        report(state)?;
    }
    (state.order, state.source) = (order, None);
    Ok(())
}

/// Gₙ = −2Φₙ + log u(−x), where Φₙ holds each shape once with each of its spins as the flipped one.
fn exponent(order: usize, terms: &[Term], tick: Tick<'_>) -> Result<ClusterSum<Rooted>, Error> {
    let overflow = Error::Overflow(order);
    // What the numerators of a term are multiplied by, in lowest terms.
    let factor = |term: &Term| {
        let above = -2 * term.shape.multiplicity() as i128;
        let common = above.gcd(&term.coefficient.denominator);
        (above / common, term.coefficient.denominator / common)
    };
    let mut factors = Vec::new();
    for slice in terms.chunks(8 * TERMS_PER_SLICE) {
        factors.extend(slice.iter().map(factor));
        tick(0.0)?;
    }
    let denominators = factors.iter().map(|&(_, below)| below);
    let sum = Accumulator::new(order, denominators.chain([factorial(order)]));
    let sum = sum.ok_or(overflow.clone())?;
    for slice in slices::cut(0..terms.len(), TERMS_PER_SLICE) {
        let added = slices::each(slice, &|index| {
            let (term, (above, below)) = (&terms[index], factors[index]);
            let (sites, share) = (term.shape.sites(), sum.rescale(&[1], above, below)?);
            sites.iter().try_for_each(|[u, v]| {
                let rooted = Images::of(sites.iter().map(|[x, y]| [x - u, y - v]))?;
                sum.add_product(rooted.class(), &share, &term.coefficient.numerators)
            })
        });
        added.ok_or(overflow.clone())?;
        tick(0.0)?;
    }
    let class = |sites: Vec<_>| Some(Images::of(sites.into_iter())?.class());
    add_on_cross(&sum, order, &log_reverse_rate(order), class).ok_or(overflow)?;
    sum.finish(tick)
}

/// Adds `derivative`·xⁿ/n!, expanded in products of the cross's spins.
fn add_on_cross<Key: Copy + Ord + Hash + Sharded>(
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
