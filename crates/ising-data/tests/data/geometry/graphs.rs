use ising_data::graph::{self, GraphOptions};
use ising_data::{Account, Input};

use super::{check_all, with_file};

/// The graph as `a-b b-c:0.5 d`, or with `>` for arrows, and what was said of it.
fn read(text: &str, settings: &str) -> Result<(String, String), String> {
    let mut options = GraphOptions::default();
    for setting in settings.split_whitespace() {
        match setting.split_once('=').unwrap_or((setting, "")) {
            ("directed", _) => options.directed = Some(true),
            ("drop_loops", _) => options.drop_loops = true,
            ("keep_isolated", _) => options.keep_isolated = true,
            ("merge_edges", rule) => options.merge_edges = Some(rule.parse().unwrap()),
            ("graph_format", format) => options.format = Some(format.parse().unwrap()),
            ("weight", column) => options.weight = Some(column.to_owned()),
            ("skip_lines", lines) => options.skip_lines = Some(lines.parse().unwrap()),
            other => panic!("{other:?}"),
        }
    }
    let (read, said) = with_file(text, |input, account| {
        graph::read(&input.into(), &options, account)
    })?;
    let (mut words, mut alone) = (Vec::new(), Vec::from_iter(read.labels.iter()));
    for edge in read.graph.edges() {
        let mut ends = [edge.from, edge.to].map(|site| read.labels.text(site));
        alone.retain(|label| !ends.contains(label));
        if !read.graph.is_directed() {
            ends.sort_unstable();
        }
        let weight = (edge.weight != 1.0).then(|| format!(":{}", edge.weight));
        words.push(
            ends.join(if read.graph.is_directed() { ">" } else { "-" })
                + &weight.unwrap_or_default(),
        );
    }
    words.sort();
    words.extend(alone.into_iter().map(str::to_owned));
    Ok((words.join(" "), said))
}

/// Each case is a file, settings, its graph, and part of its warning, or nothing if it must have none.
#[track_caller]
fn check(cases: &[[&str; 4]]) {
    check_all(cases, |&[text, settings, expected, warning]| {
        match read(text, settings) {
            Ok((graph, said))
                if graph == expected
                    && said.contains(warning)
                    && said.contains("warning") != warning.is_empty() =>
            {
                None
            }
            other => Some(format!("{other:?}")),
        }
    });
}

#[test]
fn labels_are_kept_as_they_are_given() {
    check(&[
        [
            "source,target\noak,elm\n@fir,oak\n#yew,elm\n# a remark\n",
            "",
            "#yew-elm @fir-oak elm-oak",
            "",
        ],
        [
            "source target\noak #yew\n#yew elm\n%ash elm\n",
            "",
            "#yew-elm #yew-oak %ash-elm",
            "",
        ],
        ["@ann @bob\n@bob @cy\n", "", "@ann-@bob @bob-@cy", ""],
        ["#a,#b\n#b,#c\n", "", "#a-#b #b-#c", ""],
        ["#source target\n1 2 #first\n2 3\n", "", "1-2 2-3", ""],
        [
            "a b\n#c a\nb d\n",
            "",
            "a-b b-d",
            "line 2 is skipped as a comment",
        ],
        [
            "01 1\n1 2\n",
            "",
            "01-1 1-2",
            "\"01\" and \"1\" are read as two sites",
        ],
        ["007 008\n008 010\n", "", "007-008 008-010", ""],
        [
            "9007199254740993 9007199254740992\n",
            "",
            "9007199254740992-9007199254740993",
            "",
        ],
        ["1.0e+00 2.0e+00\n2 3\n", "", "1-2 2-3", ""],
        [
            "Jos\u{e9} a\nJose\u{301} b\n",
            "",
            "Jos\u{e9}-a Jos\u{e9}-b",
            "",
        ],
        [
            "% bip unweighted\n1 2\n2 1\n",
            "",
            "left 1-right 2 left 2-right 1",
            "",
        ],
        ["% bip unweighted\n1 3\n2 3\n", "", "1-3 2-3", ""],
        ["a,b\n1,1\n", "graph_format=two-mode", "left 1-right 1", ""],
        ["a b\nc\n", "keep_isolated", "a-b c", ""],
        ["from,to\n1,2\n3,NA\n4,\n", "keep_isolated", "1-2 3 4", ""],
    ]);
}

