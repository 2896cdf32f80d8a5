//! Taking the measurements of a run.

use ising_core::{GraphSampler, Moments};
use ising_stats::Correlator;
use serde::{Deserialize, Serialize};

use super::{Chain, Groups, Probe, Run, View};
use crate::{Result, Signal};

/// Which replicas share a row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Grouping {
    /// So many in a row.
    Consecutive(usize),
    /// Replica r is in group r % 16, so that those who share an order of sites stay together.
    Interleaved,
}

impl Grouping {
    pub(super) fn count(self, replicas: usize) -> usize {
        match self {
            Self::Consecutive(size) => replicas.div_ceil(size),
            Self::Interleaved => replicas.min(GraphSampler::FEW),
        }
    }

    fn of(self, replica: usize) -> usize {
        match self {
            Self::Consecutive(size) => replica / size,
            Self::Interleaved => replica % GraphSampler::FEW,
        }
    }
}

/// The autocorrelations that a run measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lags {
    pub signals: Vec<Signal>,
    pub levels: usize,
    /// The signals need every measurement, and the probes take only one in so many.
    pub every: u64,
}

impl Lags {
    pub fn of(signal: Signal, levels: usize) -> Self {
        let signals = vec![signal];
        Self {
            signals,
            ..Self::both(levels, 1)
        }
    }

    /// Those of m and of |m|.
    pub fn both(levels: usize, every: u64) -> Self {
        let signals = vec![Signal::M, Signal::AbsM];
        Self {
            signals,
            levels,
            every,
        }
    }
}

/// One probe's sums in the present time block. Replica r adds to the slot r / `span` % `slots`.
#[derive(Serialize, Deserialize)]
pub(crate) struct ProbeSums {
    span: usize,
    slots: usize,
    /// The slots of one column after those of another.
    values: Vec<f64>,
}

impl ProbeSums {
    fn new(run: &Run, probe: Probe) -> Self {
        // A slot for each replica makes loops that vectorize, but a list would take too much room.
        let (span, slots) = match (run.grouping, probe.key(), run.clock.blocks) {
            (Grouping::Consecutive(size), Some(_), _) => (size, run.groups()),
            (Grouping::Consecutive(_), None, _) | (_, None, None) => (1, run.replicas),
            (Grouping::Interleaved, ..) => (1, run.groups()),
        };
        let values = vec![0.0; slots * probe.width(run)];
        Self {
            span,
            slots,
            values,
        }
    }

    /// Adds a value for each replica to one column.
    #[inline]
    pub fn add(
        &mut self,
        column: usize,
        values: impl IntoIterator<Item = f64, IntoIter: ExactSizeIterator>,
    ) {
        let (sums, mut values) = (
            &mut self.values[column * self.slots..][..self.slots],
            values.into_iter(),
        );
        if self.span > 1 {
            (values.enumerate()).for_each(|(replica, value)| sums[replica / self.span] += value);
        } else if values.len() <= sums.len() {
            (sums.iter_mut().zip(values)).for_each(|(sum, value)| *sum += value);
        } else {
            while values.len() > 0 {
                (sums.iter_mut().zip(&mut values)).for_each(|(sum, value)| *sum += value);
            }
        }
    }

    /// Adds one replica's value to one column.
    pub fn add_one(&mut self, column: usize, replica: usize, value: f64) {
        self.values[column * self.slots + replica / self.span % self.slots] += value;
    }

    /// Adds one replica's count and moments to the columns from `first` on.
    pub fn add_moments(&mut self, first: usize, replica: usize, moments: Moments) {
        let place = first * self.slots + replica / self.span % self.slots;
        self.values[place] += moments.count();
        for (column, sum) in (1..).zip(moments.sums()) {
            self.values[place + column * self.slots] += sum;
        }
    }
}

/// The sums of a run while it goes on.
#[derive(Serialize, Deserialize)]
pub(crate) struct Recorder {
    /// Those of the finished time blocks.
    pub rows: Vec<f64>,
    pub blocks_done: u64,
    /// For each probe.
    pub sums: Vec<ProbeSums>,
    /// For each signal, one for all replicas, or one for each group if those are interleaved.
    pub correlators: Vec<Vec<Correlator>>,
}

