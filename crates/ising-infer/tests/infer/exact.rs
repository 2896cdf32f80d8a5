//! The maximum of the likelihood, its bounds, and the critical line.

use ising_core::{Edge, Graph, GraphModel};
use ising_infer::{Arrangement, Dynamics, Edges, Field, Inference, Options, critical_coupling};
use rand::RngExt;

use crate::systems::*;

/// One step with these (stays, flips) at hS = 4, 2, 0, −2, −4. Each update is the middle of a
/// 3×3 block, of which the second frame shows nothing else.
fn from_counts(counts: [(usize, usize); 5]) -> Inference {
    let mut blocks = Vec::new();
    for (unlike, (stays, flips)) in counts.into_iter().enumerate() {
        blocks.extend((0..stays + flips).map(|n| (unlike, n < flips)));
    }
    let mut frames = vec![Vec::new(); 2];
    for (n, (unlike, flips)) in blocks.into_iter().enumerate() {
        let spin = if n % 2 == 0 { 1.0 } else { -1.0 };
        let mut block = [spin; 9];
        [1, 3, 5, 7][..unlike]
            .iter()
            .for_each(|&site| block[site] = -spin);
        frames[0].extend(block);
        block = [f64::NAN; 9];
        block[4] = if flips { -spin } else { spin };
        frames[1].extend(block);
    }
    let layout = Arrangement::grid(frames[0].len() / 3, 3).unwrap();
    fit_on(layout, &frames, &Options::default()).unwrap()
}

/// The example of Nareddy, Machta and others for arXiv:2007.09195, one step of 60×60.
#[test]
fn the_authors_counts_give_their_couplings() {
    let found = from_counts([(2017, 20), (878, 17), (374, 16), (143, 16), (95, 24)]);
    assert!((found.j.unwrap().value - 0.205_309_33).abs() < 1e-7);
    assert!((found.k.unwrap().value - 1.526_456_63).abs() < 1e-7);
    let fisher = found.model_covariance.unwrap();
    assert!(
        (fisher[0][0].sqrt() - 0.019).abs() < 5e-4 && (fisher[1][1].sqrt() - 0.054).abs() < 5e-4
    );
    assert_eq!(found.updates, 3600);
    let row = found.flips[0];
    assert_eq!((row.hs, row.updates, row.flips), (-4.0, 119, 24));
    assert!(
        (row.fitted - 1.0 / (1.0 + (2.0 * (1.526_456_63 - 4.0 * 0.205_309_33_f64)).exp())).abs()
            < 1e-7
    );
}

/// The K at which so many undecided spins all stay with this chance.
fn exact_bound(updates: f64, chance: f64) -> f64 {
    -0.5 * (chance.powf(-1.0 / updates) - 1.0).ln()
}

#[test]
fn without_a_finite_maximum_there_are_bounds() {
    // No flips: K is bounded by the 30 updates at hS = 0 alone if J may go to +∞.
    let frozen = from_counts([(40, 0), (0, 0), (30, 0), (0, 0), (0, 0)]);
    assert!(frozen.j.is_none() && frozen.k.is_none() && warns(&frozen, "no finite maximum"));
    let k = frozen.bounds.unwrap().k;
    let expected = exact_bound(30.0, 0.045);
    assert!((k.lower.unwrap() - expected).abs() < 1e-4 && k.upper.is_none());

    // Flips exactly where the neighbours disagree: J is infinite, and hS = 0 still gives K.
    let voter = from_counts([(40, 0), (20, 0), (30, 10), (0, 5), (0, 5)]);
    assert!(voter.j.is_none() && voter.bounds.unwrap().j.lower.unwrap() > 0.1);
    assert!((voter.k.unwrap().value - 0.5 * 3.0_f64.ln()).abs() < 1e-6);

    // One neighbourhood fixes only 4J + K.
    let uniform = from_counts([(256, 0), (0, 0), (0, 0), (0, 0), (0, 0)]);
    let lower = uniform.bounds.unwrap().k_at_zero_j.lower.unwrap();
    assert!((lower - exact_bound(256.0, 0.05)).abs() < 1e-4 && warns(&uniform, "if J is 0"));
}

#[test]
fn a_window_and_unseen_sites_bias_nothing() {
    let torus = Torus {
        side: 32,
        frames: 1500,
        ..PARALLEL
    };
    let frames = torus.frames(1);
    let cropped = fit(&window(&frames, 16), &Options::default());
    assert_eq!(cropped.updates, 14 * 14 * 1499);
    assert_finds(&cropped, torus.truth);
    // Counted as 0, they would move J by ten errors.
    assert_finds(
        &fit(&spoiled(frames, 0.1, 1, |_| f64::NAN), &torus.options()),
        torus.truth,
    );
}