#[test]
fn numbers_of_edges_and_times_are_neither_ends_nor_weights() {
    check(&[
        ["id,node1,node2\n1,11,12\n2,12,13\n", "", "11-12 12-13", ""],
        ["edge,p,q\n7,1,2\n9,2,3\n", "", "1-2 2-3", ""],
        [
            "Unnamed: 0,p,q,weight\n0,a,b,2\n1,b,c,3\n",
            "",
            "a-b:2 b-c:3",
            "",
        ],
        ["id,neighbour,weight\n1,2,5\n2,3,6\n", "", "1-2:5 2-3:6", ""],
        [
            "time,p,q\n20,1,2\n20,2,3\n",
            "",
            "1-2 2-3",
            "weight = \"time\"",
        ],
        [
            "from,to,when\n1,2,1300000000\n",
            "",
            "1-2",
            "weight = \"when\"",
        ],
        [
            "id,from,to,strength\n1,a,b,0.5\n",
            "",
            "a-b:0.5",
            "\"strength\" is taken as the weights",
        ],
        ["from,to,km,flow\na,b,3,0.5\n", "", "a-b", "weight = \"km\""],
        ["from,to,km,flow\na,b,3,0.5\n", "weight=flow", "a-b:0.5", ""],
        ["#,source,target\n1,11,12\n2,12,13\n", "", "11-12 12-13", ""],
        [
            "# from to time\n1 2 20\n#7 8 30\n2 3 40\n",
            "",
            "1-2 2-3",
            "weight = \"time\"",
        ],
        ["# edges from to\n1 2 20\n", "", "1-2:20", ""],
        ["from,to,weight\na,b,3\n", "weight=none", "a-b", ""],
        [
            "1 2 1300000000\n2 3 1300007211\n",
            "",
            "1-2 2-3",
            "looks like times",
        ],
        [
            "1 2 2020-01-31\n2 3 2020-02-01\n",
            "",
            "1-2 2-3",
            "looks like times",
        ],
        [
            "1 2 1999\n2 3 2001\n3 4 2003\n4 5 2001\n",
            "",
            "1-2:1999 2-3:2001 3-4:2003 4-5:2001",
            "weight = none",
        ],
        [
            "1 2 3 1400000000\n2 3 2 1400000099\n",
            "",
            "1-2:3 2-3:2",
            "",
        ],
        [
            "% sym positive\n1 2 1 5\n2 3 2 6\n3 4 1 7\n4 1 3 8\n",
            "",
            "1-2 1-4:3 2-3:2 3-4",
            "",
        ],
        ["1 2 3 4\n2 3 5 6\n", "weight=4", "1-2:4 2-3:6", ""],
        ["0 1 {'Weight': -2.5}\n1 2 {}\n", "", "0-1:-2.5 1-2", ""],
        [
            "0 1 {'value': 2, 'kind': 'a'}\n",
            "",
            "0-1",
            "weight = \"value\"",
        ],
        [
            "0 1 {'value': 2, 'weight': 3}\n",
            "weight=value",
            "0-1:2",
            "",
        ],
    ]);
}

#[test]
fn a_doubt_keeps_the_released_reading_and_names_the_other() {
    check(&[
        ["0,1\n0,2\n1,2\n", "", "0-1 0-2 1-2", "header = true"],
        ["0 1\n0 2\n1 2\n", "", "0-1 0-2 1-2", ""],
        [
            "4 3\n0 1\n1 2\n2 3\n",
            "",
            "0-1 1-2 2-3 3-4",
            "skip_lines = 1",
        ],
        ["4 3\n0 1\n1 2\n2 3\n", "skip_lines=1", "0-1 1-2 2-3", ""],
        ["% asym unweighted\n1 2\n", "", "1-2", "directed = true"],
        ["# Directed graph: web.txt\n1 2\n", "directed", "1>2", ""],
        ["# Undirected graph\n1 2\n", "", "1-2", ""],
        [
            "Source,Target,Type\na,b,Directed\n",
            "",
            "a-b",
            "directed = true",
        ],
        ["# a bipartite graph\n1 2\n2 3\n", "", "1-2 2-3", "two-mode"],
        [
            "1 2\n2 2\n2 1\n3 3\n",
            "drop_loops merge_edges=mean",
            "1-2 3",
            "",
        ],
        [
            "1 2 0.5\n2 1 2\n2 3 1\n1 2 1\n",
            "merge_edges=sum",
            "1-2:3.5 2-3",
            "",
        ],
        [
            "1 2 0.5\n2 1 2\n2 3 1\n1 2 1\n",
            "merge_edges=mean directed",
            "1>2:0.75 2>1:2 2>3",
            "",
        ],
    ]);
}

