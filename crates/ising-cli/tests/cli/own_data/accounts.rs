//! What the verbs say of their inputs, and the codes of their diagnostics.

use serde_json::json;

use super::{call, lines, site, whole_json};

#[test]
fn each_verb_says_what_it_understood() {
    let runs =
        String::from_iter((0..12).map(|row| format!("{},{},{}\n", row / 2, row % 2, row % 5)));
    let curves = "T,U_8,U_16\n1,.58,.56\n2,.61,.61\n3,.64,.66\n";
    for (command, text, input, understood) in [
        (
            "analyze in.txt -c m --chains seed",
            &*format!("t,seed,m\n{runs}"),
            "series",
            r#"12 values of column 3 "m", in 2 runs by column 2 "seed"; column 1 "t" counts the time"#,
        ),
        (
            "fit in.txt -m line",
            "L tau\n1 2\n2 4\n3 7\n",
            "points",
            r#"3 rows; x: column 1 "L", y: column 2 "tau""#,
        ),
        (
            "crossing in.txt",
            curves,
            "curves",
            r#"6 points of L = 8, 16; size: 8, x: column 1 "T", U: column 2 "U_8", error: from the scatter; size: 16, x: column 1 "T", U: column 3 "U_16", error: from the scatter"#,
        ),
    ] {
        let site = site(text);
        let expected = json!([{"input": input, "file": "in.txt", "text": understood}]);
        assert_eq!(whole_json(&site, command)["inputs"], expected);
        let said = call(&site, command, 0).1;
        assert!(
            said.starts_with(&format!("{input} in.txt: {understood}\n")),
            "{said}"
        );
    }
}

#[test]
fn diagnostics_have_codes_and_name_options() {
    let quench = lines((0..400).map(|t| (f64::from(t) / 20.0).min(1.0)));
    let frozen = "L T U dU\n8 1 .58 .001\n8 2 .61 .001\n8 3 .64 .001\n\
                  16 1 .56 .001\n16 2 .61 .001\n16 3 .66 .001\n16 9 .6667 0\n";
    let unnamed = "1 2 .1\n2 4 .1\n3 6 .1\n";
    for (command, text, code, level, end) in [
        (
            "analyze",
            &*quench,
            "not-equilibrated",
            "warning",
            "try --skip 20",
        ),
        ("crossing", frozen, "zero-error", "warning", "was left out"),
        (
            "fit -m line",
            unnamed,
            "columns-by-order",
            "note",
            "--x 1 --y 2 --error 3",
        ),
    ] {
        let found = whole_json(&site(text), &format!("{command} in.txt"));
        let mut all = found["diagnostics"].as_array().unwrap().iter();
        let own = all.find(|each| each["code"] == code).expect(code);
        assert!(
            own["level"] == level && own["text"].as_str().unwrap().ends_with(end),
            "{own}"
        );
        let is_listed = found["warnings"].as_array().unwrap().contains(&own["text"]);
        assert_eq!(is_listed, level == "warning");
    }
}
