//! Monte Carlo estimators with honest errors: cumulants, crossings and autocorrelation times.

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
