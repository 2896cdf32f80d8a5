//! What a figure's files hold, for good data and for awkward data.

use ising_figures::{
    Axis, Clusters, Drawing, Error, Figure, Format, Label, Layer, Plot, Snapshot, SpinCluster,
    Style,
};
use proptest::prelude::*;

fn linear() -> Plot {
    Plot::new(Axis::linear("x"), Axis::linear("y"))
}

fn draw(plot: Plot) -> Drawing {
    Figure::new(plot).draw().unwrap()
}

/// The lines of the first series, which is blue.
fn blue_lines(drawing: &Drawing) -> usize {
    drawing.svg().matches("stroke=\"#0062AC\"").count()
}

/// Width, height and raw rows.
fn decode(file: &[u8]) -> (u32, u32, Vec<u8>) {
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut rows = vec![0; reader.output_buffer_size()];
    let info = reader.next_frame(&mut rows).unwrap();
    (info.width, info.height, rows)
}

#[test]
fn the_same_figure_gives_the_same_bytes() {
    let figure = || {
        let label = Label::markup(r"$\tau_{|M|}$ and $L^z$");
        draw(linear().layer(Layer::points([(1.0, 2.0, 0.1), (2.0, 1.0, 0.2)]).label(label)))
    };
    let (first, second) = (figure(), figure());
    for format in [Format::Svg, Format::Pdf, Format::Png] {
        let bytes = first.bytes(format).unwrap();
        assert!(bytes == second.bytes(format).unwrap(), "{format:?}");
        assert!(bytes.len() < 100_000, "{format:?}");
    }
    // Hash maps may agree by chance once.
    assert!((0..8).all(|_| first.pdf().unwrap() == second.pdf().unwrap()));
    let pdf = String::from_utf8_lossy(&first.pdf().unwrap()).into_owned();
    assert!(pdf.contains("DejaVuSerifCondensed-Italic") && pdf.contains("/FontFile2"));
    let inches = f64::from(decode(&first.png().unwrap()).0) / 300.0;
    assert!(
        (3.1..3.5).contains(&inches),
        "a journal column is 3.4 inches, not {inches}"
    );
}

#[test]
fn a_point_out_of_range_is_clipped_and_not_moved_onto_the_frame() {
    let plot = Plot::new(
        Axis::linear("x").min(0.0).max(3.0),
        Axis::linear("y").min(0.0).max(1.0),
    );
    let drawing = draw(plot.layer(Layer::points([(1.0, 0.5), (2.0, 7.0), (-1.0, 0.5)])));
    assert_eq!(drawing.svg().matches("<circle").count(), 1);
}

#[test]
fn an_error_bar_that_reaches_zero_on_a_log_axis_has_no_lower_cap() {
    let with_error = |error| {
        let plot = Plot::new(Axis::linear("x"), Axis::log("y"));
        blue_lines(&draw(plot.layer(Layer::points([(1.0, 1.0, error)]))))
    };
    assert_eq!(with_error(0.5), 3, "a bar and two caps");
    assert_eq!(with_error(1.5), 2, "a bar and one cap");
}

#[test]
fn an_upper_limit_ends_in_an_arrow_inside_the_frame() {
    let svg = |error, limits: fn(Layer) -> Layer| {
        let layer = limits(Layer::points([(1.0, 1.0, error), (2.0, 1e-3, 0.0)]));
        draw(Plot::new(Axis::linear("x"), Axis::log("y")).layer(layer))
    };
    assert_eq!(blue_lines(&svg(0.9, Layer::upper_limits)), 3);
    let arrowed = svg(1.5, Layer::upper_limits);
    assert_eq!(
        blue_lines(&arrowed),
        5,
        "a bar, two caps, a shaft and a head"
    );
    assert_eq!(blue_lines(&svg(1.5, |layer| layer)), 2);
}

#[test]
fn several_panels_get_letters_and_a_single_one_does_not() {
    let figure = Figure::new(linear())
        .panel(linear())
        .panel(Clusters::new([]));
    let drawing = figure.draw().unwrap();
    assert!(
        ["(a)", "(b)", "(c)"]
            .iter()
            .all(|letter| drawing.svg().contains(letter))
    );
    assert!(!draw(linear()).svg().contains("(a)"));
}

