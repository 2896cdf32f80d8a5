//! The stage that measures every observable on a grid of points.

use ising_core::{Dynamics, GraphModel};
use ising_data::Account;
use ising_data::sites::SiteSet;
use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_pipeline::{Context, File, Gives, Invalid, Result, Row, Source, Stage, Table};
use ising_sampling::{Mean, Observable, Point, Sampler};
use serde::{Deserialize, Serialize};

use super::further;
use super::geometry::{Grid, Sites, no_field, place};
use super::work::sample;
use crate::tables::{Moments, warning_cell};

/// Measures the moments, and if asked both τ, at every combination of L, J, K and the field.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Simulate {
    /// `sequential` or `parallel`.
    dynamics: Dynamics,
    /// The sides L, unless `geometry` gives the sites.
    #[serde(default)]
    sizes: Vec<usize>,
    /// The lattice or graph; by default the periodic square lattice.
    #[serde(default)]
    geometry: Sites,
    /// The neighbour couplings J.
    js: Vec<f64>,
    /// The self-interactions K.
    ks: Vec<f64>,
    /// The fields H; by default 0.
    #[serde(default = "no_field")]
    fields: Vec<f64>,
    /// A number for each site, which is added to K: a matrix in the sites' shape, one column, or
    /// labels with their numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    site_k: Option<File>,
    /// A number for each site, which is added to the field.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    site_field: Option<File>,
    /// `dynamics` (the default) or `cluster`.
    #[serde(default)]
    sampler: Sampler,
    /// Measured sweeps of each replica; by default 64 relaxation times or more.
    sweeps: Option<u64>,
    /// Sweeps before the first measurement; by default 16 relaxation times.
    burn_in: Option<u64>,
    /// The budget: raising it runs only the extra batches. By default 2048, or 8 cluster chains.
    replicas: Option<usize>,
    /// Whether to measure τ too, which takes the dynamics at its own rates.
    #[serde(default)]
    times: bool,
    /// Observables that are measured on request, such as `"bond_variance"`. Each adds two columns,
    /// which hold lists if it is a list, as `"site_m"` is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    also: Vec<String>,
}

impl Simulate {
    fn points(&self, seed: u64, account: &mut Account) -> Result<Vec<Point<GraphModel>>, Invalid> {
        let point = |(model, sites): (_, std::rc::Rc<SiteSet>)| {
            let mut point = Point::new(model);
            (point.site_k, point.site_field) = (sites.site_k.clone(), sites.site_field.clone());
            point.sampler = self.sampler;
            point.sweeps = self.sweeps;
            point.burn_in = self.burn_in;
            point.replicas = self.replicas;
            point.times = self.times;
            point.also = self.also.clone();
            if self.times {
                point
                    .also
                    .extend(Observable::times().map(|time| time.name().to_owned()));
            }
            point.seed = seed;
            point
        };
        let grid = Grid {
            dynamics: self.dynamics,
            sites: &self.geometry,
            sizes: &self.sizes,
            js: &self.js,
            ks: &self.ks,
            fields: &self.fields,
            site_k: self.site_k.as_ref(),
            site_field: self.site_field.as_ref(),
        };
        Ok(grid.models(account)?.into_iter().map(point).collect())
    }

    /// The observables for which [`Moments`] has no field.
    fn further_observables(&self) -> Vec<Observable> {
        let (mut observables, known) = (
            Observable::of_point(&self.also).unwrap_or_default(),
            Moments::schema(),
        );
        observables.retain(|observable| known.field(observable.name()).is_none());
        observables
    }
}

impl Stage for Simulate {
    const KIND: &'static str = "Simulate";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::Table(further::schema(
            Moments::schema(),
            &self.further_observables(),
        ))
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.points(0, &mut Account::default())?
            .iter()
            .try_for_each(Point::validate)
    }

    fn seconds(&self) -> f64 {
        self.points(0, &mut Account::default())
            .unwrap_or_default()
            .iter()
            .map(Point::seconds)
            .sum()
    }

    fn memory(&self) -> u64 {
        let points = self.points(0, &mut Account::default()).unwrap_or_default();
        points.iter().map(Point::memory).max().unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut account = Account::default();
        let points = self.points(cx.seed(), &mut account)?;
        crate::inputs::tell(cx, &account);
        let results = cx.work().each(&points, Point::seconds, |work, point| {
            let mut averages = sample(work, |runner| point.measure(runner))?;
            averages.spell(&Diagnostics::new(), ising_pipeline::spelling::field);
            let place = place(&averages.geometry, averages.j, averages.k, averages.field);
            warning_cell(cx, place, &averages.warnings);
            Ok(averages)
        })?;
        let mut table = Table::from_rows(&Vec::from_iter(results.iter().map(Moments::of)));
        for observable in self.further_observables() {
            let rows =
                Vec::from_iter(results.iter().map(
                    |averages| match averages.list(observable.name()) {
                        Some(list) => list.means.clone(),
                        None => Vec::from_iter(averages.get(observable.name()).map(Mean::from)),
                    },
                ));
            further::push(
                &mut table,
                observable,
                &Vec::from_iter(rows.iter().map(Vec::as_slice)),
            )?;
        }
        Ok(table)
    }
}
