//! Tests of the `ising` command, as real processes.

mod bundled;
mod evolve;
mod external;
mod frame;
mod geometry;
mod graph_files;
mod hamiltonian;
mod import;
mod infer;
mod limits;
mod observations;
mod on_slurm;
mod own_data;
mod own_stage;
mod resume;
mod sampling;
mod site;
