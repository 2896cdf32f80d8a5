//! The figure stages, run on made-up tables.

mod report;

use ising_stages::tables::Drawn;

use crate::run::{Run, failure, refusal};
use crate::synthetic;

const SPEC: &str = include_str!("figures.ron");

impl Run {
    /// What a stage drew with this kind of mark, in the series whose name starts so.
    fn drawn(&self, stage: &str, mark: &str, series: &str) -> Vec<Drawn> {
        let mut rows: Vec<Drawn> = self.rows(stage);
        rows.retain(|row| row.mark == mark && row.series.starts_with(series));
        rows
    }
}

fn is_close(value: Option<f64>, expected: f64) -> bool {
    value.is_some_and(|value| (value / expected - 1.0).abs() < 1e-9)
}

#[test]
fn every_figure_is_published_in_three_formats_with_the_note() {
    let run = Run::of(SPEC, &[], &[]);
    let files = std::fs::read_dir(run.path(""))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let svgs: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|e| e == "svg"))
        .collect();
    assert_eq!(svgs.len(), 12);
    for svg in svgs {
        let read = |extension| std::fs::read(svg.with_extension(extension)).unwrap();
        assert!(read("pdf").starts_with(b"%PDF") && read("png").starts_with(b"\x89PNG"));
        let text = String::from_utf8(read("svg")).unwrap();
        assert!(text.contains("Reduced sizes &amp; $budgets$."), "{svg:?}");
    }
}

#[test]
fn null_rows_are_left_out_and_warnings_stand_beside_the_caption() {
    let stage = "fig01-phase-diagram";
    let run = Run::of(SPEC, &["report"], &[]);
    let ks: Vec<_> = run
        .drawn(stage, "point", "parallel")
        .iter()
        .filter_map(|row| row.x)
        .collect();
    assert_eq!(ks, [0.0, 0.123, 0.7, 1.23, 2.0]);
    let svg = run.text("fig01-phase-diagram.svg");
    let caption = run.text("fig01-phase-diagram.txt");
    let doubts = "uncertainty of the point at $K$ = $0.7$, and of the fit.";
    for words in [doubts, "30 and 60", "left out"] {
        assert!(caption.contains(words) && !svg.contains(words), "{caption}");
    }
    let page = run.text("index.html");
    for warning in [
        "“parallel” at 0.7:</strong> too short",
        "the form does not fit",
    ] {
        assert_eq!(page.matches(warning).count(), 1, "{warning}");
    }
    assert!(!caption.contains("too short") && !caption.contains("does not fit"));
    assert!(svg.contains("ferromagnetic") && svg.contains("paramagnetic"));
    // The fit's error of 0.003 is widened by its spread of 0.004.
    assert!(caption.contains("$a\u{a0}=\u{a0}1.200(5)$"), "{caption}");
}

#[test]
fn a_poor_fit_is_quoted_without_errors() {
    let stage = "fig01-phase-diagram";
    let fit = r#"line_fit=Fit(table: "points", model: "two-tanh", x: "k", y: "j_c",
        error: "j_c_error", select: {"dynamics": "sequential"}, fixed: {"c": 0.5, "d": 0.15})"#;
    let run = Run::of(SPEC, &[stage], &[fit]);
    let caption = run.text("fig01-phase-diagram.txt");
    assert!(caption.contains("for 4 degrees of freedom, so its parameters have no error bars"));
    let values = caption.split_once("points has $a").unwrap().1;
    assert!(
        !values.contains('(') && !values.contains("The error of"),
        "{caption}"
    );
}

