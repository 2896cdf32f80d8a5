//! The stage that crosses the Binder curves of a scan.

use ising_pipeline::{Context, Error, Gives, Input, Result, Source, Stage, Table};
use ising_stats::{BinderCurve, BinderPoint, Estimate, Smoothing, Undefined, crossing};
use serde::{Deserialize, Serialize};

use crate::tables::{Moments, cells, warning_cell};

/// Finds where the Binder curves of neighbouring sizes cross along J, at each K of a scan.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Crossings {
    /// Two or more sizes of one lattice, dynamics and field, each at several J.
    scan: Input<Moments>,
}

ising_pipeline::row! {
    /// Where the Binder curves of two sizes cross.
    pub struct Crossed in "crossings" {
        /// The self-interaction K.
        pub k: f64,
        /// The smaller side L.
        pub smaller: i64,
        /// The larger side.
        pub larger: i64,
        /// J at the crossing. It differs from J_c by a finite-size shift.
        pub j: Option<f64>,
        /// One standard deviation of `j`.
        pub j_error: Option<f64>,
        /// The Binder cumulant there.
        pub binder: Option<f64>,
        /// One standard deviation of `binder`.
        pub binder_error: Option<f64>,
        /// Why the row is empty or should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}

impl Stage for Crossings {
    const KIND: &'static str = "Crossings";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Crossed>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut scan = cx.rows(&self.scan)?;
        if scan
            .windows(2)
            .any(|pair| (pair[0].dynamics, pair[0].field) != (pair[1].dynamics, pair[1].field))
        {
            return Err(Error::bad_input(
                "the scan must be of one dynamics and one field",
            ));
        }
        scan.sort_by(|a, b| a.k.total_cmp(&b.k).then(a.size.cmp(&b.size)));
        let mut rows = Vec::new();
        for at_one_k in scan.chunk_by(|a, b| a.k == b.k) {
            let curves = Vec::from_iter(at_one_k.chunk_by(|a, b| a.size == b.size));
            rows.extend(curves.windows(2).map(|pair| cross(cx, pair[0], pair[1])));
        }
        if rows.is_empty() {
            return Err(Error::bad_input("a crossing needs two sizes at one K"));
        }
        Ok(Table::from_rows(&rows))
    }
}

fn cross(cx: &Context, first: &[Moments], second: &[Moments]) -> Crossed {
    let found =
        curve(first).and_then(|first| crossing(&first, &curve(second)?, Smoothing::default()));
    let mut warnings = match &found {
        Ok(found) => Vec::from_iter(found.warnings.iter().map(ToString::to_string)),
        Err(reason) => vec![reason.to_string()],
    };
    let doubtful = first
        .iter()
        .chain(second)
        .filter(|row| row.warning.is_some())
        .count();
    warnings.extend(
        (doubtful > 0).then(|| format!("the scan has a warning in {doubtful} of these rows")),
    );
    let (k, smaller, larger) = (first[0].k, first[0].size, second[0].size);
    let place = format!("K = {k}, L = {smaller} and {larger}");
    if let Ok(found) = &found {
        cx.closing_line(format!("{place} cross at J = {}", found.x));
    }
    let (j, j_error) = cells(found.as_ref().ok().map(|found| found.x));
    let (binder, binder_error) = cells(found.ok().map(|found| found.binder));
    let warning = warning_cell(cx, place, &warnings);
    Crossed {
        k,
        smaller,
        larger,
        j,
        j_error,
        binder,
        binder_error,
        warning,
    }
}

fn curve(rows: &[Moments]) -> Result<BinderCurve, Undefined> {
    let point = |row: &Moments| {
        Some(BinderPoint::new(
            row.j,
            Estimate::new(row.binder?, row.binder_error?),
        ))
    };
    BinderCurve::new(rows.iter().filter_map(point))
}
