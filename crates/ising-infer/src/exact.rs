//! The fit of parallel dynamics one sweep apart, at the maximum of its likelihood.

use nalgebra::Vector3;

use crate::error::Error;
use crate::fit::bounds::{Bounds, Free, Search};
use crate::fit::covariance::Cell;
use crate::fit::likelihood::{self, Likelihood};
use crate::fit::linear::Point;
use crate::fit::outcome::{Evidence, Outcome};
use crate::input::counts::{Counts, Row};
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;

pub(crate) fn fit(observed: &Observed, watch: &mut Watch) -> Result<Outcome, Error> {
    let Observed {
        layout,
        tally,
        total,
        bins,
        ..
    } = observed;
    let field = observed.options.field;
    let groups = tally.groups(layout, field);
    let likelihood = Likelihood::new(&groups, field != Field::None, total);
    let (point, height) = likelihood.maximum(watch)?;
    let fixed = likelihood.fixes(&point);
    let bounds = fixed
        .contains(&false)
        .then(|| bounds(&likelihood, &point, height, fixed, watch));

    let mut evidence = Evidence::new(tally, field);
    if field == Field::EachFrame {
        for (group, (_, step)) in tally.kept_steps().enumerate() {
            watch.advance(0)?;
            let theta = point.of(group);
            let tiles = cells(&tally.count(layout, step), theta);
            evidence.add_step(&likelihood::statistics(&groups[group], theta, bins), &tiles);
        }
    } else {
        let theta = point.of(0);
        evidence.total = likelihood::statistics(total, theta, bins);
        evidence.steps = tally
            .samples
            .iter()
            .map(|rows| likelihood::moments(rows, theta))
            .collect();
        evidence.cells = tally
            .blocks
            .iter()
            .map(|block| cells(block, theta))
            .collect();
    }
    let fixes_field = |group| likelihood.fixes_field(&point, group);
    Ok(Outcome {
        fixed,
        bounds: bounds.transpose()?,
        fixed_fields: (0..point.fields.len()).map(fixes_field).collect(),
        point,
        evidence,
    })
}

fn cells(tiles: &[Counts], theta: Vector3<f64>) -> Vec<Cell> {
    let cell = |rows: Vec<Row>| Cell {
        residual: likelihood::moments(&rows, theta).residual,
        updates: rows.iter().map(|row| row.updates).sum(),
    };
    tiles.iter().map(Counts::rows).map(cell).collect()
}

/// Where the profile of the likelihood has fallen from `height` by enough.
fn bounds(
    likelihood: &Likelihood,
    best: &Point,
    height: f64,
    fixed: [bool; 2],
    watch: &mut Watch,
) -> Result<Bounds, Error> {
    let search = Search {
        typical_h: likelihood.typical_h,
        reach: 20.0,
        halvings: 20,
    };
    search.bounds(best, fixed, |point, free| {
        let (top, lower) = match free {
            Free::AllBut(held) => likelihood.climb(point.clone(), Some(held), watch)?,
            Free::None => (point.clone(), likelihood.log(point)),
        };
        *point = top;
        Ok(2.0 * (height - lower))
    })
}
