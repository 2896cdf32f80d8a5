//! Specs: what they may say, and where their mistakes are reported.

use ising_pipeline::ErrorKind;
use ising_pipeline::table::ParquetFile;

use crate::folder::{Folder, SPEC};

#[track_caller]
fn assert_refused(folder: &Folder, sets: &[&str], expected: &[&str]) {
    let error = folder.try_run(sets).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert!(
        expected.iter().all(|part| error.to_string().contains(part)),
        "{expected:?} is not in: {error}"
    );
    assert!(!folder.path("data").exists());
}

fn parameters(folder: &Folder, sets: &[&str]) -> String {
    folder.run(sets);
    ParquetFile::open(&folder.path("data/toy/means.parquet"))
        .unwrap()
        .metadata()["ising.parameters"]
        .clone()
}

#[test]
fn a_spec_reads_the_same_however_an_editor_saved_it() {
    let folder = Folder::new(SPEC);
    let clean = parameters(&folder, &[]);
    let text = format!("// Température\n{SPEC}// the end");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    for bytes in [
        text.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|character| character as u8).collect(),
        utf16(
            &format!("\u{feff}{text}").replace('\n', "\r\n"),
            u16::to_le_bytes,
        ),
        utf16(&text, u16::to_be_bytes),
    ] {
        folder.write("toy.ron", bytes);
        assert_eq!(parameters(&folder, &[]), clean);
    }
}

