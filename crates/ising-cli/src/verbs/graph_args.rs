//! The options that say how to read `--graph`, which every verb that takes one shares.

use ising_data::graph::{GraphFormat, GraphOptions, Merge};

use crate::args;

const GRAPH: &str = "Reading --graph";

/// How to read a graph: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct GraphArgs {
    /// The first site of an edge, or a matrix's row, acts on the second, and not the second on the first
    #[arg(long, help_heading = GRAPH)]
    directed: bool,
    /// The column or attribute of the weights, by name or by number from 1, or none
    #[arg(long, value_name = "C", help_heading = GRAPH)]
    weight: Option<String>,
    /// Leave out the edges from a site to itself
    #[arg(long, help_heading = GRAPH)]
    drop_loops: bool,
    /// Make one edge of those that are repeated, with the mean or the sum of their weights
    #[arg(long, value_name = "mean|sum", num_args = 0..=1, default_missing_value = "mean", help_heading = GRAPH)]
    merge_edges: Option<Merge>,
    /// Keep sites without neighbours: a label alone in its row, or an observed site that no edge names
    #[arg(long, help_heading = GRAPH)]
    keep_isolated: bool,
    /// edges, matrix, or two-mode for edges between two sets that are numbered apart [default: found from the file]
    #[arg(long, value_name = "FORMAT", help_heading = GRAPH)]
    graph_format: Option<GraphFormat>,
    /// Pass over the first N lines of this file alone
    #[arg(long, value_name = "N", value_parser = args::count::<usize>, help_heading = GRAPH)]
    graph_skip_lines: Option<usize>,
}

impl GraphArgs {
    pub fn options(&self) -> GraphOptions {
        let mut options = GraphOptions::default();
        options.directed = self.directed.then_some(true);
        options.weight.clone_from(&self.weight);
        (options.drop_loops, options.merge_edges) = (self.drop_loops, self.merge_edges);
        (options.format, options.skip_lines) = (self.graph_format, self.graph_skip_lines);
        options.keep_isolated = self.keep_isolated;
        options
    }
}
