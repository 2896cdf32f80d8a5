//! Tests of the engine, on toy stages.

mod caching;
mod damage;
mod embedding;
mod estimates;
mod folder;
mod formats;
mod processes;
mod properties;
mod specs;
mod tables;
mod toy;
mod waiting;
mod work;
