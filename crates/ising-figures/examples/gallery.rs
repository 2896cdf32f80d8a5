//! Draws one figure of each kind from exact results for the Ising model.
//!
//! `cargo run -p ising-figures --example gallery -- FOLDER` writes them as SVG, PDF and PNG.

use std::path::PathBuf;

use ising_figures::{
    Axis, Clusters, Error, Figure, Label, Layer, Plot, Snapshot, SpinCluster, Style,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1);
    let folder = folder.map_or_else(|| std::env::temp_dir().join("ising-gallery"), PathBuf::from);
    std::fs::create_dir_all(&folder)?;
    let figures = [
        (
            "magnetization",
            Figure::new(magnetization()).footnote("Onsager and Yang's exact result."),
        ),
        (
            "monochrome",
            Figure::new(magnetization()).style(Style::Monochrome),
        ),
        ("slides", Figure::new(chain()).style(Style::Slides)),
        (
            "lattices",
            Figure::new(couplings()).panel(stripes()?).columns(2),
        ),
    ];
    for (name, figure) in figures {
        let drawing = figure.draw()?;
        for extension in ["svg", "pdf", "png"] {
            drawing.save(folder.join(name).with_extension(extension))?;
        }
    }
    println!("wrote the figures to {}", folder.display());
    Ok(())
}

/// The spontaneous magnetization of the square lattice, with its power law in an inset.
fn magnetization() -> Plot {
    let critical = 1_f64.asinh() / 2.0;
    let exact = |j: f64| (1.0 - (2.0 * j).sinh().powi(-4)).max(0.0).powf(0.125);
    let near = [1e-4, 1e-3, 1e-2].map(|distance| (distance, exact(critical + distance)));
    let inset = Plot::new(
        Axis::log(Label::markup("$J - J_c$")),
        Axis::log(Label::markup("$m$")),
    )
    .layer(Layer::points(near).series(1))
    .layer(Layer::curve(near).series(1));
    Plot::new(
        Axis::linear(Label::markup("$J$")),
        Axis::linear(Label::markup(r"$\langle|m|\rangle$")),
    )
    .layer(Layer::function(critical..=0.7, exact).label("square lattice"))
    .layer(Layer::vertical(critical).label(Label::markup("$J_c$")))
    .inset(inset)
}

/// The magnetization of a chain in a field, as a heat map.
fn chain() -> Plot {
    let cells = (0..=20).flat_map(|row| {
        (-15..=15).map(move |column| {
            let (h, j) = (f64::from(column) / 30.0, f64::from(row) / 20.0);
            (h, j, h.sinh() / h.sinh().hypot((-2.0 * j).exp()))
        })
    });
    let axis = |markup| Axis::linear(Label::markup(markup));
    Plot::new(axis("field $h$"), axis("coupling $J$"))
        .heat_map(cells, axis("$m$").min(-1.0).max(1.0))
        .title("The Ising chain")
}

fn couplings() -> Clusters {
    Clusters::new([
        SpinCluster::new("bond", [(0, 0), (1, 0)]).marked((0, 0)),
        SpinCluster::new("plaquette", [(0, 0), (1, 0), (1, 1), (0, 1)]),
    ])
    .columns(1)
}

fn stripes() -> Result<Snapshot, Error> {
    Ok(Snapshot::new(24, 24, |x, y| (x + y) % 6 < 3)?.title("A striped state"))
}
