//! The samplers, through their public interface.

mod flips;
mod streams;
