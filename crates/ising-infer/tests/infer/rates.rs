//! How often the fit misleads: false findings, false alarms, wrong bounds and wrong roots.
//!
//! Each rate has a long test, which prints its rows of docs/inference-methods.md, and a quick one
//! that runs a share of it.

use ising_infer::{Bound, Dynamics, Edges, Field, Inference, Options, Spins, codes};

use crate::nulls::*;
use crate::systems::*;

/// Asserts that so many `events` in so many `runs` are within two binomial errors of a `rate`.
#[track_caller]
fn assert_rare(events: usize, runs: usize, rate: f64, what: &str) {
    let expected = rate * runs as f64;
    let most = expected + 2.0 * (expected * (1.0 - rate)).sqrt();
    assert!(events as f64 <= most, "{what}: {events} in {runs}");
}

fn percent(events: usize, runs: usize) -> String {
    format!("{:.1}%", 100.0 * events as f64 / runs as f64)
}

fn count(runs: &[Inference], holds: impl Fn(&Inference) -> bool) -> usize {
    runs.iter().filter(|run| holds(run)).count()
}

/// The row of one kind of data without coupling, for each choice of field.
fn false_findings(name: &str, runs: u64, base: Options, frames: impl Fn(u64) -> Frames) {
    let data = Vec::from_iter((0..runs).map(frames));
    let mut row = format!("| {name} | {runs} |");
    let mut as_two_cycle = 0;
    for field in [Field::None, Field::Constant, Field::EachFrame] {
        let mut options = base;
        (options.field, options.edges) = (field, Edges::Cropped);
        let fits = Vec::from_iter(data.iter().map(|frames| fit(frames, &options)));
        let finds = |run: &Inference| run.j.is_some_and(|j| j.value.abs() > 2.0 * j.error);
        let causes = [
            codes::ONE_WAY,
            codes::COMMON_SHOCKS,
            codes::SHARED_SURROUNDINGS,
        ];
        let is_warned = |run: &Inference| causes.iter().any(|&cause| run.diagnostics.has(cause));
        let unwarned = count(&fits, |run| finds(run) && !is_warned(run));
        row += &format!(
            " {} ({}) |",
            percent(unwarned, fits.len()),
            percent(count(&fits, finds), fits.len())
        );
        assert_rare(unwarned, fits.len(), 0.05, name);
        as_two_cycle = count(&fits, |run| !run.diagnostics.has(codes::NO_TWO_CYCLE));
    }
    match base.spins {
        Spins::TwoCycle => println!("{row} {} |", percent(as_two_cycle, data.len())),
        _ => println!("{row} |"),
    }
    if base.spins == Spins::TwoCycle && !name.contains("weather") {
        assert_rare(as_two_cycle, data.len(), 0.05, name);
    }
}

const ILL: [f64; 5] = [0.1, 0.2, 0.35, 0.5, 0.7];

fn usual_nulls(runs: u64) {
    let one_way = options(|options| options.one_way = true);
    let ill = |seed| no_recovery(20, &ILL, seed);
    false_findings(
        "no recovery, 5 dates of 20×20",
        runs,
        Options::default(),
        ill,
    );
    false_findings("the same, fitted one way", runs, one_way, ill);
    false_findings(
        "patchy weather, 5 years of 29×29",
        runs,
        two_cycle(),
        |seed| patchy_weather(29, 5, [2.0, 0.7], seed),
    );
    false_findings(
        "noise on a trend, 10 years of 20×20",
        runs,
        two_cycle(),
        |seed| growing(20, 10, 1.0, seed),
    );
    false_findings(
        "good and bad years, 10 of 20×20",
        runs,
        two_cycle(),
        |seed| noise(20, 10, 1.0, seed),
    );
}

#[test]
fn data_without_coupling_give_no_finding() {
    usual_nulls(100);
}

