//! Tests of the `ising` command, as real processes.

mod external;
mod frame;
mod on_slurm;
mod own_stage;
mod site;
