//! The ising command.
