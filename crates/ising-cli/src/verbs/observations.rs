//! The options that say how observations are laid out and coded.

use ising_data::frames::{DateOrder, Selection};

use crate::args;

const COLUMNS: &str =
    "Columns of a table, by name or by number from 1 (found if they have usual names)";
const CELLS: &str = "What the cells mean";

/// How observations are laid out and coded: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct ObservationOptions {
    /// The times, such as 2001, Y1 or 21.09.2018
    #[arg(long, value_name = "C", help_heading = COLUMNS)]
    time: Option<String>,
    /// The x of each site, or its label in --graph
    #[arg(long, value_name = "C", help_heading = COLUMNS)]
    x: Option<String>,
    /// The y of each site
    #[arg(long, value_name = "C", help_heading = COLUMNS)]
    y: Option<String>,
    /// The values
    #[arg(long, value_name = "C", help_heading = COLUMNS)]
    value: Option<String>,
    /// A value that means that a site was not seen, such as -9999; may be repeated
    #[arg(long, value_name = "CODE", allow_hyphen_values = true, help_heading = CELLS)]
    missing: Vec<String>,
    /// The values are two codes, of which this one is +1
    #[arg(long, value_name = "CODE", allow_hyphen_values = true, help_heading = CELLS)]
    up: Option<String>,
    /// The table lists only the times and places that are +1, and all others are −1
    #[arg(long, help_heading = CELLS)]
    events: bool,
    /// The length of time that makes one frame of those events
    #[arg(long, value_name = "X", value_parser = args::number, help_heading = CELLS)]
    bin: Option<f64>,
    /// How dates such as 01/02/03 are written: day-first, month-first, year-first, or none for
    /// numbers that only look like dates
    #[arg(long, value_name = "ORDER", help_heading = CELLS)]
    dates: Option<DateOrder>,
}

impl ObservationOptions {
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        [
            selection.time,
            selection.x,
            selection.y,
            selection.value,
            selection.up,
        ] = [&self.time, &self.x, &self.y, &self.value, &self.up].map(Clone::clone);
        selection.missing.clone_from(&self.missing);
        (selection.events, selection.bin, selection.dates) = (self.events, self.bin, self.dates);
        selection
    }
}
