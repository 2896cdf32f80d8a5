//! Every sampler against the exact small tori, the Onsager point, and each other.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::{CRITICAL_BINDER, Moment, Moments, ONSAGER_COUPLING, Plain, Stream};
use ising_sampling::exact;
use ising_stats::Blocks;

use super::*;

fn assert_exact(point: Point, exact: &Averages) {
    let averages = measure(point.clone());
    assert_eq!(averages.warnings, [""; 0], "{point:?}");
    for &(name, expected) in &exact.estimates {
        if point.times || !name.starts_with("tau") {
            assert_agree(
                averages.get(name).unwrap(),
                expected.unwrap(),
                (name, &point),
            );
        }
    }
}

/// The plain sampler, with errors from 32 blocks of one long run.
fn assert_plain_is_exact(model: Model, exact: &Averages) {
    let (mut sampler, mut blocks) = (Plain::new(model, Stream::new(1)), Blocks::new());
    sampler.sweep(2000);
    for _ in 0..32 {
        let mut block = Moments::default();
        for _ in 0..2000 {
            sampler.sweep(1);
            block += sampler.moments();
        }
        blocks.push(block.count(), block.sums()).unwrap();
    }
    let expected = [
        (Moment::AbsM, "abs_m"),
        (Moment::M4, "m4"),
        (Moment::StaggeredM2, "staggered_m2"),
        (Moment::Bond, "bond"),
    ];
    for (moment, name) in expected {
        let found = blocks.jackknife(|mean| mean[moment as usize]).unwrap();
        assert_agree(found, exact.get(name).unwrap(), (moment, model));
    }
}

fn assert_every_sampler_is_exact(dynamics: Dynamics, side: usize, j: f64, k: f64) {
    let point = with(point(dynamics, side, j, k), |p| p.sweeps = Some(8192));
    let exact = exact::averages(point.model).unwrap();
    assert_exact(with(point.clone(), |p| p.times = true), &exact);
    assert_exact(
        match dynamics {
            // At rescaled rates.
            Sequential => point.clone(),
            Parallel => with(point.clone(), |p| {
                p.sampler = Sampler::Cluster;
                p.replicas = Some(32);
                p.sweeps = Some(2048);
            }),
        },
        &exact,
    );
    assert_plain_is_exact(point.model, &exact);
}

#[test]
fn sequential_dynamics_on_small_tori() {
    for (side, j, k) in [
        (4, 0.3, 0.5),
        (4, -0.35, -0.4),
        (4, 0.0, 0.3),
        (2, 0.4, -0.3),
        (2, -0.2, 1.0),
    ] {
        assert_every_sampler_is_exact(Sequential, side, j, k);
    }
}

#[test]
fn parallel_dynamics_on_small_tori() {
    for (side, j, k) in [
        (4, 0.3, 0.5),
        (4, 0.43, 0.01),
        (4, 0.0, 0.3),
        (2, 0.0, 2.0),
        (2, -0.4, 0.0),
    ] {
        assert_every_sampler_is_exact(Parallel, side, j, k);
    }
}

/// A window of 6 to 8 τ is 6 to 11% low at the first two, and gives a negative τ at the third.
#[test]
fn tau_is_right_where_the_usual_window_fails() {
    for (j, k) in [(0.35, -0.4), (-0.3, 0.5), (-0.35, -0.4)] {
        assert_every_sampler_is_exact(Parallel, 4, j, k);
    }
}

#[test]
fn the_onsager_point_has_its_energy_and_cumulant() {
    let averages = measure(point(Sequential, 24, ONSAGER_COUPLING, 0.0));
    // Ferdinand and Fisher's energy of the square torus; the next term is of order L⁻³.
    let bond = 0.5 * (2f64.sqrt() + 0.622_44 / 24.0);
    assert_agree(averages.get("bond").unwrap(), Estimate::exact(bond), "bond");
    // At this size U is above U* by less than our error.
    assert_agree(
        averages.get("binder").unwrap(),
        Estimate::exact(CRITICAL_BINDER),
        "U",
    );
}

/// In the ordered phase no replica leaves its phase, so this rests on the burn-in's sublattice flips.
#[test]
fn without_self_interaction_the_full_cumulant_is_half_the_sublattice_one() {
    for j in [ONSAGER_COUPLING, 0.7] {
        let averages = measure(with(point(Parallel, 12, j, 0.0), |p| {
            p.replicas = Some(2048);
            p.sweeps = Some(4096);
        }));
        let [full, sublattice] =
            ["binder", "sublattice_binder"].map(|name| averages.get(name).unwrap());
        assert_agree(full, sublattice.scaled(0.5), j);
    }
}

/// L = 18 has whole tiles and cut ones.
#[test]
fn clusters_agree_with_the_dynamics() {
    for (j, k) in [(0.2822, 0.5), (0.43, -0.004)] {
        let point = point(Parallel, 18, j, k);
        let dynamics = measure(point.clone());
        let clusters = measure(with(point.clone(), |p| {
            p.sampler = Sampler::Cluster;
            p.replicas = Some(32);
            p.sweeps = Some(1024);
        }));
        for (name, expected) in dynamics.estimates.into_iter().take(7) {
            assert_agree(clusters.get(name).unwrap(), expected.unwrap(), (name, j, k));
        }
    }
}

#[test]
fn any_number_of_replicas_gives_one_result_on_any_threads_and_back_end() {
    let exact = exact::averages(point(Sequential, 2, 0.3, 0.5).model).unwrap();
    for replicas in [1, 3, 100, 513] {
        let point = with(point(Sequential, 2, 0.3, 0.5), |p| {
            p.replicas = Some(replicas);
            p.sweeps = Some(6000);
            p.burn_in = Some(100);
            p.times = true;
        });
        let (averages, runner) = (measure(point.clone()), local(3));
        assert_agree(
            averages.get("m2").unwrap(),
            exact.get("m2").unwrap(),
            replicas,
        );
        assert_eq!(
            with(point.clone(), |p| { p.backend = Backend::Portable })
                .measure(&runner)
                .unwrap()
                .estimates,
            averages.estimates
        );
        assert_eq!(averages.spin_updates, 4 * 6100 * replicas as u64);
    }
}
