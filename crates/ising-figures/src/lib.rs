//! Journal figures and lattice diagrams as SVG, PDF and PNG.

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
