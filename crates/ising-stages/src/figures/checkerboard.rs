//! Figure 7: one state of the lattice.

use std::collections::HashMap;

use ising_figures::{Figure, Label, Snapshot};
use ising_pipeline::{BadInput, Context, Error, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::number;
use super::page::{Page, Style};
use crate::tables::{Drawn, SnapshotSpin};

const CAPTION: &str = "One equilibrium state, with up spins black and down spins white. Where the \
    two sublattices point opposite ways, a domain looks like a checkerboard.";

/// Draws a snapshot, with up spins black.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CheckerboardFigure {
    /// The state.
    snapshot: Input<SnapshotSpin>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// A caption in place of the usual one.
    caption: Option<String>,
}

impl Stage for CheckerboardFigure {
    const KIND: &'static str = "CheckerboardFigure";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let spins = cx.rows(&self.snapshot)?;
        let side = spins.len().isqrt();
        let within = |at: i64| usize::try_from(at).ok().filter(|&at| at < side);
        let up: HashMap<_, _> = (spins.iter())
            .filter_map(|spin| Some(((within(spin.x)?, within(spin.y)?), spin.spin > 0)))
            .collect();
        let Some(first) = spins.first().filter(|_| up.len() == spins.len()) else {
            return Err(Error::bad_input(
                "a snapshot must hold every site of one square lattice once, counted from 0",
            ));
        };

        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or(CAPTION));
        for spin in &spins {
            let row = page.record(&Label::default(), "spin", spin.x as f64, spin.y as f64);
            row.value = Some(spin.spin as f64);
        }
        let (j, k) = (number::short(first.j), number::short(first.k));
        let title = Label::markup(&format!(
            "{}, $L = {side}$, $J = {j}$, $K = {k}$",
            first.dynamics
        ));
        let snapshot = Snapshot::new(side, side, |x, y| up[&(x, y)]).bad_input()?;
        page.publish(cx, Figure::new(snapshot.title(title)))
    }
}