#[test]
#[ignore = "long"]
fn data_without_coupling_give_no_finding_at_any_size_or_strength() {
    const RUNS: u64 = 1000;
    usual_nulls(RUNS);
    false_findings(
        "a rare disease, 3 dates of 30×30",
        RUNS,
        Options::default(),
        |seed| no_recovery(30, &[0.01, 0.02, 0.04], seed),
    );
    for (side, years, weather) in [
        (29, 5, [2.0, 0.25]),
        (29, 5, [2.0, 0.4]),
        (29, 5, [1.0, 0.4]),
        (12, 6, [2.0, 0.7]),
        (20, 20, [4.0, 0.3]),
    ] {
        let name = format!(
            "weather of strength {1} over {0} sites, {years} years of {side}×{side}",
            weather[0], weather[1]
        );
        false_findings(&name, RUNS, two_cycle(), |seed| {
            patchy_weather(side, years, weather, seed)
        });
    }
    for (side, years, growth) in [(10, 3, 1.0), (10, 6, 0.3), (30, 20, 2.0)] {
        let name = format!("a trend of {growth}, {years} years of {side}×{side}");
        false_findings(&name, RUNS, two_cycle(), |seed| {
            growing(side, years, growth, seed)
        });
    }
    false_findings(
        "skewed noise with ties, good and bad years",
        RUNS,
        two_cycle(),
        |seed| {
            spoiled(noise(20, 10, 0.3, seed), 1.0, 0, |x| {
                (3.0 * x.exp()).round()
            })
        },
    );
}

/// Whether any bound of a fit excludes the `truth`.
fn has_wrong_bound(run: &Inference, [j, k]: [f64; 2]) -> bool {
    let excludes = |bound: Bound, truth: f64| {
        bound.lower.is_some_and(|x| truth < x) || bound.upper.is_some_and(|x| truth > x)
    };
    run.bounds.is_some_and(|bounds| {
        excludes(bounds.j, j)
            || excludes(bounds.k, k)
            || (j == 0.0 && excludes(bounds.k_at_zero_j, k))
    })
}

/// The most wrong bounds at any of the `truths`, in one step of 8×8 from a random start.
fn wrong_bounds(dynamics: Dynamics, field: Field, truths: &[[f64; 2]], runs: u64) {
    let options = options(|options| (options.dynamics, options.field) = (dynamics, field));
    let mut worst = (0, truths[0]);
    for &truth in truths {
        let torus = Torus {
            dynamics,
            side: 8,
            truth,
            frames: 2,
            gap: 1,
        };
        let fits = (0..runs).map(|seed| fit(&torus.quench(seed), &options));
        let wrong = fits.filter(|run| has_wrong_bound(run, truth)).count();
        worst = if wrong > worst.0 {
            (wrong, truth)
        } else {
            worst
        };
    }
    let (wrong, [j, k]) = worst;
    println!(
        "| {dynamics}, field {field} | {} | {runs} | {} at ({j}, {k:.2}) |",
        truths.len(),
        percent(wrong, runs as usize)
    );
    assert_rare(wrong, runs as usize, 0.05, "wrong bounds");
}

#[test]
fn bounds_cover_the_truth() {
    // Here no spin flips in 4% of the runs, and in 20%.
    let truths = [[0.0, 1.48], [0.0, 1.83], [0.8, 0.5]];
    wrong_bounds(Dynamics::Parallel, Field::None, &truths, 300);
    wrong_bounds(Dynamics::Sequential, Field::None, &truths[1..2], 30);
}

