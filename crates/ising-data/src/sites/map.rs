//! Opens a map, which has a cell for each place: a matrix, perhaps under the header of an ESRI grid.

use ising_diagnostics::Diagnostic;

use crate::reader::error::{Fault, quote};
use crate::reader::format::{IMAGE, Opened};
use crate::reader::sheet::names::folded;
use crate::reader::sheet::{Rows, Sheet};
use crate::{Input, codes};

const COORDINATES: [[&str; 2]; 10] = [
    ["y", "x"],
    ["row", "col"],
    ["row", "column"],
    ["r", "c"],
    ["i", "j"],
    ["lat", "lon"],
    ["lat", "long"],
    ["lat", "lng"],
    ["latitude", "longitude"],
    ["northing", "easting"],
];

/// An input that is open, with what its own top says of it.
pub(super) struct Map {
    pub sheet: Sheet,
    /// With the code for missing values that its header declares.
    pub input: Input,
    /// The rows and columns that its header promises.
    pub promised: Option<[usize; 2]>,
}

impl Map {
    pub fn open(input: &Input, notes: &mut Vec<Diagnostic>) -> Result<Self, Fault> {
        let (top, opened) = Opened::input(input)?.with_top(0)?;
        let mut input = input.clone();
        if is_portable_bitmap(&top) {
            return Err(Fault::new(format!("this is {IMAGE}")));
        }
        let header = top.iter().map_while(|line| {
            let (key, value) = line.split_once([' ', '\t'])?;
            key.starts_with(char::is_alphabetic)
                .then(|| (key.to_lowercase(), value.trim()))
        });
        let header = Vec::from_iter(header.take_while(|(key, _)| key != "nan"));
        let value = |wanted: &str| {
            header
                .iter()
                .find(|(key, _)| key == wanted)
                .map(|&(_, value)| value)
        };
        let length = |key| value(key)?.parse().ok();
        let promised = length("nrows").zip(length("ncols")).map(Into::into);
        if promised.is_some() {
            input.options.skip_lines = input.options.skip_lines.max(header.len());
            input.options.header = Some(false);
            let code = value("nodata_value").unwrap_or("-9999");
            input.missing.push(code.to_owned());
            let code = quote(code.as_bytes());
            notes.push(codes::READ_AS.says(format!(
                "this is an ESRI grid, in which {code} is a missing value"
            )));
        }
        let sheet = Sheet::of(opened, &input)?;
        Ok(Self {
            sheet,
            input,
            promised,
        })
    }
}

/// Refuses a list of places under a header of coordinates, whose columns would pass for a map's.
pub(super) fn refuse_places(rows: &Rows) -> Result<(), Fault> {
    // A title may stand above the header.
    let Some(header) = rows.ahead.iter().find(|row| row.filled().len() > 1) else {
        return Ok(());
    };
    let names = Vec::from_iter(header.cells.iter().map(|name| folded(name)));
    let are_letters = names.len() > 4 && names.iter().all(|name| name.len() <= 2);
    let has_both = |pair: &&[&str; 2]| {
        pair.iter()
            .all(|wanted| names.iter().any(|name| name == wanted))
    };
    match COORDINATES.iter().find(has_both).filter(|_| !are_letters) {
        None => Ok(()),
        Some([y, x]) => Err(header.fault(format!(
            "this is a list of places with coordinates, but a map has a cell for each place; make one \
             with pandas, as table.pivot(index='{y}', columns='{x}', values='…').to_csv('map.csv')"
        ))),
    }
}

/// Whether a line such as `P1` is followed by a width and a height. Plots are called so too.
fn is_portable_bitmap(top: &[String]) -> bool {
    let mut lines = top.iter().filter(|line| !line.starts_with('#'));
    let is_size = |line: &String| matches!(line.split_once(' '), Some((width, height)) if [width, height].iter().all(|n| n.parse::<usize>().is_ok()));
    lines
        .next()
        .is_some_and(|line| matches!(line.as_bytes(), [b'P', b'1'..=b'6']))
        && lines.next().is_some_and(is_size)
}
