//! The samplers, through their public interface.

mod flips;
mod graphs;
mod streams;
