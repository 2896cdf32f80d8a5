//! The names that some types had in earlier releases.

pub use crate::SpinCluster as Cluster;
