//! Journal figures and lattice diagrams as SVG, PDF and PNG.
//!
//! ```
//! use ising_figures::{Axis, Figure, Label, Layer, Plot};
//!
//! let times = [(10.0, 23.1, 0.4), (20.0, 99.0, 2.0), (40.0, 455.0, 9.0)];
//! let plot = Plot::new(Axis::log(Label::markup("$L$")), Axis::log(Label::markup(r"$\tau$")))
//!     .layer(Layer::points(times).label("measured"))
//!     .layer(
//!         Layer::function(10.0..=40.0, |size| 0.16 * size.powf(2.15))
//!             .label(Label::markup("$0.16 L^{2.15}$")),
//!     );
//! let drawing = Figure::new(plot).footnote("Made-up numbers.").draw()?;
//!
//! assert!(drawing.svg().contains("measured"));
//! assert!(drawing.pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), ising_figures::Error>(())
//! ```
//!
//! A [`Figure`] is a grid of panels: [`Plot`]s, diagrams of spin [`Clusters`], and [`Snapshot`]s.
//! Drawing it gives a [`Drawing`], one SVG from which the PDF and the PNG are made. The font is
//! bundled, and the same figure always gives the same bytes.
//!
//! A plain string is always drawn as typed. [`Label::markup`] gives italics, Greek and scripts.

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

mod clusters;
mod drawing;
mod error;
mod figure;
mod geometry;
mod movie;
mod pdf;
mod plot;
mod released;
mod sheet;
mod snapshot;
mod style;
mod svg;
mod text;

pub use clusters::{Clusters, SpinCluster};
pub use drawing::{Drawing, Format};
pub use error::Error;
pub use figure::{Figure, Panel};
pub use movie::Movie;
pub use plot::{Axis, Layer, Plot, Point};
#[doc(hidden)]
pub use released::*;
pub use snapshot::Snapshot;
pub use style::{Dash, Style};
pub use text::Label;