#[test]
fn a_square_matrix_is_couplings() {
    check(&[
        [
            "0 1 0 1\n1 0 1 0\n0 1 0 0\n1 0 0 0\n",
            "",
            "0-1 0-3 1-2",
            "",
        ],
        ["0 1 1\n1 0 0\n1 0 0\n", "", "0-1 0-2", ""],
        ["0 .5 .2\n.5 0 0\n.2 0 0\n", "", "0-1:0.5 0-2:0.2", ""],
        [",0.5,0.2\n0.5,,0\n0.2,0,\n", "", "0-1:0.5 0-2:0.2", ""],
        [
            "0,1,2,3\n0,2,0,0\n2,0,0,0\n0,0,0,1\n0,0,1,0\n",
            "",
            "0-1:2 2-3",
            "",
        ],
        [",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n", "", "0-1 2", ""],
        [
            ",a,b,c\na,1,0.5,0\nb,0.5,1,0\nc,0,0,1\n",
            "",
            "a-b:0.5 c",
            "the diagonal",
        ],
        [
            "site,c,a,b\na,0,0,2\nb,3,0,0\nc,0,0,0\n",
            "directed",
            "a>b:2 b>c:3",
            "",
        ],
        [",a,b\na,0,2\nb,0,0\n", "", "a>b:2", "not symmetric"],
        [",a,b\na,0,2\nb,0,0\n", "merge_edges=mean", "a-b:2", ""],
        [
            "a,b,c,d\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n",
            "",
            "a-b c-d",
            "",
        ],
        [
            "\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 1\n\"c\" 0 1 0\n",
            "",
            "a-b b-c",
            "",
        ],
        [
            "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,1\n\"3\",0,1,0\n",
            "",
            "0-1 1-2",
            "",
        ],
        [
            ",30,10\n30,0,0.1\n10,0.10000000000000002,0\n",
            "",
            "10-30:0.1",
            "",
        ],
        [",a,b,#c\na,0,0,2\nb,0,0,0\n#c,2,0,0\n", "", "#c-a:2 b", ""],
        // Lists that happen to be square.
        ["0 1 0.5\n1 2 -2\n2 0 1\n", "", "0-1:0.5 0-2 1-2:-2", ""],
        ["1 2\n3 4\n", "", "1-2 3-4", ""],
        ["1 2\n2 1\n", "directed", "1>2 2>1", ""],
        [",0,1\n0,0,1\n1,1,2\n", "", "0-1 1-2", ""],
        [
            "0 1 2\n2 0 3\n1 2 0\n",
            "",
            "0-1:2 0-2:3 1-2:0",
            "graph_format = matrix",
        ],
        [
            "source,target,weight\n0,1,2\n1,2,3\n2,0,4\n",
            "",
            "0-1:2 0-2:4 1-2:3",
            "",
        ],
        [
            "1 2\n3 4\n",
            "graph_format=matrix directed drop_loops",
            "0>1:2 1>0:3",
            "",
        ],
    ]);
    let ring = |row: usize| {
        (0..300).map(move |column| {
            if (row + 1) % 300 == column {
                "1 "
            } else {
                "0 "
            }
        })
    };
    let large = String::from_iter((0..300).flat_map(|row| ring(row).chain(["\n"])));
    assert!(
        read(&large, "directed")
            .unwrap()
            .1
            .contains("300 sites, 300 edges, directed")
    );
    assert!(
        read(&large[601..], "directed")
            .unwrap_err()
            .contains("299 rows")
    );
}