#[test]
fn a_caption_can_take_over_the_omissions() {
    let figure = Figure::new(linear().layer(Layer::points([(f64::NAN, 1.0)]))).captioned();
    let omissions = figure.omissions().unwrap().to_string();
    assert!(omissions.starts_with("1 point is not shown"));
    assert!(!figure.draw().unwrap().svg().contains("not shown"));
}

#[test]
fn points_that_no_range_could_show_are_owned_up_to() {
    let points = [(1.0, 1.0), (2.0, -1.0), (f64::NAN, 1.0)];
    let drawing = draw(Plot::new(Axis::linear("x"), Axis::log("y")).layer(Layer::points(points)));
    assert!(drawing.svg().contains("2 points are not shown"));
    let inset = Plot::new(Axis::linear("x"), Axis::log("y")).layer(Layer::points(points));
    assert!(
        draw(linear().inset(inset))
            .svg()
            .contains("2 points are not shown")
    );
    assert!(draw(linear()).svg().contains("no data to show"));
}

#[test]
fn a_curve_breaks_where_a_value_is_missing() {
    let values = [0.0, 1.0, f64::NAN, 1.0, 0.0];
    assert_eq!(
        blue_lines(&draw(linear().layer(Layer::trace(0.0, &values)))),
        2
    );
}

#[test]
fn text_stays_text() {
    let text = "</text><b>&amp; $x_1$ \0\u{ffff} 日本 עברית";
    let drawing = draw(linear().title(text));
    assert!(
        drawing
            .svg()
            .contains("&lt;/text&gt;&lt;b&gt;&amp;amp; $x_1$")
    );
    assert!(drawing.pdf().is_ok() && drawing.png().is_ok());
}

#[test]
fn endless_labels_are_cut_short() {
    let label = "w".repeat(100_000);
    let plot = Plot::new(Axis::linear(label.as_str()), Axis::linear(label.as_str()));
    let drawing = draw(plot.layer(Layer::points([(0.0, 0.0)]).label(label)));
    assert!(drawing.svg().len() < 20_000 && drawing.svg().contains('…'));
}

#[test]
fn long_series_give_small_files() {
    let values: Vec<_> = (0..1_000_000_u64).map(|i| (i * i % 1009) as f64).collect();
    let trace = Layer::trace(1.0, &values);
    for layer in [trace, Layer::curve((0..100_000).map(f64::from).zip(values))] {
        let drawing = draw(linear().layer(layer));
        assert!(blue_lines(&drawing) > 0 && drawing.svg().len() < 40_000);
    }
}

