//! Time evolution: its errors, its schedules, and the three ways to run it.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_sampling::{
    Change, Error, Evolution, Evolve, Evolving, Matrix, Origin, Parameters, Replicas, Schedule,
    Start, Watch,
};

use super::*;

fn torus(dynamics: Dynamics, side: usize, j: f64, k: f64) -> Model {
    Model::new(dynamics, side, j, k).unwrap()
}

fn schedule(rows: &[[f64; 4]], ramp: bool) -> Schedule {
    let rows = Vec::from_iter(
        rows.iter()
            .map(|&[sweep, j, k, h]| Change::new(sweep, j, k, h)),
    );
    Schedule::new(&rows, ramp, &Origin::default()).unwrap()
}

fn watched(evolve: &Evolve, watch: Watch) -> (Evolution, Vec<Vec<i8>>) {
    let (mut evolving, mut frames) = (Evolving::new(evolve, watch).unwrap(), Vec::new());
    while let Some(steps) = evolving.advance().unwrap() {
        frames.extend(steps.into_iter().map(|step| step.frame));
    }
    (evolving.finish(), frames)
}

/// The least and the greatest scatter/error of any quantity in any row after the start.
fn extreme_ratios(evolve: &Evolve, seeds: u64) -> (f64, f64) {
    let runner = local(1);
    let run = |seed| {
        with(evolve.clone(), |e| e.ensemble.seed = seed)
            .run(&runner)
            .unwrap()
    };
    let runs = Vec::from_iter((0..seeds).map(run));
    let cells = (1..runs[0].series.len()).flat_map(|row| (0..5).map(move |column| (row, column)));
    let ratios = cells.map(|(row, column)| {
        let each = runs
            .iter()
            .map(|run| run.series[row].means()[column].unwrap().estimate().unwrap());
        let mean = each.clone().map(|estimate| estimate.value).sum::<f64>() / seeds as f64;
        scatter_over_error(each, mean)
    });
    ratios.fold((f64::MAX, 0.0), |(least, most), ratio| {
        (least.min(ratio), most.max(ratio))
    })
}

/// Replicas on one order of sites would give 4.8 here. With 400 seeds a ratio is known to 4%.
#[test]
fn errors_are_right_from_the_first_sweep() {
    for (dynamics, replicas) in [(Sequential, 512), (Sequential, 21), (Parallel, 64)] {
        let evolve = with(Evolve::new(torus(dynamics, 16, 0.2, 0.0), 2), |e| {
            e.ensemble.replicas = replicas
        });
        let (least, most) = extreme_ratios(&evolve, 400);
        assert!(
            least > 0.8 && most < 1.25,
            "{dynamics}, {replicas}: {least} to {most}"
        );
    }
}

#[test]
#[ignore = "long"]
fn errors_stay_right_after_a_quench_and_in_a_field() {
    let quench = schedule(&[[40.0, 0.1, 0.0, 0.3]], false);
    for dynamics in [Sequential, Parallel] {
        for (j, k, start) in [
            (0.32, 0.5, Start::Up),
            (0.2, 0.0, Start::Checkerboard),
            (0.6, -0.3, Start::Random),
        ] {
            for replicas in [12, 512, 530] {
                let mut evolve = Evolve::new(torus(dynamics, 16, j, k), 48);
                (evolve.ensemble.start, evolve.ensemble.replicas) = (start.clone(), replicas);
                evolve.schedule = quench.clone();
                let (least, most) = extreme_ratios(&evolve, 400);
                println!(
                    "{dynamics}, J = {j}, K = {k}, {replicas} replicas: {least:.2} to {most:.2}"
                );
                assert!(least > 0.8 && most < 1.25);
            }
        }
    }
}

/// With J = K = 0 a parallel sweep gives m = tanh H, whatever came before.
#[test]
fn a_value_of_the_schedule_drives_the_sweeps_after_its_own() {
    const NONE: f64 = f64::NAN;
    let rows = [
        [2.0, NONE, NONE, 1.0],
        [3.0, 0.0, NONE, NONE],
        [6.0, NONE, NONE, -1.0],
    ];
    let steps = [0.2, 0.2, 1.0, 1.0, 1.0, 1.0, -1.0, -1.0];
    let ramp = [0.2, 0.2, 1.0, 0.5, 0.0, -0.5, -1.0, -1.0];
    for (is_ramp, fields) in [(false, steps), (true, ramp)] {
        let model = lattice(Parallel, Lattice::Chain, 100, [0.0, 0.0, 0.2]);
        let evolve = with(Evolve::new(model, 8), |e| {
            e.schedule = schedule(&rows, is_ramp)
        });
        let series = evolve.run(&local(1)).unwrap().series;
        for (row, field) in series[1..].iter().zip(fields) {
            assert_eq!(row.field, field);
            assert_agree(
                row.m.estimate().unwrap(),
                Estimate::exact(field.tanh()),
                row.sweep,
            );
        }
    }
}

