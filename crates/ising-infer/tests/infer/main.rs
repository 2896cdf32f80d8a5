//! Tests of the fit, on frames whose truth is known.

mod calibration;
mod checks;
mod exact;
mod input;
mod simulated;
mod systems;
