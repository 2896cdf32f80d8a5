//! Edge lists, masks, starts and schedules, as people write them and as they get them wrong.

use serde_json::Value;

use crate::site::{ISING, Site};

/// Calls `evolve` with `options`, in which `f` is a file that holds `text`.
fn call(text: &str, options: &str, status: i32) -> (String, String) {
    let site = Site::new(ISING, "");
    std::fs::write(site.path("f"), text).unwrap();
    let command = format!(
        "evolve --dynamics sequential -J 0.4 -K 0.1 --sweeps 3 --replicas 8 --json {options}"
    );
    site.call(&Vec::from_iter(command.split(' ')), status)
}

fn result(text: &str, options: &str) -> Value {
    let mut result: Value = serde_json::from_str(&call(text, options, 0).0).unwrap();
    // What is said of a file depends on how it is written.
    for said in ["inputs", "diagnostics", "warning"] {
        result[said] = Value::Null;
    }
    result
}

#[track_caller]
fn assert_read_alike(options: &str, texts: &[&str]) -> Value {
    let expected = result(texts[0], options);
    for text in &texts[1..] {
        assert_eq!(result(text, options), expected, "{text}");
    }
    expected
}

#[test]
fn every_spelling_of_an_edge_list_is_the_same_graph() {
    let plain = [
        "0 1\n1 2\n2 3\n",
        "0 1 {}\n1 2 {}\n2 3 {}",
        "1,2\n2,3\n3,4\n",
        "8 9\n9 10\n10 200\n",
        "# made by hand\nd c\n\nc b\nb a\n",
        "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (1, 0) {}\n",
        "\u{feff}Source;Target\r\nNew York;Rome\r\nRome;Oslo\r\nOslo;Bonn\r\n;\r\n",
        "a,b\n0,1\n1,2\n2,3\n",
        "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n\"3\" 7 8\n",
        "0.0e+00 1.0e+00\n1.0e+00 2.0e+00\n2.0e+00 3.0e+00\n",
    ];
    assert_eq!(
        assert_read_alike("--graph f", &plain)["geometry"],
        "graph of 4 sites and 3 edges"
    );
    let weighted = [
        "0 1 0.5\n1 2 -2\n2 0 1\n",
        "0 1 0.5\n1 2 -2\n2 0\n",
        "a b 0,5\nb c -2\nc a 1\n",
        "0 1 {'weight': 0.5, 'colour': 'red'}\n1 2 {'weight': np.int64(-2)}\n2 0 {}\n",
        ",source,target,weight\n0,x,y,0.5\n1,y,z,-2\n2,z,x,1\n",
        "Weight\tTo\tFrom\tType\n0.5\t1\t0\tA\n-2\t2\t1\tB\n1\t0\t2\tA\n",
        "My islands;;\nisland;neighbour;strength\nx;y;0,5\ny;z;-2\nz;x;1\n",
    ];
    assert_read_alike("--graph f --directed", &weighted);
}

#[test]
fn an_edge_list_can_be_filtered_and_transposed() {
    let expected = result("a b\nb c\n", "--graph f");
    let years = "year,from,to\n2020,a,b\n2021,a,b\n2020,b,c\n";
    assert_eq!(result(years, "--graph f --where year=2020"), expected);
    assert_eq!(
        result("0 1 2\n1 2 3\n", "--graph f --transpose")["sites"],
        4
    );
}

#[test]
fn empty_cells_and_rows_of_a_mask_are_holes() {
    let masks = [
        "1 1 0\n0 0 0\n0 1 1\n1 1 1\n",
        "1,1,\n,,\n,1,1\n1,1,1\n",
        "1\t1\t\n\t\t\n\t1\t1\n1\t1\t1\n",
        "110\n000\n011\n111\n",
        ",0,1,2\n0,True,True,False\n1,False,False,False\n2,False,True,True\n3,True,True,True\n",
        "V1;V2;V3\n2;0,5;NA\n0;0;0\n0;1;1\n1;1;1\n",
    ];
    let geometry = &assert_read_alike("--mask f --edges open", &masks)["geometry"];
    assert_eq!(geometry, "open square 4×3 masked to 7 sites");
}

#[test]
fn a_start_and_a_schedule_are_read_by_their_cells() {
    let started = assert_read_alike(
        "--shape 2x3 --start f",
        &["1 -1 1\n-1 -1 -1\n", "+1,-1,1.0\n-1,-1,-1\n,,\n"],
    );
    assert_eq!(started["series"][0]["m"]["value"], -1.0 / 3.0);
    let schedules = [
        "sweep,j,k,field\n1,0.2,0.1,0\n2,0.2,0.1,-1\n",
        "H;Sweep;J\n;1;0,2\n-1;2;\n",
        "1 0.2 0.1 0\n2 0.2 0.1 -1\n",
    ];
    let series = &assert_read_alike("-L 3 --schedule f", &schedules)["series"];
    assert_eq!(
        [&series[1]["j"], &series[2]["j"], &series[3]["field"]],
        [0.4, 0.2, -1.0]
    );
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, options, cause) in [
        (
            "0 1\n\n2 2\n",
            "--graph f",
            "f, line 3: the edge \"2\" \"2\" joins a site to itself",
        ),
        (
            "a b\nb c\nb a\n",
            "--graph f",
            "the earlier one is at line 1, and a list",
        ),
        ("0 1 1\n1 2 inf\n", "--graph f", "f, line 2: the weight"),
        ("0 1 nan\n1 2 1\n", "--graph f", "f, line 1: the weight"),
        ("0 1\n1\n", "--graph f", "f, line 2: \"1\" has 1 cell"),
        (
            "0 1 1 0\n1 0 0 1\n",
            "--graph f",
            "f, line 1: \"0 1 1 0\" has 4 cells; choose",
        ),
        ("source,target\n", "--graph f", "no edges"),
        ("0 1\n", "--graph f --edges open", "--edges: "),
        ("0 1\n", "--graph f -L 4", "give only one"),
        ("", "-L 4 --directed", "--directed: "),
        ("0 0\n0 0\n", "--mask f", "f: the mask has no site"),
        ("1 1\n1 1 1\n", "--mask f", "f, line 2: the row has 3 cells"),
        (
            "1 1\n1 1\n",
            "-L 3 --start f",
            "shape 2×2, but the sites have the shape 3×3",
        ),
        (
            "1 1\n1 2\n",
            "-L 2 --start f",
            "f, line 2: cell 2 of 2 holds 2",
        ),
        ("", "-L 3 --start checkerboard", "two sublattices"),
        ("", "-L 3 --start rnadom", "no such file"),
        (
            "sweep,j\n5,0.1\n3,0.2\n",
            "-L 3 --schedule f",
            "f, line 3: sweep 3 follows sweep 5",
        ),
        (
            "sweep,feild\n5,0.1\n",
            "-L 3 --schedule f",
            "\"feild\" is none of the columns",
        ),
        ("0 1\n", "--graph f --series ./f", "would overwrite"),
        (
            "",
            "-L 3 --movie a.png --plot a.png",
            "would overwrite the file of --movie",
        ),
        ("", "-L 3 --movie a.mp4", ".gif"),
        ("", "-L 3 --every 0", "--every: "),
        ("", "--shape 2x3 --lattice cubic", "--shape: "),
    ] {
        let (printed, said) = call(text, options, 2);
        assert!(
            printed.is_empty() && said.contains(cause),
            "{options}: {said}"
        );
    }
}