#[test]
fn jobs_steps_and_a_state_give_the_same_bits() {
    for (dynamics, replicas) in [(Sequential, 3), (Sequential, 1030), (Parallel, 600)] {
        let mut evolve = Evolve::new(
            lattice(dynamics, Lattice::Triangular, 17, [0.2, 0.1, 0.0]),
            100,
        );
        (evolve.ensemble.start, evolve.ensemble.replicas) = (Start::Random, replicas);
        (evolve.every, evolve.schedule) = (7, schedule(&[[50.0, 0.3, 0.1, -0.1]], false));
        let evolution = evolve.run(&local(2)).unwrap();
        assert_eq!(
            Vec::from_iter(evolution.series[13..].iter().map(|row| row.sweep)),
            [91, 98, 100]
        );

        evolve.ensemble.backend = Backend::Portable;
        let watch = with(Watch::default(), |w| {
            (w.frames, w.threads) = (true, Some(3))
        });
        let (stepped, frames) = watched(&evolve, watch);
        assert_eq!(stepped, evolution);

        evolve.ensemble.backend = Backend::best();
        let mut state = Replicas::new(&evolve.ensemble).unwrap();
        state.sweep(50).unwrap();
        state.set_parameters(Parameters::new(0.3, 0.1, -0.1).unwrap());
        state.sweep_while(50, || Ok::<_, Error>(())).unwrap();
        assert_eq!(
            (state.means(), &state.frame(0).unwrap()),
            (evolution.series[15], &frames[15])
        );
    }
}

#[test]
fn a_thinned_series_keeps_both_ends_and_every_step() {
    let evolve = with(Evolve::new(torus(Parallel, 4, 0.3, 0.0), 1000), |e| {
        e.ensemble.replicas = 8
    });
    let (thinned, frames) = watched(&evolve, with(Watch::default(), |w| w.most_rows = Some(4)));
    assert_eq!(
        Vec::from_iter(thinned.series.iter().map(|row| row.sweep)),
        [0, 251, 502, 753, 1000]
    );
    assert_eq!(frames.len(), 1001);
}

#[test]
fn an_error_is_zero_only_where_the_start_fixes_the_mean() {
    let run = |replicas| {
        let evolve = with(Evolve::new(torus(Sequential, 4, 9.0, 0.0), 1), |e| {
            e.ensemble.replicas = replicas
        });
        let evolution = evolve.run(&local(1)).unwrap();
        assert_eq!(evolution.series[0].m.error, Some(0.0));
        (evolution.series[1].m.error, evolution.warning().unwrap())
    };
    assert_eq!(run(1), (None, "one replica gives no errors".to_owned()));
    let (error, warning) = run(32);
    assert!(error == Some(2.0 / 512.0) && warning.starts_with("too few events"));
}

#[test]
fn spins_are_set_for_each_replica_or_not_at_all() {
    let mut ensemble = Evolve::new(torus(Parallel, 2, 0.3, 0.0), 0).ensemble;
    ensemble.replicas = 2;
    let mut state = Replicas::new(&ensemble).unwrap();
    let frames = |last| {
        Matrix::new(
            vec![2, 2, 2],
            vec![-1.0, 1.0, 1.0, 1.0, -1.0, -1.0, 1.0, last],
        )
        .unwrap()
    };
    assert!(state.set_frames(&frames(0.0)).is_err());
    assert_eq!(state.frames().unwrap(), [1; 8]);
    state.set_frames(&frames(-1.0)).unwrap();
    assert_eq!(state.frames().unwrap(), [-1, 1, 1, 1, -1, -1, 1, -1]);
    assert_eq!(state.means().m.estimate(), Some(Estimate::new(0.0, 0.5)));
    assert!(state.frame(2).is_err());
}
