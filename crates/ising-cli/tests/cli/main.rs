//! Tests of the `ising` command, as real processes.

mod bundled;
mod external;
mod frame;
mod hamiltonian;
mod import;
mod limits;
mod on_slurm;
mod own_data;
mod own_stage;
mod resume;
mod sampling;
mod site;
