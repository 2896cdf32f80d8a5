//! What the libraries have to say, as data: a stable code, a text, and the settings that would help.
//!
//! A library cannot know whether its caller is the command, a spec or Python, so it names a
//! [`Setting`], and each of those spells it in its own way.
//!
//! ```
//! use ising_diagnostics::{Diagnostics, Setting, codes, text};
//!
//! codes! {
//!     /// The start of a run differs from the rest.
//!     Warning DRIFTING = "drifting";
//! }
//!
//! let mut found = Diagnostics::new();
//! found.push(DRIFTING.says(text!["the start drifts; try ", Setting::number("skip", 20)]));
//! assert_eq!(found.warnings(), ["the start drifts; try skip = 20"]);
//!
//! let shouted = found.spelled(|setting| setting.name.to_uppercase());
//! assert_eq!(shouted.warnings(), ["the start drifts; try SKIP"]);
//! ```

mod diagnostic;
mod invalid;
mod text;

pub use diagnostic::{Code, Diagnosed, Diagnostic, Diagnostics, Level};
pub use invalid::{InputAtFault, Invalid};
pub use text::{Setting, SettingValue, Spelling, Text};

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
