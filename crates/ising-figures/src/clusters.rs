//! Diagrams of the spins that a coupling multiplies, each on its own patch of square lattice.

use std::collections::BTreeSet;

use crate::figure::grid;
use crate::geometry::{Position, Rect, between};
use crate::sheet::{Anchor, Mark, Pen, Sheet};
use crate::style::{INK, Marker, Theme, tint};
use crate::{Error, Label};

const MAX_CLUSTERS: usize = 100;
const MAX_SIDE: usize = 16;

type DiagramSite = (i32, i32);

/// A grid of [`SpinCluster`]s, each on a patch of lattice of the same size.
///
/// ```
/// use ising_figures::{Clusters, Figure, Label, SpinCluster};
///
/// let bond = SpinCluster::new(Label::markup("$J_1$"), [(0, 0), (1, 0)]);
/// let tee = SpinCluster::new(Label::markup("$T_4$"), [(0, 0), (1, 0), (-1, 0), (0, 1)]);
/// let drawing = Figure::new(Clusters::new([bond, tee.marked((0, 0))])).draw()?;
/// assert!(drawing.svg().contains("<circle"));
/// # Ok::<(), ising_figures::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Clusters {
    clusters: Vec<SpinCluster>,
    columns: usize,
    title: Label,
}

/// A few spins of the square lattice, drawn as linked dots.
#[derive(Clone, Debug)]
#[must_use]
pub struct SpinCluster {
    name: Label,
    spins: BTreeSet<DiagramSite>,
    marked: Option<DiagramSite>,
}

impl Clusters {
    /// The clusters in order, three to a row.
    pub fn new(clusters: impl IntoIterator<Item = SpinCluster>) -> Self {
        Self {
            clusters: clusters.into_iter().collect(),
            columns: 3,
            title: Label::default(),
        }
    }

    /// Sets how many clusters stand side by side.
    pub fn columns(mut self, columns: usize) -> Self {
        self.columns = columns.clamp(1, MAX_CLUSTERS);
        self
    }

    /// Sets the line above the grid.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    pub(crate) fn sheet(&self, theme: &Theme) -> Result<Sheet, Error> {
        Error::check_count("clusters", self.clusters.len(), MAX_CLUSTERS)?;
        let extents = self.clusters.iter().map(SpinCluster::extent);
        let span = extents.fold(2.0, |span: f64, rect| {
            span.max(rect.width()).max(rect.height())
        });
        Error::check_count("sites along a cluster", span as usize + 1, MAX_SIDE)?;
        let patches = self
            .clusters
            .iter()
            .map(|cluster| cluster.sheet(span, theme));
        let mut sheet = grid(patches.collect(), self.columns, theme.font);
        let room = sheet.bounds().grown(0.5 * theme.font);
        sheet.title(&self.title, room, theme.font);
        Ok(sheet)
    }
}

impl SpinCluster {
    /// The spins at these sites (x to the right, y up), with a name under them.
    pub fn new(name: impl Into<Label>, sites: impl IntoIterator<Item = (i32, i32)>) -> Self {
        Self {
            name: name.into(),
            spins: sites.into_iter().collect(),
            marked: None,
        }
    }

    /// Singles out a site in grey. It is linked to the others only if it is one of the spins.
    pub fn marked(mut self, site: (i32, i32)) -> Self {
        self.marked = Some(site);
        self
    }

    /// The sites' bounding box, in lattice spacings with y running down.
    fn extent(&self) -> Rect {
        let sites = self.spins.iter().chain(&self.marked);
        let each = sites.map(|&(x, y)| Rect::around((f64::from(x), -f64::from(y)), 0.0));
        each.reduce(Rect::union).unwrap_or_default()
    }

