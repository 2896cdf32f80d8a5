//! Tests of the fit, on frames whose truth is known.

mod calibration;
mod checks;
mod exact;
mod input;
mod nulls;
mod one_way;
mod rates;
mod simulated;
mod systems;
