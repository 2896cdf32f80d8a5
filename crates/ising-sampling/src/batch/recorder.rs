//! Taking the measurements of a batch.

use ising_core::{MomentSums, Moments};
use ising_stats::Correlator;
use serde::{Deserialize, Serialize};

use super::chain::Chain;
use super::layout::{Batch, Record};
use crate::{Result, Signal};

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
    /// For each group in turn, the sums of the batch's `also`. Checkpoints keep them apart.
    #[serde(skip)]
    pub own_sums: Vec<f64>,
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
            own_sums: vec![0.0; batch.groups() * batch.also.len()],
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
        if takes_moments && !batch.also.is_empty() {
            let states = chain.states(batch.model)?;
            let groups = states[..batch.replicas].chunks(batch.group_size);
            for (sums, states) in self.own_sums.chunks_mut(batch.also.len()).zip(groups) {
                for (sum, own) in sums.iter_mut().zip(&batch.also) {
                    *sum += states.iter().copied().map(own.term).sum::<f64>();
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
            let own_sums = &mut self.own_sums[group * batch.also.len()..][..batch.also.len()];
            self.rows.extend(own_sums.iter_mut().map(std::mem::take));
            for rows in &lag_sums {
                self.rows.extend(&rows[group]);
            }
        }
    }
}