#[test]
fn open_edges_tell_holes_from_unseen_sites() {
    let geometry = ising_core::Geometry::Lattice {
        lattice: ising_core::Lattice::Square,
        shape: vec![20, 20],
        boundary: ising_core::Boundary::Open,
        mask: Some((0..400).map(|site| site % 7 != 0).collect()),
    };
    let graph = Graph::new(geometry).unwrap();
    let frames = evolve(
        GraphModel::new(Dynamics::Parallel, graph, 0.25, 0.5, 0.0).unwrap(),
        1000,
        1,
    );
    let open = options(|options| options.edges = Edges::Open);
    let with_zeros = fit(&frames, &open);
    assert_eq!(with_zeros.updates, 342 * 999);
    let with_nan = spoiled(
        frames,
        1.0,
        1,
        |spin| if spin == 0.0 { f64::NAN } else { spin },
    );
    assert_eq!(fit(&with_nan, &open), with_zeros);
    assert_finds(
        &fit(&spoiled(with_nan, 0.1, 1, |_| f64::NAN), &open),
        [0.25, 0.5],
    );
}

#[test]
fn a_weighted_directed_graph_in_a_field_is_fitted() {
    let mut rng = rng(1);
    let pairs = (0..200).flat_map(|to| [1, 5, 17].map(|back| ((to + back) % 200, to)));
    let edges = pairs.map(|(from, to)| Edge::weighted(from, to, rng.random_range(-50.0..150.0)));
    let graph = Graph::from_edges(200, edges.collect(), true).unwrap();
    for dynamics in [Dynamics::Parallel, Dynamics::Sequential] {
        let frames = evolve(
            GraphModel::new(dynamics, graph.clone(), 0.003, 0.4, -0.15).unwrap(),
            100,
            1,
        );
        let options =
            options(|options| (options.dynamics, options.field) = (dynamics, Field::Constant));
        let found = fit_on(Arrangement::graph(&graph), &frames, &options).unwrap();
        assert_finds(&found, [0.003, 0.4]);
        let h = found.h.unwrap();
        assert!((h.value + 0.15).abs() < 3.5 * h.error && h.error < 0.03);
        assert!(found.j_c.is_none() && found.flips.len() <= 17 && found.warnings.is_empty());
    }
}

#[test]
fn many_weights_leave_the_maximum_exact() {
    let mut rng = rng(2);
    let pairs = (0..600).flat_map(|to| [1, 5, 17].map(|back| ((to + back) % 600, to)));
    let edges = Vec::from_iter(
        pairs.map(|(from, to)| Edge::weighted(from, to, rng.random_range(0.1..2.0))),
    );
    let graph = Graph::from_edges(600, edges.clone(), true).unwrap();
    let frames = evolve(
        GraphModel::new(Dynamics::Parallel, graph.clone(), 0.2, 0.4, 0.0).unwrap(),
        20,
        1,
    );
    let found = fit_on(Arrangement::graph(&graph), &frames, &Options::default()).unwrap();
    let (j, k) = (found.j.unwrap().value, found.k.unwrap().value);
    let mut score = [0.0; 2];
    for step in frames.windows(2) {
        for (site, edges) in edges.chunks(3).enumerate() {
            let h: f64 = edges
                .iter()
                .map(|edge| edge.weight * step[0][edge.from])
                .sum();
            let residual = step[1][site] - (j * h + k * step[0][site]).tanh();
            score = [score[0] + residual * h, score[1] + residual * step[0][site]];
        }
    }
    assert!(score.iter().all(|score| score.abs() < 1e-5), "{score:?}");
    let each_frame = options(|options| options.field = Field::EachFrame);
    assert_finds(
        &fit_on(Arrangement::graph(&graph), &frames, &each_frame).unwrap(),
        [0.2, 0.4],
    );
}

#[test]
fn a_field_for_each_of_many_small_frames_biases_nothing() {
    // A maximum over the fields would put K too high by about one part in 16.
    let torus = Torus {
        side: 4,
        truth: [0.15, 0.5],
        frames: 8000,
        ..PARALLEL
    };
    let found = fit(
        &torus.frames(1),
        &options(|options| options.field = Field::EachFrame),
    );
    assert_finds(&found, torus.truth);
    assert!(
        found.k.unwrap().error < 0.005 && found.warnings.is_empty(),
        "{:?}",
        found.warnings
    );
}

#[test]
fn the_distance_has_the_errors_of_both_couplings() {
    let found = fit(
        &Torus {
            truth: [-0.2, -0.6],
            ..PARALLEL
        }
        .frames(1),
        &PARALLEL.options(),
    );
    let (j, k, c) = (
        found.j.unwrap(),
        found.k.unwrap(),
        found.covariance.unwrap(),
    );
    let line = |k| critical_coupling(Dynamics::Parallel, k).unwrap().value;
    let slope = (line(k.value + 1e-3) - line(k.value - 1e-3)) / 2e-3;
    let distance = found.distance.unwrap();
    assert_eq!(distance.value, -j.value - line(k.value));
    let variance = c[0][0] + 2.0 * slope * c[0][1] + slope * slope * c[1][1];
    assert!((distance.error / variance.sqrt() - 1.0).abs() < 0.01);
    assert!((found.j_c.unwrap().error / (slope.abs() * k.error) - 1.0).abs() < 0.01);
}
