//! What is saved of a series that is under way.
//!
//! The factors G and W are left out. They take most of the memory, and follow from the terms in a
//! small part of the time.

use std::cell::Cell;

use super::shard::SHARDS;
use super::sum::Accumulator;
use super::{Polynomial, Shape, Term};
use crate::watch::{StateDecoder, StateEncoder};

#[derive(Default)]
pub(super) struct Derivation {
    /// The highest order that is finished.
    pub order: usize,
    /// The terms by order, with those of the next order that have left the source.
    pub terms: Vec<Term>,
    /// That of the next order, once it is begun.
    pub source: Option<KnownTerms>,
}

/// The known terms of one order's equation, as far as they have been added up.
pub(super) struct KnownTerms {
    pub sum: Accumulator<Shape>,
    /// How many products of the factors are in it.
    pub products: Cell<u64>,
}

impl KnownTerms {
    pub fn new(sum: Accumulator<Shape>) -> Self {
        let products = Cell::new(0);
        Self { sum, products }
    }

    fn write(&self, writer: &mut StateEncoder) {
        writer.integer(self.sum.denominator);
        writer.integer(self.products.get().into());
        for shard in 0..SHARDS {
            self.sum.visit(shard, |shape, weight| {
                write_flag(writer, true);
                shape.write(writer);
                weight.iter().for_each(|&n| writer.integer(n));
            });
        }
        write_flag(writer, false);
    }

    fn read(order: usize, reader: &mut StateDecoder<'_>) -> Option<Self> {
        let source = Self::new(Accumulator::new(order, [reader.integer()?])?);
        source.products.set(reader.integer()?.try_into().ok()?);
        let mut weight = vec![0; order + 1];
        while read_flag(reader)? {
            let shape = Shape::read(reader)?;
            for numerator in &mut weight {
                *numerator = reader.integer()?;
            }
            source.sum.add_product(shape, &[1], &weight)?;
        }
        Some(source)
    }
}

impl Derivation {
    pub fn write(&self, writer: &mut StateEncoder) {
        write(self.order, &self.terms, self.source.as_ref(), writer);
    }

    pub fn read(reader: &mut StateDecoder<'_>) -> Option<Self> {
        let order = reader.count()?;
        let terms = reader.list(|reader| {
            Some(Term {
                order: reader.count()?,
                shape: Shape::read(reader)?,
                coefficient: Polynomial::read_state(reader)?,
            })
        })?;
        let source = if read_flag(reader)? {
            Some(KnownTerms::read(order + 1, reader)?)
        } else {
            None
        };
        Some(Self {
            order,
            terms,
            source,
        })
    }
}

/// Writes the [`Derivation`] that has these fields.
pub(super) fn write(
    order: usize,
    terms: &[Term],
    source: Option<&KnownTerms>,
    writer: &mut StateEncoder,
) {
    writer.count(order);
    writer.count(terms.len());
    for term in terms {
        writer.count(term.order);
        term.shape.write(writer);
        term.coefficient.write_state(writer);
    }
    write_flag(writer, source.is_some());
    if let Some(source) = source {
        source.write(writer);
    }
}

fn write_flag(writer: &mut StateEncoder, flag: bool) {
    writer.count(flag.into());
}

fn read_flag(reader: &mut StateDecoder<'_>) -> Option<bool> {
    Some(reader.count()? != 0)
}
