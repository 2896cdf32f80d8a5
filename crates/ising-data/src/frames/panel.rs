//! What is known of some observations apart from their values: their labels, and what to say of them.

use ising_diagnostics::{Diagnostics, Setting, Text, text};

use super::census::Census;
use super::codebook::Codebook;
use super::times::{Scale, Step};
use super::{Selection, Shape};
use crate::codes::{TIME_STEP, TIMES_MISSING};
use crate::reader::error::{count, quote};
use crate::{Account, Error, Result};

/// The sites and the times of frames, as the user labelled them.
#[derive(Debug)]
pub struct Panel {
    /// What messages call the input, and its files.
    pub(super) name: String,
    pub(super) file: Option<String>,
    /// Such as `a long table`.
    pub(super) form: String,
    pub(super) is_long: bool,
    pub(super) shape: Shape,
    /// The labels of a graph's sites, with those that were added.
    pub(super) sites: Option<Vec<String>>,
    /// Those of a grid's x and y.
    pub(super) coordinates: [Scale; 2],
    pub(super) times: Scale,
    pub(super) codebook: Codebook,
    pub(super) census: Census,
    pub(super) said: Diagnostics,
}

impl Panel {
    /// Nothing is known yet but what the user said.
    pub(super) fn new(name: &str, selection: &Selection) -> Result<Self> {
        selection.check().map_err(Error::refused)?;
        crate::memory::claim(selection.sites.as_ref().map_or(0, Vec::len), 64)?;
        Ok(Self {
            name: name.to_owned(),
            file: None,
            form: String::new(),
            is_long: false,
            shape: Shape::row(0),
            sites: selection.sites.clone(),
            coordinates: Default::default(),
            times: Scale::default(),
            codebook: Codebook::new(selection),
            census: Census::default(),
            said: Diagnostics::new(),
        })
    }

    /// For frames of the shape `axes` that the caller has in memory, and shows to it in order.
    pub(super) fn of_array(name: &str, axes: &[usize], selection: &Selection) -> Result<Self> {
        let mut panel = Self::new(name, selection)?;
        if selection.needs_table() {
            return Err(panel.refuse("an array has no columns to choose; give a data frame"));
        }
        panel.take_array(axes, selection)?;
        Ok(panel)
    }

    /// Finds the shape from the `axes` of an array that follow its first.
    pub(super) fn take_array(&mut self, axes: &[usize], selection: &Selection) -> Result<()> {
        let is_told = selection.shape.is_some() || selection.sites.is_some();
        if axes.len() < if is_told { 1 } else { 2 } {
            return Err(self.refuse(text![
                "this is a single frame, and a fit needs several; give an array [t, y, x], or an array [t, site] with ",
                Setting::named("shape"),
                " or ",
                Setting::named("graph")
            ]));
        }
        self.shape = match *axes {
            [rows @ 1..=usize::MAX, 1] if !is_told => Shape { rows, columns: 1 },
            _ => (selection.shape_of(axes)).map_err(|cause| self.refuse(cause))?,
        };
        self.form = "an array".to_owned();
        Ok(())
    }

    pub(super) fn refuse(&self, cause: impl Into<Text>) -> Error {
        Error::refused(cause).within(&self.name)
    }

    /// The shape of every frame. That of a graph is one row.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The labels of a graph's sites, followed by those of the observed sites that it lacks.
    pub fn sites(&self) -> Option<&[String]> {
        self.sites.as_deref()
    }

    /// A site's label in the graph, or its `(x, y)`.
    pub fn site_label(&self, site: usize) -> String {
        let ([x, y], columns) = (&self.coordinates, self.shape.columns as u64);
        match &self.sites {
            Some(labels) => labels[site].clone(),
            None => format!(
                "({}, {})",
                x.label(site as u64 % columns),
                y.label(site as u64 / columns)
            ),
        }
    }

    /// The user's label for a time, which counts steps from 0. In an array it is that number.
    pub fn time_label(&self, time: u64) -> String {
        self.times.label(time)
    }

    /// Takes the next frame of an array, and replaces the codes in it. If it has `words`, its
    /// values are their indices.
    pub(super) fn take_frame(&mut self, frame: &mut [f64], words: Option<&[String]>) -> Result<()> {
        for (site, value) in frame.iter_mut().enumerate() {
            let decoded = match words.and_then(|words| words.get(*value as usize)) {
                _ if value.is_nan() => continue,
                Some(word) => match word.parse() {
                    Ok(number) => self.codebook.number(number),
                    Err(_) => self.codebook.word(word, || {
                        format!("holds {}, which is not a number", quote(word.as_bytes())).into()
                    }),
                },
                None if self.codebook.is_empty() => break,
                None => self.codebook.number(*value),
            };
            let place = format_args!("frame {}, site {site} (counted from 0) ", self.census.span);
            *value = decoded.map_err(|cause| self.refuse(text![place.to_string(), cause]))?;
        }
        self.census.add(self.census.span, frame);
        Ok(())
    }

    /// Says what was understood of the frames so far, which are taken to be `gap` sweeps apart.
    /// There is none for a model that takes its steps across any gap.
    pub fn report(&self, gap: Option<u32>, account: &mut Account) {
        let Census { frames, span, .. } = self.census;
        let mut times = self.times.in_words(frames, span);
        let mut doubts = self.census.doubts(self.is_long);
        doubts.extend(self.codebook.doubt());
        if span > frames {
            times += &format!(", {} missing", span - frames);
        }
        if span > frames && gap.is_some() {
            doubts.push(TIMES_MISSING.says(format!(
                "no frame is given for {} of the {span} times; no step is taken across a gap",
                span - frames
            )));
        }
        if let (Step::Whole(step @ 2..), Some(1)) = (self.times.step, gap) {
            doubts.push(TIME_STEP.says(text![
                format!("the times step by {step}, and that is taken as one sweep; if they count sweeps or years, try "),
                Setting::number("gap", step),
                ", and otherwise number the frames 1, 2, 3"
            ]));
        }
        let sites = match self.sites {
            Some(_) => count(self.shape.sites(), "site"),
            None => format!("{} × {} sites", self.shape.rows, self.shape.columns),
        };
        let sites = format!("{sites}, {}", self.census.unseen_in_words());
        let parts = [times, sites, self.form.clone()].into_iter();
        let line = Vec::from_iter(parts.chain(self.codebook.in_words())).join("; ");
        account.understood_of("frames", self.file.clone(), line);
        account.diagnostics.extend(self.said.iter().cloned());
        account.diagnostics.extend(doubts);
    }
}
