//! Taking the measurements of a batch on a graph.

use ising_core::{Moment, Replicas};
use ising_stats::Correlator;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::observables::{MOMENTS, OwnSum, State};

/// After a row's count come the [`Moment`]s, and then these three. Each is a place among the sums.
pub(super) const M: usize = MOMENTS;
pub(super) const BOND_SQUARED: usize = MOMENTS + 1;
pub(super) const SUBLATTICE_M2_SQUARED: usize = MOMENTS + 2;

/// The sums that every row has. Those of `also` follow, and then any correlators'.
pub(super) const COMMON: usize = MOMENTS + 3;

/// The groups of a batch of so many replicas. Replica r is in group r % groups, so that those who
/// share an order of sites stay together.
pub(super) fn groups(replicas: usize) -> usize {
    replicas.min(Replicas::FEW)
}

/// The sums of a batch while it runs.
#[derive(Serialize, Deserialize)]
pub(crate) struct Recorder {
    /// The rows of the finished time blocks.
    pub(super) rows: Vec<f64>,
    pub(super) blocks_done: u64,
    groups: Vec<Group>,
}

#[derive(Serialize, Deserialize)]
struct Group {
    /// The count, and then the sums, of the present time block.
    row: Vec<f64>,
    /// For m and for |m|, if τ is measured.
    correlators: Vec<Correlator>,
}

impl Recorder {
    pub(super) fn new(replicas: usize, also: &[OwnSum], levels: Option<usize>) -> Result<Self> {
        let count = groups(replicas);
        let group = |group: usize| {
            let size = (replicas - group).div_ceil(count);
            let correlator = levels.map(|levels| Correlator::new(size, size, levels));
            Ok(Group {
                row: vec![0.0; 1 + COMMON + also.len()],
                correlators: correlator
                    .transpose()?
                    .map_or(Vec::new(), |one| vec![one; 2]),
            })
        };
        Ok(Self {
            rows: Vec::new(),
            blocks_done: 0,
            groups: (0..count).map(group).collect::<Result<_>>()?,
        })
    }

    pub(super) fn measure(&mut self, replicas: &Replicas, also: &[OwnSum]) -> Result<()> {
        let (states, count) = (states(replicas, 0.0), self.groups.len());
        let mut values = Vec::new();
        for (index, group) in self.groups.iter_mut().enumerate() {
            values.clear();
            let (common, own) = group.row[1..].split_at_mut(COMMON);
            for &(state, sublattices) in states[index..].iter().step_by(count) {
                common
                    .iter_mut()
                    .zip(terms(state, sublattices))
                    .for_each(|(sum, x)| *sum += x);
                own.iter_mut()
                    .zip(also)
                    .for_each(|(sum, own)| *sum += (own.term)(state));
                values.push(state.m);
            }
            group.row[0] += values.len() as f64;
            if let [signed, absolute] = &mut group.correlators[..] {
                signed.push(&values)?;
                values.iter_mut().for_each(|m| *m = m.abs());
                absolute.push(&values)?;
            }
        }
        Ok(())
    }

    pub(super) fn end_block(&mut self) {
        self.blocks_done += 1;
        for group in &mut self.groups {
            self.rows.extend(group.row.iter_mut().map(std::mem::take));
            for correlator in &mut group.correlators {
                self.rows.extend(correlator.take_sums().concat());
            }
        }
    }
}

/// Each replica's state and its two sublattices' magnetizations, with `missing` for what the graph
/// lacks. The staggered m is the difference of the two sublattices' sums, over N.
pub(crate) fn states(replicas: &Replicas, missing: f64) -> Vec<(State, [f64; 2])> {
    let graph = &replicas.model().graph;
    let bonds = replicas.bonds();
    let bond = |replica: usize| bonds.as_ref().map_or(missing, |bonds| bonds[replica]);
    let Some((sizes, [even, odd])) = graph
        .sublattice_sizes()
        .zip(replicas.sublattice_magnetizations())
    else {
        let state = |(replica, m)| {
            (
                State {
                    m,
                    staggered_m: missing,
                    bond: bond(replica),
                },
                [missing; 2],
            )
        };
        return replicas
            .magnetizations()
            .into_iter()
            .enumerate()
            .map(state)
            .collect();
    };
    let sites = graph.sites() as f64;
    let state = |(replica, (even, odd)): (usize, (f64, f64))| {
        // Whole numbers again, so that equal sums of spins give equal values of m.
        let [a, b] = [even * sizes[0] as f64, odd * sizes[1] as f64]
            .map(|sum| (sum + 0.5_f64.copysign(sum)) as i64);
        let [m, staggered_m] = [a + b, a - b].map(|sum| sum as f64 / sites);
        (
            State {
                m,
                staggered_m,
                bond: bond(replica),
            },
            [even, odd],
        )
    };
    even.into_iter().zip(odd).enumerate().map(state).collect()
}

fn terms(
    State {
        m,
        staggered_m,
        bond,
    }: State,
    [even, odd]: [f64; 2],
) -> [f64; COMMON] {
    let [m2, staggered2, even2, odd2] = [m, staggered_m, even, odd].map(|x| x * x);
    let sublattice2 = 0.5 * (even2 + odd2);
    let mut terms = [0.0; COMMON];
    terms[Moment::AbsM as usize] = m.abs();
    terms[Moment::M2 as usize] = m2;
    terms[Moment::M4 as usize] = m2 * m2;
    terms[Moment::SublatticeM2 as usize] = sublattice2;
    terms[Moment::SublatticeM4 as usize] = 0.5 * (even2 * even2 + odd2 * odd2);
    terms[Moment::StaggeredM2 as usize] = staggered2;
    terms[Moment::StaggeredM4 as usize] = staggered2 * staggered2;
    terms[Moment::Bond as usize] = bond;
    terms[M] = m;
    terms[BOND_SQUARED] = bond * bond;
    terms[SUBLATTICE_M2_SQUARED] = sublattice2 * sublattice2;
    terms
}