    /// Draws the cluster near the middle of a patch `span` spacings wide.
    fn sheet(&self, span: f64, theme: &Theme) -> Sheet {
        let spacing = 2.0 * theme.font;
        let mut extent = self.extent();
        // The marked site takes the middle if the spins leave room for that.
        if let Some((x, y)) = self.marked {
            let centred = Rect::around((f64::from(x), -f64::from(y)), (span / 2.0).floor());
            if centred.union(extent) == centred {
                extent = centred;
            }
        }
        let left = extent.left - ((span - extent.width()) / 2.0).ceil();
        let top = extent.top - ((span - extent.height()) / 2.0).ceil();
        let place = |(x, y): DiagramSite| -> Position {
            (
                spacing * (f64::from(x) - left),
                spacing * (-f64::from(y) - top),
            )
        };

        let mut sheet = lattice(span as u32, spacing, theme);
        let patch = sheet.bounds();
        let colour = theme.colour(0);
        for (a, b) in self.links() {
            sheet.line(
                &link(place(a), place(b), passes_a_site(a, b)),
                Pen {
                    colour,
                    width: 1.8 * theme.line,
                },
            );
        }
        let radius = 0.2 * spacing;
        for &spin in &self.spins {
            sheet.marker(Marker::Circle, place(spin), radius, colour);
        }
        if let Some(site) = self.marked {
            sheet.push(Mark::Disc(place(site), radius + theme.hairline(), INK));
            sheet.push(Mark::Disc(place(site), radius, tint(INK, 0.3)));
        }
        for name in self.name.wrap_to(theme.font, 1.5 * patch.width(), 1) {
            let at = (
                patch.left.midpoint(patch.right),
                patch.bottom + 1.15 * theme.font,
            );
            sheet.text(name, at, Anchor::Middle, theme.font);
        }
        sheet
    }

    /// The shortest links that join all the spins. Links of equal length are taken together, so
    /// that the drawing keeps the cluster's symmetry.
    fn links(&self) -> Vec<(DiagramSite, DiagramSite)> {
        let spins: Vec<_> = self.spins.iter().copied().collect();
        let length = |&(i, j): &(usize, usize)| {
            (spins[i].0 - spins[j].0).pow(2) + (spins[i].1 - spins[j].1).pow(2)
        };
        let mut pairs: Vec<_> = (0..spins.len())
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .collect();
        pairs.sort_by_key(length);
        let mut component: Vec<_> = (0..spins.len()).collect();
        let mut links = Vec::new();
        for equals in pairs.chunk_by(|a, b| length(a) == length(b)) {
            let joining: Vec<_> = (equals.iter())
                .filter(|&&(i, j)| component[i] != component[j])
                .collect();
            for &(i, j) in joining {
                let (kept, merged) = (component[i], component[j]);
                component
                    .iter_mut()
                    .filter(|c| **c == merged)
                    .for_each(|c| *c = kept);
                links.push((spins[i], spins[j]));
            }
        }
        links
    }
}

/// Whether the straight line between two sites runs through a third.
fn passes_a_site(a: DiagramSite, b: DiagramSite) -> bool {
    let (dx, dy) = (b.0 - a.0, b.1 - a.1);
    (2..=dx.abs().max(dy.abs())).any(|parts| dx % parts == 0 && dy % parts == 0)
}

/// A link is `bowed` to keep clear of a site that it does not join.
fn link(a: Position, b: Position, bowed: bool) -> Vec<Position> {
    let (steps, bow) = if bowed { (24, 0.9) } else { (1, 0.0) };
    let point = |step: u32| {
        let along = f64::from(step) / f64::from(steps);
        let aside = bow * along * (1.0 - along);
        let (x, y) = between(a, b, along);
        (x + aside * (b.1 - a.1), y - aside * (b.0 - a.0))
    };
    (0..=steps).map(point).collect()
}

/// An empty patch of lattice with its first site at the origin.
fn lattice(span: u32, spacing: f64, theme: &Theme) -> Sheet {
    let pen = Pen {
        colour: tint(INK, 0.3),
        width: theme.hairline(),
    };
    let (from, to) = (-0.4 * spacing, (f64::from(span) + 0.4) * spacing);
    let lines = || (0..=span).map(|line| f64::from(line) * spacing);
    let mut sheet = Sheet::default();
    for at in lines() {
        sheet.line(&[(at, from), (at, to)], pen);
        sheet.line(&[(from, at), (to, at)], pen);
    }
    for site in lines().flat_map(|x| lines().map(move |y| (x, y))) {
        sheet.open_marker(Marker::Circle, site, 0.1 * spacing, pen);
    }
    sheet
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_keep_the_symmetry_of_a_cluster() {
        let links =
            |sites: &[DiagramSite]| SpinCluster::new("", sites.iter().copied()).links().len();
        assert_eq!(links(&[(1, 0), (0, 1), (-1, 0), (0, -1)]), 4, "a diamond");
        assert_eq!(links(&[(0, 0), (1, 0), (-1, 0), (0, 1)]), 3, "a T");
        assert_eq!(links(&[(0, 0), (2, 0)]), 1);
    }

    #[test]
    fn only_links_that_would_cross_a_site_are_bowed() {
        let bowed = [(1, 0), (1, 1), (2, 1), (0, -2), (2, 2)].map(|end| passes_a_site((0, 0), end));
        assert_eq!(bowed, [false, false, false, true, true]);
    }
}