#[test]
#[ignore = "long: minutes"]
fn bounds_cover_the_truth_everywhere() {
    let grid = |js: &[f64], ks: &[f64]| {
        Vec::from_iter(js.iter().flat_map(|&j| ks.iter().map(move |&k| [j, k])))
    };
    let fine = grid(
        &[0.0, 0.2, 0.5, 0.8, 1.2],
        &[0.0, 0.5, 0.9, 1.2, 1.4, 1.5, 1.7, 2.0, 2.5],
    );
    for field in [Field::None, Field::Constant, Field::EachFrame] {
        wrong_bounds(Dynamics::Parallel, field, &fine, 500);
    }
    wrong_bounds(
        Dynamics::Sequential,
        Field::None,
        &grid(&[0.0, 0.6], &[-0.5, 0.7, 1.1, 1.4, 1.8]),
        100,
    );
}

/// Fits of the model across a gap, counted.
#[derive(Default)]
struct Gaps {
    runs: usize,
    estimates: usize,
    far_off: usize,
    wrong_bounds: usize,
    alarms: usize,
}

impl Gaps {
    fn add(&mut self, torus: Torus, seed: u64) -> Inference {
        let mut options = torus.options();
        options.seed = seed;
        let run = fit(&torus.frames(seed), &options);
        let mut found = [run.j, run.k].into_iter().zip(torus.truth);
        self.runs += 1;
        self.estimates += usize::from(run.j.is_some());
        self.far_off += usize::from(
            found.any(|(x, truth)| x.is_some_and(|x| (x.value - truth).abs() > 4.0 * x.error)),
        );
        self.wrong_bounds += usize::from(has_wrong_bound(&run, torus.truth));
        self.alarms +=
            usize::from(run.warnings.len() > usize::from(run.diagnostics.has(codes::NO_ESTIMATE)));
        run
    }

    fn print(&self, name: &str) {
        let Self {
            runs,
            estimates,
            far_off,
            wrong_bounds,
            alarms,
        } = *self;
        println!("| {name} | {runs} | {estimates} | {far_off} | {wrong_bounds} | {alarms} |");
    }

    fn assert_sound(&self) {
        assert_rare(self.far_off, self.runs, 0.01, "over four errors off");
        assert_rare(self.wrong_bounds, self.runs, 0.05, "wrong bounds");
        assert_rare(self.alarms, self.runs, 0.05, "false alarms");
    }
}

#[test]
fn gaps_give_the_right_root_or_none() {
    let mut gaps = Gaps::default();
    for seed in 0..3 {
        gaps.add(
            Torus {
                truth: [0.1, 0.3],
                gap: 5,
                ..PARALLEL
            },
            seed,
        );
        gaps.add(
            Torus {
                truth: [0.3, 0.9],
                gap: 4,
                ..SEQUENTIAL
            },
            seed,
        );
        // ΣS′h and ΣS′S alone have a second root near (0.03, 0.56).
        let torus = Torus {
            side: 32,
            truth: [0.3, 0.05],
            gap: 2,
            ..PARALLEL
        };
        assert_finds(&gaps.add(torus, seed), torus.truth);
    }
    gaps.assert_sound();
}

fn grid_of_gaps(dynamics: Dynamics) {
    let mut all = Vec::new();
    for gap in [1, 2, 3, 5, 10] {
        let mut gaps = Gaps::default();
        for j in [0.0, 0.1, 0.2, 0.3, 0.45] {
            for k in [0.0, 0.1, 0.3, 0.7, 1.5] {
                for _ in 0..4 {
                    gaps.add(
                        Torus {
                            dynamics,
                            truth: [j, k],
                            gap,
                            ..PARALLEL
                        },
                        1000 * u64::from(gap) + gaps.runs as u64,
                    );
                }
            }
        }
        gaps.print(&format!("{dynamics} | {gap}"));
        all.push(gaps);
    }
    all.iter().for_each(Gaps::assert_sound);
}

#[test]
#[ignore = "long: minutes"]
fn parallel_gaps_give_the_right_root_or_none() {
    grid_of_gaps(Dynamics::Parallel);
}

#[test]
#[ignore = "long: minutes"]
fn sequential_gaps_give_the_right_root_or_none() {
    grid_of_gaps(Dynamics::Sequential);
}
