//! The sequential series against independent values, global balance itself and an exact torus.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{LazyLock, Mutex};

use ising_hamiltonian::{Couplings, Dynamics, Error, ExactTorus, Model, Series, Shape};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::{assert_close, at, on_threads};

static ORDER_10: LazyLock<Series> = LazyLock::new(|| Series::sequential(10).unwrap());

/// Every cluster of a shape on a torus, as lists of sites x + side·y.
fn clusters(shape: Shape, side: usize) -> Vec<Vec<usize>> {
    let mut orientations = BTreeSet::new();
    let mut sites = shape.sites();
    for step in 0..8 {
        sites = sites
            .iter()
            .map(|&[x, y]| if step % 2 == 0 { [y, x] } else { [-x, y] })
            .collect();
        sites.sort_unstable();
        orientations.insert(
            sites
                .iter()
                .map(|[x, y]| [x - sites[0][0], y - sites[0][1]])
                .collect::<Vec<_>>(),
        );
    }
    assert_eq!(orientations.len(), shape.multiplicity());
    let wrap = |offset: usize, x: i32| (offset as i32 + x).rem_euclid(side as i32) as usize;
    let placed = |sites: &Vec<[i32; 2]>, origin: usize| {
        sites
            .iter()
            .map(|&[x, y]| wrap(origin % side, x) + side * wrap(origin / side, y))
            .collect()
    };
    orientations
        .iter()
        .flat_map(|sites| (0..side * side).map(|origin| placed(sites, origin)))
        .collect()
}

/// For each shape, the sum at each site of the products of the clusters that hold it.
type Fields = BTreeMap<Shape, Vec<f64>>;

fn fields(series: &Series, spins: &[f64], side: usize) -> Fields {
    let shapes: BTreeSet<_> = series.terms().iter().map(|term| term.shape).collect();
    let field = |shape| {
        let mut field = vec![0.0; spins.len()];
        for cluster in clusters(shape, side) {
            let product: f64 = cluster.iter().map(|&site| spins[site]).product();
            cluster.iter().for_each(|&site| field[site] += product);
        }
        (shape, field)
    };
    shapes.into_iter().map(field).collect()
}

/// Σᵢ [exp(−2Φᵢ)·u(−xᵢ) − u(xᵢ)] for one state.
fn residual(series: &Series, point: Couplings, (spins, fields): &(Vec<f64>, Fields)) -> f64 {
    let side = spins.len().isqrt();
    let couplings = series.couplings(point);
    let phi = |site: usize| {
        couplings
            .iter()
            .map(|(shape, c)| c * fields[shape][site])
            .sum::<f64>()
    };
    let u =
        |x: f64| (1.0 - (point.j() * x).tanh()) / (1.0 + point.k().tanh() * (point.j() * x).tanh());
    let terms = (0..spins.len()).map(|site| {
        let neighbours = [(1, 0), (side - 1, 0), (0, 1), (0, side - 1)]
            .map(|(dx, dy)| spins[(site + dx) % side + side * ((site / side + dy) % side)]);
        let x = spins[site] * neighbours.iter().sum::<f64>();
        (-2.0 * phi(site)).exp() * u(-x) - u(x)
    });
    terms.sum()
}

#[test]
fn it_matches_an_independent_solver_term_by_term() {
    let expected: Vec<Value> =
        serde_json::from_str(include_str!("data/sequential-series.json")).unwrap();
    let series = Series::sequential(5).unwrap();
    let terms = series.terms().iter().map(|term| {
        json!({"order": term.order, "sites": term.shape.sites(), "tanh_k_coefficients": term.coefficient.coefficients()})
    });
    assert_eq!(terms.collect::<Vec<_>>(), expected);
}

#[test]
fn it_has_the_known_counts_of_shapes() {
    let counts = (1..=10).map(|n| {
        ORDER_10
            .terms()
            .iter()
            .filter(|term| term.order == n)
            .count()
    });
    assert_eq!(
        counts.collect::<Vec<_>>(),
        [1, 0, 2, 8, 24, 92, 294, 1113, 4036, 15583]
    );
}

