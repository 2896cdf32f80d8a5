//! From edges between labels to a graph on numbered sites.

use ising_core::{Edge, EdgeFault, Graph};
use ising_diagnostics::{Diagnostic, Setting, Text, text};

use unicode_normalization::UnicodeNormalization;

use super::options::{GraphOptions, Merge};
use crate::labels::float_as_integer;
use crate::memory::{self, OutOfMemory};
use crate::reader::Place;
use crate::reader::error::{Fault, count, quote};
use crate::{Labels, codes};

/// Edges between sites that have labels, and where each edge stands in its input.
#[derive(Clone, Debug, Default)]
pub struct Edges {
    pub(super) labels: Labels,
    pub(super) all: Vec<(Edge, Place)>,
}

/// Announces what [`Graph::from_edges`] takes.
pub(super) fn claim_graph(sites: usize, edges: usize) -> Result<(), OutOfMemory> {
    memory::claim(
        1,
        edges
            .saturating_mul(32)
            .saturating_add(sites.saturating_mul(16)),
    )
}

impl Edges {
    /// Adds a site, if it is new, and gives its number.
    pub fn site(&mut self, label: &str) -> Result<usize, OutOfMemory> {
        self.labels.add(label)
    }

    /// Adds an edge between two labels.
    pub fn push(&mut self, ends: [&str; 2], weight: f64, place: Place) -> Result<(), OutOfMemory> {
        let edge = Edge::weighted(self.site(ends[0])?, self.site(ends[1])?, weight);
        memory::push(&mut self.all, (edge, place))
    }

    /// If every label is a whole number, puts the sites in the order of those numbers. With
    /// `respell`, one that a program wrote as a float, such as `7.0`, is that whole number.
    pub fn sort_numbers(&mut self, respell: bool) -> Result<(), OutOfMemory> {
        let as_float = |label| float_as_integer(label).map(i128::from);
        let mut numbers = Vec::new();
        for (site, label) in self.labels.iter().enumerate() {
            match label.parse().ok().or_else(|| as_float(label)) {
                Some(number) => memory::push(&mut numbers, (number, site))?,
                None => return Ok(()),
            }
        }
        numbers.sort_unstable();
        let (mut sorted, mut ranks) = (Labels::default(), memory::filled(0, numbers.len())?);
        for (number, site) in numbers {
            ranks[site] = match self.labels.text(site) {
                label if respell && as_float(label).is_some() => sorted.add(&number.to_string())?,
                label => sorted.add(label)?,
            };
        }
        for (edge, _) in &mut self.all {
            (edge.from, edge.to) = (ranks[edge.from], ranks[edge.to]);
        }
        self.labels = sorted;
        Ok(())
    }

    /// Two labels that differ only in case or width, a final full stop or zeros before a number.
    pub fn look_alikes(&self) -> Result<Option<[&str; 2]>, OutOfMemory> {
        let fold = |label: &str| match label.parse::<i128>() {
            Ok(number) => number.to_string(),
            Err(_) if label.parse::<f64>().is_ok() => label.to_owned(),
            Err(_) => String::from_iter(label.trim_end_matches('.').nfkc()).to_lowercase(),
        };
        // Of two that fold alike, one at least is changed by it.
        let mut changed = std::collections::HashMap::new();
        for label in self.labels.iter() {
            let folded = fold(label);
            if folded == label {
                continue;
            }
            let same = self.labels.site(&folded).map(|site| self.labels.text(site));
            memory::claim(1, label.len() + 160)?;
            if let Some(other) = same.or_else(|| changed.insert(folded, label)) {
                return Ok(Some([other.min(label), other.max(label)]));
            }
        }
        Ok(None)
    }

    /// Takes the edges from a site to itself out, and gives their number and the first's place.
    pub(super) fn drop_loops(&mut self) -> Option<(usize, Place)> {
        let is_loop = |(edge, _): &(Edge, Place)| edge.from == edge.to;
        let (before, (_, first)) = (self.all.len(), *self.all.iter().find(|each| is_loop(each))?);
        self.all.retain(|each| !is_loop(each));
        Some((before - self.all.len(), first))
    }

    /// The sites of each edge and its index, in an order in which repeats follow each other.
    pub(super) fn by_pair(&self, directed: bool) -> Result<Vec<([usize; 2], usize)>, OutOfMemory> {
        let mut pairs = Vec::new();
        memory::reserve(&mut pairs, self.all.len())?;
        pairs.extend(self.all.iter().enumerate().map(|(index, (edge, _))| {
            let Edge { from, to, .. } = *edge;
            (
                if directed || from < to {
                    [from, to]
                } else {
                    [to, from]
                },
                index,
            )
        }));
        pairs.sort_unstable();
        Ok(pairs)
    }

