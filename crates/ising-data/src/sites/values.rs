//! A spin or a number for each site.

use ising_diagnostics::{Diagnostic, Invalid};

use super::SiteSet;
use super::by_position::fault_in;
use super::map::{Map, refuse_places};
use crate::reader::error::{Fault, count};
use crate::reader::sheet::{Matrix, Sheet};
use crate::{Account, Input, codes};

/// What people write where they have no value, beside the lowest numbers that a type holds.
const CODES: [f64; 12] = [
    -99.0, -999.0, -9999.0, -99999.0, -999.9, -32768.0, 99.0, 255.0, 999.0, 9999.0, 32767.0,
    65535.0,
];

/// What a cell is kept as, until it is known to be a site's.
trait Keeper {
    type Kept: Copy;

    fn keep(&mut self, value: f64) -> Self::Kept;

    /// Takes the cell of a site, or says what it holds and why it may not.
    fn accept(&mut self, kept: Self::Kept) -> Result<(), String>;
}

impl SiteSet {
    /// The spin of each site: once, or for one of so many `replicas` after another.
    ///
    /// The input holds ±1, or 1 and 0. It is a matrix in the sites' shape, whose holes may hold
    /// anything, one row or column, or labels with their spins. Messages call it `role`.
    pub fn spins(
        &self,
        role: &'static str,
        input: &Input,
        replicas: usize,
        account: &mut Account,
    ) -> Result<Vec<i8>, Invalid> {
        let (names, mut keeper) = (["spin", "start", "state", "s"], Spins::default());
        let read = self.values(input, &names, replicas, &mut keeper, account);
        let (mut spins, how) = read.map_err(|fault| input.refusal(role, fault))?;
        spins
            .iter_mut()
            .for_each(|spin| *spin = if *spin > 0 { 1 } else { -1 });
        let (all, up) = (
            count(spins.len(), "spin"),
            spins.iter().filter(|&&spin| spin > 0).count(),
        );
        let zero = if keeper.down == Some(0) {
            ", with 0 as down"
        } else {
            ""
        };
        account.understood(role, input, format!("{all}, {up} up{zero}, {how}"));
        Ok(spins)
    }

    /// A finite number for each site, from the same forms as [`SiteSet::spins`] takes. `role` is
    /// `site_k` or `site_field`, and chooses the column of a table that has both.
    pub fn numbers(
        &self,
        role: &'static str,
        input: &Input,
        account: &mut Account,
    ) -> Result<Vec<f64>, Invalid> {
        let names: &[&str] = match role {
            "site_k" => &["k", "sitek"],
            _ => &["field", "sitefield", "h"],
        };
        let mut extremes = Extremes::default();
        let read = self.values(input, names, 1, &mut extremes, account);
        let (numbers, how) = read.map_err(|fault| input.refusal(role, fault))?;
        if let Some(code) = extremes.code() {
            let doubt = format!(
                "{} is read as a site's number, but looks like a code for a missing one",
                shown(code)
            );
            account.say(input, codes::MISSING_CODE, doubt);
        }
        let [lowest, highest] = [extremes.lowest, extremes.highest].map(shown);
        let all = count(numbers.len(), "number");
        account.understood(
            role,
            input,
            format!("{all} from {lowest} to {highest}, {how}"),
        );
        Ok(numbers)
    }

