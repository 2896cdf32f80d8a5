//! Why frames cannot be fitted at all. Doubts about a fit are warnings in its result.

use std::fmt;

/// Input that cannot be fitted, or a fit that was stopped. Messages name the command's options.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A word that is none of an option's choices.
    #[error("{given:?} is none of {choices}")]
    UnknownChoice {
        /// The word.
        given: String,
        /// The choices.
        choices: String,
    },
    /// A layout with no sites, or with more than can be numbered.
    #[error("a frame must have from 1 to 2³⁰ sites")]
    Sites,
    /// A frame that does not match the layout.
    #[error("frame {frame}, counted from 0, has {found} values, but there are {sites} sites")]
    FrameSize {
        /// The frame's time.
        frame: u64,
        /// Its length.
        found: usize,
        /// The layout's.
        sites: usize,
    },
    /// A value that gives no spin.
    #[error("frame {frame}, {place}, both counted from 0: {cause}")]
    Value {
        /// The frame's time: the number of frames pushed or skipped before it.
        frame: u64,
        /// The value's index in the frame.
        site: usize,
        /// The site in words.
        place: String,
        /// What is wrong with the value.
        cause: NoSpin,
    },
    /// Too few frames in a row for one step.
    #[error("{}", too_few(*.frames, *.needed))]
    NoStep {
        /// The frames that were given.
        frames: u64,
        /// How many in a row make a step.
        needed: u64,
    },
    /// There are steps, but no site counts in any.
    #[error("no site was seen in successive frames together with all of its neighbours{}",
        if *.cropped { "; if the system ends at the edges and at the holes, pass --edges open" } else { "" })]
    NoUpdates {
        /// Whether other edges might help.
        cropped: bool,
    },
    /// The sampler cannot run the model, as when memory is short.
    #[error(transparent)]
    Sampler(#[from] ising_core::Error),
    /// The watcher of the fit asked it to stop.
    #[error("interrupted")]
    Stopped,
}

fn too_few(frames: u64, needed: u64) -> String {
    let spins = if needed > 2 {
        " with --spins two-cycle"
    } else {
        ""
    };
    let found = match frames {
        1 => "there is a single frame".to_owned(),
        _ if frames < needed => format!("there are {frames} frames"),
        _ => format!("gaps in time separate the {frames} frames"),
    };
    format!(
        "{found}, and a fit{spins} needs at least {needed} in a row; give one file for each frame, \
         an array [t, y, x], or a long table with --time, --x, --y and --value"
    )
}

/// What is wrong with a value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum NoSpin {
    /// It is none of −1, 0 and 1.
    Other(f64),
    /// It is infinite.
    Infinite,
    /// The frames hold −1 and also 0, at a site that is no hole.
    Mixed,
}

impl fmt::Display for NoSpin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Other(value) => write!(
                f,
                "{value} is not a spin (±1, 0/1 or true/false); pass --spins two-cycle for yields \
                 or populations, or --spins sign for values on both sides of 0"
            ),
            Self::Infinite => {
                f.write_str("the value is infinite; write NaN or NA for an unseen site")
            }
            Self::Mixed => f.write_str(
                "the frames hold both −1 and 0, and only a hole, which is 0 in every frame, may be \
                 0 among ±1; write NaN or NA for an unseen site, or pass --spins sign if 0 is down",
            ),
        }
    }
}
