//! Tells values that come with labels from a matrix or a bare row or column.

use super::SiteSet;
use crate::reader::sheet::names::{count_from, folded, is_counter, is_name};
use crate::reader::sheet::{Row, Rows};

/// Where the labels stand.
pub(super) enum Form {
    /// In a header, after so many cells of a corner.
    Across { corner: usize },
    /// In one of the `width` columns, with the values in another.
    Down {
        label: usize,
        value: usize,
        width: usize,
        has_header: bool,
        /// Whether the labels are the nameless index of pandas or R.
        is_index: bool,
    },
}

/// The first rows that are not empty, beside the sites that they are for.
struct Sample<'a> {
    sites: &'a SiteSet,
    rows: &'a Rows,
    first: &'a Row,
    later: Vec<&'a Row>,
    width: usize,
}

impl Form {
    /// None if `rows` have no labels. `names` are those of a column that holds the values.
    pub fn of(rows: &Rows, sites: &SiteSet, names: &[&str]) -> Option<Self> {
        let mut filled = rows.ahead.iter().filter(|row| !row.filled().is_empty());
        let sample = Sample {
            sites,
            rows,
            width: filled.clone().map(|row| row.filled().len()).max()?,
            first: filled.next()?,
            later: filled.collect(),
        };
        sample.across().or_else(|| sample.down(names))
    }
}

impl Sample<'_> {
    fn is_site(&self, label: &str) -> bool {
        self.sites.site(label).is_some()
    }

    fn holds_sites(&self, column: usize) -> bool {
        self.later.iter().all(|row| self.is_site(row.cell(column)))
    }

    /// Whether there may be a row for each site.
    fn is_long(&self) -> bool {
        !self.rows.is_whole || self.later.len() + 1 >= self.sites.graph.sites()
    }

    fn across(&self) -> Option<Form> {
        let (count, width) = (self.sites.graph.sites(), self.width);
        if self.sites.labels.is_none() || self.rows.header == Some(false) || self.later.is_empty() {
            return None;
        }
        let known = self
            .first
            .filled()
            .iter()
            .filter(|label| self.is_site(label))
            .count();
        let corner = usize::from(
            width > count && (self.rows.has_index || !self.is_site(self.first.cell(0))),
        );
        let is_across = match width {
            0..=2 => count == width && known == width && !self.holds_sites(0),
            // A data frame may have a row for each replica.
            _ => {
                self.later.len() == 1
                    || (self.rows.header == Some(true) && width - corner == count && known > 0)
            }
        };
        is_across.then_some(Form::Across { corner })
    }

    fn has_header(&self) -> bool {
        let last = self.first.cell(self.width - 1);
        let is_extra = self.later.len() == self.sites.graph.sites();
        self.rows.header.unwrap_or_else(|| {
            self.first.cell(0).is_empty()
                || (is_name(last) && !self.is_site(last))
                || (is_extra && count_from(self.first.filled()).is_some())
        })
    }

    /// Whether the rows are those of a lattice, with or without their numbers.
    fn is_map(&self, has_header: bool) -> bool {
        let [_, .., columns] = self.sites.graph.shape()[..] else {
            return false;
        };
        match self.width {
            width if width == columns => {
                !(self.is_long() && self.rows.is_whole && self.holds_sites(0))
            }
            2 => !self.is_long() && !has_header,
            width => !self.is_long() || width == columns + 1,
        }
    }

    fn down(&self, names: &[&str]) -> Option<Form> {
        let (first, width, has_header) = (self.first, self.width, self.has_header());
        if width < 2 || self.is_map(has_header) {
            return None;
        }
        let is_short = first.filled().len() < width;
        let has_index = has_header && (first.cell(0).is_empty() || is_short);
        let called = |names: &[&str]| {
            first
                .cells
                .iter()
                .position(|name| names.contains(&folded(name).as_str()))
        };
        let named = called(names)
            .or(called(&["value"]))
            .filter(|_| has_header && !is_short);
        let are_words = || self.later.iter().all(|row| is_name(row.cell(1)));
        let [label, value] = match (width, named) {
            (_, Some(value)) => {
                let others = || (0..width).filter(|&column| column != value);
                let is_label =
                    |&column: &usize| self.holds_sites(column) && !(has_index && column == 0);
                let is_data = |&column: &usize| !is_counter(first.cell(column));
                [
                    others()
                        .find(is_label)
                        .or(others().find(is_data))
                        .or(others().next())?,
                    value,
                ]
            }
            (2, None) if self.later.is_empty() && self.sites.graph.sites() == 2 => return None,
            (2, None) if !self.holds_sites(0) && self.holds_sites(1) && are_words() => [1, 0],
            (2, None) => [0, 1],
            (3, None) if has_index => [1, 2],
            _ => return None,
        };
        let is_index = has_index && label == 0;
        Some(Form::Down {
            label,
            value,
            width,
            has_header,
            is_index,
        })
    }
}
