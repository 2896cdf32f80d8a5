//! A stage kind that gives made-up tables. Like a user's own, it declares the columns that it fills.

mod rows;

use ising_core::{Dynamics, ONSAGER_COUPLING};
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{Context, Declared, Gives, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use rows::{
    Claim, Coupling, CriticalPoint, Finding, FitParameter, InteractionSpin, Shift, SnapshotSpin,
    TheoryPoint, Time,
};

/// How far the sequential points lie above their approximation.
pub const OFFSET: f64 = 3e-4;
/// Their finite-size shift.
pub const SHIFT: f64 = 1e-4;

const KS: [f64; 6] = [0.0, 0.123, 0.3, 0.7, 1.23, 2.0];

#[derive(Serialize, Deserialize)]
pub struct Synthetic {
    gives: String,
    /// The model, for a table of fits.
    #[serde(default)]
    model: String,
    /// Whether to leave out every row.
    #[serde(default)]
    empty: bool,
}

impl Stage for Synthetic {
    const KIND: &'static str = "Synthetic";
    const SOURCE: &'static [Source] = &[Source::Text(include_str!("mod.rs"))];

    fn gives(&self) -> Gives {
        Gives::Declared(Declared::Named(self.gives.clone()))
    }

    fn run(&self, _: &Context) -> Result<Table> {
        let table = match self.gives.as_str() {
            "critical-points" => Table::from_rows(&critical_points()),
            "theory-lines" => Table::from_rows(&theory_lines()),
            "times" => Table::from_rows(&times()),
            "fits" => Table::from_rows(&fits(&self.model)),
            "small-k-shifts" => Table::from_rows(&shifts()),
            "couplings" => Table::from_rows(&couplings()),
            "interactions" => Table::from_rows(&interactions()),
            "snapshot" => Table::from_rows(&snapshot()),
            "claims" => Table::from_rows(&claims()),
            "findings" => Table::from_rows(&findings()),
            other => panic!("no table `{other}`"),
        };
        Ok(if self.empty { table.take(&[]) } else { table })
    }
}

/// The parallel point at K = 0.3 is null, and the one at K = 0.7 carries a warning.
fn critical_points() -> Vec<CriticalPoint> {
    let point = |dynamics, k: f64, j_c| CriticalPoint {
        dynamics,
        k,
        j_c,
        j_c_error: Some(4e-5),
        j_c_infinite: Option::map(j_c, |j_c: f64| j_c - SHIFT),
        j_c_infinite_error: Some(5e-5),
        method: "crossing".into(),
        sampler: "dynamics".into(),
        sizes: "30,60".into(),
        warning: (dynamics == Dynamics::Parallel && k == 0.7).then(|| "too short".into()),
    };
    let sequential = |k| {
        CriticalLine::SequentialApproximation
            .j_c(k)
            .map(|j_c| j_c + OFFSET)
    };
    let parallel = |k: f64| (k != 0.3).then(|| ONSAGER_COUPLING / (1.0 + k.sqrt().tanh()));
    let both = |k| {
        [
            point(Dynamics::Sequential, k, sequential(k)),
            point(Dynamics::Parallel, k, parallel(k)),
        ]
    };
    KS.into_iter().flat_map(both).collect()
}

fn theory_lines() -> Vec<TheoryPoint> {
    let points = |line: &'static CriticalLine| {
        KS.map(|k| TheoryPoint {
            line: line.to_string(),
            k,
            j_c: line.j_c(k).unwrap(),
        })
    };
    CriticalLine::ALL.iter().flat_map(points).collect()
}

fn amplitude(k: f64) -> f64 {
    0.1 * (1.0 + 0.5 * (2.0 * k).exp())
}

/// τ = A·L² for |M|, and thirty times that for M.
fn times() -> Vec<Time> {
    let mut rows = Vec::new();
    for (k, size) in KS
        .into_iter()
        .flat_map(|k| [10, 20, 40].map(|size| (k, size)))
    {
        for (observable, factor) in [("abs_m", 1.0), ("m", 30.0)] {
            let tau = factor * amplitude(k) * (size * size) as f64;
            rows.push(Time {
                dynamics: Dynamics::Sequential,
                k,
                j: 0.3,
                size,
                observable: observable.into(),
                tau: Some(tau),
                tau_error: Some(0.02 * tau),
            });
        }
    }
    rows
}

