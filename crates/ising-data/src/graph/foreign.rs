//! What the top of a file says of its graph: a format that is not read, or what kind of list it is.

use crate::reader::error::Fault;

/// Follows a line that reads the graph as `G`.
const WRITE: &str = "nx.to_pandas_edgelist(G).to_csv('edges.csv', index=False)";

/// A line for the shell that turns a file into an edge list, with networkx's `reader`.
pub(super) fn conversion(reader: &str) -> String {
    format!("python -c \"import networkx as nx; G = {reader}; {WRITE}\"")
}

/// Refuses, by its name, a format that is not read. `top` are the first lines that are not blank.
pub(super) fn refuse(top: &[String]) -> Result<(), Fault> {
    let is_comment = |line: &&String| line.starts_with(['#', '%']) || line.starts_with("//");
    let lines = Vec::from_iter(
        top.iter()
            .filter(|line| !is_comment(line))
            .map(|line| line.to_lowercase()),
    );
    let words = Vec::from_iter(
        lines
            .iter()
            .map(|line| Vec::from_iter(line.split_whitespace())),
    );
    let first = lines.first().map_or("", String::as_str);
    let opening = Vec::from_iter(words.iter().take(6).flatten().copied());
    let has = |part: &str| lines.iter().any(|line| line.contains(part));
    let is_gml = opening.windows(2).any(|two| two == ["graph", "["]) || opening.contains(&"graph[");
    let is_dot = matches!(
        opening[..],
        ["graph" | "digraph" | "strict" | "graph{" | "digraph{", ..]
    ) && lines.iter().take(2).any(|line| {
        line.contains('{') && !line.contains('}') || line.contains("--") || line.contains("->")
    });
    let (name, reader) = match () {
        _ if first.starts_with("*vertices") || first.starts_with("*network") => {
            ("a Pajek file", "nx.read_pajek('FILE')")
        }
        _ if is_gml => ("a GML file", "nx.read_gml('FILE', label='id')"),
        _ if first.starts_with('<') && has("<graphml") => {
            ("a GraphML file", "nx.read_graphml('FILE')")
        }
        _ if first.starts_with('<') && has("<gexf") => ("a GEXF file", "nx.read_gexf('FILE')"),
        _ if is_dot => ("a Graphviz DOT file", "nx.nx_pydot.read_dot('FILE')"),
        _ if first.starts_with('{') && has("\"nodes\"") => (
            "a graph in JSON",
            "nx.node_link_graph(__import__('json').load(open('FILE')))",
        ),
        _ if is_gal(&words) => (
            "a GAL file of spatial weights",
            "__import__('libpysal').graph.read_gal('FILE').to_networkx()",
        ),
        _ if is_lgl(top) => (
            "an LGL file",
            "__import__('igraph').Graph.Read_Lgl('FILE', directed=False).to_networkx(vertex_attr_hashable='name')",
        ),
        _ => return Ok(()),
    };
    Err(Fault::new(format!(
        "this is {name}, which is not read; convert it to an edge list, which loses sites without neighbours, with: {}",
        conversion(reader)
    )))
}

/// A count of the sites, and then for each a line of its label and number of neighbours, and a line of those.
fn is_gal(lines: &[Vec<&str>]) -> bool {
    let count = |word: &str| word.parse::<usize>().ok();
    let Some((first, mut rest)) = lines.split_first() else {
        return false;
    };
    let sites = match first[..] {
        [sites] => count(sites),
        ["0", sites, _, ..] => count(sites),
        _ => None,
    };
    let mut found = 0;
    while let (Some(sites), [site, after @ ..]) = (sites, rest) {
        rest = match (&site[..], after) {
            _ if found == sites => return false,
            ([_, "0"], _) => after,
            ([_, n], [neighbours, after @ ..]) if count(n) == Some(neighbours.len()) => after,
            // The top may end within a site.
            _ => return found > 8 && after.len() < 2,
        };
        found += 1;
    }
    found > 1 && (Some(found) == sites || found > 8)
}

/// Lines `# site`, each followed by a line for each neighbour with perhaps its weight.
fn is_lgl(top: &[String]) -> bool {
    let (mut heads, mut rows) = (Vec::new(), Vec::new());
    for line in top {
        match (&Vec::from_iter(line.split_whitespace())[..], heads.last()) {
            (&["#", head], _) => heads.push(head),
            (&[one], Some(&head)) if !one.contains([',', ';', '|', '#']) => {
                rows.push((head, one, None))
            }
            (&[one, weight], Some(&head)) if weight.parse::<f64>().is_ok() => {
                rows.push((head, one, Some(weight)))
            }
            _ => return false,
        }
    }
    // An edge list may have comments of one word too.
    let has_no_labels = |weight: Option<&str>| {
        weight.is_some_and(|weight| weight.parse::<f64>().is_ok_and(|x| x.fract() != 0.0))
    };
    let has_words = rows.iter().any(|(_, one, _)| one.parse::<f64>().is_err());
    rows.iter().all(|(head, one, _)| head != one)
        && (rows
            .iter()
            .any(|&(_, one, weight)| has_no_labels(weight) || heads.contains(&one))
            || (!rows.is_empty() && rows.iter().all(|row| row.2.is_none()))
            || (has_words && heads.len() > 1))
}

/// What is said of a list apart from its rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Declared {
    /// It has KONECT's first line, so a third column is weights and a fourth is times.
    pub is_konect: bool,
    pub is_directed: bool,
    pub is_two_mode: bool,
    /// It speaks of two sets of sites, which may or may not be numbered apart.
    pub may_be_two_mode: bool,
    /// Its further columns are attributes, of which only one called `weight` is the weight.
    pub has_attributes: bool,
}

impl Declared {
    /// From the comments above the first row, as KONECT and SNAP write them.
    pub fn in_comments(top: &[String]) -> Self {
        let mut declared = Self::default();
        for line in top.iter().take_while(|line| line.starts_with(['#', '%'])) {
            let line = line.to_lowercase();
            let words = line
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty());
            let words = Vec::from_iter(words);
            let is_denied = ["not", "non", "no", "false", "undirected"]
                .iter()
                .any(|no| words.contains(no));
            let says = |word| words.contains(&word) && !is_denied;
            declared.is_konect |=
                line.starts_with('%') && matches!(words[..], ["sym" | "asym" | "bip", ..]);
            declared.is_directed |= says("asym") || says("directed") || says("digraph");
            declared.is_two_mode |= line.starts_with('%') && words.first() == Some(&"bip");
            declared.may_be_two_mode |= says("bipartite") || line.contains("two-mode");
        }
        declared
    }
}
