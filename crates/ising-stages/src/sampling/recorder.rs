//! What a batch measures, and the layout of its rows.

use ising_core::{MomentSums, Moments};
use ising_pipeline::Result;
use ising_stats::Correlator;
use serde::{Deserialize, Serialize};

use super::chain::Chain;
use super::{Batch, Signal};

/// The numbers that the moments take in a row: their count, then the sum of each.
pub(super) const MOMENT_COLUMNS: usize = 9;

/// What the rows of a batch hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Record {
    /// The moments. A cluster chain adds them once more, each state weighted by its bond sum.
    Moments,
    /// A correlator's sums.
    Times { signal: Signal, levels: usize },
    /// The moments at `every` so many measurements, then a correlator's sums for m and for |m|.
    MomentsAndTimes { levels: usize, every: u64 },
    /// No rows, but the first replica's last state.
    Spins,
}

/// The sums of a batch while it runs.
#[derive(Serialize, Deserialize)]
pub(super) struct Recorder {
    /// The rows of the finished time blocks.
    rows: Vec<f64>,
    blocks_done: u64,
    replicas: MomentSums,
    /// A cluster chain's moments: plain, and weighted by the bond sum.
    cluster: [Moments; 2],
    correlators: Vec<(Signal, Correlator)>,
}

impl Recorder {
    pub fn new(batch: &Batch) -> Result<Self> {
        let correlator = |signal, levels| {
            Correlator::new(batch.replicas, batch.group_size, levels)
                .map(|correlator| (signal, correlator))
        };
        let correlators = match batch.record {
            Record::Times { signal, levels } => vec![correlator(signal, levels)?],
            Record::MomentsAndTimes { levels, .. } => {
                vec![
                    correlator(Signal::M, levels)?,
                    correlator(Signal::AbsM, levels)?,
                ]
            }
            Record::Moments | Record::Spins => Vec::new(),
        };
        Ok(Self {
            rows: Vec::new(),
            blocks_done: 0,
            replicas: MomentSums::new(),
            cluster: Default::default(),
            correlators,
        })
    }

    /// Takes measurement `number`, counted from 1.
    pub fn measure(&mut self, batch: &Batch, chain: &Chain, number: u64) -> Result<()> {
        let takes_moments = match batch.record {
            Record::Moments => true,
            Record::MomentsAndTimes { every, .. } => number.is_multiple_of(every),
            Record::Times { .. } => false,
            Record::Spins => return Ok(()),
        };
        match chain {
            Chain::Cluster(sampler) => {
                let moments = sampler.moments();
                self.cluster[0] += moments;
                self.cluster[1] += moments.weighted(sampler.bond_sum());
            }
            Chain::Sliced(sampler) => {
                let magnetizations = sampler.magnetizations();
                if takes_moments {
                    self.replicas.add(&magnetizations, &sampler.bonds());
                }
                for (signal, correlator) in &mut self.correlators {
                    let values = match signal {
                        Signal::M => magnetizations.full(),
                        Signal::AbsM => magnetizations.absolute(),
                    };
                    correlator.push(&values[..batch.replicas])?;
                }
            }
        }
        while number * batch.time_blocks >= (self.blocks_done + 1) * batch.schedule.measurements {
            self.end_block(batch, chain);
        }
        Ok(())
    }

    pub fn finish(self, chain: &Chain, record: Record) -> Vec<f64> {
        match record {
            Record::Spins => chain.spins().into_iter().map(f64::from).collect(),
            _ => self.rows,
        }
    }

    fn end_block(&mut self, batch: &Batch, chain: &Chain) {
        self.blocks_done += 1;
        let (replicas, cluster) = (
            std::mem::take(&mut self.replicas),
            std::mem::take(&mut self.cluster),
        );
        let lag_sums: Vec<_> = self
            .correlators
            .iter_mut()
            .map(|(_, correlator)| correlator.take_sums())
            .collect();
        for group in 0..batch.groups() {
            let first = group * batch.group_size;
            let members = first..batch.replicas.min(first + batch.group_size);
            let moments = match (chain, batch.record) {
                (Chain::Cluster(_), _) => cluster.to_vec(),
                (_, Record::Times { .. }) => Vec::new(),
                _ => vec![replicas.of_replicas(members)],
            };
            for moments in moments {
                self.rows.push(moments.count());
                self.rows.extend(moments.sums());
            }
            for rows in &lag_sums {
                self.rows.extend(&rows[group]);
            }
        }
    }
}
