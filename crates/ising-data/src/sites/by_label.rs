//! A value for each site, from a table of labels and values or from a row under the labels.

use ising_diagnostics::Diagnostic;

use super::SiteSet;
use super::form::Form;
use crate::reader::error::{Fault, Place, count, quote};
use crate::reader::sheet::names::{are_default, count_from, is_name};
use crate::reader::sheet::{Row, Rows};
use crate::{Input, codes, did_you_mean, memory};

/// Values that come with labels.
#[derive(Default)]
pub(super) struct Labelled {
    labels: Vec<String>,
    /// Whether a program may have made the labels up, as it does for a nameless index or header.
    may_be_default: bool,
    /// One for each label, perhaps for one replica after another, with NaN for one that is missing.
    values: Vec<(f64, Place)>,
}

impl Labelled {
    fn push(&mut self, row: &Row, column: usize, rows: &Rows) -> Result<(), Fault> {
        let value = rows.number_in(row, column)?;
        Ok(memory::push(
            &mut self.values,
            (value.unwrap_or(f64::NAN), row.place),
        )?)
    }
}

impl SiteSet {
    pub(super) fn site(&self, label: &str) -> Option<usize> {
        match &self.labels {
            Some(labels) => labels.site(label),
            None => label.parse().ok().filter(|&site| site < self.graph.sites()),
        }
    }

    pub(super) fn label(&self, site: usize) -> String {
        (self.labels.as_ref()).map_or_else(
            || site.to_string(),
            |labels| quote(labels.text(site).as_bytes()),
        )
    }

    /// Takes `rows` whole if they have labels. `names` are those of a column that holds the values.
    pub(super) fn labelled(
        &self,
        rows: &mut Rows,
        names: &[&str],
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Option<Labelled>, Fault> {
        if self.labels.is_some() {
            rows.admit_labels();
        }
        notes.extend(rows.skip_titles());
        let Some(form) = Form::of(rows, self, names) else {
            return Ok(None);
        };
        rows.ahead.retain(|row| !row.filled().is_empty());
        let (label, value, width, has_header, is_index) = match form {
            Form::Across { corner } => return self.across(rows, corner).map(Some),
            Form::Down {
                label,
                value,
                width,
                has_header,
                is_index,
            } => (label, value, width, has_header, is_index),
        };
        if let Some(header) = has_header.then(|| rows.ahead.pop_front()).flatten() {
            rows.admit_all_below(header.place);
        }
        let mut found = Labelled {
            may_be_default: is_index,
            ..Labelled::default()
        };
        while let Some(row) = rows.next_row()? {
            row.check_width(row.filled().len().max(width), width)?;
            if !row.filled().is_empty() {
                memory::push(&mut found.labels, row.cell(label).to_owned())?;
                found.push(&row, value, rows)?;
            }
        }
        Ok(Some(found))
    }

    /// The rows under a header of labels, after so many cells of a `corner`.
    fn across(&self, rows: &mut Rows, corner: usize) -> Result<Labelled, Fault> {
        let mut found = Labelled {
            may_be_default: true,
            ..Labelled::default()
        };
        let header = rows
            .ahead
            .pop_front()
            .map(|row| row.filled().to_vec())
            .unwrap_or_default();
        // R writes no cell for the corner.
        let is_short = rows
            .ahead
            .front()
            .is_some_and(|row| row.filled().len() == header.len() + 1);
        found.labels = header[if is_short { 0 } else { corner }..].to_vec();
        let left = corner.max(usize::from(is_short));
        while let Some(row) = rows.next_row()? {
            row.check_width(
                row.filled().len().max(left + found.labels.len()),
                left + found.labels.len(),
            )?;
            (left..left + found.labels.len())
                .try_for_each(|column| found.push(&row, column, rows))?;
        }
        Ok(found)
    }

    /// The values in the order of the sites, and whether they were matched by label.
    pub(super) fn arrange(
        &self,
        found: &Labelled,
        input: &Input,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<(Vec<(f64, Place)>, bool), Fault> {
        let (labels, sites) = (&found.labels, self.graph.sites());
        let is_complete =
            labels.len() == sites && labels.iter().all(|label| self.site(label).is_some());
        // R numbers the rows of a file from 1.
        let is_numbered =
            count_from(labels) == Some(1) && (input.file_name().is_some() || !self.is_named);
        let are_no_names = found.may_be_default && (are_default(labels) || is_numbered);
        let are_strangers =
            self.labels.is_some() && !self.is_named && labels.iter().all(|label| is_name(label));
        let is_default_order = count_from(labels) == Some(0) && found.may_be_default;
        if labels.len() == sites
            && (is_default_order || (!is_complete && (are_no_names || are_strangers)))
        {
            notes.extend(are_strangers.then(|| {
                codes::LABELS_IN_DOUBT
                    .says("the sites have no names, so the values are taken in their order")
            }));
            memory::claim(found.values.len(), size_of::<(f64, Place)>())?;
            return Ok((found.values.clone(), false));
        }
        let mut positions = memory::filled(None, sites)?;
        for (position, label) in labels.iter().enumerate() {
            let fault = |cause: String| Fault {
                place: found.values.get(position).map(|&(_, place)| place),
                cause: format!("{} {cause}", quote(label.as_bytes())).into(),
            };
            let site = self.site(label).ok_or_else(|| {
                fault(match self.labels.as_ref() {
                    Some(labels) => format!(
                        "is no site of the graph{}",
                        did_you_mean(label, labels.iter().take(100_000))
                    ),
                    None => format!(
                        "is no site; those of this lattice are numbered from 0 to {}, row by row",
                        sites - 1
                    ),
                })
            })?;
            if positions[site].replace(position).is_some() {
                return Err(fault("is given twice".to_owned()));
            }
        }
        if let Some(site) = positions.iter().position(Option::is_none) {
            let (absent, label) = (count(sites - labels.len(), "site"), self.label(site));
            return Err(Fault::new(format!(
                "no value is given for {absent} of the {sites}, such as {label}"
            )));
        }
        memory::claim(found.values.len(), size_of::<(f64, Place)>())?;
        let in_order = |copy: &'_ [(f64, Place)]| {
            Vec::from_iter(positions.iter().flatten().map(|&position| copy[position]))
        };
        Ok((
            found.values.chunks(sites).flat_map(in_order).collect(),
            true,
        ))
    }
}
