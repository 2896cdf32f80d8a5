use ising_data::sites::{SiteOptions, SiteSet};
use ising_data::{Account, Input};

use super::{check_all, with_file};

/// A lattice of the shape `2x3`, a mask as `mask 1 0/1 1`, or else an edge list.
fn sites(description: &str) -> SiteSet {
    let read = |input: Input, account: &mut Account| {
        let mut options = SiteOptions::default();
        match description.split('x').map(str::parse).collect() {
            Ok(shape) => options.shape = Some(shape),
            Err(_) if description.starts_with("mask") => options.mask = Some(input),
            Err(_) => options.graph = Some(input.into()),
        }
        options.read(account)
    };
    with_file(
        description.trim_start_matches("mask ").replace('/', "\n"),
        read,
    )
    .unwrap()
    .0
}

/// The mask's rows as `10/11`, and what was said.
fn mask(text: &[u8], missing: &[&str]) -> Result<(String, String), String> {
    with_file(text, |mut input, account| {
        input.missing = missing.iter().map(|&code| code.to_owned()).collect();
        let mut options = SiteOptions::default();
        options.mask = Some(input);
        let graph = options.read(account)?.graph;
        let digits = |row: &[bool]| {
            String::from_iter(row.iter().map(|&is_site| if is_site { '1' } else { '0' }))
        };
        Ok(Vec::from_iter(graph.mask().unwrap().chunks(graph.shape()[1]).map(digits)).join("/"))
    })
}

