//! The same data in the several shapes that people give them.

use std::fs;

use serde_json::json;

use super::{assert_agrees, call, lines, numbers_of, result, series, site};

const SIZES: [u32; 2] = [16, 32];
const TS: [f64; 5] = [2.23, 2.25, 2.26, 2.28, 2.31];

/// Straight Binder curves that meet at T = 2.27, U = 0.61.
fn binder(size: u32, t: f64) -> f64 {
    0.61 - 0.02 * f64::from(size) * (t - 2.27)
}

/// A line for each temperature, in which `$T` and `$U` stand for it and U, and `$L` for the size.
fn block(size: u32, row: &str) -> String {
    let row = row.replace("$L", &size.to_string()) + "\n";
    let line = |t: f64| {
        row.replace("$T", &t.to_string())
            .replace("$U", &format!("{:.4}", binder(size, t)))
    };
    TS.map(line).concat()
}

fn blocks(title: &str, row: &str) -> String {
    SIZES
        .map(|size| title.replace("$L", &size.to_string()) + &block(size, row))
        .concat()
}

/// A line for each temperature, with `cells` for each size.
fn wide(header: &str, cells: &str) -> String {
    let cells = |t| SIZES.map(|size| cells.replace("$U", &format!("{:.4}", binder(size, t))));
    header.to_owned() + &TS.map(|t| format!("{t}{}\n", cells(t).concat())).concat()
}