#[test]
fn the_balance_residual_falls_as_the_next_power_of_j() {
    let side = 12;
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let highest = Series::sequential(8).unwrap();
    let mut state = || {
        let spins: Vec<_> = (0..side * side)
            .map(|_| if rng.random() { 1.0 } else { -1.0 })
            .collect();
        let fields = fields(&highest, &spins, side);
        (spins, fields)
    };
    // One state's leading term can be small by chance; the sum of several sizes cannot.
    let states = [state(), state(), state()];
    for order in 3..=8 {
        let series = Series::sequential(order).unwrap();
        // Its even and odd parts in J are taken apart, so that neither bends the other's power.
        for expected in [order + 1, order + 2] {
            let sign = if expected % 2 == 0 { 1.0 } else { -1.0 };
            let part = |j: f64, state| {
                residual(&series, at(j, 0.4), state) + sign * residual(&series, at(-j, 0.4), state)
            };
            let size = |j| states.iter().map(|state| part(j, state).abs()).sum::<f64>();
            let power = (size(0.04) / size(0.02)).log2();
            assert!(
                (power - expected as f64).abs() < 0.25,
                "order {order}: J^{power}"
            );
        }
    }
}

#[test]
fn detailed_balance_leaves_only_the_bond() {
    for (k, factor) in [(0.0, 1.0), (1e6, 2.0), (-1e6, 0.0)] {
        let couplings = ORDER_10.couplings(at(0.3, k));
        assert_eq!(
            (couplings[0].0.range(), couplings[0].1),
            (1.0, factor * 0.3)
        );
        assert!(couplings[1..].iter().all(|&(_, value)| value == 0.0));
    }
}

#[test]
fn it_predicts_the_exact_torus_until_clusters_wrap() {
    let misfit = |order, j| {
        let torus =
            ExactTorus::solve(Model::new(Dynamics::Sequential, 4, j, 0.4).unwrap()).unwrap();
        let couplings = Series::sequential(order).unwrap().couplings(at(j, 0.4));
        let terms: Vec<(usize, f64)> = couplings
            .iter()
            .flat_map(|&(shape, value)| {
                let mask = |sites: Vec<usize>| sites.iter().fold(0, |mask, site| mask ^ 1 << site);
                clusters(shape, 4)
                    .into_iter()
                    .map(move |sites| (mask(sites), value))
            })
            .collect();
        let predicted = |state: usize| -> f64 {
            terms
                .iter()
                .map(|&(mask, c)| {
                    if (state & mask).count_ones() % 2 == 1 {
                        -c
                    } else {
                        c
                    }
                })
                .sum()
        };
        let exact = torus.log_probabilities();
        let differences = (0..exact.len())
            .step_by(97)
            .map(|s| exact[s] - exact[0] - predicted(s) + predicted(0));
        differences.map(f64::abs).fold(0.0, f64::max)
    };
    for (order, expected) in [(1, 3.0), (3, 4.0), (4, 5.0)] {
        let power = (misfit(order, 0.01) / misfit(order, 0.005)).log2();
        assert!((power - expected).abs() < 0.1, "order {order}: J^{power}");
    }
}

#[test]
fn a_lower_order_on_one_thread_is_the_start_of_a_higher_one() {
    let series = on_threads(1, || Series::sequential(8).unwrap());
    assert_eq!(series.terms(), &ORDER_10.terms()[..series.terms().len()]);
}

#[test]
fn an_order_out_of_range_is_refused() {
    for order in [0, Series::MAX_ORDER + 1, usize::MAX] {
        assert_eq!(Series::sequential(order), Err(Error::Order(order)));
    }
}

#[test]
fn progress_reaches_the_end_of_the_last_order() {
    let reports = Mutex::new(Vec::new());
    Series::sequential_with_progress(6, |progress| reports.lock().unwrap().push(progress)).unwrap();
    let last = reports.into_inner().unwrap().pop().unwrap();
    assert_eq!((last.order, last.done), (6, last.total));
}

#[test]
fn factoring_keeps_the_value() {
    for term in &ORDER_10.terms()[..400] {
        let coefficients = term.coefficient.rounded_coefficients();
        let plain = coefficients
            .iter()
            .rev()
            .fold(0.0, |higher, c| higher * 0.3_f64.tanh() + c);
        assert_close(term.coefficient.at(0.3), plain, 1e-9);
    }
}

#[test]
fn a_term_can_be_shown() {
    let t4 = &ORDER_10.terms()[2];
    assert_eq!(t4.shape.picture(), ["● ● ●", "· ● ·"]);
    assert_eq!(
        (t4.shape.spins(), t4.shape.range(), t4.shape.multiplicity()),
        (4, 2.0, 4)
    );
    assert_eq!(t4.coefficient.latex(), r"-\frac{1}{2} t (1 - t^{2})");
}