#[test]
fn a_caption_follows_the_stages_that_it_describes() {
    let stages = ["fig02-autocorrelation", "fig03-dynamic-exponent"];
    let captions = |sets: &[&str]| {
        let sets = [sets, &["fig02-autocorrelation.caption=None"]].concat();
        let run = Run::of(SPEC, &stages, &sets);
        stages.map(|stage| run.text(&format!("{stage}.txt")))
    };
    for caption in captions(&[]) {
        assert!(caption.contains(r"$τ = A\,L^{z}$") && caption.contains("end of the range"));
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("fits.csv");
    let rows = ["amplitude,0.2", "exponent,2.1", "offset,1"]
        .map(|parameter| format!("1.23,fixed-power,{parameter},0.01,false,3,10,40\n"));
    let header = "group,model,parameter,value,error,fixed,dof,x_min,x_max\n";
    std::fs::write(&file, header.to_owned() + &rows.concat()).unwrap();
    let own = format!(r#"time_fits=Import(file: {file:?}, gives: "fits")"#);
    let [times, exponents] = captions(&[&own, "fig02-autocorrelation.observable=m"]);
    assert!(times.contains("of $M$ on the sequential"), "{times}");
    for caption in [times, exponents] {
        assert!(caption.contains(r"$τ = A\,L^{z} + B$"), "{caption}");
        assert!(!caption.contains("The error of"), "{caption}");
    }
}

#[test]
fn points_and_a_line_of_one_table_share_the_legend() {
    let data =
        r#"table: "times", x: "size", y: "tau", select: {"observable": "m", "k": [0, 1.23]}"#;
    for (line, points, entries) in [
        (
            r#"by: "k""#,
            r#"by: "k", label: "$K$""#,
            vec!["K = 0", "K = 1.23"],
        ),
        (
            r#"by: "k", label: "$K$""#,
            r#"by: "k""#,
            vec!["K = 0", "K = 1.23"],
        ),
        ("", r#"label: "all""#, vec!["all"]),
    ] {
        let layers = format!("Line({data}, {line}), Points({data}, {points})");
        let run = Run::of(
            SPEC,
            &["plot"],
            &[&format!("plot.panels=[(layers: [{layers}])]")],
        );
        for mark in ["line", "point"] {
            let mut series = Vec::from_iter(
                run.drawn("plot", mark, "")
                    .into_iter()
                    .map(|row| row.series),
            );
            series.dedup();
            assert_eq!(series, entries, "{layers}");
        }
    }
}

#[test]
fn each_k_is_drawn_with_its_own_fit_and_one_observable() {
    let stage = "fig02-autocorrelation";
    let run = Run::of(SPEC, &[stage], &[]);
    let amplitude = 0.1 * (1.0 + 0.5 * 2.46_f64.exp());
    let series = "K = 1.23: A\u{a0}=\u{a0}0.685(5), z\u{a0}=\u{a0}2.000(5)";
    let (points, curve) = (
        run.drawn(stage, "point", series),
        run.drawn(stage, "line", series),
    );
    assert!(points.len() == 3 && curve.len() > 100);
    assert!(
        points
            .iter()
            .chain(&curve)
            .all(|row| is_close(row.y, amplitude * row.x.unwrap().powi(2)))
    );
}

#[test]
fn a_parameter_drawn_as_a_point_has_the_error_that_a_legend_would_give() {
    let stage = "fig03-dynamic-exponent";
    let points = Run::of(SPEC, &[stage], &[]).drawn(stage, "point", "");
    let errors = Vec::from_iter(points.iter().filter_map(|row| row.error));
    // The statistical 0.003 and the spread of 0.004, whether or not a fit has a warning.
    assert_eq!(errors, [0.005; 5]);
}

#[test]
fn the_difference_is_taken_from_the_approximation_at_each_k() {
    let stage = "fig10-difference";
    let run = Run::of(SPEC, &[stage], &[]);
    for (series, difference, error) in [
        ("as measured", synthetic::OFFSET, 4e-5),
        ("finite-size", synthetic::OFFSET - synthetic::SHIFT, 5e-5),
    ] {
        let points = run.drawn(stage, "point", series);
        assert_eq!(points.len(), 6);
        assert!(
            points
                .iter()
                .all(|row| is_close(row.y, difference) && is_close(row.error, error))
        );
    }
}

#[test]
fn empty_tables_do_not_fail_a_figure() {
    let stages = [
        "fig03-dynamic-exponent",
        "fig06-parallel-couplings",
        "fig11-mean-field",
    ];
    let run = Run::of(
        SPEC,
        &stages,
        &[
            "points.empty=true",
            "time_fits.empty=true",
            "couplings.empty=true",
        ],
    );
    assert!(
        run.text("fig06-parallel-couplings.svg")
            .contains("no data to show")
    );
    let svg = run.text("fig11-mean-field.svg");
    assert!(svg.contains("MFT2 (reconstruction)") && !svg.contains("parallel"));
}

#[test]
fn a_plot_selects_rows_and_splits_them_into_series() {
    let run = Run::of(SPEC, &["plot"], &[]);
    let points = run.drawn("plot", "point", "");
    let series: Vec<_> = points.iter().map(|row| row.series.as_str()).collect();
    assert_eq!(series, [["K = 0"; 3], ["K = 1.23"; 3]].concat());
    assert!(is_close(points[0].y, 30.0 * 0.15 * 100.0));
    assert!(
        !run.drawn("plot", "line", "power-law fit at 1.23: A")
            .is_empty()
    );
    let cells = run.drawn("plot", "cell", "tau");
    assert!(cells.len() == 18 && cells.iter().all(|cell| cell.panel == 2));
}

#[test]
fn a_panel_divides_points_errors_and_fits_by_one_power() {
    let panel = r#"plot.panels=[(over_power: 2, layers: [
        Points(table: "times", x: "size", y: "tau", error: "tau_error", select: {"observable": "abs_m", "k": 0}),
        Fit(table: "time_fits", select: {"group": 0}, show: ["exponent"]),
    ])]"#;
    let run = Run::of(SPEC, &["plot"], &[panel]);
    let (points, curve) = (
        run.drawn("plot", "point", ""),
        run.drawn("plot", "line", ""),
    );
    assert!(points.len() == 3 && points.iter().all(|row| is_close(row.error, 0.003)));
    assert!(curve[0].series.ends_with(": exponent\u{a0}=\u{a0}2.000(5)"));
    assert!(points.iter().chain(&curve).all(|row| is_close(row.y, 0.15)));
}