#[test]
fn labels_and_codes_are_no_cells_of_a_mask() {
    let cases = [
        [",1,2,3\n1,1,1,1\n2,1,0,1\n", "111/101", "header = false"],
        ["y,10,20,30\n5,1,1,1\n6,1,,1\n", "111/101", ""],
        [",A,B,C\nnorth,1,1,1\nsouth,1,0,1\n", "111/101", ""],
        ["north 1 1 1\nsouth 1 0 1\n", "111/101", ""],
        ["row,a,b,c\n1,1,1,1\n2,1,0,1\n", "111/101", ""],
        ["1,2,3\n1,1,1\n1,0,1\n", "111/101", "header = false"],
        ["0,1,1\n1,1,0\n2,1,1\n3,0,1\n", "11/10/11/01", ""],
        ["y,0,1,3\n5,1,1,1\n6,1,,1\n", "111/101", "gaps"],
        [",1,1\n1,1,1\n1,0,1\n", "011/111/101", ""],
        [",1,2\n3,4,5\n6,7,8\n", "011/111/111", ""],
        ["0,1\n1,1\n1,0\n", "01/11/10", "header = true"],
        ["3 4 -9999\n5 0 2\n", "111/101", "missing = -9999"],
        ["1 1 255\n1 0 1\n", "111/101", "missing = 255"],
        ["255 255 255\n255 0 255\n", "111/101", ""],
        [
            "ncols 3\nNROWS 2\nxllcorner 0\nNODATA_value -1\n0 1 2\n1 -1 1\n",
            "011/101",
            "",
        ],
        [
            "1 1\n1 2\n2 1\n2 2\n3 1\n3 3\n",
            "11/11/11/11/11/11",
            "a list of places",
        ],
    ];
    check_all(&cases, |&[text, expected, warning]| {
        match mask(text.as_bytes(), &[]) {
            Ok((cells, said))
                if cells == expected
                    && said.contains(warning)
                    && said.contains("warning") != warning.is_empty() =>
            {
                None
            }
            other => Some(format!("{other:?}")),
        }
    });
    let declared = mask(b"3 x -9999\n5 0 2\n", &["-9999", "x"]).unwrap();
    assert_eq!(
        declared,
        (
            "100/101".into(),
            "mask f: 2×3 cells: 3 sites and 3 holes".into()
        )
    );
    for (text, cause) in [
        (&b"row,col,height\n1,2,11\n"[..], "list of places"),
        (b"tree,Lon,Lat\na,1.5,2.5\n", "list of places"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (b"P1\n2 2\n1 0\n1 1\n", "an image"),
        (b"ncols 2\nnrows 3\n1 1\n1 1\n", "promises 3×2"),
    ] {
        assert!(mask(text, &[]).unwrap_err().contains(cause), "{cause}");
    }
}

const PATH: &str = "pear fig/fig lime";

#[test]
fn a_start_is_matched_by_label_or_else_by_position() {
    let cases = [
        ["2x3", "1 -1 -1\n-1 -1 1\n", "+----+"],
        ["2x3", "1,0,0\n0,0,1\n", "+----+"],
        ["2x3", "True\nFalse\nFalse\nFalse\nFalse\nTrue\n", "+----+"],
        ["2x3", "1 -1 -1 -1 -1 1\n", "+----+"],
        ["2x3", "0\n1\n-1\n-1\n-1\n-1\n1\n", "+----+"],
        ["2x3", ",1,2,3\n1,1,0,0\n2,0,0,1\n", "+----+"],
        ["2x3", ",0\n0,1\n1,0\n2,0\n3,0\n4,0\n5,1\n", "+----+"],
        ["2x3", "site,spin\n5,1\n1,0\n2,0\n3,0\n4,0\n0,1\n", "+----+"],
        ["3x2", "0,1\n1,0\n0,0\n0,1\n", "+----+"],
        ["3x2", "0,1\n1,0\n0,0\n", "-++---"],
        ["3x2", ",0,1\n0,1,0\n1,0,0\n2,0,1\n", "+----+"],
        ["2x2", "0 1\n1 1\n", "-+++"],
        ["2", "1 -1\n", "+-"],
        ["mask 1 0/1 1", "1 7\n-1 1\n", "+-+"],
        ["mask 1 0/1 1", "1\n-1\n1\n", "+-+"],
        [PATH, "1 -1 -1\n", "+--"],
        [PATH, "spin\n1\n-1\n-1\n", "+--"],
        [PATH, "fig,lime,pear\n-1,-1,1\n", "+--"],
        [PATH, ",fig,lime,pear\n0,-1,-1,1\n", "+--"],
        [PATH, "V1,V2,V3\n1,-1,-1\n", "+--"],
        [PATH, "0,1,2\n1,-1,-1\n", "+--"],
        [PATH, "fig -1\nlime -1\npear 1\n", "+--"],
        [PATH, ",0\nfig,-1\nlime,-1\npear,1\n", "+--"],
        [PATH, "\"\",\"x\"\n\"1\",1\n\"2\",-1\n\"3\",-1\n", "+--"],
        [PATH, ",tree,on\n0,fig,0\n1,lime,0\n2,pear,1\n", "+--"],
        [PATH, "spin,age,tree\n0,5,fig\n0,6,lime\n1,7,pear\n", "+--"],
        ["@a @b", "@b,1\n@a,-1\n", "-+"],
        ["P1 P2", "P2 1\nP1 -1\n", "-+"],
        ["a b", "b,a\n1,-1\n", "-+"],
        ["10 20/20 30", "30,10,20\n1,-1,-1\n", "--+"],
        ["1 2/2 3", "3 1\n1 0\n2 0\n", "--+"],
    ];
    check_all(&cases, |&[description, text, expected]| {
        let read = with_file(text, |input, account| {
            sites(description).spins("start", &input, 1, account)
        });
        let signs = |spins: &[i8]| {
            String::from_iter(spins.iter().map(|&spin| if spin > 0 { '+' } else { '-' }))
        };
        read.as_ref()
            .map_or(true, |(spins, _)| signs(spins) != expected)
            .then(|| format!("{read:?}"))
    });
}

#[test]
fn a_mismatch_is_an_error() {
    let cases = [
        [
            PATH,
            "fig,lime,peer\n1,1,1\n",
            "\"peer\" is no site of the graph; did you mean `pear`?",
        ],
        [PATH, "a,b,c\n1,1,1\n", "\"a\" is no site"],
        [
            PATH,
            "fig 1\nlime 1\n",
            "no value is given for 1 site of the 3, such as \"pear\"",
        ],
        [
            PATH,
            "fig 1\nfig 1\npear 1\n",
            "line 2: \"fig\" is given twice",
        ],
        [
            PATH,
            "fig 1\nlime 2\npear 1\n",
            "line 2: the cell of site \"lime\" holds 2",
        ],
        ["0 1/1 2", "1 1\n2 1\n3 1\n", "\"3\" is no site"],
        ["01 02/02 03", "1 1\n2 1\n3 1\n", "\"1\" is no site"],
        ["2x3", "1 1\n1 1\n1 1\n", "shape 3×2"],
        [
            "2x2",
            "1 0\n1 -1\n",
            "line 2: cell 2 of 2 holds -1, after 0",
        ],
        ["2x2", "1,\n1,1\n", "line 1: cell 2 of 2 is empty"],
        ["2x2", "x,y,spin\n0,0,1\n", "list of places"],
    ];
    check_all(&cases, |&[description, text, cause]| {
        match with_file(text, |input, account| {
            sites(description).spins("start", &input, 1, account)
        }) {
            Err(refusal) if refusal.contains(cause) => None,
            other => Some(format!("{other:?}")),
        }
    });
}

#[test]
fn numbers_come_in_the_order_of_the_sites() {
    let read = |description, role, text| {
        with_file(text, |input, account| {
            sites(description).numbers(role, &input, account)
        })
    };
    let both = "tree;K;field\nlime;0,3;-1\npear;0,1;0\nfig;0,2;2\n";
    let (numbers, said) = read(PATH, "site_k", both).unwrap();
    assert_eq!(numbers, [0.1, 0.2, 0.3]);
    assert_eq!(
        said,
        "site k f: 3 numbers from 0.1 to 0.3, matched by label"
    );
    assert_eq!(read(PATH, "site_field", both).unwrap().0, [0.0, 2.0, -1.0]);
    assert_eq!(
        read("mask 1 0/1 1", "site_k", "0.5,\n1,2\n").unwrap().0,
        [0.5, 1.0, 2.0]
    );
    assert_eq!(
        read("2x3", "site_k", "0 1 2\n3 4 5\n").unwrap().0,
        [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]
    );
    assert_eq!(
        read("4x2", "site_k", "0 1\n1 1\n2 1\n3 1\n").unwrap().0[4],
        2.0
    );
    assert_eq!(
        read("2x3", "site_k", "1 2 3\n1 0 1\n").unwrap().0[..3],
        [1.0, 2.0, 3.0]
    );
    assert!(
        read("3", "site_k", "1\n-999\n1\n")
            .unwrap()
            .1
            .contains("looks like a code")
    );
    assert!(
        read("3", "site_k", "1\nNA\n1\n")
            .unwrap_err()
            .contains("line 2")
    );
}
