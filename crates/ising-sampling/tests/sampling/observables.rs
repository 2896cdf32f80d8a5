//! Observables that are measured on request.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_core::{Means, Plain, Stream};
use ising_stats::Blocks;

use super::*;

fn with_both(point: Point) -> Point {
    with(point, |p| {
        p.also = ["abs_staggered_m", "bond_variance"]
            .map(String::from)
            .into()
    })
}

#[test]
fn asking_for_one_changes_no_other() {
    let point = with(point(Sequential, 6, 0.3, 0.5), |p| {
        (p.times, p.sweeps) = (true, Some(2000))
    });
    let (plain, more) = (measure(point.clone()), measure(with_both(point)));
    assert_eq!(plain.estimates, more.estimates[..plain.estimates.len()]);
    assert_eq!(plain.estimates.len() + 2, more.estimates.len());
}

#[test]
fn each_sampler_agrees_with_the_plain_one() {
    let point = with(with_both(point(Parallel, 4, 0.3, 0.1)), |p| {
        p.sweeps = Some(4096)
    });
    let (mut sampler, mut blocks) = (Plain::new(point.model, Stream::new(1)), Blocks::new());
    sampler.sweep(2000);
    for _ in 0..32 {
        let mut sums = [0.0; 3];
        for _ in 0..8000 {
            sampler.sweep(1);
            let Means {
                bond, staggered_m, ..
            } = Means::of(point.model.size, sampler.spins()).unwrap();
            sums = [
                sums[0] + bond,
                sums[1] + bond * bond,
                sums[2] + staggered_m.abs(),
            ];
        }
        blocks.push(8000.0, &sums).unwrap();
    }
    let variance = blocks
        .jackknife(|mean| mean[1] - mean[0] * mean[0])
        .unwrap();
    let staggered = blocks.jackknife(|mean| mean[2]).unwrap();
    let clusters = with(point.clone(), |p| {
        (p.sampler, p.replicas) = (Sampler::Cluster, Some(32))
    });
    for averages in [point, clusters].map(measure) {
        assert_agree(
            averages.get("bond_variance").unwrap(),
            variance,
            &averages.sampler,
        );
        assert_agree(
            averages.get("abs_staggered_m").unwrap(),
            staggered,
            &averages.sampler,
        );
    }
}

#[test]
fn an_unknown_one_is_refused_with_the_choices() {
    let point = with(point(Sequential, 4, 0.3, 0.5), |p| {
        p.also = vec!["heat".into()]
    });
    let message = point.validate().unwrap_err().to_string();
    assert!(
        message.starts_with("also: there is no observable `heat`; the choices are `bond_variance`")
    );
}