#[test]
fn a_caption_explains_shifted_points_arrows_and_omissions() {
    let panel = r#"plot.panels=[(x: (log: true), y: (log: true), layers: [
        Points(table: "times", x: "k", y: "tau_error", error: "tau", by: "size", side_by_side: true),
        Level(table: "line_fit", value: "value", error: "error", select: {"parameter": "a"}, label: "a"),
        Text(x: 1, y: 10, text: "some phase"),
    ])]"#;
    let run = Run::of(SPEC, &["plot"], &[panel]);
    let (caption, svg) = (run.text("plot.txt"), run.text("plot.svg"));
    for words in ["shifted sideways", "An arrow", "6 points are not shown"] {
        assert!(caption.contains(words) && !svg.contains(words), "{caption}");
    }
    assert!(svg.contains("some phase") && svg.contains("a = 1.200(3)"));
}

#[test]
fn a_faulty_plot_is_refused_before_anything_runs() {
    for (panel, cause) in [
        (
            r#"(layers: [Points(table: "fig10-difference", x: "pannel", y: "y")])"#,
            "`panel`",
        ),
        (
            r#"(layers: [Line(table: "fig10-difference", x: "x", y: "series")])"#,
            "series",
        ),
        (
            r#"(x: (log: true, min: 0), layers: [Vertical(at: 1)])"#,
            "must be positive",
        ),
        (
            r#"(y: (min: 2, max: 1), layers: [Vertical(at: 1)])"#,
            "must be above",
        ),
        ("(layers: [])", "at least one layer"),
    ] {
        let error = refusal(SPEC, &format!("plot.panels=[{panel}]"));
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_plot_that_would_mislead_fails() {
    for (layer, cause) in [
        (
            r#"HeatMap(table: "times", x: "k", y: "size", value: "tau")"#,
            "two rows at k = 0, size = 10",
        ),
        (
            r#"Points(table: "times", x: "k", y: "tau", select: {"size": "10"})"#,
            "column's type",
        ),
        (r#"Level(table: "times", value: "tau")"#, "has 36 rows"),
    ] {
        let events = failure(
            SPEC,
            &["plot"],
            &[&format!("plot.panels=[(layers: [{layer}])]")],
        );
        assert!(events.contains(cause), "{events}");
    }
}