/// Power laws come one to each K, and the one at K = 2 has failed. That at K = 0.3 and the
/// two-tanh fit are poor.
fn fits(model: &str) -> Vec<FitParameter> {
    let row = |group: Option<f64>, (parameter, value): (&str, f64)| FitParameter {
        group,
        model: model.into(),
        parameter: parameter.into(),
        value: (group != Some(2.0)).then_some(value),
        error: Some(0.003),
        range_spread: Some(0.004),
        fixed: false,
        chi2: Some(3.0),
        dof: 3,
        x_min: if group.is_some() { 10.0 } else { 0.0 },
        x_max: if group.is_some() { 40.0 } else { 2.0 },
        warning: (model == "two-tanh" || group == Some(0.3))
            .then(|| "the form does not fit".into()),
    };
    let ungrouped = |parameters: &[(&str, f64)]| {
        parameters
            .iter()
            .map(|&parameter| row(None, parameter))
            .collect()
    };
    match model {
        "two-tanh" => ungrouped(&[("a", 1.2), ("b", 1.5), ("c", 0.5), ("d", 0.15)]),
        "activated" => ungrouped(&[("a", 0.1), ("b", 0.5)]),
        _ => (KS.into_iter())
            .flat_map(|k| {
                [("amplitude", amplitude(k)), ("exponent", 2.0)]
                    .map(|parameter| row(Some(k), parameter))
            })
            .collect(),
    }
}

fn shifts() -> Vec<Shift> {
    let shift = |k: f64| Shift {
        k,
        shift: 0.2 * k.sqrt(),
        shift_error: 1e-3,
        full: 0.2 * k.sqrt() + 5e-4,
        full_error: 2e-4,
        sublattice: 0.2 * k.sqrt() - 5e-4,
        sublattice_error: 1e-4,
        sizes: "100,120".into(),
    };
    [4e-4, 4e-3, 4e-2].map(shift).into()
}

fn couplings() -> Vec<Coupling> {
    let row = |name: &str, k: f64, value| Coupling {
        dynamics: Dynamics::Parallel,
        j: 1.0,
        k,
        coupling: name.into(),
        value,
    };
    KS.into_iter()
        .flat_map(|k| [row("J1", k, 2.0 * k.tanh()), row("J2", k, 0.3 / k.cosh())])
        .collect()
}

fn interactions() -> Vec<InteractionSpin> {
    let pair = |(diagram, name, other, dynamical): (&str, &str, (i64, i64), bool)| {
        [(0, 0), other].map(|(x, y)| InteractionSpin {
            diagram: diagram.into(),
            name: name.into(),
            x,
            y,
            multiplicity: 4,
            dynamical,
        })
    };
    let pairs = [
        ("couplings", "J1", (1, 0), true),
        ("interactions", "A", (1, 0), true),
        ("interactions", "H", (1, 1), false),
    ];
    pairs.into_iter().flat_map(pair).collect()
}

fn snapshot() -> Vec<SnapshotSpin> {
    let spin = |site: i64| SnapshotSpin {
        dynamics: Dynamics::Parallel,
        j: 0.436,
        k: 4e-4,
        x: site % 4,
        y: site / 4,
        spin: if site < 3 { 1 } else { -1 },
    };
    (0..16).map(spin).collect()
}

fn claims() -> Vec<Claim> {
    let claim = |number: usize| Claim {
        claim: format!("claim-{number}"),
        figure: (number < 3).then(|| "fig02-autocorrelation".into()),
        statement: format!(
            r"$\tau = A L^z$ has <b>exponent</b> number {number} on the critical line"
        ),
        paper: (number != 2).then_some(2.15),
        value: Some(2.1613),
        error: Some(0.004),
        verdict: match number % 10 {
            1 => "differs",
            2 | 3 => "inconclusive",
            _ => "reproduced",
        }
        .into(),
        note: "A made-up note & no more, though long enough to need a second line on a phone."
            .into(),
    };
    (0..70).map(claim).collect()
}

fn findings() -> [Finding; 4] {
    [
        ("sound", 1.0, 1e-3),
        ("nan", f64::NAN, 1e-3),
        ("nan-error", 5.0, f64::NAN),
        ("negative-error", 5.0, -10.0),
    ]
    .map(|(claim, value, error)| Finding {
        claim: claim.into(),
        value,
        error,
        note: "made up".into(),
    })
}
