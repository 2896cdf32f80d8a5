//! Matches the places in a table to the sites of a graph by their labels, or to a grid.

use std::collections::HashMap;

use ising_diagnostics::{Setting, Text, text};

use super::columns::Blame;
use crate::codes::SITES_IN_DOUBT;
use crate::frames::times::{self, Axis, Scale};
use crate::frames::{Panel, Selection, Shape};
use crate::labels::float_as_integer;
use crate::reader::error::{count, quote};
use crate::reader::{Coded, Column};
use crate::{Labels, Result, memory};

/// A grid of more cells than this must have a row for one in [`SPARSEST`] of them.
const SMALL_GRID: u64 = 1 << 20;
const SPARSEST: u64 = 50;

/// The site of each label or row, and what to say of the graph's sites that have none.
type Placed = (Vec<u32>, Option<Text>);

/// The sites of a graph.
pub(super) struct Roster(Labels);

impl Roster {
    pub fn of(selection: &Selection) -> Result<Option<Self>> {
        let Some(sites) = &selection.sites else {
            return Ok(None);
        };
        let mut labels = Labels::default();
        (sites.iter()).try_for_each(|label| labels.add(label).map(drop))?;
        Ok(Some(Self(labels)))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn site(&self, label: &str) -> Option<usize> {
        self.0.site(label)
    }

    /// Whether the name of a column is a site.
    pub fn names(&self, column: &Column) -> bool {
        (column.name.as_deref()).is_some_and(|name| self.site(name).is_some())
    }

    pub fn are_all_among(&self, columns: &[Column]) -> bool {
        columns.iter().filter(|column| self.names(column)).count() >= self.len()
    }

    /// The site of each label, and what to say of the graph's sites that have none.
    /// The inner error is a label that is no site.
    pub fn place(
        mut self,
        labels: &[&str],
        selection: &Selection,
        panel: &mut Panel,
    ) -> Result<Result<Placed, (usize, Text)>> {
        memory::claim(labels.len() + self.len(), 64)?;
        let mut found = Vec::from_iter(labels.iter().map(|label| self.site(label)));
        let mut is_seen = vec![false; self.len()];
        found
            .iter()
            .flatten()
            .for_each(|&site| is_seen[site] = true);
        // A spreadsheet drops the zeros of 007, and would leave that site without any value.
        let unseen = (0..self.len()).filter(|&site| !is_seen[site]);
        let mut by_number = HashMap::new();
        for site in unseen {
            let entry = whole_number(self.0.text(site)).map(|number| by_number.entry(number));
            entry.map(|entry| entry.and_modify(|site| *site = None).or_insert(Some(site)));
        }
        let mut respelled = None;
        for (index, (label, site)) in labels.iter().zip(&mut found).enumerate() {
            if site.is_some() {
                continue;
            }
            *site = whole_number(label).and_then(|number| by_number.remove(&number)?);
            if let Some(site) = *site {
                is_seen[site] = true;
                respelled.get_or_insert((label, site));
            } else if selection.keep_isolated && !label.is_empty() {
                *site = Some(self.0.add(label)?);
                panel
                    .sites
                    .iter_mut()
                    .for_each(|sites| sites.push(label.to_string()));
            } else {
                let lower = label.to_lowercase();
                let alike = self.0.iter().find(|site| site.to_lowercase() == lower);
                return Ok(Err((index, no_site(alike))));
            }
        }
        panel.said.extend(respelled.map(|(label, site)| {
            SITES_IN_DOUBT.says(format!(
                "{}: {label:?} is no site, and is taken for {:?}, as are others with the same number; \
                spell the labels alike in the graph and in the observations",
                panel.name,
                self.0.text(site)
            ))
        }));
        panel.shape = Shape::row(self.len());
        let mut unseen = (0..is_seen.len()).filter(|&site| !is_seen[site]);
        let unseen = unseen.next().map(|first| {
            let first = quote(self.0.text(first).as_bytes());
            let sites = count(1 + unseen.count(), "site");
            text![
                format!("nothing is given for {sites} of "),
                Setting::named("graph"),
                format!(", such as {first}")
            ]
        });
        let sites = found.into_iter().flatten().map(|site| site as u32);
        Ok(Ok((sites.collect(), unseen)))
    }
}

fn whole_number(label: &str) -> Option<i128> {
    (label.parse().ok()).or_else(|| float_as_integer(label).map(i128::from))
}

fn no_site(alike: Option<&str>) -> Text {
    let alike = alike.map(|site| format!(", though {} is", quote(site.as_bytes())));
    text![
        "which is no site of ",
        Setting::named("graph"),
        alike.unwrap_or_default(),
        "; if it is a site without neighbours, pass ",
        Setting::switch("keep_isolated", true)
    ]
}

/// The site of each row, from the column of its label or those of its x and y, and what to say of
/// the graph's sites that have no row.
pub(super) fn of_rows(
    places: Vec<(Coded, Blame)>,
    roster: Option<Roster>,
    selection: &Selection,
    panel: &mut Panel,
) -> Result<Placed> {
    let (mut sites, mut lengths, mut roster) = (Vec::new(), Vec::new(), roster);
    for (axis, (column, blame)) in places.into_iter().enumerate() {
        let labels = blame.filled(&column)?;
        if let Some(roster) = roster.take() {
            let placed = roster.place(&labels, selection, panel)?;
            let (sites, unseen) = placed.map_err(|fault| blame.label(&column, fault))?;
            return Ok((column.into_mapped(&sites), unseen));
        }
        let found = times::counts(&labels, &column.numbers)
            .and_then(|counts| Axis::of_numbers(&counts).map_err(|uneven| uneven.stray));
        let found = found.map_err(|odd| blame.label(&column, (odd, no_coordinate())))?;
        panel.coordinates[axis] = Scale::new(&found, &labels)?;
        lengths.push(found.span());
        let indices = Vec::from_iter(found.indices.iter().map(|&index| index as u32));
        let indices = column.into_mapped(&indices);
        if axis == 0 {
            sites = indices;
            continue;
        }
        panel.shape = grid(lengths[1], lengths[0], sites.len(), selection, panel)?;
        (sites.iter_mut().zip(indices)).for_each(|(site, y)| *site += y * lengths[0] as u32);
    }
    Ok((sites, None))
}

fn no_coordinate() -> Text {
    text![
        "which does not fit a sequence in even steps, such as 1, 2, 4; number the rows and the columns, or check ",
        Setting::named("x"),
        " and ",
        Setting::named("y")
    ]
}

/// The box around so many `places`.
fn grid(
    rows: u64,
    columns: u64,
    places: usize,
    selection: &Selection,
    panel: &Panel,
) -> Result<Shape> {
    let shape = Shape {
        rows: rows as usize,
        columns: columns as usize,
    };
    let most = (SPARSEST * places as u64).clamp(SMALL_GRID, u32::MAX.into());
    let cause = if rows.saturating_mul(columns) > most {
        text![
            "which they hardly fill; number the rows and the columns, or give the neighbours with ",
            Setting::named("graph")
        ]
    } else if selection.shape.is_some_and(|given| given != shape) {
        text!["and not that of ", Setting::named("shape")]
    } else {
        return Ok(shape);
    };
    Err(panel.refuse(text![
        format!("x and y span a grid of the shape {shape}, "),
        cause
    ]))
}
