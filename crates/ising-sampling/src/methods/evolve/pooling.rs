//! How the rows of an evolution are made from the sums of its runs.

use std::sync::Arc;

use ising_core::Parameters;
use ising_diagnostics::{Diagnostics, Setting, text};
use ising_stats::codes::FEW_EVENTS;

use super::{Ensemble, Evolution, Row};
use crate::codes::FEW_REPLICAS;
use crate::run::{Groups, Run, SCATTER, Tally, pool};
use crate::setup::{describe, side_of};
use crate::{Mean, Measurement, Observable, Start};

/// About how far one flipped spin moves each quantity of a [`Row`], times N.
const ONE_FLIP: [f64; Row::NAMES.len()] = [2.0, 2.0, 4.0, 4.0, 2.0];

/// One run's groups, and its sums at one time.
pub(super) type RunAtOneTime<'a> = (Groups, &'a [f64]);

/// Makes the rows of one evolution, and remembers what was doubtful about them.
pub(super) struct Pooling {
    /// The first of the runs, which stands for them all.
    run: Run,
    replicas: usize,
    labels: Option<Arc<[String]>>,
    also: Vec<Observable>,
    /// Whether all replicas have the same spins at sweep 0, and whether those are the start.
    pub is_one_start: bool,
    pub start_is_kept: bool,
    /// How many rows had a quantity on which all groups agreed, and the sweep of the first.
    unanimous: Option<(u64, u64)>,
}

impl Pooling {
    pub fn new(ensemble: &Ensemble, run: &Run, also: Vec<Observable>) -> Self {
        Self {
            run: run.clone(),
            replicas: ensemble.replicas,
            labels: ensemble.labels.clone(),
            also,
            is_one_start: ensemble.start != Start::Random,
            start_is_kept: true,
            unanimous: None,
        }
    }

    /// The row at one sweep, and the further observables.
    pub fn row(
        &mut self,
        sweep: u64,
        parameters: Parameters,
        runs: &[RunAtOneTime],
    ) -> (Row, Vec<Measurement>) {
        let graph = self.run.system.graph();
        let is_start = sweep == 0 && self.start_is_kept;
        let is_fixed = is_start && self.is_one_start;
        let mut is_unanimous = false;
        let mut mean =
            |column: usize, most_groups: usize, is_fixed: bool, one_event: Option<f64>| {
                let scatters = runs.iter().map(|(groups, sums)| {
                    (
                        groups.at_most(most_groups),
                        sums.as_chunks::<SCATTER>().0[column],
                    )
                });
                let (value, error) = pool(scatters);
                let error = match error {
                    _ if is_fixed => Some(0.0),
                    // No scatter shows only that a flip is rare, so the error is that of one event.
                    Some(..1e-15) => {
                        is_unanimous = true;
                        one_event
                    }
                    error => error,
                };
                Mean { value, error }
            };
        let (is_alone, has_edges) = (graph.sites() == 1, graph.edge_count() > 0);
        let known = [false, is_alone, is_alone, !has_edges, is_start];
        let spins = (graph.sites() * self.replicas) as f64;
        let [m, abs_m, m2, bond, overlap] = std::array::from_fn(|i| {
            mean(
                i,
                usize::MAX,
                is_fixed || known[i],
                Some(ONE_FLIP[i] / spins),
            )
        });
        let also = self.also.iter().map(|&observable| {
            let probe = observable.probe().filter(|_| observable.exists_on(graph));
            let columns = probe.map_or(0..0, |probe| self.run.columns_of(probe));
            let most_groups = observable.key().map_or(usize::MAX, |_| self.run.groups());
            let means = columns.map(|column| mean(column, most_groups, is_fixed, None));
            Measurement::new(observable, means.collect(), self.labels.as_ref())
        });
        let also = also.collect();
        if is_unanimous {
            self.unanimous.get_or_insert((0, sweep)).0 += 1;
        }
        let (j, k, field) = parameters.into();
        let bond = has_edges.then_some(bond);
        (
            Row {
                sweep,
                j,
                k,
                field,
                m,
                abs_m,
                m2,
                bond,
                overlap,
            },
            also,
        )
    }

    pub fn finish(self, sweeps: u64, rows: Vec<(Row, Vec<Measurement>)>) -> Evolution {
        let (model, replicas) = (self.run.system.model(), self.replicas);
        let mut diagnostics = Diagnostics::from_iter(match replicas {
            1 => Some(FEW_REPLICAS.says("one replica gives no errors")),
            // An error is then itself uncertain by more than a quarter.
            ..Tally::ENOUGH_REPLICAS => Some(FEW_REPLICAS.says(text![
                format!(
                    "the errors rest on only {replicas} replicas, and may be far too small; run "
                ),
                Setting::number("replicas", Tally::ENOUGH_REPLICAS),
                " or more",
            ])),
            _ => None,
        });
        diagnostics.extend(self.unanimous.map(|(rows, first)| {
            let further = match self.also[..] {
                [] => "",
                _ => ", or is left out for a further observable",
            };
            FEW_EVENTS.says(format!(
                "too few events: a mean has no scatter in {rows} of the rows, from sweep {first} \
                 on, so its error there is that of one flipped spin in one replica{further}"
            ))
        }));
        let ((j, k, field), (series, also)) = (model.parameters.into(), rows.into_iter().unzip());
        Evolution {
            dynamics: model.dynamics,
            geometry: describe(&model.graph),
            size: side_of(&model.graph),
            sites: model.graph.sites(),
            j,
            k,
            field,
            replicas,
            sweeps,
            series,
            also,
            spin_updates: sweeps.saturating_mul((replicas * model.graph.sites()) as u64),
            warnings: diagnostics.warnings(),
            diagnostics,
        }
    }
}
