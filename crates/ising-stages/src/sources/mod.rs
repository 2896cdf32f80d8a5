//! The source text on which each kind of stage rests, as the build script has worked it out.

use ising_pipeline::Source;

/// By the path of the kind's module.
const SOURCES: &[(&str, &[Source])] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// The [`Stage::SOURCE`](ising_pipeline::Stage::SOURCE) of the kind in this `module_path!()`.
pub(crate) const fn of(module: &str) -> &'static [Source] {
    let mut index = 0;
    // `==` on text cannot be used in a constant.
    while !SOURCES[index].0.eq_ignore_ascii_case(module) {
        index += 1;
    }
    SOURCES[index].1
}

#[cfg(test)]
mod tests;
