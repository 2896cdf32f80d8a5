//! Why frames cannot be fitted at all. Doubts about a fit are warnings in its result.

use std::fmt;

use ising_diagnostics::{Setting, Text, text};

use crate::options::{Edges, Spins};

/// Input that cannot be fitted, or a fit that was stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A word that is none of an option's choices.
    UnknownChoice {
        /// The word.
        given: String,
        /// The choices.
        choices: String,
    },
    /// An arrangement with no sites, or with more than can be numbered.
    Sites,
    /// A frame that does not match the arrangement.
    FrameSize {
        /// The frame's time.
        frame: u64,
        /// Its length.
        found: usize,
        /// The arrangement's.
        sites: usize,
    },
    /// A value that gives no spin.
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
    NoStep {
        /// The frames that were given.
        frames: u64,
        /// How many in a row make a step.
        needed: u64,
    },
    /// There are steps, but no site counts in any.
    NoUpdates {
        /// Whether other edges might help.
        cropped: bool,
    },
    /// An error of `ising-core`, for callers that mix both crates.
    Sampler(ising_core::Error),
    /// The watcher of the fit asked it to stop.
    Stopped,
    /// The frames, or their fit, do not fit in memory.
    Memory {
        /// The bytes that the next part of the work would take.
        needed: u64,
        /// Those that can be had.
        available: u64,
    },
    /// A one-way fit was asked for with sequential dynamics or a gap.
    OneWayNotExact,
    /// A one-way fit was asked for, but the spins only ever go down, or are all up.
    OneWayDown,
}

impl Error {
    /// The message, with its settings apart from its words.
    pub fn text(&self) -> Text {
        let one_way = Setting::switch("one_way", true);
        match self {
            Self::UnknownChoice { given, choices } => {
                format!("{given:?} is none of {choices}").into()
            }
            Self::Sites => "a frame must have from 1 to 2³⁰ sites".into(),
            Self::FrameSize {
                frame,
                found,
                sites,
            } => text![format!(
                "frame {frame}, counted from 0, has {found} values, but there are {sites} sites"
            )],
            Self::Value {
                frame,
                place,
                cause,
                ..
            } => text![
                format!("frame {frame}, {place}, both counted from 0: "),
                cause.text()
            ],
            &Self::NoStep { frames, needed } => too_few(frames, needed),
            Self::NoUpdates { cropped } => {
                let mut text = text![
                    "no site was seen in successive frames together with all of its neighbours"
                ];
                if *cropped {
                    text.push("; if the system ends at the edges and at the holes, pass ");
                    text.push(Setting::choice("edges", Edges::Open));
                }
                text
            }
            Self::Sampler(error) => error.to_string().into(),
            Self::Stopped => "interrupted".into(),
            Self::Memory { needed, available } => text![format!(
                "the fit needs {} MiB more of memory, and {} MiB can be had here; use fewer sites \
                 or frames",
                needed.div_ceil(1 << 20),
                available >> 20
            )],
            Self::OneWayNotExact => text![
                one_way,
                " is for parallel dynamics one sweep apart; leave out ",
                Setting::named("dynamics"),
                " and ",
                Setting::named("gap"),
                ", since each step's own field allows for its length"
            ],
            Self::OneWayDown => text![
                one_way,
                " means that a spin that is up stays up, but these are all up or only ever go down; code the \
                 lasting state, such as diseased, as up, or name its value with ",
                Setting::named("up")
            ],
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<ising_core::Error> for Error {
    fn from(error: ising_core::Error) -> Self {
        Self::Sampler(error)
    }
}

fn too_few(frames: u64, needed: u64) -> Text {
    let spins = match needed {
        3.. => text![" with ", Setting::choice("spins", Spins::TwoCycle)],
        _ => Text::default(),
    };
    let found = match frames {
        1 => "there is a single frame".to_owned(),
        _ if frames < needed => format!("there are {frames} frames"),
        _ => format!("gaps in time separate the {frames} frames"),
    };
    text![
        found,
        ", and a fit",
        spins,
        format!(" needs at least {needed} in a row; give a matrix for each frame, "),
        "an array [t, y, x], or a long table with ",
        Text::join(["time", "x", "y"].map(Setting::named), ", "),
        " and ",
        Setting::named("value")
    ]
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

impl NoSpin {
    /// The message, with its settings apart from its words.
    pub fn text(&self) -> Text {
        let spins = |rule| Setting::choice("spins", rule);
        match self {
            Self::Other(value) => text![
                format!("{value} is not a spin (±1, 0/1 or true/false); pass "),
                spins(Spins::TwoCycle),
                " for yields or populations, or ",
                spins(Spins::Sign),
                " for values on both sides of 0"
            ],
            Self::Infinite => "the value is infinite; write NaN for an unseen site".into(),
            Self::Mixed => text![
                "the frames hold both −1 and 0, and only a hole, which is 0 in every frame, may be \
                 0 among ±1; write NaN for an unseen site, or pass ",
                spins(Spins::Sign),
                " if 0 is down"
            ],
        }
    }
}

impl fmt::Display for NoSpin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}
