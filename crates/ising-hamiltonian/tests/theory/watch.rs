//! Stopping and resuming the long computations, at low orders.

use std::ops::ControlFlow;
use std::path::Path;

use ising_hamiltonian::{
    Dynamics, Error, FirstOrder, LinearBalance, ListingRequest, Series, Strips, Summary, Watch,
};

use crate::{at, on_threads};

const KS: &[f64] = &[0.25, -0.5, 1.0];
const POINTS: &[[f64; 2]] = &[[0.3, 0.5], [0.2, -1.0]];

/// A computation whose result is written out in full, and so to the last bit.
type Work = fn(&mut dyn Watch) -> Result<String, Error>;

fn summary(summary: Summary, watch: &mut dyn Watch) -> Result<String, Error> {
    Ok(format!("{:?}", summary.numbers(watch)?))
}

const WORKS: [(&str, Work); 7] = [
    ("series", |watch| {
        Ok(format!("{:?}", Series::sequential_watched(6, watch)?))
    }),
    ("classes", |watch| {
        let (order, points) = (5, POINTS);
        summary(Summary::Classes { order, points }, watch)
    }),
    ("order-sizes", |watch| {
        summary(Summary::OrderSizes { order: 5, ks: KS }, watch)
    }),
    ("thermal-sums", |watch| {
        summary(Summary::ThermalSums { order: 5 }, watch)
    }),
    ("thermal-excess", |watch| {
        summary(Summary::ThermalExcess { order: 3, ks: KS }, watch)
    }),
    ("strip", |watch| {
        Ok(format!("{:?}", Strips::new(0.5)?.root_watched(5, watch)?))
    }),
    ("listing", |watch| {
        let mut request = ListingRequest::new(Dynamics::Sequential);
        request.at = Some(at(0.3, 0.5));
        Ok(format!("{:?}", request.list(watch)?.rows()))
    }),
];

/// The fraction and the state of each report.
type Reports = Vec<(f64, Vec<u8>)>;

/// Keeps every report, and stops after so many.
struct Keeper {
    saved: Option<Vec<u8>>,
    reports: Reports,
    limit: usize,
}

impl Watch for Keeper {
    fn saved(&mut self) -> Option<Vec<u8>> {
        self.saved.take()
    }

    fn reach(&mut self, fraction: f64, state: &dyn Fn() -> Vec<u8>) -> ControlFlow<()> {
        self.reports.push((fraction, state()));
        if self.reports.len() < self.limit {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

fn attempt(work: Work, saved: Option<&[u8]>, limit: usize) -> (Result<String, Error>, Reports) {
    let mut keeper = Keeper {
        saved: saved.map(Vec::from),
        reports: Vec::new(),
        limit,
    };
    (work(&mut keeper), keeper.reports)
}

fn to_the_end(work: Work, saved: Option<&[u8]>) -> (String, Reports) {
    let (result, reports) = attempt(work, saved, usize::MAX);
    (result.unwrap(), reports)
}

#[test]
fn progress_rises_from_start_to_end_and_any_report_can_stop_the_work() {
    for (name, work) in WORKS {
        on_threads(1, || {
            let (_, reports) = to_the_end(work, None);
            let fractions = Vec::from_iter(reports.iter().map(|report| report.0));
            assert!(fractions.is_sorted(), "{name}");
            let (first, last) = (fractions[0], fractions[fractions.len() - 1]);
            assert!(first < 0.1 && 0.9 < last && last <= 1.0, "{name}");
            for limit in 1..=reports.len() {
                let (result, reports) = attempt(work, None, limit);
                assert_eq!((result, reports.len()), (Err(Error::Stopped), limit));
            }
        });
    }
}

#[test]
fn every_state_leads_to_the_bits_of_an_unbroken_run_on_other_threads() {
    for (name, work) in WORKS {
        let (unbroken, reports) = on_threads(2, || to_the_end(work, None));
        on_threads(1, || {
            for (fraction, state) in &reports {
                let (resumed, later) = to_the_end(work, Some(state));
                assert_eq!(resumed, unbroken, "{name} from {fraction}");
                assert!(later.iter().all(|report| report.0 >= *fraction), "{name}");
            }
        });
    }
}

#[test]
fn a_resumed_run_has_less_to_do_and_can_be_broken_again() {
    for (name, work) in WORKS {
        on_threads(1, || {
            let (unbroken, reports) = to_the_end(work, None);
            let (_, later) = to_the_end(work, Some(&reports[reports.len() / 2].1));
            assert!(later.len() < reports.len(), "{name}");
            for (_, state) in &later {
                assert_eq!(to_the_end(work, Some(state)).0, unbroken, "{name}");
            }
        });
    }
}

#[test]
fn a_state_that_cannot_be_read_means_starting_again() {
    let foreign = |watch: &mut dyn Watch| summary(Summary::ThermalSums { order: 4 }, watch);
    let foreign = to_the_end(foreign, None).1.pop().unwrap().1;
    for (name, work) in WORKS {
        let (unbroken, reports) = to_the_end(work, None);
        let state = &reports[reports.len() - 1].1;
        let changed = |index: usize| {
            let mut state = state.clone();
            state[index] ^= 2;
            state
        };
        let (version, number) = (changed("ising-theory ".len()), changed(state.len() - 40));
        for state in [&[], &state[..state.len() - 1], &version, &number, &foreign] {
            let (result, again) = to_the_end(work, Some(state));
            assert_eq!((&result, again.len()), (&unbroken, reports.len()), "{name}");
        }
    }
}

/// If this fails, raise the version in `watch/codec.rs`, and add states of the new one.
#[test]
fn states_of_version_1_are_resumed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1");
    for (name, work) in WORKS {
        let path = folder.join(format!("{name}.state"));
        let (resumed, reports) = to_the_end(work, Some(&std::fs::read(path).unwrap()));
        assert!(reports[0].0 > 0.3, "{name} started again");
        assert_eq!(resumed, to_the_end(work, None).0, "{name}");
    }
}

#[test]
fn summaries_are_those_of_the_plain_functions() {
    let numbers = |summary: Summary| summary.numbers(&mut |_: f64| ControlFlow::Continue(()));
    let balance = LinearBalance::new(3).unwrap();
    let excesses = KS.iter().flat_map(|&k| balance.thermal_excess(k).unwrap());
    let excess = |ks| numbers(Summary::ThermalExcess { order: 3, ks });
    assert_eq!(excess(KS), Ok(excesses.collect()));
    assert!(matches!(excess(&[f64::NAN]), Err(Error::Singular { .. })));
    assert_eq!(
        numbers(Summary::ThermalSums { order: 5 }),
        FirstOrder::thermal_sums(5)
    );
    for order in [0, usize::MAX] {
        let refused = numbers(Summary::OrderSizes { order, ks: KS });
        assert_eq!(refused, Err(Error::Order(order)));
    }
}