#[test]
fn impossible_ranges_are_named() {
    for (axis, cause) in [
        (Axis::log("K").min(0.0), "a log axis must be positive"),
        (
            Axis::linear("K").min(2.0).max(1.0),
            "must be below its upper end",
        ),
        (Axis::linear("K").max(f64::NAN), "must be finite"),
        (Axis::linear("K").min(-1e308).max(1e308), "too large"),
        (Axis::linear("K").min(1.0).max(1.0 + 1e-15), "too close"),
    ] {
        let error = Figure::new(Plot::new(axis, Axis::linear("y")))
            .draw()
            .unwrap_err();
        let message = error.to_string();
        assert!(
            message.contains("\"K\"") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn monochrome_has_only_greys() {
    let layers = (0..4).map(|n| Layer::points([(f64::from(n), 1.0, 0.5)]).label(n.to_string()));
    let figure = Figure::new(linear().layers(layers));
    let is_grey = |style| {
        let (_, _, rgb) = decode(&figure.clone().style(style).draw().unwrap().png().unwrap());
        (rgb.chunks(3)).all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2])
    };
    assert!(is_grey(Style::Monochrome) && !is_grey(Style::Journal));
}

#[test]
fn a_heat_map_runs_from_the_darkest_colour_to_the_lightest() {
    let cells = [(0.0, 0.0, 1.0), (1.0, 0.0, 2.0), (1.0, 1.0, f64::NAN)];
    let drawing = draw(linear().heat_map(cells, Axis::linear("z")));
    let cells: Vec<_> = drawing
        .svg()
        .split("<polygon fill=\"")
        .skip(1)
        .map(|rest| &rest[..7])
        .collect();
    assert_eq!(cells[..2], ["#440154", "#FEE825"]);
}

#[test]
fn a_snapshot_shows_every_spin() {
    let is_up = |x: usize, y: usize| (x * x + 3 * y) % 7 < 3;
    let (width, height, rows) = decode(&Snapshot::new(1001, 3, is_up).unwrap().png().unwrap());
    assert_eq!((width, height), (1001, 3));
    for (y, row) in rows.chunks(126).enumerate() {
        assert!((0..1001).all(|x| (row[x / 8] >> (7 - x % 8) & 1 == 0) == is_up(x, y)));
    }

    let drawing = Figure::new(Snapshot::new(7, 2, is_up).unwrap())
        .draw()
        .unwrap();
    assert!(
        drawing
            .svg()
            .contains("M0 0.5m0 0h2m1 0h2m1 0h1\nM0 1.5m2 0h1m2 0h1\n")
    );
    assert!(matches!(
        Snapshot::new(0, 4, is_up),
        Err(Error::EmptyLattice)
    ));
    assert!(matches!(
        Snapshot::new(usize::MAX, 4, is_up),
        Err(Error::TooMany { .. })
    ));
}

#[test]
fn a_sprawling_cluster_is_refused() {
    let clusters = Clusters::new([SpinCluster::new("far", [(i32::MIN, 0), (i32::MAX, 0)])]);
    assert!(matches!(
        Figure::new(clusters).draw(),
        Err(Error::TooMany { .. })
    ));
}

#[test]
fn the_extension_names_the_format() {
    assert_eq!(Format::of("a.b/plot.PNG").unwrap(), Format::Png);
    assert!(matches!(
        draw(linear()).save("plot.jpg"),
        Err(Error::UnknownFormat(_))
    ));
}

fn awkward_number() -> impl Strategy<Value = f64> {
    prop_oneof![
        4 => -3.0..3.0,
        2 => prop::sample::select(vec![0.0, 1.0, 1.0 + 1e-13, 1e-320, 1e299, f64::MAX]),
        1 => prop::num::f64::ANY,
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_numbers_give_a_small_page_or_an_error_about_a_range(
        rows in prop::collection::vec((awkward_number(), awkward_number(), awkward_number()), 0..5),
        max in prop::option::of(awkward_number()),
        (log_x, log_y, heat) in any::<(bool, bool, bool)>(),
    ) {
        let axis = |log| if log { Axis::log("a") } else { Axis::linear("a") };
        let y = max.map_or(axis(log_y), |max| axis(log_y).max(max));
        let mut plot = Plot::new(axis(log_x), y)
            .layer(Layer::points(rows.clone()).label("points").upper_limits())
            .layers(rows.iter().map(|&(a, b, _)| Layer::stripe(a, b)))
            .layers(rows.iter().map(|&(a, b, _)| Layer::text(a, b, "phase")))
            .layer(Layer::band(rows.clone()))
            .layers(rows.iter().map(|&(a, b, c)| Layer::function(a..=b, |x| c * x)))
            .layers(rows.first().map(|row| Layer::horizontal(row.2)));
        if heat {
            plot = plot.contours(rows.iter().map(|row| row.2)).heat_map(rows, axis(log_x));
        }
        match Figure::new(plot).draw() {
            Ok(drawing) => {
                let width = drawing.svg().split('"').nth(3).unwrap().trim_end_matches("pt");
                prop_assert!(width.parse::<u32>().unwrap() < 450, "{width}");
            }
            Err(error) => prop_assert!(matches!(error, Error::Range { .. }), "{error}"),
        }
    }

    #[test]
    fn any_markup_gives_a_well_formed_page(source in r"([$_^{}\\<&\x00 é-]|a|\\tau|\\mathrm|\PC){0,12}") {
        let drawing = Figure::new(Clusters::new([]).title(Label::markup(&source))).draw().unwrap();
        prop_assert!(resvg::usvg::roxmltree::Document::parse(drawing.svg()).is_ok());
    }
}
