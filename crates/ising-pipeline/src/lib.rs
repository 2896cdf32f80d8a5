//! Incremental pipelines of typed stages: RON specs, a Parquet store and executors.