    /// The values in the order of the sites, and how they were matched to them.
    fn values<K: Keeper>(
        &self,
        input: &Input,
        names: &[&str],
        copies: usize,
        keeper: &mut K,
        account: &mut Account,
    ) -> Result<(Vec<K::Kept>, &'static str), Fault> {
        let mut notes: Vec<Diagnostic> = Vec::new();
        let Map {
            mut sheet,
            input: told,
            ..
        } = Map::open(input, &mut notes)?;
        let (shape, sites) = (self.graph.shape(), self.graph.sites());
        let is_copied = |array: &[usize]| array == [&[copies], &shape[..]].concat();
        if matches!(&sheet, Sheet::Array(array) if array.shape() == [sites, 2] && shape != [sites, 2] && !is_copied(array.shape()))
        {
            sheet = Sheet::Rows(Box::new(sheet.into_rows(&told)?));
        }
        let labelled = match &mut sheet {
            Sheet::Rows(rows) => {
                if self.labels.is_none() {
                    refuse_places(rows)?;
                }
                self.labelled(rows, names, &mut notes)?
            }
            Sheet::Array(_) => None,
        };
        let found: (Vec<K::Kept>, _) = if let Some(labelled) = labelled {
            let (values, by_label) = self.arrange(&labelled, input, &mut notes)?;
            if ![sites, sites * copies].contains(&values.len()) {
                let rows = count(values.len() / sites, "row");
                return Err(Fault::new(format!(
                    "there are {rows} of values under the labels, where one is expected"
                )));
            }
            let kept = values.iter().enumerate().map(|(site, &(value, place))| {
                let kept = keeper.keep(value);
                let refuse = |cause| {
                    Fault::at(
                        place,
                        format!("the cell of site {} {cause}", self.label(site % sites)),
                    )
                };
                keeper.accept(kept).map(|()| kept).map_err(refuse)
            });
            (
                kept.collect::<Result<_, _>>()?,
                if by_label {
                    "matched by label"
                } else {
                    "in the order of the sites"
                },
            )
        } else {
            let expected = shape.split_last().filter(|_| shape.len() > 1);
            let expected = expected.map(|(&columns, rows)| [rows.iter().product(), columns]);
            let mut matrix = Matrix::of(sheet, &told, expected, &mut notes, &mut |value| {
                keeper.keep(value)
            })?;
            let fit = self.fit(&mut matrix, copies)?;
            let mask = self.graph.mask().filter(|_| fit.has_holes);
            let is_site = |cell: usize| mask.is_none_or(|mask| mask[cell % mask.len()]);
            for (cell, &kept) in matrix
                .values
                .iter()
                .enumerate()
                .filter(|&(cell, _)| is_site(cell))
            {
                keeper
                    .accept(kept)
                    .map_err(|cause| fault_in(&matrix, input, cell, &cause))?;
            }
            if mask.is_some() {
                let mut cell = 0..;
                matrix.values.retain(|_| cell.next().is_some_and(is_site));
            }
            (
                matrix.values,
                match shape.len() {
                    1 => "in the order of the sites",
                    _ if fit.is_run => "row by row",
                    _ => "in the shape of the sites",
                },
            )
        };
        // The caller shares them between its jobs, which takes a copy.
        crate::memory::claim(found.0.len(), size_of::<K::Kept>())?;
        account.add(input, notes);
        Ok(found)
    }
}

/// A number in few digits, however large it is.
pub(super) fn shown(number: f64) -> String {
    match number.abs() {
        0.0 | 1e-4..1e15 => number.to_string(),
        _ => format!("{number:e}"),
    }
}

fn holding(value: f64) -> String {
    match value.is_nan() {
        true => "is empty".to_owned(),
        false => format!("holds {}", shown(value)),
    }
}

/// Keeps a cell in a byte: a spin as it is, and anything else as 2 and up, by its place in `others`.
#[derive(Default)]
struct Spins {
    others: Vec<f64>,
    /// What has stood for a spin that is down.
    down: Option<i8>,
}

impl Keeper for Spins {
    type Kept = i8;

    fn keep(&mut self, value: f64) -> i8 {
        if matches!(value, -1.0 | 0.0 | 1.0) {
            return value as i8;
        }
        let known = self
            .others
            .iter()
            .position(|other| other.to_bits() == value.to_bits());
        if known.is_none() && self.others.len() < 100 {
            self.others.push(value);
            return self.others.len() as i8 + 1;
        }
        known.map_or(i8::MAX, |index| index as i8 + 2)
    }

    fn accept(&mut self, kept: i8) -> Result<(), String> {
        let content = match kept {
            1 => return Ok(()),
            0 | -1 if *self.down.get_or_insert(kept) == kept => return Ok(()),
            0 | -1 => format!("holds {kept}, after {}", -1 - kept),
            other => (self.others.get(other as usize - 2))
                .map_or("holds no spin".to_owned(), |&value| holding(value)),
        };
        Err(format!(
            "{content}, but a spin must be 1 or -1, or else 1 or 0"
        ))
    }
}

/// The range of some numbers.
pub(super) struct Extremes {
    pub lowest: f64,
    pub highest: f64,
    /// The smallest size of those that are not 0.
    least: f64,
}

impl Default for Extremes {
    fn default() -> Self {
        Self {
            lowest: f64::INFINITY,
            highest: f64::NEG_INFINITY,
            least: f64::INFINITY,
        }
    }
}

impl Extremes {
    pub fn add(&mut self, value: f64) {
        (self.lowest, self.highest) = (self.lowest.min(value), self.highest.max(value));
        if value != 0.0 {
            self.least = self.least.min(value.abs());
        }
    }

    /// An end of the range that looks like a code for a missing value.
    pub fn code(&self) -> Option<f64> {
        // A picture of black and white has only 0 and 255.
        let is_code = |&end: &f64| {
            (CODES.contains(&end) || end.abs() > 2e9) && end.is_finite() && self.least < end.abs()
        };
        [self.lowest, self.highest].into_iter().find(is_code)
    }
}

impl Keeper for Extremes {
    type Kept = f64;

    fn keep(&mut self, value: f64) -> f64 {
        value
    }

    fn accept(&mut self, value: f64) -> Result<(), String> {
        self.add(value);
        match value.is_finite() {
            true => Ok(()),
            false => Err(format!(
                "{}, but each site needs a finite number",
                holding(value)
            )),
        }
    }
}
