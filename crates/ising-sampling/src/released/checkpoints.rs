//! Version 1 of the checkpoints, in which each of the three jobs had a head of its own.

use std::io::BufRead;

use ising_core::{MomentSums, Moments};
use ising_stats::Correlator;

use crate::Signal;
use crate::run::{Grouping, Kernel, MOMENTS, Recorder, Run, read_head};

/// The sweeps done and the recorder, from what follows the version. The chain's state comes next.
pub(crate) fn head_of_version_1(run: &Run, file: &mut dyn BufRead) -> Option<(u64, Recorder)> {
    let done;
    let mut recorder = Recorder::new(run).ok()?;
    match (run.grouping, run.clock.blocks) {
        (Grouping::Consecutive(size), _) => done = on_torus(run, size, &mut recorder, file)?,
        (_, Some(_)) => done = on_graph(run, &mut recorder, file)?,
        (_, None) => (done, recorder.rows) = read_head(file)?,
    }
    Some((done, recorder))
}

fn on_torus(
    run: &Run,
    size: usize,
    recorder: &mut Recorder,
    file: &mut dyn BufRead,
) -> Option<u64> {
    type Head = (
        u64,
        Vec<f64>,
        u64,
        MomentSums,
        [Moments; 2],
        Vec<(Signal, Correlator)>,
    );
    // postcard reads floats through the scratch space.
    let head = postcard::from_io::<Head, _>((&mut *file, &mut [0; 64]))
        .ok()?
        .0;
    let (done, replicas, cluster, correlators);
    (
        done,
        recorder.rows,
        recorder.blocks_done,
        replicas,
        cluster,
        correlators,
    ) = head;
    recorder.correlators = Vec::from_iter(correlators.into_iter().map(|(_, one)| vec![one]));
    let Some((moments, also)) = recorder.sums.split_first_mut() else {
        return Some(done);
    };
    if run.kernel == Kernel::Cluster {
        moments.add_moments(0, 0, cluster[0]);
        moments.add_moments(1 + MOMENTS, 0, cluster[1]);
    } else {
        (0..run.replicas).for_each(|r| moments.add_moments(0, r, replicas.of_replicas(r..r + 1)));
    }
    for first in (0..run.replicas).step_by(size) {
        for sums in &mut *also {
            let mut bytes = [0; 8];
            file.read_exact(&mut bytes).ok()?;
            sums.add_one(0, first, f64::from_le_bytes(bytes));
        }
    }
    Some(done)
}

fn on_graph(run: &Run, recorder: &mut Recorder, file: &mut dyn BufRead) -> Option<u64> {
    let (done, groups): (_, Vec<(Vec<f64>, Vec<Correlator>)>);
    (done, recorder.rows, recorder.blocks_done, groups) = read_head(file)?;
    for (group, (row, correlators)) in groups.into_iter().enumerate() {
        for (&probe, sums) in run.probes.iter().zip(&mut recorder.sums) {
            let own = row.get(run.columns_of(probe))?.iter().enumerate();
            own.for_each(|(column, &sum)| sums.add_one(column, group, sum));
        }
        for (parts, correlator) in recorder.correlators.iter_mut().zip(correlators) {
            *parts.get_mut(group)? = correlator;
        }
    }
    Some(done)
}
