//! All that was observed, as the methods and the checks take it.

use crate::arrangement::Arrangement;
use crate::fit::statistics::Bins;
use crate::input::counts::Row;
use crate::input::tally::Tally;
use crate::options::Options;

pub(crate) struct Observed<'a> {
    pub arrangement: &'a Arrangement,
    pub options: &'a Options,
    pub tally: &'a Tally,
    /// All updates, and their neighbourhoods.
    pub total: Vec<Row>,
    pub bins: Bins,
    /// The share of two-cycle spins that were ties.
    pub ties: f64,
}