impl Recorder {
    pub fn new(run: &Run) -> Result<Self> {
        let mut correlators = Vec::new();
        if let Some(lags) = &run.lags {
            let of_group = |group: usize| {
                let size = (run.replicas - group).div_ceil(run.groups());
                Correlator::new(size, size, lags.levels)
            };
            let of_signal = match run.grouping {
                Grouping::Consecutive(size) => {
                    vec![Correlator::new(run.replicas, size, lags.levels)?]
                }
                Grouping::Interleaved => {
                    (0..run.groups()).map(of_group).collect::<Result<_, _>>()?
                }
            };
            correlators = vec![of_signal; lags.signals.len()];
        }
        Ok(Self {
            rows: Vec::new(),
            blocks_done: 0,
            sums: Vec::from_iter(run.probes.iter().map(|&probe| ProbeSums::new(run, probe))),
            correlators,
        })
    }

    /// The sums of one measurement, for a run of an evolution.
    pub fn instant(run: &Run, chain: &dyn Chain) -> Vec<f64> {
        let measured = |mut new: Self| new.measure(run, chain, 0).map(|()| new.rows);
        (Self::new(run).and_then(measured)).expect("only correlators fail, and it has none")
    }

    /// Takes measurement `number`, where 0 is that of the start.
    pub fn measure(&mut self, run: &Run, chain: &dyn Chain, number: u64) -> Result<()> {
        let view = View::of(run, chain);
        if number.is_multiple_of(run.lags.as_ref().map_or(1, |lags| lags.every)) {
            for (probe, sums) in run.probes.iter().zip(&mut self.sums) {
                (probe.measure)(&view, sums);
            }
        }
        let (signals, mut values) = (run.lags.iter().flat_map(|lags| &lags.signals), Vec::new());
        for (signal, parts) in signals.zip(&mut self.correlators) {
            let count = parts.len();
            for (part, correlator) in parts.iter_mut().enumerate() {
                values.clear();
                let (m, own) = (view.m(), view.m()[part..].iter().step_by(count));
                match (signal, count) {
                    (Signal::M, 1) => {}
                    (Signal::M, _) => values.extend(own),
                    (Signal::AbsM, 1) => values.extend(m.iter().map(|m| m.abs())),
                    (Signal::AbsM, _) => values.extend(own.map(|m| m.abs())),
                }
                correlator.push(if values.is_empty() { m } else { &values })?;
            }
        }
        match run.clock.blocks {
            Some(blocks) => {
                while number * blocks >= (self.blocks_done + 1) * run.clock.measurements() {
                    self.end_block(run);
                }
            }
            None => self.end_instant(run.replicas, chain.groups()),
        }
        Ok(())
    }

    /// Gives each group a row.
    fn end_block(&mut self, run: &Run) {
        self.blocks_done += 1;
        let (mut rows, mut first) = (vec![vec![0.0; run.width()]; run.groups()], 0);
        for sums in &mut self.sums {
            for slots in sums.values.chunks_mut(sums.slots) {
                for (slot, sum) in slots.iter_mut().enumerate() {
                    rows[run.grouping.of(slot * sums.span)][first] += std::mem::take(sum);
                }
                first += 1;
            }
        }
        for parts in &mut self.correlators {
            let lag_sums = parts.iter_mut().flat_map(Correlator::take_sums);
            (rows.iter_mut().zip(lag_sums)).for_each(|(row, lag_sums)| row.extend(lag_sums));
        }
        rows.into_iter().for_each(|row| self.rows.extend(row));
    }

    /// Keeps only the scatter between the groups, since an evolution has very many rows.
    fn end_instant(&mut self, replicas: usize, groups: usize) {
        for sums in &mut self.sums {
            let groups = Groups { replicas, groups }.at_most(sums.slots);
            let columns = sums.values.chunks(sums.slots);
            self.rows
                .extend(columns.flat_map(|slots| groups.scatter(slots)));
            sums.values.fill(0.0);
        }
    }
}
