//! The stage kinds that simulate, estimate, fit and draw kinetic Ising models.