#[test]
fn mistakes_are_reported_at_their_line_and_column() {
    let mistakes = [
        ("Sample", "Sampel", "4:18", "did you mean `Sample`?"),
        ("batches", "bathces", "4:42", "did you mean `batches`?"),
        ("batches: 4, ", "", "4:18", "missing field `batches`"),
        ("batches: 4", "batches: 4.5", "4:51", "a whole number"),
        ("batches: 4", "batches: -4", "4:51", "found -4"),
        (
            "batches: 4",
            "batches: 4, batches: 5",
            "4:54",
            "given twice",
        ),
        ("60]", "0]", "4:37", "`means.sizes.1`: a size is not 0"),
        ("[30, 60]", "30", "4:32", "a list in square brackets"),
        ("[30, 60]", "[30 60]", "4:36", "not valid RON"),
        ("0.5", "NaN", "4:70", "a finite number"),
        ("0.5", "1e999", "4:70", "a finite number"),
        (
            "scale: 0.5",
            "style: twotoen",
            "4:70",
            "did you mean `two-tone`?",
        ),
        (
            r#"of: "means""#,
            r#"of: "mean""#,
            "5:28",
            "did you mean `means`?",
        ),
        (
            r#"of: "means""#,
            r#"of: "total""#,
            "5:28",
            "cycle: total → total",
        ),
        (
            r#"of: "means""#,
            r#"of: "figure""#,
            "6:31",
            "cycle: total → figure → total",
        ),
        (
            r#"of: "means""#,
            r#"of: "means", column: "meen""#,
            "5:45",
            "did you mean `mean`?",
        ),
        (
            r#"of: "means""#,
            r#"of: "means", file: "absent""#,
            "5:43",
            "cannot read",
        ),
        (
            r#"total: "total""#,
            r#"total: "means""#,
            "6:31",
            "takes a `totals` table, but `means` gives a `means`",
        ),
        (r#""figure""#, r#""../figure""#, "6:9", "a stage's name"),
        (r#""figure""#, r#""Total""#, "6:9", "differ only in case"),
        (r#""figure""#, r#""total""#, "6:9", "given twice"),
        ("Draw(", "(", "6:9", "no stage `figure` to change"),
        ("seed", "sede", "2:5", "did you mean `seed`?"),
        ("seed: 7", r#"extends: "toy.ron""#, "2:14", "extends itself"),
        (
            "seed: 7",
            r#"extends: "absent""#,
            "2:14",
            "neither a bundled pipeline nor a file",
        ),
    ];
    for (right, wrong, place, message) in mistakes {
        assert_refused(
            &Folder::new(&SPEC.replacen(right, wrong, 1)),
            &[],
            &[&format!("toy.ron:{place}: "), message],
        );
    }
}

#[test]
fn mistakes_in_set_are_reported() {
    let folder = Folder::new(SPEC);
    for (set, message) in [
        ("means", "expected STAGE.FIELD=VALUE"),
        ("means=3", "expected STAGE.FIELD=VALUE"),
        ("maens.batches=3", "did you mean `means`?"),
        ("means.batch=3", "`set`:1:7: unknown field `batch`"),
        ("means.batches=many", "found `many`"),
        ("means.batches.x=1", "single value"),
        ("means.sizes.2=1", "2 items"),
        ("means.sizes=[1,", "not valid RON"),
        (r#"more=Count(of: "figure")"#, "`figure` gives none"),
    ] {
        assert_refused(&folder, &[set], &[message]);
    }
}

#[test]
fn specs_past_the_limits_are_refused() {
    let stages: String = (0..1001)
        .map(|index| format!("\"s{index}\": Page(),\n"))
        .collect();
    for (spec, message) in [
        (
            SPEC.replace("0.5", &"[".repeat(100_000)),
            "nested more than",
        ),
        (
            SPEC.replace("0.5", &format!("{}{}", "[".repeat(30), "]".repeat(30))),
            "nested more than",
        ),
        (format!("{SPEC}{}", " ".repeat(1 << 20)), "1 MiB"),
        (format!("(stages: {{{stages}}})"), "at most 1000 stages"),
        (String::new(), "toy.ron:1:1"),
        ("()".to_owned(), "has no stages"),
    ] {
        assert_refused(&Folder::new(&spec), &[], &[message]);
    }
}

#[test]
fn a_spec_overrides_fields_replaces_stages_and_removes_them() {
    let folder = Folder::new(
        r#"(extends: "base/base.ron", remove: ["figure"], stages: {
            "means": (batches: 2e0, tuning: (style: Shaded(depth: 3))),
            "total": Sample(sizes: [5], batches: 1),
        })"#,
    );
    folder.write("base/base.ron", SPEC);
    folder.assert_runs(&[], &["means", "total"], 5);
    assert_eq!(
        parameters(&folder, &["means.sizes.1=9", "means.tuning.style.depth=4"]),
        r#"{"batches":2,"sizes":[30,9],"tuning":{"pause_ms":0,"scale":0.5,"style":{"shaded":{"depth":4}}}}"#
    );
}

#[test]
fn choices_and_options_may_be_spelt_in_several_ways() {
    let folder = Folder::new(SPEC);
    for style in ["two-tone", "TwoTone", "two_tone", "\"two-tone\""] {
        assert!(
            parameters(&folder, &[&format!("means.tuning.style={style}")])
                .contains(r#""style":"two-tone""#)
        );
    }
    for (scale, stored) in [
        ("Some(-2)", "-2.0"),
        ("-.5", "-0.5"),
        ("None", "null"),
        ("-0.0", "0.0"),
    ] {
        let expected = format!("\"scale\":{stored},");
        assert!(parameters(&folder, &[&format!("means.tuning.scale={scale}")]).contains(&expected));
    }
}

#[test]
fn fields_are_merged_into_an_optional_group_however_it_is_written() {
    for group in ["(scale: 3)", "Some((scale: 3))"] {
        let stages = r#""first": Page(figures: []), "means": Later(after: "first", tuning: GROUP)"#;
        let folder = Folder::new(&format!("(stages: {{{}}})", stages.replace("GROUP", group)));
        let merged = parameters(&folder, &["means=(tuning: (pause_ms: 1))"]);
        assert!(merged.contains(r#""pause_ms":1,"scale":3.0"#), "{merged}");
    }
}
