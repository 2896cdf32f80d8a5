//! What the user says about the data and the model.

use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;

use ising_core::Dynamics;
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::fit::linear::Fitted;

/// How frames are read, and which model is fitted to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Options {
    /// The update rule; parallel by default.
    pub dynamics: Dynamics,
    /// The sweeps from one frame to the next; 1 by default.
    pub gap: NonZeroU32,
    /// How values become spins.
    pub spins: Spins,
    /// What lies beyond a grid. A graph has no use for it.
    pub edges: Edges,
    /// Whether a field is fitted too.
    pub field: Field,
    /// Whether a spin that is up stays up, as in a disease without recovery. Only the others then
    /// count, there is no K, and each step has a field of its own unless `field` is constant.
    pub one_way: bool,
    /// The seed of the simulations, where the fit needs any; 1 by default.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dynamics: Dynamics::Parallel,
            gap: NonZeroU32::MIN,
            spins: Spins::default(),
            edges: Edges::default(),
            field: Field::default(),
            one_way: false,
            seed: 1,
        }
    }
}

impl Options {
    /// Whether the likelihood can be written down.
    pub(crate) fn is_exact(&self) -> bool {
        self.dynamics == Dynamics::Parallel && self.gap == NonZeroU32::MIN
    }

    /// Whether (−J, −K) gives the same frames as (J, K) but for the effect of a field, as an even
    /// number of parallel sweeps does.
    pub(crate) fn hides_signs(&self) -> bool {
        self.dynamics == Dynamics::Parallel && self.gap.get().is_multiple_of(2)
    }

    /// The options as they are used. Without K, H = 0 would make every other spin turn up.
    pub(crate) fn used(mut self) -> Self {
        if self.one_way && self.field == Field::None {
            self.field = Field::EachFrame;
        }
        self
    }

    /// Whether steps are taken across missing times, where a step's own field absorbs its length.
    #[doc(hidden)]
    pub fn spans_gaps(&self) -> bool {
        self.one_way && self.used().field == Field::EachFrame
    }

    /// Which of J, K and a constant field are fitted.
    pub(crate) fn fitted(&self) -> Fitted {
        [true, !self.one_way, self.field == Field::Constant]
    }
}

/// An enum of named choices, of which the first is the default.
macro_rules! choices {
    ($(#[$doc:meta])* $name:ident { $($(#[$each:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            #[default]
            $($(#[$each])* #[serde(rename = $text)] $variant,)+
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)+ })
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                match text.replace('_', "-").as_str() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(Error::UnknownChoice {
                        given: text.to_owned(),
                        choices: [$($text),+].join(", "),
                    }),
                }
            }
        }
    };
}

choices! {
    /// How values become spins.
    Spins {
        /// The values are ±1, or else 0 and 1. Among ±1, a site that is 0 in every frame is a hole.
        Given = "given",
        /// A value above 0 is +1, and any other is −1.
        Sign = "sign",
        /// S(t) is the sign of (−1)ᵗ·(X(t + 1) − X(t)), with t from 0. A tie is −1.
        TwoCycle = "two-cycle",
    }
}

choices! {
    /// What lies beyond a grid.
    Edges {
        /// The grid is a window on a larger system. Only sites whose neighbours were all seen count.
        Cropped = "cropped",
        /// The system ends there, and at the sites that are never seen: they add 0 to h.
        Open = "open",
        /// The grid is a torus.
        Periodic = "periodic",
    }
}

choices! {
    /// Whether a field H is fitted beside J and K.
    Field {
        /// H = 0.
        None = "none",
        /// One H for all steps.
        Constant = "constant",
        /// One H for each step, which absorbs whatever is common to all sites.
        EachFrame = "each-frame",
    }
}
