//! How a method gets its costly work done: it asks a runner for jobs.

mod counted;
mod job;
mod local;
mod memory;

pub(crate) use counted::Counted;
pub(crate) use job::Unwatched;
pub use job::{Checkpoint, Job, Runner};
pub use local::{Local, Progress, Stop};
pub(crate) use memory::copies_that_fit;
