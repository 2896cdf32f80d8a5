//! What the user says about a graph, where its input does not.

use std::str::FromStr;

use ising_diagnostics::{Invalid, Setting};
use serde::{Deserialize, Serialize};

/// How to read a graph. The default settles nothing that the input leaves in doubt.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphOptions {
    /// Whether the first site of an edge acts on the second alone. By default a list is undirected,
    /// and a matrix is directed unless it is symmetric.
    pub directed: Option<bool>,
    /// What the input is.
    pub format: Option<GraphFormat>,
    /// The column or attribute of the weights, by name or by number from 1, or `none`.
    pub weight: Option<String>,
    /// Whether to leave out the edges from a site to itself.
    pub drop_loops: bool,
    /// How to make one edge of several between the same sites.
    pub merge_edges: Option<Merge>,
    /// Whether a label alone in its row is a site.
    pub keep_isolated: bool,
    /// The lines to pass over at the top of the graph's file, whatever is said of other files.
    pub skip_lines: Option<usize>,
    /// Whether the reader's own options are for other files, so that no message may name them.
    #[doc(hidden)]
    pub is_apart: bool,
}

impl GraphOptions {
    /// Refuses the first option that is set, for a caller that has no graph.
    pub fn check_unused(&self) -> Result<(), Invalid> {
        let options = [
            ("directed", self.directed == Some(true)),
            ("graph_format", self.format.is_some()),
            ("weight", self.weight.is_some()),
            ("drop_loops", self.drop_loops),
            ("merge_edges", self.merge_edges.is_some()),
            ("keep_isolated", self.keep_isolated),
            ("graph_skip_lines", self.skip_lines.is_some()),
        ];
        let message = "this is for an edge list or a matrix of couplings, and none is given";
        (options.into_iter()).try_for_each(|(name, is_set)| Invalid::unless(!is_set, name, message))
    }

    pub(super) fn ignores_weights(&self) -> bool {
        (self.weight.as_deref()).is_some_and(|weight| weight.eq_ignore_ascii_case("none"))
    }

    /// The setting that passes over so many `lines`.
    pub(super) fn skipping(&self, lines: usize) -> Setting {
        match self.is_apart || self.skip_lines.is_some() {
            true => Setting::number("graph_skip_lines", lines),
            false => Setting::number("skip_lines", lines),
        }
    }

    /// The setting that makes a header of the first row, which is on this `line`.
    pub(super) fn heading(&self, line: usize) -> Setting {
        match self.is_apart {
            true => self.skipping(line),
            false => Setting::switch("header", true),
        }
    }
}

/// What holds a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GraphFormat {
    /// A row for each edge.
    Edges,
    /// A square matrix of couplings, in which a row acts on a column.
    Matrix,
    /// A row for each edge, whose two ends are from two sets that are numbered apart.
    TwoMode,
}

impl FromStr for GraphFormat {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "edges" => Ok(Self::Edges),
            "matrix" => Ok(Self::Matrix),
            "two-mode" | "two_mode" => Ok(Self::TwoMode),
            _ => Err("expected edges, matrix or two-mode"),
        }
    }
}

/// How several edges between the same sites become one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Merge {
    /// With the mean of their weights, so that a plain repeat counts once.
    Mean,
    /// With the sum of their weights.
    Sum,
}

impl FromStr for Merge {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "mean" => Ok(Self::Mean),
            "sum" => Ok(Self::Sum),
            _ => Err("expected mean or sum"),
        }
    }
}
