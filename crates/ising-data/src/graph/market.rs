//! Matrix Market, as its standard has it and as collections of networks bend it.

use std::io::Read;

use ising_diagnostics::{Diagnostic, Setting, text};

use super::Found;
use super::couplings::Couplings;
use super::options::GraphOptions;
use crate::reader::error::{Fault, Place, count, quote};
use crate::reader::number::Notation;
use crate::reader::text::lines::Lines;
use crate::reader::{Decimal, decode};
use crate::{Input, codes};

/// Whether one of the comments at the `top` is the format's banner.
pub(super) fn begins(top: &[String]) -> bool {
    let mut comments = top.iter().take_while(|line| line.starts_with(['%', '#']));
    comments.any(|line| is_banner(&line.to_lowercase()))
}

fn is_banner(line: &str) -> bool {
    line.trim_start_matches(['%', ' '])
        .starts_with("matrixmarket")
}

/// What the first line says.
#[derive(Default)]
struct Banner {
    is_dense: bool,
    is_pattern: bool,
    /// The factor of an entry's mirror image, if only half of the matrix is given.
    mirror: Option<f64>,
}

impl Banner {
    fn of(line: &str) -> Result<Self, &'static str> {
        let has = |word| line.split_whitespace().any(|found| found == word);
        if has("complex") || has("vector") {
            return Err("this Matrix Market file holds no matrix of real numbers");
        }
        let is_mirrored = has("symmetric") || has("hermitian");
        Ok(Self {
            is_dense: has("array"),
            is_pattern: has("pattern"),
            mirror: has("skew-symmetric")
                .then_some(-1.0)
                .or(is_mirrored.then_some(1.0)),
        })
    }

    /// The row and column of each entry of a dense matrix, which runs down its columns.
    fn cells(&self, size: usize) -> impl Iterator<Item = [usize; 2]> + use<> {
        let mirror = self.mirror;
        (0..size).flat_map(move |column| {
            let first = mirror.map_or(0, |factor| column + usize::from(factor < 0.0));
            (first..size).map(move |row| [row, column])
        })
    }
}

pub(super) fn read(
    stream: Box<dyn Read>,
    input: &Input,
    options: &GraphOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<Found, Fault> {
    for (name, is_set) in [
        ("transpose", input.options.transpose),
        ("where", !input.conditions.is_empty()),
    ] {
        if is_set {
            return Err(Fault::new(text![
                Setting::named(name),
                " is not for Matrix Market files"
            ]));
        }
    }
    let (mut lines, mut banner) = (Lines::new(stream), Banner::default());
    let mut next = |banner: &mut Banner| -> Result<Option<(Place, String)>, Fault> {
        while let Some(line) = lines.advance()? {
            let (place, text) = (
                Place::Line(line.number),
                decode::text(line.bytes).to_lowercase(),
            );
            match text.trim() {
                _ if line.number <= input.options.skip_lines => {}
                line if is_banner(line) => {
                    *banner = Banner::of(line).map_err(|cause| Fault::at(place, cause))?
                }
                line if line.is_empty() || line.starts_with(['%', '#']) => {}
                _ => return Ok(Some((place, text))),
            }
        }
        Ok(None)
    };
    let (place, line) = next(&mut banner)?.ok_or_else(|| Fault::new("the matrix has no size"))?;
    let sizes: Option<Vec<usize>> = words(&line).map(|word| word.parse().ok()).collect();
    let (shape, promised) = match (sizes.as_deref(), banner.is_dense) {
        (Some(&[rows, columns, entries]), false) => ([rows, columns], Some(entries)),
        (Some(&[rows, columns]), true) => ([rows, columns], None),
        _ => {
            let cause = "should give the size of this Matrix Market matrix; if the file is a plain edge list, delete its first line";
            return Err(Fault::at(
                place,
                format!("{} {cause}", quote(line.as_bytes())),
            ));
        }
    };
    let mut matrix = Couplings::numbered(shape, 1, options)?;
    let (size, mut dense) = (shape[0], banner.cells(shape[0]));
    let (mut entries, mut has_unused) = (0, false);
    while let Some((place, line)) = next(&mut banner)? {
        let fault = |cause: &str| Fault::at(place, format!("{} {cause}", quote(line.as_bytes())));
        let mut words = words(&line).peekable();
        let mut add = |[row, column]: [usize; 2], word: Option<&str>| {
            let value = word.map_or(Some(1.0), |word| {
                Notation::guessed(Decimal::Point).parse(word.as_bytes())
            });
            let value = value.ok_or_else(|| fault("has a value that is no finite number"))?;
            matrix.push([row, column], value, place)?;
            match banner.mirror.filter(|_| row != column) {
                Some(factor) => matrix.push([column, row], factor * value, place),
                None => Ok(()),
            }
        };
        if banner.is_dense {
            for word in words {
                add(
                    dense
                        .next()
                        .ok_or_else(|| fault("is beyond the end of the matrix"))?,
                    Some(word),
                )?;
            }
            continue;
        }
        let mut index = || {
            words
                .next()?
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < size)
        };
        let (Some(row), Some(column)) = (index(), index()) else {
            return Err(fault(&format!("has no row and column from 1 to {size}")));
        };
        let value = words.next_if(|_| !banner.is_pattern);
        if value.is_none() && !banner.is_pattern {
            return Err(fault(
                "has no value, but the first line does not say \"pattern\"",
            ));
        }
        add([row, column], value)?;
        has_unused |= words.next().is_some();
        entries += 1;
    }
    if banner.is_dense && dense.next().is_some() {
        return Err(Fault::new(
            "the file is cut off before the end of its matrix",
        ));
    }
    if let Some(promised) = promised.filter(|&promised| promised != entries) {
        let cause =
            format!("the size line promises {promised} entries, and the file has {entries}");
        // Some collections count both halves of a symmetric matrix, or edges in place of entries.
        if entries < promised && (banner.mirror.is_none() || promised != 2 * entries) {
            return Err(Fault::at(place, format!("{cause}; it may be cut off")));
        }
        notes.push(codes::FORMAT_IN_DOUBT.says(format!("{cause}; all are read")));
    }
    if has_unused {
        notes.push(codes::WEIGHTS_IN_DOUBT.says(
            "the entries have more values than the first line declares, and no use is made of those",
        ));
    }
    if banner.mirror.is_some() {
        let are_equal = |weights: &[f64]| {
            weights
                .iter()
                .all(|&w| w == weights[0])
                .then_some(weights[0])
        };
        let twice = matrix.edges.merge(true, are_equal)? / 2;
        let note = format!(
            "{} of the symmetric matrix, given twice, counted once",
            count(twice, "edge")
        );
        notes.extend((twice > 0).then(|| codes::EDGES_DROPPED.says(note)));
    }
    matrix.finish("a Matrix Market matrix, with sites numbered from 1", notes)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',']).filter(|word| !word.is_empty())
}