#[test]
fn matrix_market_is_read_as_it_is_found() {
    let market =
        |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n% made up\n{body}");
    let cases = [
        (
            market("coordinate pattern symmetric", "4 4 2\n2 1\n3 2\n"),
            "1-2 2-3 4",
            "",
        ),
        (
            market("coordinate pattern symmetric", "2 2 2\n2 1\n1 2\n")[1..].to_owned(),
            "1-2",
            "",
        ),
        (
            market(
                "COORDINATE REAL GENERAL",
                "3 3 4\n1 2 5D-1\n2 1 .5\n\n1 3 0\n3 3 7\n",
            ),
            "1-2:0.5 3",
            "the diagonal",
        ),
        (
            market("coordinate integer general", "2 2 1\n2 1 3\n"),
            "2>1:3",
            "not symmetric",
        ),
        (
            market("coordinate real skew-symmetric", "2 2 1\n2 1 3\n"),
            "1>2:-3 2>1:3",
            "not symmetric",
        ),
        (
            market("array real general", "2 2\n0\n3\n0\n0\n"),
            "2>1:3",
            "not symmetric",
        ),
        (
            market("array real symmetric", "3 3\n0\n2\n0\n0\n4\n0\n"),
            "1-2:2 2-3:4",
            "",
        ),
    ];
    check(&Vec::from_iter(
        cases
            .iter()
            .map(|(text, graph, warning)| [text, "", graph, warning]),
    ));
}

#[test]
fn a_refusal_names_the_format_or_the_option() {
    let cases = [
        ["*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n", "Pajek"],
        ["Creator \"me\"\ngraph\n[\n node [ id 1 ]\n]\n", "GML"],
        [
            "<?xml version=\"1.0\"?>\n<graphml xmlns=\"x\">\n",
            "GraphML",
        ],
        ["digraph G {\n a -> b\n}\n", "DOT"],
        ["0 3 map ID\n1 1\n2\n2 1\n1\n3 0\n\n", "GAL"],
        ["# a\nb\nc\n# b\nc\n", "LGL"],
        ["# 0\n1 2\n# 1\n2 3\n", "LGL"],
        ["a b c d\nb c\nd\n", "adjacency list"],
        ["1 2 3\n2 3\n3\n", "adjacency list"],
        [
            "Mill Race Weir {}\nUpper Pond Mill Race {}\n",
            "labels with spaces",
        ],
        [
            "Mill Race Upper Pond\nUpper Pond Lower Pond\n",
            "labels with spaces",
        ],
        ["1 2\n2 2\n3 4\n", "drop_loops = true"],
        ["1 2\n2 1\n", "merge_edges = mean"],
        [
            ",a,b,c\na,0,1,x\nb,1,0,0\nc,1,0,0\n",
            "line 2: column 4 holds \"x\"",
        ],
        [",a,b\na,0,1\nb,1,0\nc,2,3\n", "do not fill a square"],
        ["0,1\n0,1\n1,2\n", "header = true"],
        ["3\n1 2\n2 3\n", "skip_lines = 1"],
        ["3 3 3\n1 2 1\n2 3 1\n3 1 1\n", "skip_lines = 1"],
        ["1 2 3 4\n2 3 5 6\n", "weight = none"],
        ["from,to\n1,2\n3,NA\n", "keep_isolated = true"],
        [
            ",a,b,c\na,0,1,0\nb,1,0,0\nd,0,0,0\n",
            "a row \"d\", but no such column",
        ],
        [
            "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n",
            "two-mode",
        ],
        [
            "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 3\n",
            "cut off",
        ],
        [
            "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n0 1\n",
            "from 1 to 3",
        ],
        [
            "%%MatrixMarket matrix coordinate pattern general\n999999999999999 999999999999999 0\n",
            "memory",
        ],
    ];
    check_all(&cases, |&[text, cause]| match read(text, "") {
        Err(refusal) if refusal.contains(cause) => None,
        other => Some(format!("{other:?}")),
    });
}

#[test]
fn large_integers_of_an_array_stay_exact() {
    let labels = [(1 << 62) + 1, 1_i64 << 62];
    let array = Input::array(
        "graph",
        "<i8",
        vec![1, 2],
        labels.map(i64::to_le_bytes).concat(),
    );
    let read = graph::read(
        &array.into(),
        &GraphOptions::default(),
        &mut Account::default(),
    );
    assert!(
        read.unwrap()
            .labels
            .iter()
            .eq(["4611686018427387904", "4611686018427387905"])
    );
}