#[test]
fn every_shape_of_a_binder_table_gives_the_same_crossing() {
    let long = |header: &str, row| header.to_owned() + &blocks("", row);
    let crossing = |text: &str, options: &str| {
        result(&site(text), &format!("crossing in.txt{options}"))["pairs"].clone()
    };
    let expected = crossing(&long("L T U dU\n", "$L $T $U 0.0002"), "");
    assert_agrees(&expected[0]["crossing"], 2.27, 1e-3);
    for (text, options) in [
        (long("", "$T $L $U 0.0002"), ""),
        (long("N T g err\n", "$L $T $U 0.0002"), ""),
        (
            long("L T U dU U4 err_U4\n", "$L $T -1.4 0.01 $U 0.0002"),
            "",
        ),
        (
            long("L T E error Binder sigma\n", "$L $T -1.4 0.01 $U 0.0002"),
            "",
        ),
        (long("L T U\n", "$L $T $U(2)"), ""),
        (long("", "[run] L = $L, T = $T, U = $U +/- 0.0002"), ""),
        (long("", r#"{"L": $L, "T": $T, "U": $U, "dU": 0.0002}"#), ""),
        (
            long("K L T U dU\n", "0 $L $T $U 0.0002\n1 $L $T nan 0"),
            " --where K=0",
        ),
        (
            long("L T U dU\n8 2.2 ***** 0\n", "$L $T $U 0.0002"),
            " --sizes 16,32",
        ),
        (blocks("\n\n# size $L\n", "$T $U 0.0002"), ""),
        (blocks("\"L=$L\"\n", "$T $U 0.0002"), ""),
        (blocks("L = $L\nT,U,dU\n", "$T,$U,0.0002"), ""),
        (blocks("# $Lx$L lattice\n", "$T $U 0.0002"), ""),
        (wide("T,U4_16,dU4_16,U4_32,dU4_32\n", ",$U,0.0002"), ""),
        (wide("# T L=16 err L=32 err\n", " $U 0.0002"), ""),
        (
            wide("T M(L=16) U(L=16) M(L=32) U(L=32)\n", " 0.7 $U(2)"),
            "",
        ),
        (wide("T,16,32\n", ",$U(2)"), ""),
        (wide(",16,32\n", ",$U(2)"), ""),
        (wide("", " $U 0.0002"), " --sizes 16,32"),
    ] {
        assert_eq!(crossing(&text, options), expected, "{text}");
    }

    let site = site("");
    for (names, options) in [
        (["u_K0.5_L16.dat", "u_K0.5_L32.dat"], ""),
        (["a", "b"], " --sizes 16,32"),
    ] {
        for (name, size) in names.into_iter().zip(SIZES) {
            fs::write(site.path(name), block(size, "$T $U 0.0002")).unwrap();
        }
        let found = result(&site, &format!("crossing {}{options}", names.join(" ")));
        assert_eq!(found["pairs"], expected);
    }
    assert!(call(&site, "crossing a b", 2).1.contains("--sizes"));
}

#[test]
fn a_crossing_takes_no_other_quantity_for_an_error_or_a_size() {
    for (header, row) in [
        ("L T U dU Binder\n", "$L $T -1.4 0.01 $U"),
        ("L T Binder dM\n", "$L $T $U 0.01"),
        ("L T U M\n", "$L $T $U 0.7"),
    ] {
        let said = call(
            &site(&(header.to_owned() + &blocks("", row))),
            "crossing in.txt",
            0,
        )
        .1;
        assert!(said.contains("U has no errors"), "{said}");
    }
    for (row, option) in [("$L $T 0.7 $U", "--binder"), ("$T 0.7 $U 0.001", "--size")] {
        assert!(
            call(&site(&blocks("", row)), "crossing in.txt", 2)
                .1
                .contains(option)
        );
    }
    let pooled = "K L T U\n".to_owned() + &blocks("", "0 $L $T $U\n1 $L $T 0.5");
    assert!(
        call(&site(&pooled), "crossing in.txt -x T", 0)
            .1
            .contains("--where K=0")
    );
}

#[test]
fn fit_takes_three_columns_in_order_only_if_the_third_is_an_error() {
    let rows = "8 27.3 0.3\n16 122.4 1\n32 548.7 5\n";
    let given = result(&site(rows), "fit in.txt -m power-law -x 1 -y 2 -e 3");
    for header in ["", "L tau error\n", "L tau dtau\n"] {
        let (printed, said) = call(
            &site(&format!("{header}{rows}")),
            "fit in.txt -m power-law --json",
            0,
        );
        assert_eq!(numbers_of(serde_json::from_str(&printed).unwrap()), given);
        assert!(said.contains("--x 1 --y 2 --error 3"), "{said}");
    }
    for text in [
        &format!("L tau chi\n{rows}"),
        "1 8 27.3\n1 16 122.4\n1 32 548.7\n",
    ] {
        assert!(
            call(&site(text), "fit in.txt -m power-law", 2)
                .1
                .contains("--x, --y")
        );
    }
}

#[test]
fn fit_names_the_groups_that_it_would_pool() {
    for (text, choice, points) in [
        (
            "dynamics L tau\na 8 1\na 16 2\nb 8 3\nb 16 5\n",
            "dynamics=a",
            2,
        ),
        (
            "K L tau\n0 8 1\n0 16 2\n0 32 4\n1 12 3\n1 24 5\n1 48 9\n",
            "K=0",
            3,
        ),
        (
            "# K = 0\n# L tau\n8 1\n16 2\n\n# K = 1\n8 3\n16 5\n",
            "K=0",
            2,
        ),
    ] {
        let site = site(text);
        let command = "fit in.txt -m polynomial --degree 0 -x L -y tau";
        assert!(
            call(&site, command, 0)
                .1
                .contains(&format!("--where {choice}"))
        );
        let chosen = result(&site, &format!("{command} --where {choice}"));
        assert_eq!(chosen["points"], points);
        assert!(!chosen["warnings"].to_string().contains("--where"));
    }
}

#[test]
fn a_line_below_a_counted_series_is_no_measurement() {
    let row = |(step, value)| format!("{step} {value}\n");
    let rows: String = series(100).into_iter().enumerate().map(row).collect();
    let site = site(&format!("{rows}elapsed 12.5\n"));
    assert!(
        call(&site, "analyze in.txt -c 2", 0)
            .1
            .contains("below the table, from line 101")
    );
    assert_eq!(result(&site, "analyze in.txt -c 2")["rows"], 100);
}

#[test]
fn files_and_chains_are_pooled_alike() {
    let values = series(4000);
    let (first, second) = values.split_at(2000);
    let row = |(step, (a, b))| format!("{step} hot {a}\n{step} cold {b}\n");
    let rows: String = first.iter().zip(second).enumerate().map(row).collect();
    let site = site(&format!("step start m\n{rows}"));
    for (name, values, shift) in [("a", first, 0.0), ("b", second, 0.0), ("c", second, 1.0)] {
        fs::write(site.path(name), lines(values.iter().map(|x| x + shift))).unwrap();
    }
    let files = result(&site, "analyze a b --skip 10");
    let chains = result(
        &site,
        "analyze in.txt -c m --chains start --skip 10 --plot in.svg",
    );
    assert_agrees(&files["mean"], 0.0, 0.03);
    assert_eq!(
        [&files["rows"], &files["warnings"]],
        [&json!(3980), &json!([])]
    );
    assert_eq!(
        [&chains["mean"], &chains["tau"]],
        [&files["mean"], &files["tau"]]
    );
    assert_eq!(chains["runs"][1]["name"], "start = cold");
    assert_eq!(
        result(&site, "analyze in.txt -c m --where start=hot"),
        result(&site, "analyze a")
    );
    assert!(call(&site, "analyze in.txt -c m", 0).1.contains("--chains"));
    assert!(
        call(&site, "analyze a c", 0)
            .1
            .contains("the runs disagree")
    );
}
