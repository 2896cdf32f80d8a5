//! One stream gives one result, however it is run.

use std::collections::HashSet;

use ising_core::{Backend, Cluster, Dynamics, Error, Means, Model, Rates, Size, Sliced, Stream};

fn models() -> impl Iterator<Item = Model> {
    let points = [
        (2, 0.3, 0.5),
        (6, -0.3, 0.5),
        (18, 0.35, -0.4),
        (34, 0.8, 0.5),
    ];
    [Dynamics::Sequential, Dynamics::Parallel]
        .into_iter()
        .flat_map(move |dynamics| {
            points.map(|(side, j, k)| Model::new(dynamics, side, j, k).unwrap())
        })
}

fn sliced(model: Model, backend: Backend) -> Sliced {
    let mut sampler = Sliced::new(
        model,
        Rates::Rescaled,
        Stream::new(1).of_model(model),
        backend,
    )
    .unwrap();
    sampler.settle();
    sampler
}

fn cluster(model: Model, backend: Backend) -> Option<Cluster> {
    if model.dynamics == Dynamics::Sequential {
        return None;
    }
    let mut sampler = Cluster::new(model, Stream::new(1).of_model(model), backend).unwrap();
    sampler.settle();
    Some(sampler)
}

/// The digest of where every sampler stands after a few sweeps of every model.
fn digest(backend: Backend) -> String {
    let mut hasher = blake3::Hasher::new();
    for model in models() {
        let mut sampler = sliced(model, backend);
        sampler.sweep(7);
        hasher.update(&sampler.save());
        if let Some(mut sampler) = cluster(model, backend) {
            sampler.sweep(7);
            hasher.update(&sampler.save());
        }
    }
    hasher.finalize().to_hex()[..16].to_owned()
}

/// Published work units and checkpoints rest on these streams and on the layout of a saved state.
#[test]
fn every_back_end_and_machine_gives_the_same_bits() {
    for backend in Backend::available() {
        assert_eq!(digest(backend), "fb60e5f341316694", "{backend}");
    }
}

#[test]
fn a_restored_run_goes_on_as_the_whole_one() {
    for model in models() {
        let (mut whole, mut rest) = (
            sliced(model, Backend::best()),
            sliced(model, Backend::Portable),
        );
        let mut start = whole.clone();
        whole.sweep(9);
        start.sweep(4);
        rest.restore(&start.save()).unwrap();
        rest.sweep(5);
        assert_eq!(rest.save(), whole.save());

        let Some(mut whole) = cluster(model, Backend::best()) else {
            continue;
        };
        let mut start = whole.clone();
        let mut rest = Cluster::new(model, Stream::new(2), Backend::Portable).unwrap();
        whole.sweep(9);
        start.sweep(4);
        rest.restore(&start.save()).unwrap();
        rest.sweep(5);
        assert_eq!(rest.save(), whole.save());
    }
}

#[test]
fn a_foreign_or_cut_state_is_refused() {
    let [small, large] =
        [4, 10].map(|side| Model::new(Dynamics::Parallel, side, 0.3, 0.5).unwrap());
    let mut sampler = sliced(large, Backend::best());
    let saved = sampler.save();
    assert_eq!(
        sampler.restore(&saved[..saved.len() - 1]),
        Err(Error::SavedState)
    );
    assert_eq!(
        sampler.restore(&sliced(small, Backend::best()).save()),
        Err(Error::SavedState)
    );
    let foreign = cluster(small, Backend::best()).unwrap().save();
    assert_eq!(
        cluster(large, Backend::best()).unwrap().restore(&foreign),
        Err(Error::SavedState)
    );
    assert_eq!(sampler.save(), saved);
}

#[test]
fn a_cluster_chain_refuses_the_state_of_other_couplings_or_of_a_wider_tile() {
    let chain = |side, j, k| {
        let model = Model::new(Dynamics::Parallel, side, j, k).unwrap();
        cluster(model, Backend::best()).unwrap()
    };
    for other in [chain(4, 0.2, 0.5), chain(4, 0.1, 0.4), chain(8, 0.1, 0.5)] {
        let restored = chain(4, 0.1, 0.5).restore(&other.save());
        assert_eq!(restored, Err(Error::SavedState));
    }
}

#[test]
fn seeds_points_and_batches_have_their_own_streams() {
    let mut streams = HashSet::new();
    for seed in 0..10 {
        for model in models() {
            for batch in 0..10 {
                assert!(streams.insert(Stream::new(seed).of_model(model).branch("batch", batch)));
            }
        }
    }
}

#[test]
fn bad_parameters_are_refused() {
    for side in [0, 1, 7, 8194, usize::MAX] {
        assert!(matches!(
            Model::new(Dynamics::Parallel, side, 0.3, 0.0),
            Err(Error::Size(_))
        ));
    }
    for (j, k) in [(f64::NAN, 0.0), (0.0, f64::INFINITY), (-1e7, 0.0)] {
        assert!(matches!(
            Model::new(Dynamics::Parallel, 4, j, k),
            Err(Error::Coupling { .. })
        ));
    }
    let size = Size::new(2).unwrap();
    for spins in [&[][..], &[1; 5], &[1, 0, 1, 1], &[i8::MIN; 4]] {
        assert_eq!(Means::of(size, spins), Err(Error::Spins(size)));
    }
    let sequential = Model::new(Dynamics::Sequential, 4, 0.3, 0.5).unwrap();
    assert_eq!(
        Cluster::new(sequential, Stream::new(1), Backend::best()).err(),
        Some(Error::SequentialClusters)
    );
}

#[test]
fn rescaling_multiplies_all_five_probabilities_by_the_time_scale() {
    for (j, k) in [(0.3, 0.5), (-0.3, 2.0), (0.0, 0.0), (0.7, -1.0)] {
        let model = Model::new(Dynamics::Sequential, 4, j, k).unwrap();
        let [literal, rescaled] =
            [Rates::Literal, Rates::Rescaled].map(|rates| model.flip_probabilities(rates));
        for (literal, rescaled) in literal.into_iter().zip(rescaled) {
            assert!((rescaled / literal / model.time_scale(Rates::Rescaled) - 1.0).abs() < 1e-14);
        }
    }
    // Where the literal ones underflow, the ratios are those of the Ising model at 2J.
    let frozen = Model::new(Dynamics::Sequential, 4, 0.2, 500.0).unwrap();
    let [lowest, .., highest] = frozen.flip_probabilities(Rates::Rescaled);
    assert!((lowest / highest / (-16.0f64 * 0.2).exp() - 1.0).abs() < 1e-11);
}