    /// Makes one edge of the repeats for whose weights `rule` has one, and gives how many are gone.
    pub(super) fn merge(
        &mut self,
        directed: bool,
        rule: impl Fn(&[f64]) -> Option<f64>,
    ) -> Result<usize, OutOfMemory> {
        let (before, mut is_gone) = (self.all.len(), memory::filled(false, self.all.len())?);
        let mut weights = Vec::new();
        for repeats in self.by_pair(directed)?.chunk_by(|a, b| a.0 == b.0) {
            weights.clear();
            memory::reserve(&mut weights, repeats.len())?;
            weights.extend(repeats.iter().map(|&(_, index)| self.all[index].0.weight));
            if let Some(weight) = rule(&weights) {
                self.all[repeats[0].1].0.weight = weight;
                repeats[1..]
                    .iter()
                    .for_each(|&(_, index)| is_gone[index] = true);
            }
        }
        let mut is_gone = is_gone.into_iter();
        self.all.retain(|_| is_gone.next() == Some(false));
        Ok(before - self.all.len())
    }

    /// Deals with loops and repeats as `options` say, and makes the graph.
    pub(super) fn build(
        mut self,
        directed: bool,
        options: &GraphOptions,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<(Graph, Labels), Fault> {
        if let Some((loops, first)) = options.drop_loops.then(|| self.drop_loops()).flatten() {
            let loops = count(loops, "loop");
            notes.push(codes::EDGES_DROPPED.says(format!("left out {loops}, from {first} on")));
        }
        if let Some(merge) = options.merge_edges {
            let merged = self.merge(directed, |weights| {
                let sum: f64 = weights.iter().sum();
                Some(if merge == Merge::Sum {
                    sum
                } else {
                    sum / weights.len() as f64
                })
            })?;
            let note = format!(
                "merged {} into earlier ones",
                count(merged, "repeated edge")
            );
            notes.extend((merged > 0).then(|| codes::EDGES_DROPPED.says(note)));
        }
        if let Some([one, other]) = self.look_alikes()? {
            let [one, other] = [one, other].map(|label| quote(label.as_bytes()));
            notes.push(
                codes::LABELS_IN_DOUBT.says(format!("{one} and {other} are read as two sites")),
            );
        }
        let graph = self.graph(directed, |place| place.to_string());
        let graph = graph.map_err(|(place, cause)| Fault { place, cause })?;
        Ok((graph, self.labels))
    }

    /// The graph, or the place of the first edge at fault and the cause, in which `word` writes places.
    pub fn graph(
        &self,
        directed: bool,
        word: impl Fn(Place) -> String,
    ) -> Result<Graph, (Option<Place>, Text)> {
        let (sites, edges) = (self.labels.len(), self.all.len());
        let room = claim_graph(sites, 2 * edges);
        room.map_err(|refusal| (None, refusal.to_string().into()))?;
        let edges = self.all.iter().map(|&(edge, _)| edge).collect();
        let (index, fault) = match Graph::from_edges(sites, edges, directed) {
            Ok(graph) => return Ok(graph),
            Err(ising_core::Error::Edge { index, fault }) => (index, fault),
            Err(other) => return Err((None, other.to_string().into())),
        };
        let (Edge { from, to, .. }, place) = self.all[index];
        let [one, other] = [from, to].map(|site| quote(self.labels.text(site).as_bytes()));
        let mut cause = Text::from(format!("the edge {one} {other} {fault}"));
        match fault {
            EdgeFault::SelfLoop => cause.push(text![
                "; to leave such loops out, pass ",
                Setting::switch("drop_loops", true)
            ]),
            EdgeFault::Repeated { first } => {
                let (earlier, its_place) = self.all[first];
                cause.push(format!("; the earlier one is at {}", word(its_place)));
                if earlier.from != from {
                    cause.push(", and a list that gives each direction is read with ");
                    cause.push(Setting::switch("directed", true));
                }
                cause.push(text![
                    "; to count a repeated edge once, pass ",
                    Setting::choice("merge_edges", "mean"),
                    " or, to add the weights up, ",
                    Setting::choice("merge_edges", "sum")
                ]);
            }
            EdgeFault::Weight(_) => cause.push(text![
                "; to ignore the weights, pass ",
                Setting::choice("weight", "none")
            ]),
            _ => {}
        }
        Err((Some(place), cause))
    }

    /// The labels, in the order of the sites.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }
}
