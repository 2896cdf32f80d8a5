//! The stage kinds that answer the questions which the paper leaves open.

mod collapse;
mod line_shifts;
mod rescale;
mod ridges;
mod series;
mod shift_exponent;
mod susceptibilities;

use ising_pipeline::Registry;

pub(crate) fn register(registry: Registry) -> Registry {
    series::register(registry)
        .stage::<line_shifts::LineShifts>()
        .stage::<shift_exponent::ShiftExponent>()
        .stage::<susceptibilities::Susceptibilities>()
        .stage::<collapse::Collapse>()
        .stage::<rescale::Rescale>()
        .stage::<ridges::Ridges>()
        .table::<line_shifts::LineShift>()
        .table::<crate::tables::Susceptibility>()
}
